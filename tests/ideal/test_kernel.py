"""The kernel at its edges: unlucky primes, long numbers, many letters, high degrees, interrupts."""

import os
import random
import re
import signal
import subprocess
import sys
import threading
import time
from fractions import Fraction
from math import comb, factorial, prod

import pytest
from flint import fmpq, fmpz
from hypothesis import given
from hypothesis import strategies as st

import oracle
from multiapart import Basis, CheckError, InputError, apart
from multiapart._native import native
from multiapart.entry.options import Task
from multiapart.entry.steps import decompose
from multiapart.entry.workspace import Workspace
from multiapart.ideal import batches, normal_form
from multiapart.ideal.normal_form import Reducer
from multiapart.modular.primes import Primes
from multiapart.polynomials.denominators import Abbreviator
from multiapart.results.notation import Notation
from oracle import point_for, same_function, value

PRIMES = [2147483647, 2147483629, 2147483587, 2147483579]
ENDLESS = "(a+b+c+d+e+1)^30/((a+b+c+d+e)*(a^2+b*c+d*e+2)*(a*b*c+d+e^3+3)*(a^3+b^3+c*d*e+5)*(a*e^2+b^2*d+c+7))^9"


def with_primes(text, first):
    workspace = Workspace(Reducer(Primes(b"", first)), Abbreviator())
    return Notation().value(decompose(text.encode(), Task(), workspace).parts)


@pytest.mark.parametrize("p", [PRIMES[0], 101])
@pytest.mark.parametrize("lane", range(4))
def test_an_unlucky_prime_in_any_lane(p, lane):
    first = [*PRIMES[1 : lane + 1], p]
    assert with_primes(f"1/(x*(x + {p}))", first) == f"1/({p}*x) - 1/({p}*(x + {p}))"
    for text in (f"1/(x*({p}*x + 1))", f"x/{p}/(x + y)", f"({p}*x + y)/(y*(x + y))", f"1/((x + y)*(x + {p + 1}*y)*y)"):
        assert with_primes(text, first) == str(apart(text))


def test_a_term_that_vanishes_modulo_a_whole_batch():
    n = PRIMES[0] * PRIMES[1] * PRIMES[2] * PRIMES[3]
    assert with_primes(f"({n}*x^2 + 1)/(x + 1)", PRIMES) == str(apart(f"({n}*x^2 + 1)/(x + 1)"))


def test_a_wrong_result_is_withheld(monkeypatch):
    lift = normal_form.Route.lift

    def damaged(*arguments):
        part = lift(*arguments)
        return part._replace(lines=part.lines.replace(b"|1", b"|2", 1))

    monkeypatch.setattr(normal_form.Route, "lift", damaged)
    with pytest.raises(CheckError, match="failed its check"):
        apart("1/(x*(x + 1))")


@given(st.lists(st.tuples(st.integers(0, 700), st.integers(0, 700), st.integers()), min_size=1, max_size=8))
def test_numbers_of_any_length_are_lifted(sizes):
    numbers = []
    for top, bottom, seed in sizes:
        rng = random.Random(seed)
        awkward = [1 << top, (1 << top) - 1 or 1, rng.getrandbits(top) + 1]
        numbers.append(
            Fraction(rng.choice(awkward) * rng.choice([1, -1]), rng.choice([1 << bottom, rng.getrandbits(bottom) + 1]))
        )
    result = apart("+".join(f"({c})*x^{k}" for k, c in enumerate(numbers)), jobs=1)
    assert [term.coefficient for term in result.terms] == numbers[::-1]


