// Writes a result, given as in lines.hpp, for people and other programs.
#pragma once

#include <string>
#include <vector>

#include "common/support.hpp"

namespace multiapart {

enum class Layout : u8 {
  quotient,  // -3*x/(2*(x - y)*y^2); the inverses are spelt as their denominators
  product,   // -3/2*x*q1*q2^2
  pair,      // rat(-3*x,2*(x - y)*y^2)
};

struct Style {
  Layout layout = Layout::quotient;
  bool latex = false;
  bool spaces = true;       // around + and -
  bool sign_first = false;  // a line breaks before a sign, not after it
  std::string power = "^";
  std::string open, close;  // around each numerator, or each pair
  std::string line_break;   // between the fractions of a long result
};

struct Spelling {
  std::string alone, base;  // as a factor, and before an exponent
};

std::string print(std::string_view lines, const std::vector<Spelling>& inverses, const std::vector<Spelling>& variables,
                  const Style& style);

}  // namespace multiapart
