"""Dataclasses with only a constructor, and no generated code: compiling that is a twentieth of a small job."""

from dataclasses import MISSING, dataclass, field, fields
from typing import Any, TypeVar, dataclass_transform

T = TypeVar("T")


@dataclass_transform(eq_default=False, field_specifiers=(field,))
def record(cls: type[T]) -> type[T]:
    cls.__doc__ = cls.__doc__ or cls.__name__  # or dataclass would work out a signature for it
    made: Any = dataclass(init=False, repr=False, eq=False, match_args=False)(cls)
    names = dict.fromkeys(f.name for f in fields(made))
    defaults = {f.name: f.default for f in fields(made) if f.default is not MISSING}
    factories = [(f.name, f.default_factory) for f in fields(made) if f.default_factory is not MISSING]
    check = getattr(cls, "__post_init__", None)

    def construct(self: T, /, *values: object, **named: object) -> None:
        own = self.__dict__
        own.update(zip(names, values))  # noqa: B905  (a keyword makes the call slow)
        if named or len(values) != len(names):
            own.update(named)
            is_each_once = len(own) == len(values) + len(named)
            own.update(defaults | own)
            for name, make in factories:
                if name not in own:
                    own[name] = make()
            if not is_each_once or own.keys() != names.keys():
                raise TypeError(f"{cls.__name__} takes {', '.join(names)}, each once")
        if check:
            check(self)

    made.__init__ = construct
    return cls
