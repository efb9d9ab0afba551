"""Basis, orders, and the arithmetic of results."""

import pickle
import random
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import product

import pytest
import sympy

import oracle
from multiapart import Basis, InputError, Note, Term, apart
from multiapart.ideal.route import Route
from oracle import parse, same_function

LISTED = ["x - y", "y", "x + y", "x"]


def test_arithmetic_stays_in_normal_form():
    basis = Basis(LISTED)
    a, b = basis.reduce("1/(x + y)"), basis.reduce("y/(x - y)")
    assert a * b == basis.reduce("y/(x^2 - y^2)")
    assert (a - b).abbreviated == basis.reduce("q3 - y*q1").abbreviated
    assert 2 * a - Fraction(1, 2) == basis.reduce("2/(x + y) - 1/2")
    assert (a * "x + y") == 1
    assert not a + -a
    assert len({a, basis.reduce("q3"), b}) == 2


def test_results_of_different_bases_do_not_mix():
    with pytest.raises(InputError, match="different bases"):
        Basis(LISTED).reduce("q1") + Basis(LISTED, eliminate="x").reduce("q1")
    assert Basis(LISTED).reduce("q1") + Basis(LISTED).reduce("-q1") == 0
    assert (apart("1/(x*y)") + Basis(LISTED).reduce("q1")).abbreviated == "q2*q4 + q1"


def test_only_listed_poles_and_abbreviations():
    basis = Basis(LISTED)
    with pytest.raises(InputError, match=r"not on the list of this basis: x \+ 1"):
        basis.reduce("q1/(x^2 + x)")
    with pytest.raises(InputError, match="q7 is no abbreviation"):
        basis.reduce("q7")
    assert basis.reduce("(x^2 + x)/(x + 1)/y + z/q1").abbreviated == "x*z - y*z + x*q2"


@pytest.mark.parametrize("seed", range(8))
def test_extending_changes_no_earlier_result(seed):
    rng = random.Random(seed)
    listed = oracle.denominators(rng, ["x", "y"], 7, through_origin=seed % 2)
    small = Basis(listed[:4])
    large = small.extended(listed[4:])
    old, new = oracle.fraction(rng, ["x", "y"], listed[:4])[0], oracle.fraction(rng, ["x", "y"], listed)[0]
    assert large.reduce(old).abbreviated == small.reduce(old).abbreviated
    assert small.reduce(old) + large.reduce(new) == large.reduce(f"{old} + {new}")
    assert large.order[-len(small.order) : -1] == small.order[:-1]


def test_a_list_with_repeats_and_products():
    with pytest.warns(Note) as notes:
        basis = Basis(["2*x", "x^2 - y^2", "-x", "1 - y", "x + y"])
    assert basis.denominators == {"q1": "2*x", "q4": "-y + 1", "q5": "x + y", "q6": "x - y"}
    assert ["reducible" in str(note.message) for note in notes] == [True, False]
    assert basis.reduce("1/x + 1/(y - 1)").abbreviated == "2*q1 - q4"


def test_a_variable_named_like_an_abbreviation():
    with pytest.warns(Note, match="qq1"):
        assert Basis(["q1 + 1", "q1"]).reduce("qq1*qq2").abbreviated == "qq2 - qq1"
    with pytest.raises(InputError, match="clashes with p12"):
        apart("1/p12", prefix="p")


@pytest.mark.parametrize(
    ("order", "reason"),
    [
        ("degrevlex", "unknown order"),
        ("{{x, y}, {q1, q2}}", "has x before its last block"),
        ("{{q1, q2, x, y}}", "variables and nothing else"),
        ("{{q1, q2}, {x}, {y}}", "one block"),
        ("{{q1}, {x, y}}", "leaves out q2"),
        ("{{q1, q2}, {x}}", "leaves out y"),
        ("{{q1, q2, q1}, {x, y}}", "q1 twice"),
        ("{{q1, q2, q3}, {x, y}}", "no such denominator"),
        ("{{q1, q2}, {}, {x, y}}", "empty block"),
    ],
)
def test_bad_orders_are_refused_with_the_reason(order, reason):
    with pytest.raises(InputError, match=reason):
        Basis(["x + y", "y"], order=order)


