"""multiapart decompose"""

from multiapart.cli import options
from multiapart.cli.grammar import Bundle, Numbers, option, taking
from multiapart.cli.options import Inputs, Reading, Running
from multiapart.cli.rewriting import Writing, rewrite, writing_options
from multiapart.jobs.settings import Settings
from multiapart.methods import BACKENDS, METHODS

_settings = Bundle(
    "settings",
    Settings,
    options.listing,
    options.ordering,
    options.collecting,
    options.limiting,
    options.rooting,
    options.extension,
    options.no_together("Keep the input's denominators, spurious or not."),
    option("--method", takes=METHODS, default="reduction", help="Default: reduction. none only abbreviates."),
    option("--smallest-first", is_flag=True, help="Multiply the inverse denominators in from the smallest up."),
    option("--partition", metavar="N", takes=Numbers(int, 1, 2**62), help="Reduce N terms of a numerator at a time."),
    option("--backend", takes=BACKENDS, default="native", help="What reduces. Default: native."),
    option("--program", metavar="PATH", help="The back end's program, such as tform."),
    option("--temporary-directory", metavar="DIR", help="Where the back end works. Default: $TMPDIR."),
    option("--timeout", metavar="SECONDS", takes=Numbers(float, 0, is_open=True), help="For each run of the back end."),
)


@taking(
    options.inputs,
    writing_options("Keep q1, q2, ... and give their meaning."),
    _settings,
    options.reading,
    options.running,
)
def command(
    given: Inputs, wanted: Writing, settings: Settings, listed: str | None, reading: Reading, running: Running
) -> int:
    """Decompose every entry of each FILE or folder, or of standard input, and write it back in the same shape.

    \b
    Examples:
      multiapart decompose -e '(2*y - x)/(y*(x + y)*(y - x))'
      multiapart decompose table.m --global --abbreviate -o out.m
    """
    return rewrite(given, wanted, settings, listed, reading, running)
