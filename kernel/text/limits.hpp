// Refuses an expression that would be too large once it is multiplied out, before anything is.
#pragma once

#include "text/expression.hpp"

namespace multiapart {

struct Limits {
  u64 nesting, degree, terms;
};

void check_limits(const Expression& e, const Limits& limits);

}  // namespace multiapart
