// Natural numbers of any size, with just what lifting needs. They are here so that building needs only a compiler.
#pragma once

#include "common/plain_vector.hpp"

namespace multiapart {

class Natural {
 public:
  Natural() = default;
  explicit Natural(u128 value) { assign(value); }

  void assign(u128 value) {
    u64* const out = (limbs.clear(), limbs.room(2));
    out[0] = u64(value), out[1] = u64(value >> 64), limbs.end_at(out + (value >> 64 ? 2 : value != 0));
  }
  void assign(const Natural& o) { limbs.clear(), limbs.append(o.limbs); }  // another one, in this one's memory
  bool is_zero() const { return limbs.empty(); }
  bool is_one() const { return limbs.size() == 1 && limbs[0] == 1; }
  size_t bits() const { return is_zero() ? 0 : 64 * limbs.size() - size_t(__builtin_clzll(limbs.back())); }
  u64 word_at(size_t bit) const;  // the 64 bits from this one up
  size_t twos() const;            // how often 2 divides it; it must not be zero
  bool operator<(const Natural& o) const;

  void add_product(const Natural& a, const Natural& b);
  void subtract(const Natural& b);                   // which is not greater
  void divide(const Natural& b, Natural& quotient);  // leaves the remainder here
  u64 divide(u64 b);                                 // leaves the quotient here, and returns the remainder
  void shift_down(size_t bits);
  size_t most_digits() const { return 20 * limbs.size() + 20; }
  char* write(char* out) const;  // which must have room for those. Returns the end
  void trim() {
    while (!limbs.empty() && !limbs.back()) limbs.pop_back();
  }

  PlainVector<u64> limbs;  // the least significant first; the last is not zero
};

// Euclid's algorithm with Lehmer's shortcut. It keeps r1 = t1 * b or its negative, modulo a, as `negative` says.
class Euclid {
 public:
  // Runs until the next quotient would have more than `gap` bits, or to the end; only then returns false.
  bool run(const Natural& a, const Natural& b, size_t gap, bool cofactors);

  Natural r0, r1, t0, t1;
  bool negative = false;

 private:
  bool lehmer_step(size_t gap, bool cofactors);
  Natural quotient_;
  Pace pace_;
};

}  // namespace multiapart
