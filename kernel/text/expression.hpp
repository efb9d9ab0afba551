// An expression as it was read: a tree in flat arrays, whose leaves are expanded polynomials.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "common/monomials.hpp"

namespace multiapart {

// A natural number: itself if below 10^18, and otherwise a place in Expression::long_integers.
struct Integer {
  static constexpr u64 base = 1'000'000'000'000'000'000ull, long_flag = u64{1} << 63;
  u64 word = 1;
  bool is_long() const { return word & long_flag; }
  bool operator==(const Integer&) const = default;
};

struct Term {
  Integer numerator{}, denominator{};
  u32 monomial = 0;
  bool negative = false;
};

using NodeId = u32;

struct Node {
  enum Kind : u8 { polynomial, sum, product, power };
  Kind kind;
  bool divides;      // whether a negative power stands anywhere in it
  u32 first, count;  // its terms, or its children
  i64 exponent;
  size_t offset;  // where its text starts
};

struct Expression {
  std::vector<std::string> names;  // of the letters: symbols, and functions with their arguments
  u32 imaginary = none;            // the letter of I
  Monomials monomials;
  std::vector<Term> terms;
  std::vector<std::vector<u64>> long_integers;  // digits in base 10^18, the most significant first
  std::vector<Node> nodes;                      // children before their parents
  std::vector<NodeId> links;
  NodeId root = 0;
  size_t first_decimal = std::string::npos;  // the offset of the first number with a point

  std::span<const Term> terms_of(NodeId n) const { return {terms.data() + nodes[n].first, nodes[n].count}; }
  std::span<const NodeId> children(NodeId n) const { return {links.data() + nodes[n].first, nodes[n].count}; }
  const std::vector<u64>& digits(Integer n) const { return long_integers[n.word & ~Integer::long_flag]; }

  Integer integer(std::string_view digits);
  NodeId add_polynomial(std::span<const Term> terms, size_t offset);
  NodeId add_node(Node::Kind kind, std::span<const NodeId> children, size_t offset, i64 exponent = 1);

  // The sums and polynomials that are divided by. Products and powers are inverted part by part, so never among them.
  std::vector<NodeId> divisors() const;
  // A node without division, in + - * / ^ and the given names.
  void write(NodeId n, const std::vector<std::string>& spelling, std::string& out) const;
  std::vector<u32> letters(NodeId n) const;
};

// Folds a long or short integer into any ring.
template <class Ring>
auto integer_value(const Expression& e, Integer n, const Ring& ring) {
  if (!n.is_long()) return ring.from_word(n.word);
  auto value = ring.from_word(0), base = ring.from_word(Integer::base);
  for (u64 digit : e.digits(n)) value = ring.add(ring.multiply(value, base), ring.from_word(digit));
  return value;
}

// A polynomial from its exponents, row by row, and coefficients such as "-3/2".
Expression make_polynomial(std::vector<std::string> names, const std::vector<std::vector<u32>>& exponents,
                           const std::vector<std::string>& coefficients);

}  // namespace multiapart
