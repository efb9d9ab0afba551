"""The keywords of apart() and shrink(), checked and turned into what jobs take."""

import os
import sys
from collections.abc import Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from typing import Any, TypedDict

from multiapart._inputs import polynomial_texts, text_of, texts, warn
from multiapart._record import replace
from multiapart._vigil import Allowance
from multiapart.errors import InputError
from multiapart.ideal.catalogue import numbered, polynomials_in
from multiapart.jobs import runner_for
from multiapart.jobs.opening import Opening, all_at_once
from multiapart.jobs.plan import Plan
from multiapart.jobs.progress import InNotebook
from multiapart.jobs.runner import Runner
from multiapart.jobs.settings import Settings
from multiapart.results.sympy import Objects
from multiapart.shrinking.wish import Wish
from multiapart.text.expression import PLAIN, Dialect, Limits


class Keywords(TypedDict, total=False):
    """Those that both have."""

    variables: Iterable[object] | None
    collect: Iterable[object]
    set: Mapping[Any, object] | None
    substitute: Mapping[Any, object] | None
    series: tuple[object, int] | None
    global_: bool
    denominators: Iterable[object] | None
    eliminate: Iterable[object]
    order: str | Iterable[Iterable[object]]
    prefix: str | None
    limits: Mapping[str, float] | None
    jobs: int | None
    scheduler: Any
    checkpoint: str | os.PathLike[str] | None
    roots: bool | Mapping[Any, object]


class ApartKeywords(Keywords, total=False):
    together: bool
    method: str
    backend: str
    smallest_first: bool
    partition: int | None
    extension: object


class ShrinkKeywords(Keywords, total=False):
    effort: int
    abbreviate: bool


class Request:
    def __init__(self, given: Mapping[str, Any], objects: Objects, wish: Wish | None = None) -> None:
        self._given, self.objects, series = given, objects, given.get("series")
        if series is not None and not (
            isinstance(series, Sequence) and len(series) == 2 and isinstance(series[1], int)
        ):
            raise InputError("series takes a name and the last power, as in ('eps', 2)")
        listed, variables, order = (given.get(name) for name in ("denominators", "variables", "order"))
        self._listed = None if listed is None else polynomial_texts(listed, objects)
        roots, extension = given.get("roots") or False, given.get("extension")
        if not isinstance(roots, bool | Mapping):
            raise InputError("roots takes True, or the radicands of symbols, as in {'t5': 'y'}")
        if isinstance(extension, bool):
            raise InputError("extension takes the generators of a number field, as in ['I', 'Sqrt[2]']")
        self._limits, allowed = _limits(given.get("limits"))
        self._settings = Settings(
            variables=None if variables is None else texts(variables, objects),
            collect=texts(given.get("collect", ()), objects),
            series=None if series is None else (text_of(series[0], objects), series[1]),
            shared=given.get("global_", False),
            eliminate=polynomial_texts(given.get("eliminate", ()), objects),
            order="block" if order is None else order if isinstance(order, str) else list(order),
            wish=wish,
            max_seconds=allowed.seconds,
            max_memory=allowed.memory,
            roots=roots is True or given.get("roots") == {},
            named_roots=self._pairs("roots") if isinstance(roots, Mapping) else (),
            extension=() if extension is None else texts(extension, objects),
            **{
                name: given[name]
                for name in ("prefix", "together", "method", "smallest_first", "partition", "backend")
                if name in given
            },
        )
        notes: list[str] = []
        self.plan = self.planned(PLAIN, notes)
        self._values, self._at_once = (self._pairs(name) for name in ("set", "substitute"))
        warn(notes)

    def _pairs(self, keyword: str) -> list[tuple[str, str]]:
        values = self._given.get(keyword)
        if values is not None and not isinstance(values, Mapping):
            raise InputError(f"{keyword} takes a mapping, as in {{'d': '4 - 2*eps'}}")
        return [(text_of(name, self.objects), text_of(value, self.objects)) for name, value in (values or {}).items()]

    def planned(self, dialect: Dialect, notes: list[str] | None = None) -> Plan:
        listed = None if self._listed is None else polynomials_in(self._listed, "the denominator", dialect)
        slots = None if listed is None else numbered(listed, (notes if notes is not None else []).append)
        return replace(self._settings, slots=slots).plan(dialect)

    def with_series(self, series: tuple[str, int]) -> "Request":
        """For a document that has been expanded already."""
        own = self.plan.options.series or series
        if own[0] != series[0] or self._values or self._at_once:
            raise InputError("this document is a series; write it and read it again, to substitute or expand further")
        return Request({**self._given, "series": (own[0], min(own[1], series[1]))}, self.objects, self._settings.wish)

    def opening(self, earlier: Opening) -> Opening:
        """After the substitutions that there are already."""
        values = [*earlier.values, *all_at_once(earlier.at_once), *self._values]
        return replace(earlier, values=values, at_once=self._at_once, limits=earlier.limits._replace(**self._limits))

    def runner(self) -> AbstractContextManager[Runner]:
        given, progress = self._given, InNotebook() if "ipykernel" in sys.modules else None
        return runner_for(given.get("jobs"), given.get("scheduler"), given.get("checkpoint"), progress)


def _limits(limits: Mapping[str, Any] | None) -> tuple[dict[str, int], Allowance]:
    sizes = dict(limits or {})
    amounts = {name: sizes.pop(name) for name in Allowance._fields if name in sizes}
    for name, limit in sizes.items():
        if name not in Limits._fields or not isinstance(limit, int) or not 0 < limit < 2**62:
            raise InputError(
                f"the limits are {', '.join(Limits._fields)}, each a positive integer below 2^62; seconds, memory"
            )
    for name, limit in amounts.items():
        if not isinstance(limit, int | float) or not limit > 0:
            raise InputError(f"the limit on {name} must be a positive number, not {limit!r:.40}")
    return sizes, Allowance(**amounts)
