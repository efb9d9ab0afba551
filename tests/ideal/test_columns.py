"""Symbols beside the variables of a component: tables of any width, later components, and the sequence of terms."""

import random

import pytest
import sympy
from sympy.polys.orderings import ProductOrder, grevlex

import oracle
from ideal.test_many_entries import in_turn
from multiapart import Basis, apart
from oracle import parse, same_polynomial


@pytest.mark.parametrize("width", range(1, 15))
def test_a_table_of_any_width_equals_its_columns(width):
    rng, names = random.Random(width), ["x", "y", "z"][: 2 + width % 2]
    basis = Basis(oracle.denominators(rng, names, 3))
    columns = [f"a^{n}*({oracle.polynomial(rng, names, 3, 4)})*q1*q2^2*q3" for n in range(width)]
    apart_from_each_other = "+".join(f"({basis.reduce(column).abbreviated})" for column in columns)
    assert same_polynomial(basis.reduce("+".join(columns)).abbreviated, apart_from_each_other)


@pytest.mark.parametrize("seed", range(8))
def test_later_components_equal_sympy(seed):
    rng = random.Random(seed)
    listed = ["x + y", "x - y + 1", "y", "e", "2*e - 1", "e^2 + 3", "m", "m + 2"]
    basis = Basis(listed)
    expected = oracle.sympy_basis(basis.denominators, basis.order)
    below = "*".join(f"q{n}^{rng.choice([0, 1, 1, 1 + n % 2])}" for n in range(2, 9))
    text = f"({oracle.polynomial(rng, ['x', 'y', 'e', 'm'], 3, 5)})*q1*{below}"
    assert same_polynomial(basis.reduce(text).abbreviated, expected.reduce(sympy.expand(parse(text)))[1])


@pytest.mark.parametrize("seed", range(30))
def test_later_components_equal_their_plain_twin(seed):
    """With too many columns, long forms or high degrees, they take their own pass."""
    rng, names = random.Random(seed), ["x", "y", "e", "m", "a"]
    first, later = oracle.denominators(rng, names[:2], 3), ["e", "e - 1", "3*e^2 + 1", "m", "m + 2", "t + 1", "I + t"]

    def fraction():
        below = [*rng.sample(first, rng.randint(0, 3)), *rng.sample(later, rng.randint(0, 5))]
        top = f"({oracle.polynomial(rng, names, 3, rng.choice([1, 3, 20]))})*{rng.choice(['1', 'e', 'e^60', 'e - 1'])}"
        return f"({top})" + "".join(f"/({d})^{rng.choice([1, 1, 2, 7])}" for d in below)

    texts = ["+".join(fraction() for _ in range(rng.randint(1, 3))) for _ in range(6)]
    assert in_turn(texts) == in_turn(texts, shortcuts=False)


def test_each_entry_of_one_order_brings_names_of_its_own():
    rng = random.Random(0)
    names = [f"{letter}{n}" for letter in "aAz" for n in (1, 2, 10, 11, 20, 100, 101, 200)]
    texts = [f"(x^2*{oracle.polynomial(rng, rng.sample(names, 3), 2, 3)})/((x + y)*(x + 1))" for _ in range(60)]
    assert in_turn(texts) == [str(apart(text)) for text in texts]


@pytest.mark.parametrize(("count", "highest"), [(3, 3), (8, 100), (16, 7), (16, 15), (16, 16), (21, 3), (40, 2)])
def test_terms_stand_in_their_order(count, highest):
    """Their ranks fit into a word, or just do, or do not. A power of one q alone is irreducible."""
    rng, names = random.Random(count), [f"x{n:02}" for n in range(count)]
    basis = Basis(f"y + z + {n}" if n % 3 else f"y + {n}" for n in range(count))
    inverses = [q for block in basis.order[:-1] for q in block]
    tops = {tuple(rng.choice([0, 0, 1, highest, rng.randint(0, highest)]) for _ in names) for _ in range(60)}
    numerator = "+".join("*".join(f"{x}^{k}" for x, k in zip(names, top, strict=True)) for top in tops)
    found = [term.as_powers_dict() for term in map(parse, str(apart(numerator)).split(" + "))]
    assert [tuple(own[parse(x)] for x in names) for own in found] == sorted(tops, key=grevlex, reverse=True)

    powers = {(q, k) for q in inverses for k in (1, rng.randint(1, highest), highest)}
    blocks = ProductOrder(*((grevlex, lambda m, b=b: [m[1] * (m[0] == q) for q in b]) for b in basis.order[:-1]))
    expected = [q if k == 1 else f"{q}^{k}" for q, k in sorted(powers, key=blocks)]
    assert basis.reduce("+".join(f"{q}^{k}" for q, k in powers)).abbreviated.split(" + ") == expected
