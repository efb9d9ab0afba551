"""A Groebner basis that was computed elsewhere: any scale, reduced or not, but it must be a basis for our order."""

import os
from collections.abc import Sequence
from dataclasses import replace

from multiapart.algebra.catalogue import Catalogue
from multiapart.algebra.exact import NO_POWERS, exact_value
from multiapart.algebra.expression import Dialect, scan
from multiapart.algebra.factoring import Factorizer
from multiapart.algebra.groebner import Monomial, rank
from multiapart.algebra.polynomial import moved, ring_of, terms_of
from multiapart.algebra.relations import Relation, as_part
from multiapart.algebra.symbols import with_names
from multiapart.algebra.verification import Witness
from multiapart.decompose import Workspace, decompose
from multiapart.errors import InputError, TextError
from multiapart.formats import document, source
from multiapart.formats.notation import Notation
from multiapart.options import Task


def read_relations(
    path: str | os.PathLike[str], task: Task, workspace: Workspace, prefix: str, leading: Sequence[Monomial]
) -> list[Relation]:
    """Each element must vanish when the q's are the inverses, and together they must have all our leading monomials."""
    catalogue = task.catalogue or Catalogue()
    order, names = catalogue.order, catalogue.named(prefix)
    letters = (*map(names.__getitem__, order.denominators), *order.variables)
    ring, count = ring_of(letters), len(order.denominators)
    file = document.read(source.from_path(path))
    dialect = replace(file.dialect, substitutions=tuple(s for s in file.dialect.substitutions if s[0] not in letters))
    tails: dict[Monomial, str] = {}
    for index in range(len(file)):
        try:
            expression = scan(file.text(index), dialect)
            if unknown := set(expression.names).difference(letters):
                raise TextError(f"{min(unknown)} is neither a variable nor an abbreviation of these denominators")
            fractions = exact_value(expression, Factorizer())[1]
            if not fractions:
                continue
            if set(fractions) != {NO_POWERS}:
                raise TextError("this is no polynomial")
            p = moved(fractions[NO_POWERS], ring)
            if Witness(scan(with_names(str(p)).encode(), _literal(task)), workspace.reducer.primes.seed).value:
                raise TextError(
                    "this does not vanish for these denominators; are they in the same sequence, with the same signs?"
                )
        except TextError as error:
            raise InputError(f"{file.describe(index, error.offset)}: {error}") from None
        e, c = max(terms_of(p), key=lambda term: rank(Monomial(term[0][:count], term[0][count:]), order))
        tails.setdefault(Monomial(e[:count], e[count:]), with_names(str(ring.term(1, e) - p / c)))
    out = []
    for monomial in leading:
        lead = as_part(monomial, catalogue)
        if monomial not in tails:
            text = Notation().value([lead], names)
            raise InputError(f"{os.fspath(path)}: no Groebner basis for this order: no element leads with {text}")
        parts = decompose(tails[monomial].encode(), replace(task, dialect=_literal(task)), workspace).parts
        out.append(Relation(lead, *parts or ()))
    return out


def _literal(task: Task) -> Dialect:
    return replace(task.dialect, wrappers=())
