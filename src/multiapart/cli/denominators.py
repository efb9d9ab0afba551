"""multiapart denominators"""

from typing import Any

import click

from multiapart.cli import common
from multiapart.formats.notation import Notation
from multiapart.jobs.executors import Threads
from multiapart.jobs.plan import Plan, run
from multiapart.jobs.progress import Reported
from multiapart.jobs.runner import Runner
from multiapart.options import Options


@click.command()
@common.one_input
@common.output_file
@click.option("--no-together", is_flag=True, help="Also list the denominators that cancel.")
@common.reading
@common.jobs
def command(**given: Any) -> None:
    """List the distinct irreducible denominators of FILE, one a line, fit for --denominators.

    \b
    Example:
      multiapart denominators table.m -o denominators.txt
    """
    common.check_output(given["output"])
    document, progress = common.document_of(given), Reported()
    plan = Plan(Options(together=not given["no_together"]), poles_only=True)
    try:
        job = run(document, document.dialect, plan, Runner(Threads(given["jobs"]), progress=progress))
    finally:
        progress.stop()
    common.say(*job.notes)
    notation = Notation(named_characters=document.habits.named_characters)
    common.emit(given["output"], (f"{notation.polynomial(d)}\n".encode() for d in job.catalogue.numbers))
