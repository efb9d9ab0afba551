"""What one entry leaves for the next: strata that orders share, and the habit of several batches in one pass."""

import random
import threading

import pytest
from flint import fmpz

import oracle
from ideal import degenerate
from multiapart import _threads, apart
from multiapart._native import native
from multiapart.entry.options import Options, Task
from multiapart.entry.steps import decompose
from multiapart.entry.workspace import Workspace
from multiapart.ideal import batches, commons
from multiapart.ideal.normal_form import Reducer
from multiapart.ideal.order import Order, one_block
from multiapart.ideal.route import Route
from multiapart.modular.primes import Primes
from multiapart.polynomials.denominators import Abbreviator
from multiapart.polynomials.polynomial import Polynomial, ring_of
from multiapart.results.notation import Notation


def in_turn(texts, first=(), shortcuts=True, lex=False):
    workspace = Workspace(Reducer(Primes(b"", first), shortcuts), Abbreviator())
    task = Task(options=Options(lex=lex))
    return [Notation().value(decompose(text.encode(), task, workspace).parts) for text in texts]


def spy(monkeypatch, owner, name):
    """The results of all calls that return."""
    results, original = [], getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *given: results.append(original(*given)) or results[-1])
    return results


def table(seed, count, scale=1):
    rng, names = random.Random(seed), ("x", "y", "z")[: 2 + seed % 2]
    listed = [*degenerate.family(rng, list(ring_of(names).gens())), "e", "2*e - 1"]

    def fraction():
        below = "".join(f"/({d})^{rng.choice([1, 1, 2])}" for d in rng.sample(listed, rng.randint(2, 4)))
        return f"({scale}*{names[0]} + {oracle.polynomial(rng, [*names, 'e', 'a'], 3, 3)})" + below

    return [fraction() + rng.choice(["", "", f" + {fraction()}", f" + f[1]*{fraction()}"]) for _ in range(count)]


@pytest.mark.parametrize("seed", range(24))
def test_orders_that_share_strata_equal_their_plain_twin(monkeypatch, seed):
    shared, texts, lex = spy(monkeypatch, native.Component, "share_strata"), table(seed, 30), seed % 3 == 0
    assert in_turn(texts, lex=lex) == in_turn(texts, shortcuts=False, lex=lex)
    assert sum(shared) >= 5


def test_threads_share_strata():
    texts = table(101, 120)
    assert list(map(str, apart(texts, jobs=3))) == [str(apart(text)) for text in texts]


def test_more_orders_and_denominators_than_are_kept(monkeypatch):
    monkeypatch.setattr(commons, "_MOST_SETS", 2)
    rng = random.Random(0)
    pools = [12] * 400 + [90] * 60
    texts = ["x" + "".join(f"/(x + {n}*y + {n * n % 7})" for n in rng.sample(range(1, pool), 4)) for pool in pools]
    texts[300:300] = ["1/(z*(z + 1))", "1/(w*(w + 1))"]
    assert in_turn(texts) == in_turn(texts, shortcuts=False)


def test_one_entry_outgrows_the_packing_of_the_shared_strata(monkeypatch):
    given, below = spy(monkeypatch, commons.Commons, "for_order"), "(a - b)*(a^2 + c + d + e + f + g)"
    tops_and_others = [("1", "a*b^2*c"), ("a", "a*b"), ("g^300", "a*c"), ("a^2", "a*b"), ("b", "b*c")]
    texts = [f"{top}/({below}*{others})" for top, others in tops_and_others]
    results = in_turn(texts)
    assert [common and common.takes_guests for common in given] == [None, False, False, True]
    assert results == [in_turn([text])[0] for text in texts]


def test_orders_with_new_denominators_work_alone(monkeypatch):
    given = spy(monkeypatch, commons.Commons, "for_order")
    in_turn([f"1/(x*(x + y + {n})*y)" for n in range(1, 9)])
    assert given == [None] * 8


def test_strata_are_not_shared_with_another_sequence_in_a_block():
    x, y = ring_of(("x", "y")).gens()
    block, reducer = one_block(map(Polynomial, (x + y, x - y, x + 2 * y))), Reducer(Primes(b""))
    common = reducer._new_component(Order((block,), ("x", "y")))

    def fits(blocks, variables=("x", "y")):
        return reducer._new_component(Order(blocks, variables)).share_strata(common)

    assert fits((block[1:], block[:1]))
    assert not fits((block[::-1],))
    assert not fits((block,), ("y", "x"))
    assert not fits(((*block, Polynomial(x + 3 * y)),))


