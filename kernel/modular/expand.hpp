// Multiplies an expression out modulo a batch of primes, with a letter for each inverse denominator.
#pragma once

#include "modular/terms.hpp"

namespace multiapart {

// One over a divisor: a polynomial, which is a number unless the divisor has fractions in it, times some inverses.
struct Reciprocal {
  Expression cofactor;
  std::vector<Factor> inverses;
};
using Reciprocals = std::map<NodeId, std::shared_ptr<Reciprocal>>;

Terms expand(const Expression& e, const Reciprocals& reciprocals, const Field& field);

}  // namespace multiapart
