"""Seeded degenerate cases against Singular: python tests/ideal/degenerate.py COUNT [FIRST SEED].

The check of a value cannot see a form that is right but not normal, which is what a wrong shortcut would give.
"""

import random
import signal
import subprocess
import sys
from collections import Counter
from itertools import combinations, pairwise
from typing import NamedTuple

from flint import fmpq_mpoly_ctx

from multiapart import Basis, apart


class Case(NamedTuple):
    seed: int
    denominators: dict[str, str]
    order: tuple[tuple[str, ...], ...]
    numerator: str
    powers: dict[str, int]
    ours: str


def family(rng, xs):
    """Irreducible polynomials, most of them made from earlier ones: dependent, tangent, or through their zeros."""
    homogeneous, linear = rng.random() < 0.4, rng.random() < 0.2

    def number():
        return rng.choice([-2, -1, -1, 1, 1, 2, 3])

    def form():
        constant = 0 if homogeneous or rng.random() < 0.6 else number()
        return sum(number() * x for x in rng.sample(xs, rng.randint(1, len(xs)))) + constant

    def raised(p, degree):
        return p * form() ** (degree - p.total_degree()) if homogeneous else p

    found, count = [form(), form()], rng.randint(4, 12 if linear else 9 if len(xs) < 3 else 6)
    distinct = {}
    for _ in range(200):
        a, b = rng.sample(found, 2)
        top = max(a.total_degree(), b.total_degree())
        choices = [form(), number() * raised(a, top) + number() * raised(b, top)]
        if not linear:
            choices += [raised(a, 2) + number() * form() ** 2] if a.total_degree() < 3 else []
            choices += [a * form() + b * form()] if a.total_degree() == b.total_degree() else []
            choices += [raised(a, 2 * top) + number() * b**2] if b.total_degree() == top else []
        p = rng.choice(choices)
        for factor, _ in p.factor()[1] if 0 < p.total_degree() <= (3 if len(xs) < 3 else 2) else ():
            distinct[str(factor)] = factor
            found.append(factor)
        if len(distinct) >= count:
            break
    return list(distinct)[:count]


def minors(rng, xs):
    """Minors of a matrix of linear forms. Like Gram determinants they share components, and their ideals are graded."""
    forms = [*xs, *(a + rng.choice([-1, 1]) * b for a, b in (rng.sample(xs, 2) for _ in range(3)))]
    columns = [rng.sample(forms, 2) for _ in range(4)]
    found = [a * d - b * c for (a, b), (c, d) in combinations(columns, 2)] + rng.sample(forms, 2)
    distinct = sorted({str(factor) for p in found if p for factor, _ in p.factor()[1]})
    return rng.sample(distinct, min(6, len(distinct)))


def other_orders(rng, listed, own, numerator):
    """Entries that leave strata for the next. They are padded, since long entries go first."""
    others = rng.sample(listed, 2)
    subsets = [[*own, *others], *([*rng.sample(own, rng.randint(1, len(own))), d] for d in others)]
    return [f"({numerator} + 1{' + 0' * 200})" + "".join(f"/({d})" for d in some) for some in subsets]


