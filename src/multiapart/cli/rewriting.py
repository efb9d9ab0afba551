"""What decompose and shrink both do: read the files, run the job, and write the results."""

import os
import re
from collections.abc import Sequence
from contextlib import ExitStack
from functools import partial
from time import perf_counter

from multiapart._record import record
from multiapart.cli import options, paths
from multiapart.cli.calculation import Calculation
from multiapart.cli.grammar import Bundle, option
from multiapart.cli.messages import say, say_once
from multiapart.cli.options import Input, Inputs, Reading, Running
from multiapart.cli.outputs import DefinitionsFile, check_outputs
from multiapart.cli.streams import check_output, emit
from multiapart.cli.summary import Summary
from multiapart.errors import InputError
from multiapart.files.document import Document
from multiapart.files.output import same_file
from multiapart.jobs import writing
from multiapart.jobs.delivery import delivered, fitted
from multiapart.jobs.executors import Threads
from multiapart.jobs.plan import Plan
from multiapart.jobs.remarks import passed_over
from multiapart.jobs.settings import Settings
from multiapart.jobs.writing import Wanted


@record
class Writing:
    output: str | None
    to: str | None
    abbreviate: bool
    name: str | None
    stats: str | None


def writing_options(abbreviate: str) -> Bundle:
    formats = ", ".join((*writing.FORMATS, *writing.CODE))
    return Bundle(
        "wanted",
        Writing,
        option(
            "-o",
            "--output",
            metavar="PATH",
            help="A file, packed if it ends in .gz, .xz or .bz2; or the folder for several. Default: standard output.",
        ),
        option("--to", metavar="FORMAT", help=f"{formats}. Default: that of the input."),
        option("--abbreviate", is_flag=True, help=abbreviate),
        option("--name", metavar="NAME", help="Of the function or module in numerical code."),
        option("--stats", metavar="FILE", help="Write times, sizes and primes there as JSON."),
    )


def rewrite(
    given: Inputs, asked: Writing, settings: Settings, listed: str | None, reading: Reading, running: Running
) -> int:
    summary, wanted = Summary(), Wanted(asked.to, asked.abbreviate, asked.name)
    wanted.check()
    inputs, outputs, names = _places(given, asked, [listed, reading.definitions, asked.stats, running.checkpoint])
    planner = options.Planner(settings, listed, reading)

    def opened(one: Input, quiet: bool) -> tuple[Document, Plan]:
        with summary.timing("read"):
            document, plan = planner.planned(one, quiet, len(inputs) > 1)
            document = writing.prepared(document, target := wanted.target(document))
        say(*() if quiet else passed_over(document, writing.converts(document, target)))
        return document, fitted(plan, document, wanted)

    calculation = Calculation(inputs, opened, running.keep_going)
    definitions = DefinitionsFile(reading.definitions)
    if len(inputs) > 1:
        definitions.survey((document for _, document, _ in calculation.opened(quiet=True)), wanted, settings.prefix)
    with running.runner() as runner, ExitStack() as at_the_end:
        for number, document, job in calculation.finished(runner, planner.plan):
            own, output, mapper = wanted._replace(name=names[number]), outputs[number], Threads(running.jobs).map
            started = perf_counter()
            try:
                sheet = delivered(job, document, own, mapper, definitions.common, beside_stays=True)
                say_once(*job.notes, about=document.source.name if len(inputs) > 1 else None)
                takes_block = partial(definitions.takes, document) if reading.definitions else None
                pieces = writing.rendered(sheet, own.target(document), document, mapper, takes_block)
            except InputError as error:
                place = f"{document.source.name}: " * (len(inputs) > 1 and document.source.name not in str(error))
                calculation.give_up(number, InputError(f"{place}{error}"))
                continue
            say(*sheet.warnings, kind="warning: ")
            if output and output != asked.output:
                os.makedirs(os.path.dirname(output), exist_ok=True)
            if output and same_file(output, document.source.name):  # then nothing else tells what its names mean
                definitions.save(asked.abbreviate)
            size = emit(output, pieces)
            at_the_end.pop_all()
            at_the_end.callback(definitions.save, asked.abbreviate)  # also if a later file stops the job
            summary.add(job, document, sheet, size, perf_counter() - started)
    summary.after += definitions.size
    summary.report(len(calculation.bad), asked.stats, asked.to not in writing.CODE, asked.to is None)
    return int(bool(summary.failed or calculation.bad))


def _places(
    given: Inputs, asked: Writing, others: list[str | None]
) -> tuple[list[Input], Sequence[str | None], list[str | None]]:
    """The inputs, their outputs, and their names in numerical code. `others`: list, definitions, statistics."""
    listed, definitions, stats, *_ = others
    if not given.are_several and not (paths.is_folder(asked.output) and given.file):
        check_outputs(given.one.path, [listed], asked.output, definitions, stats)
        return [given.one], [asked.output], [asked.name]
    if asked.output is None or asked.output == "-":
        raise InputError("several files, or a folder, need -o with a folder for the results")
    found = given.members([asked.output, listed, *others[3:], *filter(paths.is_ours, (definitions, stats))])
    outputs = paths.outputs_in(asked.output, found, others)
    names: list[str | None] = [asked.name] * len(found)
    if asked.to in writing.CODE and given.are_several:
        stems = (re.findall("[A-Za-z0-9]+", os.path.splitext(member.name)[0]) for member in found)
        names = ["_".join([asked.name or "evaluate", *stem]) for stem in stems]
        if len({str(name).lower() for name in names}) < len(names):
            raise InputError("two files would give their code the same name; they must differ in letters or digits")
    try:
        os.makedirs(asked.output, exist_ok=True)
    except OSError as error:
        raise InputError(f"{asked.output}: cannot be made a folder: {error.strerror}") from None
    check_output(definitions, [listed, *(member.path for member in found)], "--definitions")
    check_output(stats, [listed, definitions, *(member.path for member in found)], "--stats")
    return [Input(member.path) for member in found], outputs, names
