// From text to an Expression.
#pragma once

#include "text/dialect.hpp"
#include "text/expression.hpp"

namespace multiapart {

// Throws TextError for anything that is not an expression within the dialect's limits.
Expression scan(std::string_view text, const Dialect& dialect);

}  // namespace multiapart
