"""Dataclasses with only a constructor. Each generated method costs start-up time, which small jobs notice."""

from dataclasses import dataclass, field
from typing import TypeVar, dataclass_transform

T = TypeVar("T")


@dataclass_transform(eq_default=False, field_specifiers=(field,))
def record(cls: type[T]) -> type[T]:
    cls.__doc__ = cls.__doc__ or cls.__name__  # or dataclass would work out a signature for it
    return dataclass(repr=False, eq=False, match_args=False)(cls)
