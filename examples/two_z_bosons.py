"""A coefficient expanded around d = 4 and turned into fast numerical code, as in section 5.2 of arXiv:2101.08283."""

import numpy as np

from multiapart import apart

coefficient = "(d - 3)*(s*t - mz2^2)/((d - 4)*(3*d - 10)*s*(t - mz2)*(s + t - 2*mz2)*(s + t - mz2))"
result = apart(coefficient, set={"d": "4 - 2*eps", "mz2": "5/18"}, series=("eps", 0))
print(result.abbreviated)
print(result.denominators)

function = result.to_numpy()
values = function(eps=1e-3, s=np.linspace(5, 10, 3), t=-1)
print(values)
assert np.isclose(values[0], float(result.evaluate({"eps": 1e-3, "s": 5, "t": -1})))
