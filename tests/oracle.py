"""Independent answers for the tests: SymPy's and Singular's Groebner bases, and plain fractions. No kernel here."""

import random
import re
import shutil
import subprocess
from fractions import Fraction

import pytest
import sympy
from sympy.polys.orderings import ProductOrder, grevlex

needs_singular = pytest.mark.skipif(not shutil.which("Singular"), reason="Singular is not installed")


def parse(text):
    names = {name: sympy.Symbol(name) for name in re.findall(r"[A-Za-z]\w*", str(text)) if name != "I"}
    return sympy.sympify(str(text).replace("^", "**"), locals=names)


def same_polynomial(a, b):
    return sympy.expand(parse(a) - parse(b)) == 0


def value(text, point):
    """Python's own arithmetic on exact fractions."""
    code = re.sub(r"(?<![\w^])\d+", r"F(\g<0>)", " ".join(str(text).split())).replace("^", "**")
    return eval(code, {"F": Fraction}, dict(point))


def point_for(*texts, seed=0):
    rng = random.Random(seed)
    names = sorted({name for text in texts for name in re.findall(r"[A-Za-z]\w*", str(text))})
    return {name: Fraction(rng.randrange(1, 10**6), rng.randrange(1, 10**3)) for name in names}


def same_function(a, b):
    point = point_for(a, b)
    return value(a, point) == value(b, point)


def sympy_basis(denominators, order):
    """`denominators` maps q's to polynomials, and `order` has blocks of names."""
    letters, blocks, start = [sympy.Symbol(name) for block in order for name in block], [], 0
    for block in order:
        blocks.append((grevlex, lambda m, part=slice(start, start + len(block)): m[part]))  # noqa: B008
        start += len(block)
    ideal = [sympy.Symbol(q) * parse(d) - 1 for q, d in denominators.items()]
    return sympy.groebner(ideal, *letters, order=ProductOrder(*blocks), domain="QQ")


def singular(denominators, order, *printed):
    """The value of some Singular expressions, in which g is the reduced basis."""
    letters = ",".join(name for block in order for name in block)
    blocks = ",".join(f"dp({len(block)})" for block in order)
    ideal = ",".join(f"{q}*({d})-1" for q, d in denominators.items())
    script = f'LIB "general.lib"; ring r=0,({letters}),({blocks}); short=0; option(redSB);'
    script += f"ideal g=simplify(slimgb(ideal({ideal})),1);"
    script += 'attrib(g,"isSB",1);' + "".join(f"print(string({text}));" for text in printed) + "quit;"
    done = subprocess.run(["Singular", "-q"], input=script, text=True, capture_output=True, check=True, timeout=120)
    return done.stdout.splitlines()


def polynomial(rng, names, degree, terms, constant=True):
    pieces = [
        "*".join([str(rng.choice([-3, -2, -1, 1, 2, 3])), *rng.choices(names, k=rng.randint(1, degree))])
        for _ in range(terms)
    ]
    return str(sympy.expand(parse("+".join(pieces)) + (rng.randint(-3, 3) if constant else 0))).replace("**", "^")


def denominators(rng, names, count, degree=2, through_origin=False):
    """Distinct irreducible polynomials. Through the origin, all of them meet in one point."""
    found = {}
    while len(found) < count:
        chosen = rng.sample(names, rng.randint(1, len(names)))
        p = parse(polynomial(rng, chosen, rng.choice([1, 1, degree]), rng.randint(1, 3), not through_origin))
        for factor, _ in sympy.factor_list(p)[1]:
            found.setdefault(factor, str(factor).replace("**", "^"))
    return list(found.values())[:count]


def fraction(rng, names, listed, most=3):
    """(as text, in the q's)."""
    powers = {i: rng.choice([1, 1, 2]) for i in rng.sample(range(len(listed)), min(most, len(listed)))}
    numerator = polynomial(rng, names, 3, 3)
    return (
        f"({numerator})" + "".join(f"/({listed[i]})^{k}" for i, k in powers.items()),
        f"({numerator})" + "".join(f"*q{i + 1}^{k}" for i, k in powers.items()),
    )
