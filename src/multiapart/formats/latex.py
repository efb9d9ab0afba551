"""LaTeX, for output only."""

import re
from collections.abc import Iterator

from multiapart.algebra.result import Label
from multiapart.algebra.symbols import GREEK, IMAGINARY, WORD, is_function
from multiapart.formats.base import Format, Habits, Piece, Sheet, label_of, rows
from multiapart.formats.notation import Notation

_LOWER = {letter: f"\\{name.lower()} " for name, letter in GREEK.items() if letter.islower()}
_UPPER = {letter: f"\\{name.removeprefix('Capital')} " for name, letter in GREEK.items() if letter in "ΓΔΘΛΞΠΣΥΦΨΩ"}
_LETTERS = _LOWER | _UPPER | {"ο": "o"}
_SIGNS = {"[": "(", "]": ")", "*": r"\,", "^": r"{}^{\wedge}", "\\": r"\backslash ", "~": r"\sim "}


def _escaped(text: str) -> str:
    return "".join(_LETTERS.get(c) or _SIGNS.get(c) or ("\\" + c if c in "#$%&_{}" else c) for c in text)


def _word(word: str) -> str:
    parts = re.fullmatch(r"(.+?)_?(\d*)", word)
    if word == IMAGINARY or not parts:
        return r"\mathrm{i}"
    stem = _escaped(parts[1]).strip()
    stem = stem if len(parts[1]) == 1 else rf"\mathrm{{{stem}}}"
    return f"{stem}_{{{parts[2]}}}" if parts[2] else stem


class LatexNotation(Notation):
    latex = True

    def name(self, name: str) -> str:
        if WORD.fullmatch(name):
            return _word(name)
        pieces = re.split(rf"({WORD.pattern}|\^\d+|\^\(-?\d+(?:/\d+)?\))", name)
        spelt = (
            _escaped(piece) if not i % 2 else f"^{{{piece.strip('^()')}}}" if piece[0] == "^" else _word(piece)
            for i, piece in enumerate(pieces)
        )
        return "{" + "".join(spelt) + "}" if is_function(name) else "".join(spelt)

    def _labelled(self, label: Label, coefficient: str) -> str:
        factors = [self.factor(name)[0] if k == 1 else f"{self.factor(name)[1]}^{{{k}}}" for name, k in label]
        return " ".join([*factors, rf"\Bigl({coefficient}\Bigr)"]) if label else coefficient


class Latex(Format):
    name = "latex"
    self_contained = True

    def notation(self, sheet: Sheet, original: Habits | None) -> Notation:
        return LatexNotation(line_break="\n  ")

    def verbatim(self, text: str) -> str:
        return _escaped(text)

    def compose(self, sheet: Sheet, notation: Notation) -> Iterator[Piece]:
        """One displayed equation for each entry, and one for each abbreviation."""
        for key, value in rows(sheet, notation):
            positions = ",".join(str(step + 1) for step in key if isinstance(step, int))
            label = label_of(key, notation) or (positions and f"r_{{{positions}}}")
            yield from ("\\[ ", label and f"{label} = ", *value, " \\]\n")
        for d, q in sheet.abbreviations.items() if sheet.abbreviate else ():
            yield f"\\[ {notation.name(q)} = {notation.inverse(d)} \\]\n"
