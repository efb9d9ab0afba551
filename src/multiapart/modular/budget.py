"""Costly attempts are given up by a count of work, which is the same on every machine and in every thread."""

from types import TracebackType

from multiapart._native import native

UNLIMITED = 2**62


class Budget:
    """A context that the kernel leaves early once it has done some units of work, of a few nanoseconds each."""

    def __init__(self, units: float, is_charged: bool = False) -> None:
        """If it is charged, what it spends is lost to the budget around it."""
        self.units, self.spent, self._is_charged = int(units), 0, is_charged

    def __enter__(self) -> "Budget":
        self._outer = native.allow_work(self.units)
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> bool:
        self.spent = self.units - native.allow_work(self._outer)
        if self._is_charged:
            native.allow_work(max(0, self._outer - self.spent))
        return isinstance(error, native.OutOfWork | native.LimitError | native.UnluckyPrime)
