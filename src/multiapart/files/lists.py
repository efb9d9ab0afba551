"""Lists of denominators."""

import re
from collections.abc import Callable

from multiapart._record import replace
from multiapart.errors import InputError, TextError
from multiapart.files.source import Source
from multiapart.files.walker import Walker
from multiapart.ideal.catalogue import polynomial_of
from multiapart.polynomials.polynomial import Polynomial
from multiapart.text.expression import PLAIN, Calls, Dialect, Syntax, scan


def read_denominators(
    source: Source, dialect: Dialect = PLAIN, tell: Callable[[str], None] = lambda note: None
) -> list[Polynomial]:
    """One a line or between commas, perhaps in braces and perhaps named: as a Mathematica list, or as q1 = x - y."""
    walker, spans = Walker(source, Syntax.PLAIN, 0), list[tuple[int, int]]()
    try:
        depth = 0
        while first := walker.skip():
            if first in b"{}" or first in b",;" or (first == b"[" and not spans) or (first == b"]" and depth):
                depth += (first in b"{[") - (first in b"}]")
                walker.at += 1
                continue
            span = walker.span(",;=" if depth else ",;=\n\v")
            if not depth and re.compile(rb"[\w)\]] *\t[\t ]*(?:[\w(]|[-+]\S)").search(source.data, *span):
                walker.at = span[0]
                span = walker.span(",;=\n\v\t")
            if not walker.takes(b"="):
                spans.append(walker.entry((), span)[1:])
        if depth:
            raise TextError("the braces do not match; is the file cut short?", len(source))
    except TextError as error:
        raise InputError(f"{source.place(error.offset)}: {error}") from None
    if walker.joined >= 0:
        tell(f"{source.place(walker.joined)}: this line, indented and with a sign, is joined to the one above")
    dialect = replace(
        dialect, syntax=Syntax.PLAIN, ascii_names=source.guessed, substitutions=(), factors=(), twofold=()
    )
    dialect = Calls(dialect).read(source.data[:]).dialect(of_a_file=True)
    out = []
    for start, end in spans:
        try:
            out.append(polynomial_of(scan(source.data[start:end], dialect)))
        except TextError as error:
            raise InputError(f"{source.place(start + error.offset)}: {error}") from None
    return out
