// The kernel's notation for a result: one line for each product of inverse denominators.
//
//     0^2 3|-1/2 0^2 1|3        (-1/2*x0^2*x1 + 3)*q0^2*q3
//
// The first field holds the inverses, and each further one a term of the numerator: its coefficient in lowest terms,
// then its variables. Numbers stand for letters. No line at all means zero.
#pragma once

#include <string_view>
#include <vector>

#include "common/monomials.hpp"

namespace multiapart {

// Splits off the text before the next separator.
[[gnu::always_inline]] inline std::string_view take(std::string_view& rest, char separator) {
  size_t end = std::min(rest.find(separator), rest.size());
  std::string_view front = rest.substr(0, end);
  rest.remove_prefix(std::min(end + 1, rest.size()));
  return front;
}

// Calls f(letter, exponent) for each factor of a field.
template <class F>
[[gnu::always_inline]] inline void for_each_factor(std::string_view text, F f) {
  for (size_t i = 0; i < text.size(); i++) {
    u32 letter = 0, exponent = 0;
    for (; i < text.size() && text[i] != ' ' && text[i] != '^'; i++) letter = letter * 10 + u32(text[i] - '0');
    if (i < text.size() && text[i] == '^')
      for (i++; i < text.size() && text[i] != ' '; i++) exponent = exponent * 10 + u32(text[i] - '0');
    f(letter, exponent ? exponent : 1);
  }
}

struct Coefficient {
  bool negative;
  std::string_view numerator, denominator;  // digits; no denominator for an integer

  explicit Coefficient(std::string_view text) : negative(text.starts_with('-')), denominator(text.substr(negative)) {
    numerator = take(denominator, '/');
  }
};

inline void append_factors(PlainVector<char>& out, Factors factors) {
  char* end = out.room(22 * factors.size() + 20);
  for (const Factor& f : factors) {
    *end = ' ', end += &f != factors.data();
    end = write_decimal(end, f.letter);
    char* const power = write_decimal(end + 1, f.exponent);
    *end = '^', end = f.exponent > 1 ? power : end;
  }
  out.end_at(end);
}

}  // namespace multiapart
