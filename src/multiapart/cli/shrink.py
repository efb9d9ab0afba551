"""multiapart shrink"""

from multiapart.cli import options
from multiapart.cli.grammar import Bundle, Numbers, option, taking
from multiapart.cli.options import Inputs, Reading, Running
from multiapart.cli.rewriting import Writing, rewrite, writing_options
from multiapart.jobs.settings import Settings
from multiapart.shrinking.wish import DEFAULT_EFFORT, MOST_EFFORT, Wish

_settings = Bundle(
    "settings",
    Settings,
    option(
        "--effort",
        name="wish",
        metavar="N",
        takes=Numbers(int, 0, MOST_EFFORT),
        default=DEFAULT_EFFORT,
        parse=Wish,
        help=f"From 0, no search, to {MOST_EFFORT}. It counts work, so runs repeat. Default: {DEFAULT_EFFORT}.",
    ),
    options.listing,
    options.ordering,
    options.collecting,
    options.limiting,
    options.rooting,
)


@taking(
    options.inputs,
    writing_options("Name the inverse denominators and what recurs, where that pays."),
    _settings,
    options.reading,
    options.running,
)
def command(
    given: Inputs, wanted: Writing, settings: Settings, listed: str | None, reading: Reading, running: Running
) -> int:
    """Write every entry of each FILE or folder in the shortest form that is found, and never in a longer one.

    \b
    Examples:
      multiapart shrink table.m --abbreviate -o small.m
      multiapart shrink table.m --to cpp -o table.hpp
    """
    return rewrite(given, wanted, settings, listed, reading, running)