@pytest.mark.parametrize("seed", range(24))
def test_numbers_with_common_primes_are_written_in_lowest_terms(seed):
    """Primes on both sides of the bound for trial division and of its square, and powers longer than a word."""
    rng = random.Random(seed)
    known = [2, 3, 5, 7, 1303, 16381, 16411, 38767, 268435399, 268730477, 12987195971, 2**61 - 1, 2**89 - 1]
    primes, highest = rng.sample(known, rng.randint(2, 7)), rng.choice([1, 3, 6, 40] if seed % 4 else [2])

    def product():
        return prod(p ** rng.randint(0, highest if p < 2**16 else 2) for p in primes)

    numbers = [Fraction(product() * (rng.getrandbits(rng.choice([1, 70, 300])) + 1), product()) for _ in range(150)]
    text = str(apart("+".join(f"({c})*x^{k}" for k, c in enumerate(numbers, 2)), jobs=1))
    written = [re.fullmatch(r"(?:([\d/]+)\*)?x\^\d+", term)[1] or "1" for term in text.split(" + ")]
    assert written == list(map(str, reversed(numbers)))


def test_numbers_beyond_pythons_limit_for_text():
    c = fmpq(fmpz(7) ** 6000, fmpz(11) ** 5000)
    assert str(apart(f"{c}/x")) == f"{c.p}/({c.q}*x)"


def test_a_thousand_denominators():
    basis = Basis([f"x + {n}" for n in range(1000)])
    total = basis.reduce("+".join(f"1/((x + {n})*(x + {n + 1}))" for n in range(999)))
    assert total.abbreviated == "q1 - q1000"
    assert len(apart("+".join(f"1/(x + {n}*y + {n * n})" for n in range(1000))).denominators) == 1000


def test_a_product_of_many_denominators():
    terms = apart("1/(" + "*".join(f"(x + {n})" for n in range(81)) + ")").terms
    assert [term.coefficient for term in terms] == [Fraction((-1) ** n * comb(80, n), factorial(80)) for n in range(81)]


@pytest.mark.parametrize("count", [8, 12, 64, 100])
def test_many_variables(count):
    total = "+".join(f"x{n}" for n in range(count))
    text = f"x0^2*x{count - 1}/(({total})*({total} + 1)*x1)"
    result = apart(text)
    assert result.evaluate(point := point_for(text)) == value(text, point)
    assert all(len(term.powers) <= 2 for term in result.terms)


@pytest.mark.parametrize("others", [0, 6, 63])
def test_degree_ten_thousand(others):
    rest = "".join(f" + z{n}" for n in range(others))
    result = apart(f"x^10001/(x^10000 + y{rest})")
    assert result == apart(f"x - x*(y{rest})/(x^10000 + y{rest})", method="none", together=False)


def test_a_pole_of_order_ten_thousand():
    terms = apart("1/(x^10000*(x + 1))").terms
    assert {term.powers.get("q1", 0): term.coefficient for term in terms} == {k: (-1) ** k for k in range(10001)}


def test_degrees_that_outgrow_the_packing_midway():
    text = "1/((a - b^90)*(a^2 + c + d + e + f + g)*b^2*a)"
    assert same_function(apart(text, order="lex"), text)


def test_what_cannot_be_packed_is_refused():
    with pytest.raises(InputError, match="degree is too high"):
        apart("x^40001/(x^40000 + " + "+".join(f"z{n}" for n in range(63)) + ")")


def test_nesting_beyond_the_stack_is_refused():
    with pytest.raises(InputError, match="nested too deeply"):
        apart("(" * 10**6 + "x" + ")" * 10**6, limits={"nesting": 10**7}, jobs=1)


def test_a_deep_continued_fraction():
    assert apart("1/(1 + " * 400 + "x" + ")" * 400).evaluate({"x": 1}) == Fraction(
        int(fmpz.fib_ui(401)), int(fmpz.fib_ui(402))
    )


def test_the_portable_kernel_gives_the_same_bytes():
    text = "(x + 2*y + eps)^9/((x - y)^2*(x^2 + 3*y + 7)*(x + y)*(2*eps - 1)^2*(y - 12345678901)^3)"
    script = "from multiapart import apart; from multiapart._native import native as n;"
    script += f"print(n.__name__, apart({text!r}))"
    done = subprocess.run(
        [sys.executable, "-c", script],
        env=os.environ | {"MULTIAPART_KERNEL": "portable"},
        capture_output=True,
        text=True,
        check=True,
    )
    assert done.stdout == f"multiapart._kernel {apart(text)}\n"


