"""What guess and reconstruct have in common: the problem, and the outside program that is its black box."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from time import monotonic

from multiapart._record import record
from multiapart.cli import options
from multiapart.cli.grammar import Bundle, Numbers, argument, option
from multiapart.cli.messages import say
from multiapart.cli.streams import check_output, source_of
from multiapart.errors import InputError
from multiapart.files.lists import read_denominators
from multiapart.interpolation.sampler import Sampler
from multiapart.jobs.progress import Reported
from multiapart.polynomials.polynomial import Polynomial, variables_of
from multiapart.reconstruct.problem import Problem
from multiapart.reconstruct.program_box import VERSION, ProgramBox, Samples
from multiapart.text.arguments import names_in, split

_SILENCE = 10  # seconds without a first answer


class _Progress:
    """One line that is rewritten on a terminal, and now and then a new one in a log."""

    def __init__(self, sampler: Sampler) -> None:
        self._sampler, self._terminal, self._width = sampler, sys.stderr.isatty(), 0
        self._pause = Reported.bar_after if self._terminal else Reported.line_every
        self._shown = self._start = monotonic()

    def __call__(self, awaited: int) -> None:
        if monotonic() - self._shown < self._pause:
            return
        sampler, self._shown = self._sampler, monotonic()
        taken = sampler.counts.total() - awaited
        more = f"about {sampler.goal - taken:,}" if sampler.goal >= taken + awaited else f"at least {awaited:,}"
        text = f"multiapart: {sampler.stage}: {taken:,} samples taken, {more} to come"
        text += "; does the program flush each answer?" * (not taken and self._shown - self._start > _SILENCE)
        print(text.ljust(self._width), end="\r" if self._terminal else "\n", file=sys.stderr, flush=True)
        self._width = len(text) * self._terminal

    def clear(self) -> None:
        if self._width:
            print(" " * self._width, end="\r", file=sys.stderr, flush=True)


@record
class Sampling:
    program: Sequence[str]
    variables: str
    candidates: str | None
    primes: str | None
    samples: str | None
    seed: int
    jobs: int
    batch: int | None
    output: str | None

    def problem(self) -> tuple[Problem, list[Polynomial]]:
        check_output(self.output, [self.candidates, self.samples])
        candidates = read_denominators(source_of(self.candidates), tell=say) if self.candidates else []
        return Problem(names_in(self.variables, "--variables"), candidates, say), candidates

    @contextmanager
    def sampler(self, problem: Problem) -> Iterator[tuple[Sampler, int]]:
        """With the version of the samples that it goes on from."""
        primes = None if self.primes is None else split(self.primes)
        if not all(p.isdecimal() and len(p) < 30 for p in primes or ()):
            raise InputError(f"--primes takes integers with commas between them, not {self.primes!r}")
        path = self.samples or (f"{self.output}.samples" if self.output not in (None, "-") else None)
        with ProgramBox(self.program, self.jobs, self.batch) as box:
            sampler = Sampler(
                box, problem.ring.nvars(), primes if primes is None else list(map(int, primes)), seed=self.seed
            )
            sampler.warn = say
            box.samples = Samples(path, variables_of(problem.ring), self.program) if path else None
            box.waiting = progress = _Progress(sampler)
            try:
                yield sampler, box.samples.version if box.samples else VERSION
            finally:
                progress.clear()
        stages = ", ".join(f"{stage} {count:,}" for stage, count in sampler.counts.items() if count)
        say(
            f"{sampler.counts.total():,} samples ({stages})" + f"; {box.reused:,} from {path}" * bool(box.reused),
            kind="",
        )


sampling = Bundle(
    "sampling",
    Sampling,
    argument("program", multiple=True, metavar="[-- PROGRAM [ARGUMENTS]...]"),
    option("--variables", metavar="X,Y", required=True, help="In the sequence in which the program gets them."),
    option("--candidates", metavar="FILE", help="Likely factors of the denominator, one a line."),
    option("--primes", metavar="P,Q", help="The only primes that the program can work with."),
    option(
        "--samples",
        metavar="FILE",
        help="Keep the samples there, and resume from them. Default with -o: that name with .samples.",
    ),
    option("--seed", takes=Numbers(int), default=0, help="Another seed gives other points."),
    option(
        "-j", "--jobs", metavar="N", takes=Numbers(int, 1, 4096), default=1, help="Copies of the program. Default: 1."
    ),
    option(
        "--batch",
        metavar="N",
        takes=Numbers(int, 1),
        help="The program may be sent N requests, and then an empty line, before it answers.",
    ),
    options.output_file,
)
