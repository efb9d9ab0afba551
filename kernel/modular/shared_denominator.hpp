// A denominator that many numbers share, with its small primes known, so that they cancel without Euclid's algorithm.
#pragma once

#include <vector>

#include "common/natural.hpp"

namespace multiapart {

// Invariant: the value is the rough part times the powers.
class SharedDenominator {
 public:
  const Natural& value() const { return value_; }
  void assign(const Natural& value);

  // Puts numerator / value in lowest terms.
  void cancel(Natural& numerator, Natural& denominator);

 private:
  struct Power {
    u64 prime, inverse;  // modulo 2^64; the prime is odd
    u32 exponent;        // which is 0 for one that earlier values had
  };

  void factor();

  Natural value_{1}, rough_{1};
  size_t uses_ = 0;       // since new primes were last looked for
  bool factored_ = true;  // it is done only when it is needed
  size_t twos_ = 0;
  std::vector<Power> powers_;
  Natural scratch_;
  Euclid euclid_;
};

}  // namespace multiapart
