"""From text to the kernel's expression trees."""

from enum import IntEnum
from functools import cached_property, lru_cache
from operator import attrgetter
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from multiapart._native import native, translated
from multiapart._record import fields_of, record, replace
from multiapart.text.symbols import GREEK

if TYPE_CHECKING:
    from multiapart.text.products import Patterns

Expression: TypeAlias = native.Expression


class Syntax(IntEnum):
    PLAIN = 0
    MATHEMATICA = 1
    FORM = 2
    MAPLE = 3


class Kind(IntEnum):
    POLYNOMIAL = 0
    SUM = 1
    PRODUCT = 2
    POWER = 3


class Node(NamedTuple):
    kind: int
    divides: bool
    children: list[int]
    exponent: int
    offset: int


class Limits(NamedTuple):
    """How deep brackets may nest, and the degree and the terms that an entry may have when it is multiplied out."""

    nesting: int = 2_000
    degree: int = 100_000
    terms: int = 100_000_000


WRAPPER_KINDS = ("num", "den", "rat")
WRAPPERS = (("num", "num"), ("den", "den"), ("rat", "rat"), ("prf", "rat"), ("Rational", "rat"))


@record
class Dialect:
    """How some text spells its expressions; kernel/text/dialect.hpp explains the fields."""

    syntax: Syntax = Syntax.PLAIN
    wrappers: tuple[tuple[str, str], ...] = WRAPPERS
    factors: tuple[str, ...] = ()
    substitutions: tuple[tuple[str, str], ...] = ()
    ascii_names: bool = False
    limits: Limits = Limits()
    noncommuting: tuple[str, ...] = ()  # patterns for the heads of such functions; with $, for bare names
    indices: tuple[tuple[str, ...], tuple[str, ...]] | None = None  # in FORM: patterns for them, and for other names
    twofold: tuple[str, ...] = ()
    prefactors: bool = False
    letters: tuple[tuple[str, str], ...] = ()
    aliases: tuple[tuple[str, str], ...] = ()
    shapes: tuple[tuple[str, str], ...] = ()
    definitions: int = 0
    unwraps: bool = False

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"cannot assign to field {name!r}")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Dialect) and _values_of(self) == _values_of(other)

    def __hash__(self) -> int:
        return hash(_values_of(self))

    @cached_property
    def compiled(self) -> native.Dialect:
        return _compile(self)

    @cached_property
    def patterns(self) -> "tuple[Patterns, ...]":
        """The heads and the bare names that do not commute, then the indices and FORM's other names."""
        from multiapart.text.products import Patterns

        bare = [pattern[:-1] for pattern in self.noncommuting if pattern.endswith("$")]
        heads = [pattern for pattern in self.noncommuting if not pattern.endswith("$")]
        return tuple(map(Patterns, (heads, bare, *(self.indices or ()))))

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name not in ("compiled", "patterns")}


_values_of = attrgetter(*fields_of(Dialect))


@lru_cache(maxsize=64)
def _compile(dialect: Dialect) -> native.Dialect:
    wrappers = {name: WRAPPER_KINDS.index(kind) for name, kind in dialect.wrappers}
    return native.Dialect(
        dialect.syntax,
        dialect.limits,
        dialect.ascii_names,
        dialect.prefactors,
        dialect.unwraps,
        wrappers,
        (GREEK, dict(dialect.letters), dict(dialect.aliases), dict(dialect.shapes)),
        dialect.factors,
        dialect.twofold,
        dialect.substitutions,
        dialect.definitions,
    )


PLAIN = Dialect()


def scan(text: bytes, dialect: Dialect = PLAIN) -> Expression:
    with translated:
        expression = native.scan(text, dialect.compiled)
    if dialect.noncommuting:
        from multiapart.text import products

        products.check_commuting(expression, *dialect.patterns[:2])
        if dialect.indices:
            products.check_indices(expression, *dialect.patterns[2:])
    return expression


def canonical(text: bytes, dialect: Dialect = PLAIN) -> str:
    """The same expression without blanks, with all its * and with square brackets for functions."""
    with translated:
        return native.canonical(text, dialect.compiled)


