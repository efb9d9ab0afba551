"""What the command says at the end of a job."""

import json
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from time import perf_counter

from multiapart._stopwatch import STAGES
from multiapart.cli.messages import say
from multiapart.files.document import Document
from multiapart.files.output import save
from multiapart.files.sheet import Sheet
from multiapart.jobs.plan import Job, Plan
from multiapart.polynomials.polynomial import Polynomial

_MUCH_LARGER = 3  # times the input
_WORTH_A_NOTE, _WORTH_A_WARNING = 200, 20_000  # bytes


def _bytes(size: float) -> str:
    for unit in ("B", "kB", "MB", "GB"):
        if size < 999.5:
            return f"{size:.3g} {unit}"
        size /= 1000
    return f"{size:.3g} TB"


def _counted(n: int, one: str, many: str) -> str:
    return f"{n:,} {one if n == 1 else many}"


class Summary:
    def __init__(self) -> None:
        self._started, self._seconds = perf_counter(), dict.fromkeys(STAGES, 0.0)
        self._counts, self._kinds, self._denominators = Counter[str](), Counter[str](), set[Polynomial]()
        self.before = self.after = self.failed = self._primes = 0
        self._plan = Plan()

    @contextmanager
    def timing(self, stage: str) -> Iterator[None]:
        started = perf_counter()
        yield
        self._seconds[stage] += perf_counter() - started

    def add(self, job: Job, document: Document, sheet: Sheet, size: int, writing: float) -> None:
        results, self._plan = job.results, job.plan
        say(*(message for _, (message, _) in sorted(results.failed.items())), kind="passed through: ")
        for stage, seconds in (*results.seconds.items(), ("write", writing)):
            self._seconds[stage] += seconds
        self._counts.update(files=1, entries=len(results), terms=results.terms, resumed=results.resumed)
        self._counts.update(names=len(sheet.shared), related=sheet.related)
        self._kinds += Counter({"as given": results.kinds.total()}) if sheet.unchanged else results.kinds
        self._denominators.update(job.catalogue.numbers)
        self.before, self.after = self.before + len(document.source), self.after + size
        self.failed, self._primes = self.failed + len(results.failed), max(self._primes, results.primes)

    def report(self, bad_files: int, stats: str | None, is_text: bool, same_format: bool) -> None:
        counts, seconds = self._counts, perf_counter() - self._started
        if stats:
            sizes = {"entries": counts["entries"], "denominators": len(self._denominators), "terms": counts["terms"]}
            record = {
                "seconds": self._seconds,
                "sizes": sizes | {"input_bytes": self.before, "output_bytes": self.after},
            }
            more = {"primes": self._primes, "wall_seconds": seconds} | (
                {"kinds": self._kinds} if self._plan.options.wish else {}
            )
            save(stats, [json.dumps(record | more, indent=1).encode(), b"\n"])
        if self._plan.options.wish:
            won = [f"{count:,} {kind}" for kind, count in self._kinds.most_common()]
            won += [f"{counts['related']:,} as sums of others"] * bool(counts["related"])
            names = f"; {_counted(counts['names'], 'shared name', 'shared names')}" * bool(counts["names"])
            say(*[f"shortest: {', '.join(won)}{names}"] * bool(won), kind="")
        elif is_text:
            self._remark_on_growth(same_format)
        told = [_counted(counts["files"], "file", "files")] * (counts["files"] + bad_files > 1)
        told += [
            _counted(counts["entries"], "entry", "entries"),
            _counted(len(self._denominators), "denominator", "denominators"),
        ]
        others = (counts["resumed"], "from the checkpoint"), (self.failed, "failed"), (bad_files, "left out")
        told += [f"{count:,} {what}" for count, what in others if count]
        say(f"{', '.join(told)}; {_bytes(self.before)} -> {_bytes(self.after)} in {seconds:.2f} s", kind="")

    def _remark_on_growth(self, same_format: bool) -> None:
        if self.after > max(_MUCH_LARGER * self.before, _WORTH_A_WARNING):
            cure = "local mode or --abbreviate" if self._plan.is_global else "--abbreviate or --variables"
            say(
                f"the result is {self.after / self.before:.0f} times larger than the input; {cure} may give a smaller "
                "one, and 'multiapart shrink' the smallest",
                kind="warning: ",
            )
        elif self.after > max(self.before, _WORTH_A_NOTE) and (same_format or self.after > _WORTH_A_WARNING):
            say("the result is larger than the input; 'multiapart shrink' finds the smallest form")
