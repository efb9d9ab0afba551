"""All formats by name."""

from multiapart.errors import InputError
from multiapart.formats.base import Format
from multiapart.formats.fire import Fire
from multiapart.formats.form import Form
from multiapart.formats.json import Json
from multiapart.formats.latex import Latex
from multiapart.formats.mathematica import Kira, Mathematica
from multiapart.formats.matrixmarket import MatrixMarket
from multiapart.formats.plain import Plain
from multiapart.formats.reduze import Reduze

READABLE = (MatrixMarket(), Json(), Fire(), Reduze(), Kira(), Form(), Mathematica(), Plain())
"""In the sequence in which they are asked to recognise a file."""

WRITABLE = (*READABLE, Latex())
ALIASES = {"text": "plain", "mtx": "matrixmarket"}


def by_name(name: str | None) -> Format:
    name = ALIASES.get(name or "", name)
    for candidate in WRITABLE:
        if candidate.name == name:
            return candidate
    raise InputError(f"unknown format {name!r}; choose from {', '.join(sorted(f.name for f in WRITABLE))}")
