"""What guess and reconstruct have in common: the problem, and the outside program that is its black box."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import click

from multiapart.algebra.polynomial import Polynomial, variables_of
from multiapart.cli import common
from multiapart.errors import InputError
from multiapart.formats.lists import read_denominators
from multiapart.interpolation.sampler import Sampler
from multiapart.options import names_in, split
from multiapart.reconstruct.problem import Problem
from multiapart.reconstruct.program_box import ProgramBox, Samples

options = common.options(
    click.argument("program", nargs=-1, metavar="[-- PROGRAM [ARGUMENTS]...]"),
    click.option("--variables", metavar="X,Y", required=True, help="In the sequence in which the program gets them."),
    click.option("--candidates", metavar="FILE", help="Likely factors of the denominator, one a line."),
    click.option("--primes", metavar="P,Q", help="The only primes that the program can work with."),
    click.option(
        "--samples",
        metavar="FILE",
        help="Keep the samples there, and resume from them. Default with -o: that name with .samples.",
    ),
    click.option("--seed", type=int, default=0, help="Another seed gives other points."),
    click.option(
        "-j", "--jobs", metavar="N", type=click.IntRange(1, 4096), default=1, help="Copies of the program. Default: 1."
    ),
    common.output_file,
)


def problem_of(given: dict[str, Any]) -> tuple[Problem, list[Polynomial]]:
    common.check_output(given["output"], given.get("to"))
    candidates = read_denominators(common.source_of(given["candidates"])) if given["candidates"] else []
    return Problem(names_in(given["variables"], "--variables"), candidates, common.say), candidates


@contextmanager
def sampler_of(given: dict[str, Any], problem: Problem) -> Iterator[Sampler]:
    primes = None if given["primes"] is None else split(given["primes"])
    if not all(p.isdecimal() and len(p) < 30 for p in primes or ()):
        raise InputError(f"--primes takes integers with commas between them, not {given['primes']!r}")
    path = given["samples"] or (f"{given['output']}.samples" if given["output"] not in (None, "-") else None)
    with ProgramBox(given["program"], given["jobs"]) as box:
        sampler = Sampler(
            box, problem.ring.nvars(), primes if primes is None else list(map(int, primes)), seed=given["seed"]
        )
        box.samples = Samples(path, variables_of(problem.ring), given["program"]) if path else None
        yield sampler
    stages = ", ".join(f"{stage} {count:,}" for stage, count in sampler.counts.items() if count)
    common.say(
        f"{sampler.counts.total():,} samples ({stages})" + f"; {box.reused:,} from {path}" * bool(box.reused), kind=""
    )
