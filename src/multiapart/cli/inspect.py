"""multiapart inspect"""

import json
from collections.abc import Iterator, Sequence
from typing import Any

from multiapart.cli import options
from multiapart.cli.grammar import option, taking
from multiapart.cli.messages import say
from multiapart.cli.options import Inputs, Reading
from multiapart.cli.streams import check_output, emit
from multiapart.errors import InputError
from multiapart.jobs.inspection import inspected
from multiapart.jobs.remarks import some

VERSION = 1

_MOST = 40  # lines or names of one kind; JSON has all


def _section(title: str, lines: Sequence[str]) -> Iterator[str]:
    if lines:
        yield f"{title}: {len(lines):,}"
        yield from (f"  {line}" for line in lines[:_MOST])
        yield from ["  ... --to json lists all"] * (len(lines) > _MOST)


def _described(found: dict[str, Any]) -> Iterator[str]:
    yield from (f"{name}: {found[name]}" for name in ("file", "format", "entries"))
    yield from (f"{name}: {some(found[name], _MOST) or 'none'}" for name in ("symbols", "functions"))
    yield f"denominators: {len(found['denominators']):,}"
    yield from ["  power  entries"] * bool(found["denominators"])
    yield from (f"  {d['power']:5}  {d['entries']:7}  {d['denominator']}" for d in found["denominators"])
    yield from _section("skipped statements", [f"{s['place']}: {s['text'][:80]}" for s in found["skipped"]])
    yield from _section("functions that are carried with fractions inside", [f[:100] for f in found["fractions_in"]])
    yield from _section("not evaluated, and so in the way of a conversion", found["unevaluated"])
    yield from _section("changed names", [f"{new} stands for {old}" for new, old in found["renamed"].items()])
    yield from _section("notes", found["notes"])
    yield from _section("refused entries", found["refused"])


@taking(
    options.inputs,
    option("--to", metavar="FORMAT", takes=["text", "json"], default="text", help="text (default) or json."),
    options.output_file,
    options.keep_going,
    options.reading,
)
def command(given: Inputs, keep_going: bool, to: str, output: str | None, reading: Reading) -> int:
    """Show what is understood of each FILE or folder, and what is left alone. Nothing is decomposed.

    \b
    Example:
      multiapart inspect table.m
    """
    inputs = given.each([output, reading.definitions])
    check_output(output, [*(one.path for one in inputs), reading.definitions])
    reading.check_definitions()
    records, faults = [], []
    for one in inputs:
        try:
            records.append(inspected(reading.document(one, quiet=True)))
            faults += [f"{fault} (read as {records[-1]['format']})" for fault in records[-1]["refused"][:1]]
        except InputError as error:
            if len(inputs) == 1:
                raise
            faults.append(str(error))
    if to == "json":
        text = json.dumps({"format": "multiapart inspection", "version": VERSION, "files": records}, indent=1)
    else:
        text = "\n\n".join("\n".join(_described(record)) for record in records)
    emit(output, [text.encode(), b"\n"])
    say(*faults, kind="error: ")
    return 0 if not faults else 1 if keep_going else 2
