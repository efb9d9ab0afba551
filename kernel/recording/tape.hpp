// A reduction as straight-line arithmetic, which holds for all primes at which none of its divisors vanishes.
#pragma once

#include <array>

#include "common/monomials.hpp"
#include "reduction/zero_divisors.hpp"

namespace multiapart {

// Values stand in slots: 0, 1, -1, and the inputs; further slots are used again and again.
struct Tape {
  static constexpr u32 zero = 0, one = 1, minus_one = 2, constants = 3;
  static constexpr u32 lookahead = 24;  // products at the end that belong to no step, so that a player may read ahead
  enum Kind : u32 { sum, negated_sum, inverse };  // of the next so many products; or of the next one's first factor
  struct Step {
    u32 slot, products : 30;
    Kind kind : 2;
  };
  struct Product {
    u32 a, b;
  };

  PlainVector<Step> steps;
  PlainVector<Product> products;
  std::vector<u32> outputs;
  u32 slots = constants;
};

// A Table of solver.hpp without its values.
struct Shape {
  u32 width = 1;
  PlainVector<u32> q, exponents;
  bool operator==(const Shape&) const = default;
};

struct Script {
  std::array<u32, 2> primes;
  const BlockOrder& order;
  u32 variables;
  Verdicts zero_divisors;
  const std::vector<Shape>&denominators, &inputs;
  const std::vector<std::array<u32, 2>>& values;  // of both, in turn
  bool greatest_first, rough;
};

// Reduces the inputs, whose q's are in `inverses`, where those of the outputs go too. Monomials must fit in one word.
// Throws OutOfWork beyond so many products.
Tape record(const Script& script, size_t most, Monomials& inverses, std::vector<Shape>& outputs);

}  // namespace multiapart
