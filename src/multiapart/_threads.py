"""Our own threads, as for the pieces of one entry. They stop when the job does, and leave no memory behind."""

import threading
from collections.abc import Callable, Sequence
from functools import cache
from typing import TypeVar

from multiapart._native import stop_event, stop_when
from multiapart._vigil import adopt, current

T = TypeVar("T")
R = TypeVar("R")

_thread = threading.local()


@cache
def _flint_cleanup() -> Callable[[], object]:
    """FLINT keeps 200 kB of spare integers for each thread, even after its end. python-flint cannot free them."""
    try:
        import ctypes

        from flint.types import fmpz

        return ctypes.PyDLL(fmpz.__file__).flint_cleanup
    except (ImportError, OSError, AttributeError):  # it is linked in some other way
        return lambda: None


class _Janitor:
    """It is dropped by its thread as that ends."""

    def __init__(self) -> None:
        self._cleanup, self._ident, self._owner = _flint_cleanup(), threading.get_ident, threading.get_ident()

    def __del__(self) -> None:
        if self._owner == self._ident():
            self._cleanup()


def begin_thread(stop: threading.Event) -> None:
    stop_when(stop)
    _thread.janitor = _Janitor()


def in_threads(function: Callable[[T], R], items: Sequence[T], threads: int) -> list[R]:
    if threads == 1 or len(items) == 1:
        return list(map(function, items))
    from concurrent.futures import ThreadPoolExecutor  # slow to import, and seldom needed

    stop, vigil = stop_event() or threading.Event(), current()

    def begin() -> None:
        begin_thread(stop)
        adopt(vigil)

    with ThreadPoolExecutor(threads, initializer=begin) as pool:
        try:
            return list(pool.map(function, items))
        except KeyboardInterrupt:
            stop.set()
            raise
