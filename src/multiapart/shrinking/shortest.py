"""The shortest form of one entry."""

from collections.abc import Callable, Sequence
from functools import partial
from math import inf
from typing import NamedTuple

from multiapart._native import native
from multiapart._stopwatch import Stopwatch
from multiapart.ideal.expansion import Coefficient, Expansion
from multiapart.ideal.order import Order
from multiapart.modular.budget import UNLIMITED, Budget
from multiapart.polynomials.denominators import Abbreviated
from multiapart.polynomials.exact import collected, exact_value
from multiapart.polynomials.factoring import Factorizer
from multiapart.polynomials.polynomial import Polynomial
from multiapart.results.part import Label, Part, in_label_order
from multiapart.shrinking.forms import Form, Forms
from multiapart.shrinking.fraction import Factored, one_fraction
from multiapart.shrinking.given import coefficients_as_given, digits
from multiapart.shrinking.orders import PRIMES
from multiapart.shrinking.search import EFFORTS, FRACTION, INPUT, Search
from multiapart.shrinking.wish import Wish
from multiapart.text.symbols import in_order

_EXPANSION = 1 << 23, 2000  # work: in any case, and for each term of the input
_PRODUCTS = 50_000, 400  # of terms, to put fractions together: in any case, and for each term
_FRACTIONS = 2000, 20  # with different poles or labels, likewise; each costs steps in Python
_DIGITS = 2_000_000, 1000  # of all exact numbers, likewise
_EXPONENTS = 2_000_000, 1000  # FLINT stores one for each name in each term; likewise
_MIXED = 2000  # terms, up to which labels are factored like variables
_SWOLLEN = 2  # times its terms: an entry that grows so much when it is multiplied out may be better as it is
_TERM = 8  # about the characters for each term of an input, once it is nested


class Shortest(NamedTuple):
    kind: str
    parts: tuple[Part, ...]


def shortest(
    entry: Abbreviated,
    labels: tuple[str, ...],
    orders: Callable[[Coefficient], Sequence[Order]],
    others: Sequence[Polynomial],
    wish: Wish,
    factorizer: Factorizer,
    watch: Stopwatch,
) -> tuple[list[Shortest], frozenset[Polynomial]]:
    """The best form at each effort up to the one wished for, and the poles of the entry.

    `orders` gives those to start from, the coefficient's own first; `others` are further denominators in them.
    """
    forms, apart = Forms(entry, others, wish.named), wish.by_label and bool(labels)
    size, expansion = len(entry.expression), None
    with Budget(_allowed(_EXPANSION, size)):
        expansion = Expansion(forms.entry, labels, PRIMES, True, watch)
    is_swollen = not expansion or sum(len(c.terms) for c in expansion.coefficients) > _SWOLLEN * size
    given = coefficients_as_given(forms, labels) if apart and is_swollen else {}
    if apart and not given:
        expansion = expansion or Expansion(forms.entry, labels, PRIMES, True, watch)
    elif not expansion or len(expansion.coefficients) > _allowed(_FRACTIONS, size):
        only = Shortest(INPUT, in_label_order(forms.parts(given or {(): forms.input()})))
        return [only] * (wish.effort + 1), frozenset(d for part in only.parts for d in part.denominators)

    coefficients = {c.label: c for c in expansion.coefficients}
    terms, count = partial(_terms, expansion, coefficients), sum(len(c.terms) for c in coefficients.values())
    searches = {
        label: Search(forms, partial(terms, label), len(c.terms), c.poles, orders(c))
        for label, c in coefficients.items()
    }
    for label in searches.keys() & given.keys():
        searches[label].offer_given(given[label])
    levels, whole = list[Shortest](), None
    length, together, tried_input, room = inf, False, apart, _TERM * size + 50
    for effort in EFFORTS[: wish.effort + 1]:
        if not together and (together := count <= effort.fraction):
            fractions, whole = _fractions(entry, expansion, wish, factorizer)
            for label, fraction in fractions.items():
                searches[label].offer(fraction)
            watch.lap("factor")
        for search in searches.values():
            search.improve(effort, min(length, room) if len(searches) == 1 and not apart else inf, room)
            if len(searches) > 1 or apart:
                search.settle(UNLIMITED if apart else effort.reduction)
        trials = _assembled(forms, searches, apart)
        trials += [(FRACTION, {(): forms.factored(whole)})] if whole and trials else []
        if not tried_input and (
            tried_input := not trials or (2 if effort.moves else 6) * size < forms.length(trials[0][1][()])
        ):
            trials.insert(0, (INPUT, {(): forms.input()}))
        levels += levels[-1:] or [Shortest(INPUT, ())]
        for kind, found in trials:
            if (own := sum(map(forms.length, found.values()))) < length:
                levels[-1], length = Shortest(kind, in_label_order(forms.parts(found))), own
        watch.lap("reduce")
    return levels, frozenset(d for c in coefficients.values() for d in c.poles)


def _assembled(forms: Forms, searches: dict[Label, Search], apart: bool) -> list[tuple[str, dict[Label, Form]]]:
    """The entry from the best form of each coefficient, if each has one."""
    found = {label: search.best for label, search in searches.items() if search.best}
    if len(found) < len(searches):
        return []
    kind = max(found.values(), key=lambda c: c.length).kind if found else FRACTION
    if apart:
        return [(kind, {label: c.form for label, c in found.items()})]
    products = [native.multiplied([(forms.label(label), 1), (c.form, 1)]) for label, c in found.items()]
    return [(kind, {(): forms.nested(native.added(products))})]


def _terms(expansion: Expansion, first: dict[Label, Coefficient], label: Label, primes: list[int]) -> native.Terms:
    is_first = primes == PRIMES.batch(expansion.first_batch)
    return first[label].terms.copy() if is_first else expansion.images(primes)[label]


def _allowed(rate: tuple[int, int], size: int) -> int:
    return rate[0] + rate[1] * size


def _fractions(
    entry: Abbreviated, expansion: Expansion, wish: Wish, factorizer: Factorizer
) -> tuple[dict[Label, Factored], Factored | None]:
    """Of each coefficient, and of the whole if labels multiply each other.

    Exact arithmetic cannot be interrupted, so its cost is told from the expansion modulo primes.
    """
    size = len(entry.expression)
    names, count = len(entry.expression.names), sum(len(c.terms) for c in expansion.coefficients)
    if (
        sum(c.terms.branches()[0] for c in expansion.coefficients) > _allowed(_FRACTIONS, size)
        or names * max(count, size, 50 * len(entry.denominators)) > _allowed(_EXPONENTS, size)
        or (count > _SWOLLEN * size and count * digits(entry.expression) > _allowed(_DIGITS, size))
    ):
        return {}, None
    products = _allowed(_PRODUCTS, size) // (1 + names // 128)
    ring, fractions = exact_value(entry.expression, factorizer)
    apart = collected(fractions, ring, in_order(expansion.labels))
    labels = (c.label for c in expansion.coefficients if c.label in apart)
    found = {label: one_fraction(apart[label], ring, products, not wish.named) for label in labels}
    is_mixed = not wish.by_label and count <= _MIXED and any(sum(k for _, k in label) > 1 for label in found)
    whole = one_fraction(fractions, ring, _PRODUCTS[0], not wish.named) if is_mixed else None
    is_product = whole and sum(k for f, k in whole.factors if len(f) > 1) > 1
    return {label: fraction for label, fraction in found.items() if fraction}, whole if is_product else None
