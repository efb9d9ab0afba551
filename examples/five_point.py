"""Local and global mode on coefficients with five-point kinematics, as in section 5.3 of arXiv:2101.08283."""

from multiapart import apart

row = [
    "(c2*c3 - c4 + eps)/((c2 - c4)*(c2 + c3 - c5)*(c2 - c4 - c5)*(2*eps - 1))",
    "(c3 + c5)/((c3 + c4)*(c2 + c3 - c5)*(eps - 1))",
    "1/(c5*(c2 - c5)*c2)",
]
for name, shared in (("local", False), ("global", True)):
    results = apart(row, global_=shared)
    print(name, [len(result.terms) for result in results], "terms")

# Under one order, results add term by term: the sum is already the normal form of the sum.
*results, total = apart([*row, " + ".join(row)], global_=True)
assert sum(results) == total
print(total.abbreviated)
