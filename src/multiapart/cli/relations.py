"""multiapart relations"""

from multiapart.cli import options
from multiapart.cli.calculation import Calculation
from multiapart.cli.grammar import option, taking
from multiapart.cli.messages import say, say_once
from multiapart.cli.options import Input, Inputs, Reading, Running
from multiapart.cli.streams import check_output, emit
from multiapart.errors import InputError
from multiapart.files.document import Document
from multiapart.jobs import writing
from multiapart.jobs.dependence import Dependence
from multiapart.jobs.plan import Plan
from multiapart.jobs.settings import Settings
from multiapart.jobs.shrunk import bound_in, check_written
from multiapart.shrinking.wish import Wish

_FORMATS = [name for name in writing.FORMATS if name not in ("kira2file", "latex")]


@taking(
    options.inputs,
    options.output_file,
    option("--to", metavar="FORMAT", takes=_FORMATS, help="Default: that of the input; json for several."),
    options.reading,
    options.jobs,
)
def command(given: Inputs, output: str | None, to: str | None, reading: Reading, jobs: int | None) -> None:
    """Find independent entries, preferring short ones, and write each other as a sum of those with rational numbers.

    \b
    Examples:
      multiapart relations table.m -o sums.m
      multiapart relations table.m --to json
    """
    inputs, planner = (
        given.each([output, reading.definitions]),
        options.Planner(Settings(wish=Wish(effort=0)), None, reading),
    )
    check_output(output, [reading.definitions, *(one.path for one in inputs if len(inputs) > 1 or to == "json")])
    reading.check_definitions()
    if len(inputs) > 1 and (to := to or "json") != "json":
        raise InputError("the relations among several files are written only as json")

    def opened(one: Input, quiet: bool) -> tuple[Document, Plan]:
        document, plan = planner.planned(one, quiet, len(inputs) > 1)
        is_list = (to or document.format.name) == "kira2file"
        return writing.prepared(document, "json" if is_list else to or document.format.name), plan

    with Running(jobs).runner() as runner:
        files = [done[1:] for done in Calculation(inputs, opened, False).finished(runner, planner.plan)]
    found, (document, job) = Dependence(files), files[0]
    if (target := to or document.format.name) in ("json", "kira2file"):
        emit(output, found.as_json())
    else:
        sheet = found.in_names(writing.sheet_of(job, document, target, True))
        if bound := sorted(filter(bound_in(document, integrals=False), sheet.symbols)):
            raise InputError(
                f"{bound[0]} has its meaning only where it stands, so no entry can be named; use --to json"
            )
        check_written(sheet, job.results)
        emit(output, writing.rendered(sheet, target, document))
    say_once(*(note for _, job in files for note in job.notes), about=None)
    say(
        f"{len(found.independent):,} of {sum(map(bool, found.sums)):,} entries that are not zero are independent",
        kind="",
    )
