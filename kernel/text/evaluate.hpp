// Values at a point modulo one large prime, for the check of a result against its input. This shares no arithmetic
// with the reduction.
#pragma once

#include "text/expression.hpp"

namespace multiapart {

// One value for each name. Throws TextError at a division by zero. The prime is odd and below 2^63.
u64 evaluate(const Expression& e, const std::vector<u64>& values, u64 prime);

// The same for a result in the notation of lines.hpp.
u64 evaluate_lines(std::string_view lines, const std::vector<u64>& inverses, const std::vector<u64>& variables,
                   u64 prime);

}  // namespace multiapart
