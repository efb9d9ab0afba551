(* multiapart definitions 1, mathematica *)
qRules = {
  q1 -> 1/(a - x),
  q2 -> 1/(b - x),
  q3 -> 1/(c - x),
  q4 -> 1/(d - x),
  q5 -> 1/(x - y),
  q6 -> 1/y,
  q7 -> 1/(x + y)
};
(* end of multiapart definitions *)
{f[1] -> q1^3*q2*q3*q4 +
  g[1]*(-1/2*q5*q6 + 3/2*q6*q7)}