@pytest.mark.parametrize("seed", range(12))
def test_batches_in_one_pass_equal_their_plain_twin(monkeypatch, seed):
    passes, texts = spy(monkeypatch, Route, "reduce_together"), table(seed, 12, 7 ** (50 + 20 * seed))
    texts += [f"({7**90}*x + I)^3/((x + I*y)*(x - 1)*y)", f"{7**90}/(x^9*(x + 1)^9)", f"{7**90}*(x + y)^2"]
    expected = in_turn(texts, shortcuts=False)
    passes.clear()
    assert in_turn(texts) == expected
    assert len(passes) >= 10


@pytest.mark.parametrize("place", range(0, 24, 3))
def test_an_unlucky_prime_in_a_pass_of_several_batches(place):
    first = [p for batch in range(6) for p in Primes(b"lucky").batch(batch)][:place]
    endings = ["(x + 1)", "(x + 2)", "(x + 102*y)", "(101*x + 1)", "(x + 3)", "101"]
    texts = [f"({7**150}*x + y)/((x + y)*y*(x + 5)*{ending})" for ending in endings]
    assert in_turn(texts, [*first, 101]) == in_turn(texts, shortcuts=False)


def test_a_term_that_vanishes_modulo_one_batch_of_a_pass():
    primes = Primes(b"")
    multiples = [p * q * r * s for p, q, r, s in map(primes.batch, (1, 2))]
    texts = [f"({n}*x^2 + {7**60}*y)/((x + y)*(x + 1)*y)" for n in (1, 2, *multiples)]
    texts += [f"({7**60}*x^2 + ({7**60 + n})*x*y)/((x + y)*(x + 1)*y) + 1/(x + y)" for n in multiples]
    assert in_turn(texts) == [str(apart(text)) for text in texts]


def test_a_pass_that_proves_long_is_done_batch_by_batch(monkeypatch):
    long = f"({7**60}*x + y + z + 1)*(x + y + 2*z + 1)^16/((x + y)^3*(x - z)^2*(y*z + 1)^2*(x + 2)^3*(e + 1)^2*e)"
    texts = [f"{7**60}/(x*(x + 1))", f"{7**60}/(x*(x + 2))", long]
    monkeypatch.setattr(batches, "_WORK", 0)
    attempts = spy(monkeypatch, batches.Batches, "_together")
    assert in_turn(texts)[-1] == str(apart(long, partition=10**9))
    assert [] in attempts


def test_each_thread_frees_its_spare_integers_and_leaves_those_in_use(monkeypatch):
    free, freed = _threads._flint_cleanup(), []
    monkeypatch.setattr(_threads, "_flint_cleanup", lambda: lambda: freed.append(threading.get_ident()) or free())
    meeting = threading.Barrier(2, timeout=60)

    def power(n):
        meeting.wait()
        return threading.get_ident(), [fmpz(n) ** k for k in range(100, 200)][::2]

    rounds = [_threads.in_threads(power, [3, 5], 2) for _ in range(5)]
    assert sorted(freed) == sorted(owner for found in rounds for owner, _ in found)
    for found in rounds:
        assert [list(map(int, own)) for _, own in found] == [[n**k for k in range(100, 200, 2)] for n in (3, 5)]


@pytest.mark.parametrize("is_worth_it", [False, True])
def test_further_primes_go_to_threads_only_if_that_pays(monkeypatch, is_worth_it):
    widths, in_threads, n = [], batches.in_threads, 3**900

    def watched(function, items, threads):
        widths.append(min(len(items), threads))
        return in_threads(function, items, threads)

    monkeypatch.setattr(batches, "in_threads", watched)
    if is_worth_it:
        monkeypatch.setattr(batches, "_WORTH_THREADS", 0)
    assert str(apart(f"({n}*x + 1)/(x*(x - 1))", jobs=2)) == f"{n + 1}/(x - 1) - 1/x"
    assert (max(widths) == 2) == is_worth_it
