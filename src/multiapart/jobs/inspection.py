"""What was understood of a file, and what is left alone."""

from collections import Counter
from typing import Any

from multiapart._native import translated
from multiapart._record import replace
from multiapart.entry.options import Task
from multiapart.entry.poles import pole_orders
from multiapart.entry.workspace import Workspace
from multiapart.errors import InputError, TextError
from multiapart.files.document import Document
from multiapart.files.sheet import Sheet
from multiapart.polynomials.polynomial import Polynomial, by_key
from multiapart.results.notation import Notation
from multiapart.text.expression import scan
from multiapart.text.names import has_fraction, shown
from multiapart.text.symbols import in_order, is_function


def inspected(document: Document) -> dict[str, Any]:
    """One file's record, as docs/command.md specifies it."""
    workspace, texts = Workspace.for_task(Task(document.dialect)), dict[bytes, dict[Polynomial, int]]()
    names, powers, counts, refused = set[str](), Counter[Polynomial](), Counter[Polynomial](), []
    for index in range(len(document)):
        text = document.content(index)
        try:
            if (orders := texts.get(text)) is None:
                with translated:
                    names.update((expression := scan(text, document.dialect)).names)
                    orders = pole_orders(expression, workspace)
                texts |= {text: orders} if len(text) < 200 else {}
        except InputError as error:
            refused.append(f"{document.describe(index, error.offset if isinstance(error, TextError) else 0)}: {error}")
            continue
        powers |= Counter(orders)
        counts.update(orders.keys())
    notation = Notation()
    if not document.format.self_contained:  # names are spelt as in the file
        own = document.format.notation(Sheet([], lambda _: (), {}, ()), document.habits)
        notation = replace(own, spaces=True, home=document.format.syntax, line_break="")
    source, contents = document.source, document.contents
    functions = [name for name in in_order(names) if is_function(name)]
    skipped = [s for s in contents.skipped if s.kind != "frame"]
    return {
        "file": source.name,
        "format": document.format.name,
        "entries": len(document),
        "symbols": [notation.name(name) for name in in_order(names) if not is_function(name)],
        "functions": list(map(notation.name, functions)),
        "denominators": [
            {"denominator": notation.polynomial(d), "power": powers[d], "entries": counts[d]} for d in by_key(powers)
        ],
        "skipped": [{"place": source.place(s.start), "text": document.shown(s, 200)} for s in skipped],
        "fractions_in": [shown(notation.name(name)) for name in functions if has_fraction(name)],
        "unevaluated": [f"{source.place(bond.offset)}: {bond.what.rstrip(',')}" for bond in contents.bonds[:100]],
        "renamed": {new: shown(old) for new, old in document.block.renaming.pairs()},
        "notes": [*contents.warnings, *contents.notes],
        "refused": refused,
    }
