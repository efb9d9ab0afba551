// Montgomery arithmetic modulo one odd prime below 2^63, with R = 2^64. The reduction does not use it.
#pragma once

#include <algorithm>
#include <string_view>
#include <vector>

#include "common/support.hpp"

namespace multiapart {

constexpr u64 inverse_of_odd(u64 n) {  // modulo 2^64
  u64 inverse = n;
  for (int step = 0; step < 5; step++) inverse *= 2 - n * inverse;  // Newton: 3 right bits become 96
  return inverse;
}

class PrimeField {
 public:
  explicit PrimeField(u64 prime) : p_(prime), inverse_(inverse_of_odd(prime)) {
    if (prime % 2 == 0 || prime < 3 || prime >> 63) throw std::invalid_argument("the prime must be odd and below 2^63");
    one = -p_ % p_;
    r2_ = static_cast<u64>(u128{one} * one % p_);
  }

  u64 multiply(u64 a, u64 b) const {
    u128 product = u128{a} * b;
    u64 high = u64(product >> 64), correction = u64(u128{u64(product) * inverse_} * p_ >> 64);
    return high - correction + (high < correction ? p_ : 0);
  }
  u64 add(u64 a, u64 b) const { return std::min(a + b, a + b - p_); }
  u64 negate(u64 a) const { return a ? p_ - a : 0; }
  u64 power(u64 a, u64 n) const {
    u64 out = n & 1 ? a : one;
    while (n >>= 1) {
      a = multiply(a, a);
      if (n & 1) out = multiply(out, a);
    }
    return out;
  }
  u64 inverse(u64 a) const {
    if (!a) throw UnluckyPrime();
    return a == one ? a : power(a, p_ - 2);
  }

  u64 from_word(u64 n) const { return multiply(n, r2_); }
  u64 to_word(u64 a) const { return multiply(a, 1); }
  u64 from_digits(std::string_view digits) const {
    if (digits.size() <= 19) return from_word(read_decimal(digits));
    const u64 base = from_word(10'000'000'000'000'000);
    u64 value = 0;
    for (size_t n = (digits.size() - 1) % 16 + 1; !digits.empty(); digits.remove_prefix(n), n = 16)
      value = add(multiply(value, base), from_word(read_decimal(digits.substr(0, n))));
    return value;
  }
  std::vector<u64> from_words(std::vector<u64> words) const {
    for (u64& w : words) w = from_word(w);
    return words;
  }

  u64 one;

 private:
  u64 p_, inverse_, r2_;
};

}  // namespace multiapart
