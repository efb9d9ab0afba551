"""multiapart reconstruct"""

from multiapart.cli.grammar import Numbers, option, taking
from multiapart.cli.messages import say
from multiapart.cli.sampling import Sampling, sampling
from multiapart.cli.streams import emit
from multiapart.jobs import writing
from multiapart.jobs.entries import Values
from multiapart.jobs.plan import Plan, run
from multiapart.jobs.runner import Runner
from multiapart.reconstruct.problem import METHODS
from multiapart.results.assembly import of_fractions
from multiapart.text.expression import PLAIN


@taking(
    sampling,
    option("--method", takes=METHODS, default="auto", help="Default: auto, which chooses by cost."),
    option("--powers", metavar="N", takes=Numbers(int, 0), help="For the ansatz: the highest power of each candidate."),
    option("--degree", metavar="N", takes=Numbers(int, 0), help="For the ansatz: the highest degree of a numerator."),
    option("--global", name="shared", is_flag=True, help="One list of denominators and one order for all values."),
    option("--abbreviate", is_flag=True, help="Keep q1, q2, ... and give their meaning."),
    option("--to", metavar="FORMAT", default="plain", help="As for decompose. Default: plain."),
)
def command(
    sampling: Sampling, method: str, powers: int | None, degree: int | None, shared: bool, abbreviate: bool, to: str
) -> None:
    """Reconstruct the partial fractions of what PROGRAM computes modulo primes.

    PROGRAM reads lines 'PRIME X Y ...', and answers each with a line of integers, or with 'fail'.

    \b
    Example:
      multiapart reconstruct --variables x,y --candidates list.txt -o out.txt -- ./solver
    """
    writing.check_target(to)
    problem, _ = sampling.problem()
    with sampling.sampler(problem) as (sampler, version):
        fractions = problem.solve(sampler, method, None, powers, degree, version)
    job = run(Values(list(map(of_fractions, fractions))), PLAIN, Plan(shared=shared), Runner())
    keys = [(i,) for i in range(len(fractions))] if len(fractions) > 1 else [()]
    sheet = job.sheet(keys, abbreviate or to == "json", set())
    say(*job.notes)
    emit(sampling.output, writing.rendered(sheet, to))