@pytest.mark.parametrize("jobs", [1, 2])
def test_ctrl_c_reaches_python(jobs):
    timer = threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT))
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        apart([ENDLESS, ENDLESS + " + 1"], jobs=jobs)
    timer.join()


@pytest.mark.parametrize("text", [ENDLESS, "1/(x^55440 - y^55440)"], ids=["in the kernel", "in FLINT"])
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_ctrl_c_ends_the_command_and_keeps_the_old_output(text, number, write):
    output = write("out.txt", "old")
    arguments = [sys.executable, "-m", "multiapart", "decompose", "-e", f"{text} + f(x)", "-o", output]
    with subprocess.Popen(arguments, stderr=subprocess.PIPE, text=True) as child:
        assert "taken as functions" in child.stderr.readline()
        time.sleep(0.5)
        child.send_signal(number)
        assert child.wait(60) == 130
        assert "Traceback" not in child.stderr.read()
    assert [path.name for path in output.parent.iterdir()] == ["out.txt"]
    assert output.read_text() == "old"


def without_shortcuts(text):
    workspace = Workspace(Reducer(Primes(b""), shortcuts=False), Abbreviator())
    return Notation().value(decompose(text.encode(), Task(), workspace).parts)


@pytest.mark.parametrize("seed", range(12))
def test_dense_fractions_in_one_variable_equal_their_plain_twin(seed):
    rng = random.Random(seed)
    listed = oracle.denominators(rng, ["x"], 6, 4)
    below = ("*".join(f"({d})^{rng.randint(2, 7)}" for d in rng.sample(listed, rng.randint(1, 6))) for _ in range(3))
    text = "+".join(f"({oracle.polynomial(rng, ['x', 'x', 'y'], 40, 8)})/({d})" for d in below) + "+1/(x^9*(x + 1)^9)"
    assert str(apart(text)) == without_shortcuts(text)


@pytest.mark.parametrize("seed", range(20))
def test_series_around_linear_denominators_equal_their_plain_twin(seed):
    """With few or many other factors, linear or not, and numerators shorter or longer than the denominator."""
    rng = random.Random(seed)
    linear = [f"({rng.randint(1, 9)}*x + {c})^{rng.choice([1, 2, 3, 17, 24])}" for c in rng.sample(range(-40, 40), 5)]
    others = [f"(x^{n} + {rng.choice([2, 3, 5])})^{rng.randint(1, 3)}" for n in (2, 5)]
    below = "*".join([f"x^{rng.randint(16, 30)}", *rng.sample(linear + others, seed % 8)])
    text = f"({oracle.polynomial(rng, ['x', 'x', 'y'], rng.choice([2, 30, 120]), 8)} + 1)/({below})"
    assert str(apart(text)) == without_shortcuts(text)


@pytest.mark.parametrize("seed", range(12))
def test_a_replay_equals_its_plain_twin(monkeypatch, seed):
    """Long numbers call for many batches. Those after the recording take no operation of a solver."""
    rng, names = random.Random(seed), ["x", "y", "z"][: 2 + seed % 2]
    listed = [
        *oracle.denominators(rng, names, 4, through_origin=seed % 3 == 0),
        f"x + {10**70 + seed}*y + 1",
        "eps + 2",
    ]
    fractions = (oracle.fraction(rng, [*names, "eps"], listed, 4)[0] for _ in range(3))
    text = "+".join(f"{7 ** (150 * n)}*f[{n % 2}]*{own}/(x*y)" for n, own in enumerate(fractions, 1))
    costs, expected, add = [], without_shortcuts(text), native.Lifter.add
    monkeypatch.setattr(batches, "_WORTH_RECORDING", 0)
    monkeypatch.setattr(native.Lifter, "add", lambda own, terms: costs[-1].append(terms.operations) or add(own, terms))
    for tape in (0, 10**6):
        monkeypatch.setattr(batches, "_LONGEST_TAPE", tape)
        costs.append([])
        assert str(apart(text, jobs=1 + seed % 2)) == expected
    assert 2 * sum(costs[1]) < sum(costs[0])


