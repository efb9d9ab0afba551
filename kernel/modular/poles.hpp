// Which denominators of a sum of fractions are true poles, found without a common denominator.
#pragma once

#include "modular/terms.hpp"

namespace multiapart {

// `denominators` are all that occur. A yes is certain; a wrong no needs a random line to be special in all four lanes.
std::vector<bool> true_poles(const Terms& terms, const Denominators& denominators);

}  // namespace multiapart
