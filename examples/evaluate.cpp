// Calls the code that `multiapart decompose examples/table.m --to cpp -o table.hpp` writes.
#include <cstdio>

#include "table.hpp"

int main() {
  // d, s, t and then the three master integrals, as the head of table.hpp lists them
  const double x[multiapart_inputs] = {4.5, 2, -1, 1, 1, 1};
  double out[multiapart_outputs];
  evaluate(x, out);
  for (double value : out) std::printf("%.6f\n", value);
}
