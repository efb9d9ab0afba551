"""multiapart denominators"""

from typing import Any

import click

from multiapart.cli import common
from multiapart.formats.notation import Notation
from multiapart.jobs import runner_for
from multiapart.jobs.plan import Plan, run
from multiapart.jobs.progress import Reported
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
    document = common.document_of(given)
    plan = Plan(Options(together=not given["no_together"]), poles_only=True)
    with runner_for(given["jobs"], progress=Reported()) as runner:
        job = run(document, document.dialect, plan, runner)
    common.say(*job.notes)
    notation = Notation(named_characters=document.habits.named_characters)
    common.emit(given["output"], (f"{notation.polynomial(d)}\n".encode() for d in job.catalogue.numbers))
