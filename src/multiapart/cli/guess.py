"""multiapart guess"""

import re
from collections import Counter
from random import Random

from flint import fmpq, fmpz

from multiapart.cli.grammar import UsageError, option, taking
from multiapart.cli.messages import say
from multiapart.cli.sampling import Sampling, sampling
from multiapart.cli.streams import emit
from multiapart.errors import InputError
from multiapart.polynomials.polynomial import Polynomial, variables_of
from multiapart.reconstruct import guess
from multiapart.reconstruct.problem import Problem
from multiapart.reconstruct.routes import INCOMPLETE
from multiapart.results.notation import Notation


@taking(
    sampling,
    option(
        "--value",
        name="values",
        metavar="N/D",
        multiple=True,
        help="The exact value at the first point; given again, at the second.",
    ),
)
def command(sampling: Sampling, values: tuple[str, ...]) -> None:
    """Guess the power of each candidate in the denominator of what PROGRAM computes.

    Without a PROGRAM it works in two steps: it prints two points, and then takes the exact values there.

    \b
    Examples:
      multiapart guess --variables x,y --candidates list.txt -- ./solver
      multiapart guess --variables x,y --candidates list.txt
      multiapart guess --variables x,y --candidates list.txt --value 5/21 --value 7/33
    """
    problem, candidates = sampling.problem()
    if not candidates or (sampling.program and values) or len(values) > 2:
        raise UsageError("give --candidates, and then a program, or up to two values")
    if sampling.program:
        with sampling.sampler(problem) as (sampler, _):
            found = problem.guess(sampler)
    else:
        random = Random(sampling.seed)
        probes = [guess.probe(problem.candidates, problem.ring, random) for _ in range(2)]
        if not values:
            names = variables_of(problem.ring)
            emit(sampling.output, (f"{', '.join(map('{} = {}'.format, names, at.point))}\n".encode() for at in probes))
            return say(
                "now repeat this command with --value for the first point, and to confirm it for the second", kind=""
            )
        found = [_from_values(list(map(_number, values)), probes)]
    emit(sampling.output, (_denominator(problem, candidates, powers).encode() + b"\n" for powers in found))
    return None


def _number(text: str) -> fmpq:
    match = re.fullmatch(r"\+?(-?\d+)(?:/(0*[1-9]\d*))?", re.sub(r"[\s\\]", "", text), re.ASCII)
    if not match:
        raise InputError(f"--value takes an exact fraction such as -22/7, not {text[:60]!r}")
    return fmpq(fmpz(match[1]), fmpz(match[2] or "1"))


def _from_values(values: list[fmpq], probes: list[guess.Probe]) -> Counter[Polynomial]:
    found = [guess.read_off(value, at, Counter()) for value, at in zip(values, probes, strict=False)]
    if found[0][0] != found[-1][0]:
        say(
            "the two points disagree, so the higher powers are given; another --seed gives other points",
            kind="warning: ",
        )
    elif len(found) == 2 and guess.unexplained(left for _, left in found):
        say(INCOMPLETE)
    elif len(found) == 1 and found[0][1] > 1:
        say(f"{INCOMPLETE}, unless that factor is a constant; the second point would tell")
    return found[0][0] | found[-1][0]


def _denominator(problem: Problem, candidates: list[Polynomial], powers: Counter[Polynomial]) -> str:
    pairs = zip(candidates, problem.as_given(powers), strict=True)
    return "*".join(Notation().raised(d, k) for d, k in pairs if k) or "1"
