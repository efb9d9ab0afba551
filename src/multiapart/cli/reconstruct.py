"""multiapart reconstruct"""

from typing import Any

import click

from multiapart.algebra.expression import Dialect
from multiapart.cli import common, sampling
from multiapart.formats.sympy import Objects
from multiapart.inputs import Inputs
from multiapart.jobs.plan import Plan, run
from multiapart.jobs.runner import Runner
from multiapart.reconstruct.problem import METHODS, as_text


@click.command()
@sampling.options
@click.option("--method", type=click.Choice(METHODS), default="interpolation", help="Default: interpolation.")
@click.option(
    "--powers", metavar="N", type=click.IntRange(0), help="For the ansatz: the highest power of each candidate."
)
@click.option(
    "--degree", metavar="N", type=click.IntRange(0), help="For the ansatz: the highest degree of a numerator."
)
@click.option("--global", "shared", is_flag=True, help="One list of denominators and one order for all values.")
@click.option("--abbreviate", is_flag=True, help="Keep q1, q2, ... and give their meaning.")
@click.option("--to", metavar="FORMAT", default="plain", help="As for decompose. Default: plain.")
def command(**given: Any) -> None:
    """Reconstruct the partial fractions of what PROGRAM computes modulo primes.

    PROGRAM reads lines 'PRIME X Y ...', and answers each with a line of integers, or with 'fail'.

    \b
    Example:
      multiapart reconstruct --variables x,y --candidates list.txt -o out.txt -- ./solver
    """
    problem, _ = sampling.problem_of(given)
    with sampling.sampler_of(given, problem) as sampler:
        fractions = problem.solve(sampler, given["method"], None, given["powers"], given["degree"])
    job = run(
        Inputs(list(map(as_text, fractions)), Objects()), Dialect(wrappers=()), Plan(shared=given["shared"]), Runner()
    )
    keys = [(i,) for i in range(len(fractions))] if len(fractions) > 1 else [()]
    sheet = job.sheet(keys, given["abbreviate"] or given["to"] == "json", set())
    common.say(*job.notes)
    common.emit(given["output"], common.rendered(sheet, given["to"]))
