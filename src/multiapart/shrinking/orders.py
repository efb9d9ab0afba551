"""Normal forms of one entry in any order, and a walk through the orders."""

from collections.abc import Callable, Sequence
from itertools import count
from random import Random
from typing import NamedTuple

from multiapart._native import native
from multiapart.ideal.order import Order
from multiapart.modular.budget import Budget
from multiapart.modular.primes import Primes
from multiapart.shrinking.forms import Form, Forms

PRIMES = Primes(b"shrink")
_MOST_BATCHES = 64


class Image(NamedTuple):
    """A normal form modulo the first batch of primes, with an order for each group of variables that is split."""

    orders: tuple[Order, ...]
    terms: native.Terms

    @property
    def score(self) -> float:
        """About the characters of its nested form."""
        fractions, factors = self.terms.branches()
        return 5 * len(self.terms) + 4 * fractions + factors


def _component(forms: Forms, order: Order) -> native.Component:
    """A new one, since what an old one has learnt would change the count of work."""
    blocks = [[forms.inverses[forms.numbers[d]] for d in block] for block in order.blocks]
    return native.Component(blocks, order.variables, True)


def reduced(forms: Forms, terms: native.Terms, orders: Sequence[Order]) -> Image:
    terms = terms.copy()
    native.reduce([_component(forms, order) for order in orders], terms, True)
    return Image(tuple(orders), terms)


def lifted(forms: Forms, image: Image, source: Callable[[list[int]], native.Terms], patient: bool = False) -> Form:
    """Over the rationals. The source gives the function modulo further primes."""
    lifter, terms, components = native.Lifter(), image.terms.copy(), None
    for batch in count(1) if patient else range(1, _MOST_BATCHES):
        lifter.add(terms)
        inverses, names = lifter.inverses(), lifter.variables()
        if isinstance(lifted := lifter.lift(native.Blocks([inverses], inverses), tuple(inverses), tuple(names)), tuple):
            return forms.lines(lifted[2], inverses, names)
        components = components or [_component(forms, order) for order in image.orders]
        terms = source(PRIMES.batch(batch))
        native.reduce(components, terms, True)
    raise native.OutOfWork


def _neighbour(order: Order, random: Random) -> Order:
    """Moves one denominator or one variable, or cuts or joins two blocks."""
    blocks, variables = [list(block) for block in order.blocks], list(order.variables)
    move, i = random.random(), random.randrange(len(blocks))
    if move < 0.2:
        variables.insert(random.randrange(len(variables)), variables.pop(random.randrange(len(variables))))
    elif move < 0.3:
        blocks[i : i + 2] = [[d for block in blocks[i : i + 2] for d in block]]
    elif move < 0.4:
        cut = random.randrange(len(blocks[i]))
        blocks[i : i + 1] = blocks[i][:cut], blocks[i][cut:]
    else:
        d = random.choice(order.denominators)
        blocks = [[other for other in block if other is not d] for block in blocks]
        if move < 0.7:
            blocks.insert(random.randrange(len(blocks) + 1), [d])
        else:
            blocks[i].insert(random.randrange(len(blocks[i]) + 1), d)
    return Order(tuple(tuple(block) for block in blocks if block), tuple(variables))


def walked(forms: Forms, start: Image, moves: int, work: float, random: Random) -> Image:
    """Keeps each move that does not make the normal form longer. Each starts from the best form so far."""
    best, tried = start, set(start.orders)
    weights = [len(order.denominators) * (len(order.variables) > 1) for order in start.orders]
    for attempt in count() if sum(weights) > 1 else ():
        if attempt >= 3 * moves or len(tried) > moves or work <= 0:
            break
        (which,) = random.choices(range(len(weights)), weights)
        order = _neighbour(best.orders[which], random)
        if order in tried:
            continue
        tried.add(order)
        with Budget(work / 4 + (1 << 18)) as budget:
            terms = reduced(forms, best.terms, [order]).terms
            trial = Image((*best.orders[:which], order, *best.orders[which + 1 :]), terms)
            best = trial if trial.score <= best.score else best
        work -= budget.spent + (1 << 16)
    return best
