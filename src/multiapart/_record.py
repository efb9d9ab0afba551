"""Like dataclasses, with only a constructor. Importing those and compiling their code is a tenth of a small job."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar, dataclass_transform, get_origin

__all__ = ["field", "fields_of", "record", "replace"]

T = TypeVar("T")


class _Factory:
    def __init__(self, *, default_factory: Callable[[], object]) -> None:
        self.make = default_factory


def fields_of(kind: Any) -> dict[str, None]:
    """The names, in their sequence."""
    names: dict[str, None] = kind.__record_fields__
    return names


def _is_shared(annotation: Any) -> bool:
    return get_origin(annotation) is ClassVar


def _replace(own: Any, /, **changes: object) -> Any:
    return type(own)(**{name: getattr(own, name) for name in fields_of(own)} | changes)


if TYPE_CHECKING:  # the checker knows these by their names
    from dataclasses import field, replace
else:
    field, replace = _Factory, _replace


@dataclass_transform(eq_default=False, field_specifiers=(field,))
def record(cls: type[T]) -> type[T]:
    made: Any = cls
    names = {name: None for name, kind in cls.__annotations__.items() if not _is_shared(kind)}
    made.__record_fields__ = names
    defaults = {name: value for name, value in vars(cls).items() if name in names}
    factories = [(name, value.make) for name, value in defaults.items() if isinstance(value, _Factory)]
    for name, _ in factories:
        del defaults[name]
        delattr(cls, name)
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
