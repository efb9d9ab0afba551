// Values at a point modulo one large prime, for the check of a result against its input. This shares no arithmetic
// with the reduction.
#pragma once

#include "text/expression.hpp"

namespace multiapart {

// One value for each name. Throws TextError at a division by zero. The prime is odd and below 2^63.
u64 evaluate(const Expression& e, const std::vector<u64>& values, u64 prime);

// An expanded polynomial as its greatest common monomial (an exponent for each name), and the rest on the curve where
// name i is values[i] t^weights[i], by ascending power of t.
std::pair<std::vector<u32>, std::vector<u64>> on_curve(const Expression& e, NodeId polynomial,
                                                       const std::vector<u64>& values, const std::vector<u32>& weights,
                                                       u64 prime);

// The value of a result in the notation of lines.hpp.
u64 evaluate_lines(std::string_view lines, const std::vector<u64>& inverses, const std::vector<u64>& variables,
                   u64 prime);

}  // namespace multiapart