def test_the_sequence_of_variables_matters():
    assert str(Basis(["x + y"], order=[["q1"], ["y", "x"]]).reduce("y*q1")) == "1 - x/(x + y)"
    assert str(Basis(["x + y"]).reduce("y*q1")) == "y/(x + y)"


def test_variables_sort_by_name_case_and_index():
    with pytest.warns(Note, match="treated as a symbol"):
        names = apart(r"1/(s[10] + s[2] + B + b + a + \[Epsilon] + z)").variables
    assert names == ("a", "b", "B", "z", "ε", "s[2]", "s[10]")


def test_spurious_poles_cancel_term_by_term():
    """Kinematics in the style of the paper's section 5.1."""
    listed = ["s^2 - 2*s*t1 + t1^2 - 2*s*t2 - 2*t1*t2 + t2^2", "1 - s - t + t1 + t2", "t", "t - 1", "s"]
    spurious = ["t1", "t2", "s - t1 - t2"]
    whole = "(s*t + t1^3)/((s^2 - 2*s*t1 + t1^2 - 2*s*t2 - 2*t1*t2 + t2^2)*(1 - s - t + t1 + t2)*t*s)"
    terms = [f"({whole})*{numerator}/(t1*t2*(s - t1 - t2))" for numerator in ("s*t1*t2", "-t1^2*t2", "-t1*t2^2")]
    terms += ["1/(t1*(t - 1)) + 1/t2", "-(t2 + t1*t - t1)/(t1*t2*(t - 1))"]
    basis = Basis(listed, eliminate=spurious)
    reduced = basis.reduce(terms)
    assert all(any(q in ("q6", "q7", "q8") for term in r.terms for q in term.powers) for r in reduced)
    assert sum(reduced).abbreviated == Basis(listed).reduce(whole).abbreviated


def test_a_surviving_pole_is_reported():
    with pytest.warns(Note, match="pole x was to be eliminated, but survives in entry 2"):
        apart(["1/(x*y) - 1/(x*(x + y))", "1/x"], eliminate=["x"])


def test_pickles_and_threads():
    rng = random.Random(1)
    listed = oracle.denominators(rng, ["x", "y", "z"], 7)
    texts = [oracle.fraction(rng, ["x", "y", "z"], listed, 4)[0] for _ in range(24)]
    basis = Basis(listed)
    with ThreadPoolExecutor(6) as pool:
        results = list(pool.map(basis.reduce, texts))
    copy, first = pickle.loads(pickle.dumps((basis, results[0])))
    assert results == copy.reduce(texts)
    assert first + results[1] == results[0] + results[1]


def test_no_work_is_repeated(monkeypatch):
    basis, counts, reduce = Basis(["x + y + 1", "x^2 + y", "y", "x"]), [], Route.reduce

    def counted(*given):
        counts.append((terms := reduce(*given)).operations)
        return terms

    monkeypatch.setattr(Route, "reduce", counted)
    for _ in range(3):
        basis.reduce("q1*q2*q3*q4")
    assert counts[2] == counts[1] < counts[0]


def test_irreducible_monomials_are_those_that_no_leading_monomial_divides():
    basis = Basis(["x - y", "y", "x^2 + y", "eps"])
    leading = list(map(parse, basis.leading_monomials()))
    letters = sympy.symbols("q1 q2 q3 q4 eps x y")
    monomials = (
        sympy.prod(map(pow, letters, e))
        for e in product(range(3), range(2), [0, 1], [0, 1], *[range(3)] * 3)
        if sum(e[4:]) <= 2
    )
    expected = {m for m in monomials if all(sympy.denom(m / lead) != 1 for lead in leading)}
    found = basis.irreducible_monomials({"q1": 2, "y": 1, "q3": 1, "q4": 1}, 2)
    assert len(found) == len(expected)
    assert set(map(parse, found)) == expected


