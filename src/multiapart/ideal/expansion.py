"""An entry multiplied out modulo primes, with a letter for each inverse denominator; and its true poles."""

from itertools import compress

from multiapart._native import native
from multiapart._record import record
from multiapart._stopwatch import Stopwatch
from multiapart.errors import CheckError
from multiapart.modular.primes import MOST_UNLUCKY, Primes
from multiapart.polynomials.denominators import Abbreviated
from multiapart.polynomials.exact import Fractions, collected, exact_value
from multiapart.polynomials.factoring import Factorizer
from multiapart.polynomials.polynomial import Polynomial, Ring
from multiapart.results.part import Label
from multiapart.text.symbols import in_order, sort_key


@record
class Coefficient:
    """What multiplies one label, modulo the first lucky batch."""

    label: Label
    terms: native.Terms
    denominators: frozenset[Polynomial]
    poles: frozenset[Polynomial]  # those that stay in lowest terms

    @classmethod
    def of(
        cls, label: Label, terms: native.Terms, found: list[Polynomial], asked: list[native.Denominator], together: bool
    ) -> "Coefficient":
        """With its denominators, and the kernel's form of each. Unless it is put together, all count as poles."""
        stay = terms.true_poles(asked) if together and found else [True] * len(found)
        terms.has_all_poles = together and all(stay)
        return cls(label, terms, frozenset(found), frozenset(compress(found, stay)))


class Expansion:
    """An entry multiplied out and collected, which can be had again for any batch of primes."""

    _exact: tuple[Ring, dict[Label, Fractions]] | None = None

    def __init__(
        self, entry: Abbreviated, labels: tuple[str, ...], primes: Primes, together: bool, watch: Stopwatch
    ) -> None:
        self.entry, self.labels = entry, labels
        for self.first_batch in range(MOST_UNLUCKY):
            try:
                images = self.first_images = self.images(primes.batch(self.first_batch))
                watch.lap("read")
                self.coefficients = [self._coefficient(label, terms, together) for label, terms in images.items()]
                watch.lap("factor")
                return
            except native.UnluckyPrime:
                continue
        raise CheckError("no prime will do for this entry")

    def expanded(self, primes: list[int]) -> native.Terms:
        return native.expand(self.entry.expression, self.entry.reciprocals, primes)

    def images(self, primes: list[int]) -> dict[Label, native.Terms]:
        terms = self.expanded(primes)
        if not self.labels:
            return {(): terms}
        parts = terms.collect(self.labels)
        return {tuple(sorted(label.items(), key=lambda f: sort_key(f[0]))): part for label, part in parts}

    def exact(self, factorizer: Factorizer) -> tuple[Ring, dict[Label, Fractions]]:
        """Over the rationals, which is far dearer. It is worked out once."""
        if self._exact is None:
            ring, fractions = exact_value(self.entry.expression, factorizer)
            self._exact = ring, collected(fractions, ring, in_order(self.labels))
        return self._exact

    def _coefficient(self, label: Label, terms: native.Terms, together: bool) -> Coefficient:
        letters = terms.inverses()
        found = [self.entry.denominators[letter] for letter in letters]
        asked = [d.lettered(letter) for letter, d in zip(letters, found, strict=True)]
        return Coefficient.of(label, terms, found, asked, together)