@pytest.mark.parametrize("place", [5, 9, 13])
def test_an_unlucky_prime_while_recording_or_replaying(monkeypatch, place):
    monkeypatch.setattr(batches, "_WORTH_RECORDING", 0)
    text, lucky = f"({7**400}*x + y)/((x + y)*(x + 102*y)*y*(x + 1))", Primes(b"lucky")
    first = [p for batch in range(4) for p in lucky.batch(batch)][:place]
    assert with_primes(text, [*first, 101]) == without_shortcuts(text)


@pytest.mark.parametrize("work", [1, 1000])
def test_a_trial_of_the_other_sequence_changes_nothing(monkeypatch, work):
    monkeypatch.setattr(batches, "_WORK", work)
    text = f"({10**60}*x + y + z + 1)^6*(x + y + 1)^7/((x + y)^3*(x - z)^2*(y*z + 1)^2*(x + 2)^3*y^2*(y + z + 3))"
    directions, reduce = set(), normal_form.Route.reduce
    expected = str(apart(text, partition=10**9))
    monkeypatch.setattr(batches, "_LONG", 1000)
    monkeypatch.setattr(batches, "_WORTH_RECORDING", 10**12)
    monkeypatch.setattr(
        normal_form.Route, "reduce", lambda *given: directions.add(given[2].greatest_first) or reduce(*given)
    )
    assert str(apart(text, jobs=1)) == expected
    assert directions == {True, False}


def test_threads_share_the_summands_of_one_entry():
    rng, names = random.Random(1), ["x", "y", "z"]
    listed = oracle.denominators(rng, names, 8)
    text = "+".join(oracle.fraction(rng, names, listed, 4)[0] for _ in range(60))
    assert str(apart(text, jobs=3)) == str(apart(text, jobs=1))


@pytest.mark.parametrize("seed", range(4))
def test_few_rows_under_many_columns(seed):
    rng = random.Random(seed)
    tops = [f"({rng.randint(1, 9)} - {rng.randint(0, 9)}*e + {rng.randint(0, 9)}*e^3)" for _ in range(2)]
    below = ["e^2*(1 - 2*e)*(e^2 + 3)", "e*(1 + e)"][: 1 + seed % 2]
    text = "+".join(
        f"{top}*(x + {n}*y + 3)^12/(x*(x + y)*{d})" for n, (top, d) in enumerate(zip(tops, below, strict=False), 2)
    )
    assert str(apart(text)) == without_shortcuts(text)


@pytest.mark.parametrize("count, degree", [(2, 721), (3, 113), (5, 28), (9, 10)])
def test_degrees_around_the_most_monomials_that_have_ranks(count, degree):
    names = [f"x{n}" for n in range(count)]
    below = f"(x0^{degree // 2} - {names[-1]})*(x0*x1 + 2)*{names[-1]}"
    for own in range(degree - 1, degree + 3):
        top = " + ".join(f"{n + 2}*{name}^{own - n}*x0^{n}" for n, name in enumerate(names))
        for text in (f"({top})/({below})", f"({top} + e*x1^{own})/({below})"):
            assert str(apart(text)) == without_shortcuts(text)


def test_a_sum_that_piles_up_is_renewed():
    """The quotients of the divisions in turn have over 200,000 terms."""
    top = "(x + y + z + 1)^48*(y - z) + 7"
    assert apart(f"({top})/(x + y + z + 1)^48") == apart("y - z + 7/(x + y + z + 1)^48")