def test_terms_and_values():
    result = apart("(2*y - x)/(y*(x + y)*(y - x)) + x^2*f[1]")
    assert result.terms == [
        Term(Fraction(-1, 2), {"q1": 1, "q2": 1}, {}),
        Term(Fraction(3, 2), {"q2": 1, "q3": 1}, {}),
        Term(Fraction(1), {}, {"f[1]": 1, "x": 2}),
    ]
    assert result.evaluate({"x": 1, "y": 2, "f[1]": Fraction(1, 3)}) == Fraction(5, 6)
    assert result.evaluate({"x": 1.0, "y": 2.0, "f[1]": 0}) == pytest.approx(0.5)
    with pytest.raises(ZeroDivisionError):
        result.evaluate({"x": 1, "y": 1, "f[1]": 1})
    with pytest.raises(InputError, match="no value for y"):
        result.evaluate({"x": 1, "f[1]": 1})


def test_containers_keep_their_shape():
    result = apart({"a": ["1/(x*(x + 1))", 2], "b": (Fraction(1, 3), [])})
    assert same_function(result["a"][0], "1/(x*(x + 1))")
    assert (result["a"][1], result["b"]) == (2, (Fraction(1, 3), []))
    with pytest.raises(InputError, match=r"expression\['a'\]\[1\]:1:3: division by zero"):
        apart({"a": ["x", "1/(x - x)"]})
    with pytest.raises(InputError, match="cannot decompose None"):
        apart([None])


def test_sympy_in_and_out():
    x, y, odd = sympy.Symbol("x", positive=True), sympy.Symbol("y"), sympy.Symbol("s_{12}")
    f = sympy.Function("f")
    e = (
        sympy.log(x + 1) / (x * (x + odd))
        + sympy.sqrt(2) * sympy.pi * f(y, 1 / x) / (y**2 - 1)
        + sympy.I / (x + y) ** 2
    )
    back = apart(e).to_sympy()
    assert back.free_symbols == {x, y, odd}
    assert sympy.simplify(back - e) == 0
    assert apart(1 / (x * (x + 1))).evaluate({x: sympy.Rational(1, 2)}) == Fraction(4, 3)
    assert apart(sympy.Matrix([[1 / (y**2 + y), 0]])) == sympy.Matrix([[1 / y - 1 / (y + 1), 0]])
    assert apart("Log[1 - y]/y").to_sympy() == sympy.log(1 - y) / y
    with pytest.raises(InputError, match="explicit integer"):
        apart(1 / (x**y + 1))


def test_notebook_display():
    assert apart("1/(s12*(s12 + ε)^2)")._repr_latex_() == r"$\displaystyle \frac{1}{s_{12} (s_{12} + \epsilon)^{2}}$"


def test_sympy_objects_stay_apart_across_results():
    x, y = sympy.symbols("x y")
    pairs = [
        sympy.symbols("p^+ p^-"),
        (sympy.Dummy("t"), sympy.Dummy("t")),
        [sympy.Integral(x**k, (x, 0, 1)) for k in (1, 2)],
    ]
    for a, b in pairs:
        assert (apart(a / y) - apart(b / y)).to_sympy() == (a - b) / y
    with pytest.raises(InputError, match="both called x"):
        apart(x) + apart(sympy.Symbol("x", positive=True))
    for options in ({"set": {y: 1}}, {"series": (y, 0)}):
        with pytest.raises(InputError, match="depends on y"):
            apart(sympy.log(2**y) / y, **options)


def test_a_symbol_of_a_result_is_never_taken_for_an_abbreviation():
    with pytest.warns(Note, match="qq1"):
        result = apart("q1/x")
    with pytest.raises(InputError, match="clashes with q1"):
        Basis(["x"]).reduce(result)


@pytest.mark.parametrize("shared", [False, True])
def test_arithmetic_keeps_a_series_collected(shared):
    result = apart("1/(eps*(x + eps))", series=("eps", 0), global_=shared)
    assert result + 0 == result
    assert str(-result * result) == "(-1/x^2)/eps^2 + (2/x^3)/eps - 1/x^4"