def case(seed):
    """Negative seeds give minors in five variables."""
    rng = random.Random(seed)
    names = tuple("vwxyz" if seed < 0 else "wxyz"[: rng.choice([1, 2, 2, 2, 3, 3, 3, 4])])
    xs = list(fmpq_mpoly_ctx.get(names, "lex").gens())
    if seed < 0:
        listed = minors(rng, xs)
    else:
        listed = family(rng, xs) if len(xs) > 1 else [f"w + {n}" for n in range(1, 5)] + ["w^2 + 2", "w^3 + w + 1"]
    own = rng.sample(listed, min(rng.randint(3 if seed < 0 else 1, 4), len(listed)))
    powers = {d: rng.choice([1, 1, 1, 2, 2, 3]) for d in own}
    terms = ("*".join([str(rng.randint(1, 9)), *rng.choices(names, k=rng.randint(0, 4))]) for _ in range(2))
    numerator = "+".join(terms)
    text = f"({numerator})" + "".join(f"/({d})^{k}" for d, k in powers.items())
    mode = rng.choice(["local", "block", "block", "lex", "written", "one block"])
    if mode == "local":
        result = apart([*other_orders(rng, listed, own, numerator), text], together=False, jobs=1)[-1]
        if set(result.denominators.values()) != set(own):  # a pole has cancelled, so its name is lost
            return case(seed + (10**9 if seed >= 0 else -(10**9)))
        basis = Basis(result.denominators)
    else:
        qs, order = [f"q{n}" for n in range(1, len(listed) + 1)], mode
        if mode in ("written", "one block"):
            rng.shuffle(qs)
            cuts = [0, *(n for n in range(1, len(qs)) if mode == "written" and rng.random() < 0.4), len(qs)]
            order = [*(qs[a:b] for a, b in pairwise(cuts)), rng.sample(names, len(names))]
        basis = Basis(listed, order=order)
        if rng.random() < 0.5:  # what another order has learnt must do no harm
            for _ in range(2):  # the second leaves its strata
                earlier = Basis(rng.sample(listed, len(listed)), order=rng.choice(["block", "lex"]))
                earlier._ideal.reducer = basis._ideal.reducer
                earlier.reduce(text)
        result = basis.reduce(text)
    by_text = {d: q for q, d in basis.denominators.items()}
    order = (*basis.order[:-1], basis.order[-1] if len(basis.order[-1]) == len(names) else names)
    powers = {by_text[d]: k for d, k in powers.items()}
    return Case(seed, basis.denominators, order, numerator, powers, result.abbreviated)


def script(c):
    letters = ",".join(name for block in c.order for name in block)
    blocks = ",".join(f"dp({len(block)})" for block in c.order)
    ideal = ",".join(f"{q}*({d})-1" for q, d in c.denominators.items())
    steps = "".join(f"p=reduce(p*{q}^{k},g);" for q, k in c.powers.items())
    return (
        f"ring r=0,({letters}),({blocks}); ideal g=slimgb(ideal({ideal})); poly p={c.numerator}; {steps}"
        f"print(p==({c.ours})); kill r;\n"
    )


def verdicts(cases, seconds):
    """'same', 'DIFFERENT' or 'Singular unfinished' for each case."""
    out = []
    while len(out) < len(cases):
        text = "".join(map(script, cases[len(out) :])) + "quit;"
        try:
            run = subprocess.run(["Singular", "-q"], input=text.encode(), capture_output=True, timeout=seconds)
            lines, rest = run.stdout.split(b"\n")[:-1], []
            assert len(lines) == len(cases) - len(out), run.stdout[-500:]
        except subprocess.TimeoutExpired as stopped:
            lines = (stopped.stdout or b"").split(b"\n")[:-1]
            rest = [] if lines else ["Singular unfinished"]
        out += [*("same" if line == b"1" else "DIFFERENT" for line in lines), *rest]
    return out


def in_time(seed, seconds=10):
    """Or None. A few blocks of dependent quadrics take minutes."""

    def give_up(*_):
        raise TimeoutError

    signal.signal(signal.SIGALRM, give_up)
    signal.alarm(seconds)
    try:
        return case(seed)
    except TimeoutError:
        return None
    finally:
        signal.alarm(0)


if __name__ == "__main__":
    count, first, tally = int(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else 0, Counter()
    for start in range(first, first + count, 20):
        tried = [in_time(seed) for seed in range(start, min(start + 20, first + count))]
        cases = [c for c in tried if c]
        tally.update(["ours unfinished"] * (len(tried) - len(cases)))
        for c, verdict in zip(cases, verdicts(cases, 1.5), strict=True):
            tally[verdict] += 1
            if verdict == "DIFFERENT":
                print(c, flush=True)
    print(dict(tally))
    sys.exit(bool(tally["DIFFERENT"]))
