"""Spurious poles removed term by term, as in section 5.1 of arXiv:2101.08283.

A choice of tensor structures puts 1/t1, 1/t2 and 1/(s - t1 - t2) into single terms, although their sum has no such
poles. With those three on top of the order, they cancel without the sum ever being put over one denominator.
"""

from multiapart import Basis

KALLEN = "s^2 - 2*s*t1 + t1^2 - 2*s*t2 - 2*t1*t2 + t2^2"
basis = Basis([KALLEN, "t - 1", "s"], eliminate=["t1", "t2", "s - t1 - t2"])

terms = [
    f"(s - t2)^2/(t1*({KALLEN})*(t - 1)) - 1/(t1*(t - 1))",
    "1/(t2*(s - t1 - t2)) - (s - t1)/(t2*s*(s - t1 - t2))",
    "-t1/(t2*s*(s - t1 - t2)) + 1/s",
]
reduced = basis.reduce(terms)
for term in reduced:
    print("term:", term.abbreviated)

total = sum(reduced)
print("sum: ", total)
assert not any(q in term.powers for term in total.terms for q in ("q4", "q5", "q6"))
