// A denominator that many numbers share, with its small primes known, so that they cancel without Euclid's algorithm.
#pragma once

#include <vector>

#include "common/natural.hpp"

namespace multiapart {

// Invariant: once it is divided, the value is the rough part times the twos and the words, and they are coprime.
class SharedDenominator {
 public:
  struct Odd {
    u64 value, inverse;  // modulo 2^64
    u64 most = 0;  // of a prime: the greatest quotient of a word. Just its multiples, times the inverse, are no more
  };

  const Natural& value() const { return value_; }
  void assign(const Natural& value);

  // Puts numerator / value in lowest terms.
  void cancel(Natural& numerator, Natural& denominator);

 private:
  struct Power {
    Odd prime;
    u32 exponent;
  };
  struct Word {
    Odd product;  // of so many powers
    size_t first, count;
  };

  void take_out(const Odd& prime);
  void take_out_if_prime(const Natural& factor);  // of the rough part, after a search
  void take_out_known_primes();
  void look_for_primes();

  Natural value_{1}, rough_{1};
  enum { given, divided, searched } state_ = searched;  // the steps are taken only when they pay
  size_t uses_ = 0;                                     // of Euclid's algorithm, since new primes were last looked for
  size_t twos_ = 0;
  std::vector<Odd> primes_;  // also of earlier values
  std::vector<Power> powers_;
  std::vector<Word> words_;
  Natural scratch_;
  Euclid euclid_;
};

}  // namespace multiapart
