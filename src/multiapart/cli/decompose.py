"""multiapart decompose"""

import json
from time import perf_counter
from typing import Any

import click

from multiapart.cli import common
from multiapart.errors import InputError
from multiapart.formats.document import Document
from multiapart.formats.lists import polynomials_in
from multiapart.formats.output import save
from multiapart.jobs import runner_for
from multiapart.jobs.executors import Threads
from multiapart.jobs.plan import Job, Plan, run
from multiapart.jobs.progress import Reported
from multiapart.options import BACKENDS, METHODS, Backend, Options, name_in, names_in, order_in, prefix_for

_MUCH_LARGER, _WORTH_A_WARNING = 3, 20_000  # times the input; bytes


@click.command()
@common.one_input
@common.output_file
@click.option(
    "--to", metavar="FORMAT", help=f"{', '.join((*common.FORMATS, *common.CODE))}. Default: that of the input."
)
@click.option("--abbreviate", is_flag=True, help="Keep q1, q2, ... and give their meaning.")
@click.option("--global", "shared", is_flag=True, help="One list of denominators and one order for all entries.")
@click.option("--denominators", metavar="FILE", help="That list, in your numbering; implies --global.")
@common.ordering
@click.option("--variables", metavar="X,Y", help="The other symbols are parameters of the coefficients.")
@click.option("--collect", metavar="NAME", multiple=True, help="Decompose the coefficients of this symbol separately.")
@click.option("--series", metavar="NAME,N", help="Expand around NAME = 0 through power N first.")
@click.option("--no-together", is_flag=True, help="Keep the input's denominators, spurious or not.")
@click.option(
    "--method", type=click.Choice(METHODS), default="reduction", help="Default: reduction. none only abbreviates."
)
@click.option("--smallest-first", is_flag=True, help="Multiply the inverse denominators in from the smallest up.")
@click.option(
    "--partition", metavar="N", type=click.IntRange(1, 2**62), help="Reduce N terms of a numerator at a time."
)
@click.option("--backend", type=click.Choice(BACKENDS), default="native", help="What reduces. Default: native.")
@click.option("--program", metavar="PATH", help="The back end's program, such as tform.")
@click.option("--temporary-directory", metavar="DIR", help="Where the back end works. Default: $TMPDIR.")
@click.option(
    "--timeout", metavar="SECONDS", type=click.FloatRange(0, min_open=True), help="For each run of the back end."
)
@common.reading
@click.option("--keep-going", is_flag=True, help="Pass bad entries through, list them, and end with status 1.")
@common.jobs
@click.option("--scheduler", metavar="ADDRESS", help="Run on a Dask cluster.")
@click.option("--checkpoint", metavar="DIR", help="Keep finished entries there, and resume from them.")
@click.option("--stats", metavar="FILE", help="Write times, sizes and primes there as JSON.")
def command(**given: Any) -> int:
    """Decompose every entry of FILE, or of standard input, and write it back in the same shape.

    \b
    Examples:
      multiapart decompose -e '(2*y - x)/(y*(x + y)*(y - x))'
      multiapart decompose table.m --global --abbreviate -o out.m
    """
    started = perf_counter()
    common.check_output(given["output"], given["to"])
    common.check_output(given["stats"])
    plan = _plan(given)
    document = common.document_of(given, plan.bare_names())
    surveyed = perf_counter()
    target = given["to"] or document.format.name
    common.rehearse(document, target)
    with runner_for(given["jobs"], given["scheduler"], given["checkpoint"], Reported(), given["keep_going"]) as runner:
        job = run(document, document.dialect, plan, runner)
    computed = perf_counter()
    sheet = common.sheet_of(job, document, target, given["abbreviate"])
    common.say(*job.notes)
    size = common.emit(given["output"], common.rendered(sheet, target, document, Threads(given["jobs"]).map))
    job.results.seconds["read"] += surveyed - started
    job.results.seconds["write"] += perf_counter() - computed
    _report(job, document, size, perf_counter() - started, given["stats"], target not in common.CODE)
    return int(bool(job.results.failed))


def _plan(given: dict[str, Any]) -> Plan:
    series = None
    if given["series"] is not None:
        name, last = common.pair(given["series"], "--series", ",")
        if not last.removeprefix("-").isdecimal() or len(last) > 6:
            raise InputError(f"--series takes a name and the last power, as in eps,2; not {given['series']!r}")
        series = name_in(name, "--series"), int(last)
    options = Options(
        None if given["variables"] is None else names_in(given["variables"], "--variables"),
        tuple(name for text in given["collect"] for name in names_in(text, "--collect")),
        series,
        not given["no_together"],
        given["method"],
        backend=Backend(given["backend"], given["program"], given["temporary_directory"], given["timeout"]),
        smallest_first=given["smallest_first"],
        partition=given["partition"],
    )
    prefix_for(given["prefix"], ())
    slots = None if given["denominators"] is None else common.slots_in(given["denominators"])
    eliminate = polynomials_in(given["eliminate"], "--eliminate")
    return Plan(options, given["shared"], slots, eliminate, order_in(given["order"]), given["prefix"])


def _bytes(size: float) -> str:
    for unit in ("B", "kB", "MB", "GB"):
        if size < 999.5:
            return f"{size:.3g} {unit}"
        size /= 1000
    return f"{size:.3g} TB"


def _counted(n: int, one: str, many: str) -> str:
    return f"{n:,} {one if n == 1 else many}"


def _report(job: Job, document: Document, size: int, seconds: float, stats: str | None, comparable: bool) -> None:
    results, before, denominators = job.results, len(document.source), len(job.catalogue.numbers)
    if stats:
        sizes = {"entries": len(results), "denominators": denominators, "terms": results.terms}
        record = {"seconds": results.seconds, "sizes": sizes | {"input_bytes": before, "output_bytes": size}}
        save(
            stats, [json.dumps(record | {"primes": results.primes, "wall_seconds": seconds}, indent=1).encode(), b"\n"]
        )
    if comparable and size > max(_MUCH_LARGER * before, _WORTH_A_WARNING):
        cure = "local mode or --abbreviate" if job.plan.is_global else "--abbreviate or --variables"
        common.say(
            f"the result is {size / before:.0f} times larger than the input; {cure} may give a smaller one",
            kind="warning: ",
        )
    common.say(*(message for _, (message, _) in sorted(results.failed.items())), kind="passed through: ")
    counts = [_counted(len(results), "entry", "entries"), _counted(denominators, "denominator", "denominators")]
    for count, what in ((results.resumed, "from the checkpoint"), (len(results.failed), "failed")):
        if count:
            counts.append(f"{count:,} {what}")
    common.say(f"{', '.join(counts)}; {_bytes(before)} -> {_bytes(size)} in {seconds:.2f} s", kind="")
