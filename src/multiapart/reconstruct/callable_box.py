"""A Python function as a black box."""

from collections.abc import Callable, Iterable, Mapping
from numbers import Real
from typing import Any

from multiapart.errors import InputError
from multiapart.interpolation.sampler import Point, Values


class CallableBox:
    def __init__(self, function: Callable[[dict[str, int], int], Any], names: list[str]) -> None:
        self._function, self._names = function, names
        self._shape: Any = None  # the first answer

    def __call__(self, points: list[Point], prime: int) -> list[Values | None]:
        return [self._at(x, prime) for x in points]

    def _at(self, x: Point, prime: int) -> Values | None:
        try:
            answer = self._function(dict(zip(self._names, x, strict=True)), prime)
        except ZeroDivisionError:
            return None
        except ValueError as error:
            if "not invertible" in str(error):  # how pow(0, -1, prime) says the same
                return None
            raise
        if answer is None:
            return None
        answer = _materialised(answer)
        self._shape = answer if self._shape is None else self._shape
        return [_integer(value) % prime for value in _leaves(answer, self._shape)]

    def shaped(self, results: Iterable[Any]) -> Any:
        """Results in the shape of the answers."""
        rest = iter(results)

        def like(shape: Any) -> Any:
            if isinstance(shape, dict):
                return {key: like(member) for key, member in shape.items()}
            return list(map(like, shape)) if isinstance(shape, list) else next(rest)

        return like(self._shape)


def _materialised(answer: Any) -> Any:
    if isinstance(answer, Mapping):
        return {key: _materialised(member) for key, member in answer.items()}
    return list(map(_materialised, answer)) if isinstance(answer, Iterable) and not isinstance(answer, str) else answer


def _leaves(answer: Any, shape: Any) -> list[Any]:
    if isinstance(shape, dict) and isinstance(answer, dict) and shape.keys() == answer.keys():
        return [leaf for key, member in shape.items() for leaf in _leaves(answer[key], member)]
    if isinstance(shape, list) and isinstance(answer, list) and len(shape) == len(answer):
        return [leaf for pair in zip(answer, shape, strict=True) for leaf in _leaves(*pair)]
    if isinstance(shape, dict | list) or isinstance(answer, dict | list):
        raise InputError("the black box gave answers of different shapes at different points")
    return [answer]


def _integer(value: Any) -> int:
    if (
        isinstance(value, str)
        or (isinstance(value, Real) and not hasattr(value, "__index__"))
        or not hasattr(value, "__int__")
    ):
        raise InputError(f"the black box must give integers modulo the prime, not {value!r:.40}")
    return int(value)