class Calls:
    """What some texts together tell of their names. In plain text, y(x+y) is a product if y also stands bare."""

    def __init__(self, dialect: Dialect) -> None:
        self._dialect = dialect
        self._bare: set[str] = set()
        self._called: set[str] = set()
        self._indexed: set[str] = set()
        self._chained = False

    def read(self, text: bytes) -> "Calls":
        try:
            bare, called, indexed, chained = native.names_in(text, self._dialect.syntax)
        except (native.TextError, UnicodeDecodeError):  # the scanner will say where
            return self
        self._bare.update(bare)
        self._called.update(called)
        self._indexed.update(indexed)
        self._chained |= chained
        return self

    def spellings(self) -> frozenset[str]:
        from multiapart.text.letters import spellings_in

        return spellings_in((*self._bare, *self._called, *self._indexed))

    def _letters(self) -> tuple[tuple[str, str], ...]:
        if all(map(str.isascii, (*self._bare, *self._called, *self._indexed))):
            return self._dialect.letters
        from multiapart.text.letters import letters_for

        return self._dialect.letters or letters_for(self.spellings(), self._dialect.syntax == Syntax.MATHEMATICA)

    def _names(self, spelt: set[str], letters: tuple[tuple[str, str], ...] = ()) -> set[str]:
        dialect = Dialect(letters=letters or self._dialect.letters)
        names = (name.replace("\\\n", "").strip("`") for name in spelt)
        return {
            canonical(name.encode(), dialect) if "\\[" in name or (letters and not name.isascii()) else name
            for name in names
        }

    def dialect(self, of_a_file: bool = False) -> Dialect:
        """A file keeps f(1) and f[1] apart, and ε and \\[Epsilon]. Values from several places cannot."""
        syntax, letters = self._dialect.syntax, self._letters() if of_a_file else ()
        called = self._names(self._called, letters)
        factors = called & self._names(self._bare, letters) if called and syntax != Syntax.MAPLE else set()
        found = replace(self._dialect, factors=tuple(sorted(factors))) if factors else self._dialect
        if not of_a_file:
            return found
        twofold = (called - factors) & self._names(self._indexed, letters) if syntax != Syntax.MATHEMATICA else ()
        return replace(found, twofold=tuple(sorted(twofold)), letters=letters)

    def functions(self) -> frozenset[str]:
        """The heads that take round brackets."""
        letters = self._letters()
        known = self._names(self._bare, letters) | {name for name, _ in self._dialect.wrappers} | {"I"}
        return frozenset(self._names(self._called, letters) - known)

    def indexed(self) -> frozenset[str]:
        """The heads that take square brackets alone."""
        return frozenset(self._names(self._indexed) - self._names(self._called))

    def notes(self, of_a_file: bool = False) -> list[str]:
        """What was decided by a convention."""
        syntax, heads, notes = self._dialect.syntax, sorted(self.functions() - {"pow", "Complex"}), []
        both = sorted(self._names(self._called) & self._names(self._bare)) if of_a_file else []
        if heads and syntax == Syntax.PLAIN:
            notes.append(f"taken as functions: {_listed(heads)}; write {heads[0]}*(...) for a product")
        if heads and syntax == Syntax.MATHEMATICA:
            notes.append(
                f"round brackets without a comma multiply, as in Mathematica: {_listed(heads)}; for a function write "
                f"{heads[0]}[...], or use --from plain"
            )
        if both and syntax == Syntax.PLAIN:
            notes.append(f"taken as products, since the names also stand bare: {_listed(both)}")
        if both and syntax == Syntax.MAPLE:
            notes.append(f"taken as functions, as in Maple: {_listed(both)}; write {both[0]}*(...) for a product")
        if self._chained and of_a_file and syntax == Syntax.PLAIN:
            notes.append("a round bracket after a square one, as in f[1](x), is taken as a factor")
        return notes


def _listed(heads: list[str]) -> str:
    return ", ".join(f"{head}(...)" for head in heads[:5]) + ", ..." * (len(heads) > 5)


def standalone(text: str, dialect: Dialect = PLAIN) -> str:
    """The canonical text of an expression that is given by itself, as in an option."""
    raw = text.encode(errors="replace")
    dialect = Calls(replace(dialect, substitutions=())).read(raw).dialect()
    scan(raw, dialect)
    return canonical(raw, dialect)
