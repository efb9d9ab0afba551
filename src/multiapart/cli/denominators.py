"""multiapart denominators"""

from multiapart.cli import options
from multiapart.cli.calculation import Calculation
from multiapart.cli.grammar import Bundle, taking
from multiapart.cli.messages import say, say_once
from multiapart.cli.options import Input, Inputs, Reading, Running
from multiapart.cli.streams import check_output, emit
from multiapart.files.document import Document
from multiapart.jobs.plan import Plan
from multiapart.jobs.remarks import passed_over
from multiapart.jobs.settings import Settings
from multiapart.polynomials.polynomial import Polynomial, by_key
from multiapart.results.notation import Notation


@taking(
    options.inputs,
    options.output_file,
    Bundle(
        "settings",
        Settings,
        options.no_together("Also list the denominators that cancel."),
        options.rooting,
        options.extension,
    ),
    options.reading,
    options.running,
)
def command(given: Inputs, output: str | None, settings: Settings, reading: Reading, running: Running) -> int:
    """List the distinct irreducible denominators of all FILEs or folders, one a line, fit for --denominators.

    \b
    Example:
      multiapart denominators table.m -o denominators.txt
    """
    inputs = given.each([output, reading.definitions, running.checkpoint])
    check_output(output, [*(one.path for one in inputs), reading.definitions])
    reading.check_definitions()
    planner = options.Planner(settings, None, reading)

    def opened(one: Input, quiet: bool) -> tuple[Document, Plan]:
        document, plan = planner.planned(one, quiet, len(inputs) > 1)
        say(*passed_over(document, False))
        return document, Plan(plan.options, poles_only=True)

    calculation, found, named, failed = Calculation(inputs, opened, running.keep_going), set[Polynomial](), False, False
    with running.runner() as runner:
        for _, document, job in calculation.finished(runner, planner.plan):
            say_once(*job.notes, about=document.source.name if len(inputs) > 1 else None)
            say(*(message for _, (message, _) in sorted(job.results.failed.items())), kind="left out: ")
            found.update(job.catalogue.numbers)
            named |= document.habits.named_characters or bool(document.dialect.letters)
            failed |= bool(job.results.failed)
    notation = Notation(named_characters=named, home=None, root="Sqrt[{}]" if planner.plan.options.roots else "")
    emit(output, (f"{notation.polynomial(d)}\n".encode() for d in by_key(found)))
    return int(failed or bool(calculation.bad))
