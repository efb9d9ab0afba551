"""What is known of each entry while it is in work: for the display of progress, and for the limits on one entry."""

import os
import sys
import threading
from time import monotonic
from typing import NamedTuple

from multiapart.errors import RunError

READING, FACTORING, EXPANDING = "reading", "factoring denominators", "multiplying out"
REDUCING, LIFTING, SEARCHING = "reducing", "lifting", "searching for a short form"
SERIES, PARAMETERS, SPLITTING = "expanding the series", "reducing over the parameters", "splitting exactly"

_CURES = {
    READING: "the entry is very long; cut it into summands",
    FACTORING: "write long denominators as products",
    EXPANDING: "large powers or products of sums are the cause; 'multiapart shrink' can leave them as they are",
    SERIES: "a lower last power in --series may help, or fewer symbols, by --set",
    REDUCING: "fewer variables, by --set or --variables, may help, or another --order, or --smallest-first; "
    "'multiapart shrink' gives up on costly forms by itself",
    PARAMETERS: "fewer parameters, by --set, may help, or other --variables, or none",
    SPLITTING: "the default --method may be far quicker, and --set may help",
    LIFTING: "its numbers are very long",
    SEARCHING: "a lower --effort may help",
}
_LONG = 0.3  # seconds, after which an entry counts for a share of the memory
_PAUSE = 0.01  # seconds between two looks at the memory
_SHORT, _SWOLLEN_TERMS, _SWOLLEN = 1 << 14, 500_000, 900  # an entry's bytes, its relations' terms, and its MB

_thread = threading.local()
running: dict[int, "Vigil"] = {}  # by the thread that works on it, the oldest first


class Allowance(NamedTuple):
    """For one entry."""

    seconds: float | None = None
    memory: float | None = None  # MB


class OverLimit(RunError):
    """An entry was given up."""


def resident(process: object = "self") -> float:
    """In MB. Without /proc, the most that this process has had."""
    try:
        with open(f"/proc/{process}/statm", "rb") as file:
            return int(file.read().split()[1]) * os.sysconf("SC_PAGESIZE") / 1e6
    except OSError:
        import resource

        most = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
        return most * (process == "self")


class Vigil:
    """A context for the work on one entry."""

    def __init__(self, number: int, size: int, allowance: Allowance) -> None:
        self.number, self._size, self._allowance = number, size, allowance
        self.stage, self.terms, self.primes, self.started = READING, 0, 0, monotonic()
        self._before = resident() if allowance.memory else None
        self.aside = 0.0  # the memory of a process that works for it
        self._due, self._verdict = 0.0, ""  # when to look at the memory again; why all its threads have to stop

    def __enter__(self) -> None:
        running[threading.get_ident()] = _thread.vigil = self

    def __exit__(self, *_: object) -> None:
        _thread.vigil = None
        running.pop(threading.get_ident(), None)

    def __str__(self) -> str:
        counts = [f"{count:,} {what}" for count, what in ((self.terms, "terms"), (self.primes, "primes")) if count]
        return ", ".join([self.stage, *counts, f"{resident() + self.aside:,.0f} MB"])

    def check(self, terms: int, in_relations: int) -> None:
        self.terms, (seconds, memory) = terms or self.terms, self._allowance
        if self._verdict:
            raise OverLimit(self._verdict)
        if self._before is None and in_relations > _SWOLLEN_TERMS // 100:  # before they have taken much
            self._before = resident()
        if seconds and monotonic() - self.started > seconds:
            raise self._given_up(f"it has taken more than {seconds:g} s, the limit of --max-seconds")
        if memory and (now := monotonic()) >= self._due:
            self._due = now + _PAUSE
            if self.aside > memory or self._has_taken(memory):
                raise self._given_up(f"it has taken more than {memory:g} MB, the limit of --max-memory")
        if not memory and in_relations > _SWOLLEN_TERMS and self._size < _SHORT and self._has_taken(_SWOLLEN):
            raise self._given_up(
                f"the relations among its denominators have swollen to {in_relations:,} terms, and the result is "
                f"likely to be out of all proportion to the entry (with --max-memory it goes on beyond {_SWOLLEN:,} MB)"
            )

    def _has_taken(self, memory: float) -> bool:
        """Memory belongs to the whole process, so the oldest entry answers for what the long ones add to it."""
        now, taken = monotonic(), resident() - (self._before or 0)
        long = [other for other in list(running.values()) if other is self or now - other.started > _LONG]
        return all(self.started <= other.started for other in long) and taken > memory * len(long)

    def _given_up(self, cause: str) -> OverLimit:
        self._verdict = f"given up while {self}: {cause}; {_CURES[self.stage]}"
        return OverLimit(self._verdict)


def current() -> Vigil | None:
    return getattr(_thread, "vigil", None)


def adopt(vigil: Vigil | None) -> None:
    """For a thread that helps with an entry."""
    _thread.vigil = vigil


def now_at(stage: str, terms: int = 0, primes: int = 0) -> None:
    if vigil := getattr(_thread, "vigil", None):
        vigil.stage, vigil.terms, vigil.primes = stage, terms or vigil.terms, primes or vigil.primes
