// Arithmetic modulo four odd primes below 2^31 at once, one in each lane, in Montgomery form (R = 2^32).
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <utility>

#include "common/word_field.hpp"

#ifdef __AVX2__
#include <immintrin.h>
#endif

namespace multiapart {

constexpr int lanes = 4;
using Lanes = std::array<u32, lanes>;

// A field element as it is stored. Invariant: each lane is below its prime.
struct alignas(16) Residue {
  Lanes lane{};
  bool operator==(const Residue&) const = default;
  void operator|=(const Residue& o) {  // which is zero only if both are
    for (int i = 0; i < lanes; i++) lane[i] |= o.lane[i];
  }
  bool is_zero() const {
    u64 halves[2];
    std::memcpy(halves, lane.data(), sizeof halves);
    return !(halves[0] | halves[1]);
  }
  bool has_zero() const { return std::ranges::count(lane, 0u); }  // in any lane
};

// The bindings are compiled once for both kernels. So a Wide has one layout, and no call ever passes one;
// nor may the linker give the fast kernel their slow copy of a function.
#define LANEWISE [[gnu::always_inline]] inline

// Wide has 64 bits in each lane: an operand of a product, or a sum of products that is not yet reduced.
#ifdef __AVX2__
struct alignas(32) Wide {
  __m256i v = _mm256_setzero_si256();
};
LANEWISE Wide widen(const Residue& a) {
  return {_mm256_cvtepu32_epi64(_mm_load_si128(reinterpret_cast<const __m128i*>(a.lane.data())))};
}
LANEWISE Residue narrow(Wide a) {
  Residue out;
  __m256i even = _mm256_permutevar8x32_epi32(a.v, _mm256_setr_epi32(0, 2, 4, 6, 0, 2, 4, 6));
  _mm_store_si128(reinterpret_cast<__m128i*>(out.lane.data()), _mm256_castsi256_si128(even));
  return out;
}
LANEWISE Wide operator+(Wide a, Wide b) { return {_mm256_add_epi64(a.v, b.v)}; }
LANEWISE Wide operator-(Wide a, Wide b) { return {_mm256_sub_epi64(a.v, b.v)}; }
LANEWISE Wide low_product(Wide a, Wide b) { return {_mm256_mul_epu32(a.v, b.v)}; }
LANEWISE Wide shift_down(Wide a) { return {_mm256_srli_epi64(a.v, 32)}; }
LANEWISE Wide shift_up(Wide a) { return {_mm256_slli_epi64(a.v, 32)}; }
// a - m where a >= m, else a. Either m < 2^32 and a < 2m, or the same holds for the high halves and m's low is 0.
LANEWISE Wide fold(Wide a, Wide m) { return {_mm256_min_epu32(a.v, _mm256_sub_epi32(a.v, m.v))}; }
#else
struct alignas(32) Wide {
  std::array<u64, lanes> v{};
};
template <class F>
LANEWISE Wide each_lane(F f) {
  return {{f(0), f(1), f(2), f(3)}};
}
LANEWISE Wide widen(const Residue& a) {
  return each_lane([&](int i) -> u64 { return a.lane[i]; });
}
LANEWISE Residue narrow(Wide a) { return {{u32(a.v[0]), u32(a.v[1]), u32(a.v[2]), u32(a.v[3])}}; }
LANEWISE Wide operator+(Wide a, Wide b) {
  return each_lane([&](int i) { return a.v[i] + b.v[i]; });
}
LANEWISE Wide operator-(Wide a, Wide b) {
  return each_lane([&](int i) { return a.v[i] - b.v[i]; });
}
LANEWISE Wide low_product(Wide a, Wide b) {
  return each_lane([&](int i) { return u64{u32(a.v[i])} * u32(b.v[i]); });
}
LANEWISE Wide shift_down(Wide a) {
  return each_lane([&](int i) { return a.v[i] >> 32; });
}
LANEWISE Wide shift_up(Wide a) {
  return each_lane([&](int i) { return a.v[i] << 32; });
}
LANEWISE Wide fold(Wide a, Wide m) {
  return each_lane([&](int i) { return std::min(a.v[i], a.v[i] - m.v[i]); });
}
#endif

// It never changes, so threads may share it.
class Field {
 public:
  using Value = Residue;

  explicit Field(const Lanes& primes) : primes_(primes) {
    Residue minus_inverse;
    for (int i = 0; i < lanes; i++) {
      const u32 p = primes[i];
      if (p < 3 || p % 2 == 0 || p >> 31) throw std::invalid_argument("the kernel needs odd primes below 2^31");
      minus_inverse.lane[i] = -u32(inverse_of_odd(p));
      one_.lane[i] = u32((u64{1} << 32) % p);
      r2_.lane[i] = u32((u64{one_.lane[i]} << 32) % p);
      r3_.lane[i] = u32((u64{r2_.lane[i]} << 32) % p);
    }
    p_ = widen({primes});
    p_high_ = shift_up(p_);
    minus_inverse_ = widen(minus_inverse);
  }

  const Lanes& primes() const { return primes_; }
  Residue one() const { return one_; }

  // A sum stays below p 2^32 and a product is below p 2^31, so neither this nor reduce() can overflow.
  LANEWISE void add_product(Wide& sum, Wide a, Wide b) const {
    INVARIANT(is_below(sum, 32) && is_below(a, 0) && is_below(b, 0));
    sum = folded(sum + low_product(a, b));
  }
  // Likewise with any 32 bits for a factor, since the two then add up to less than 2 p 2^32.
  LANEWISE void add_multiple(Wide& sum, u32 n, Wide b) const {
    sum = folded(sum + low_product(widen({{n, n, n, n}}), b));
  }
  LANEWISE Wide folded(Wide sum) const { return fold(sum, p_high_); }
  // Plus the multiple of p that makes its low half zero. The high half is then below 2p.
  LANEWISE Wide cleared(Wide sum) const {
    INVARIANT(is_below(sum, 32));
    return sum + low_product(low_product(sum, minus_inverse_), p_);
  }
  LANEWISE Wide reduce_wide(Wide sum) const { return fold(shift_down(cleared(sum)), p_); }
  LANEWISE Wide negate_wide(Wide a) const { return fold(p_ - a, p_); }
  LANEWISE Residue reduce(Wide sum) const { return narrow(reduce_wide(sum)); }

  LANEWISE Residue multiply(const Residue& a, const Residue& b) const {
    return reduce(low_product(widen(a), widen(b)));
  }
  LANEWISE Residue add(const Residue& a, const Residue& b) const { return narrow(fold(widen(a) + widen(b), p_)); }
  LANEWISE Residue negate(const Residue& a) const { return narrow(negate_wide(widen(a))); }
  LANEWISE Residue subtract(const Residue& a, const Residue& b) const { return add(a, negate(b)); }

  LANEWISE Residue power(Residue a, u64 n) const {
    if (!n) return one_;
    Residue out = a;
    for (int bit = int(std::bit_width(n)) - 1; bit--;)
      if (out = multiply(out, out); n >> bit & 1) out = multiply(out, a);
    return out;
  }

  Residue inverse(const Residue& a) const {
    if (a == one_ || a == negate(one_)) return a;
    struct Known {
      Lanes primes;
      Residue value, inverse;
    };
    thread_local std::array<Known, 256> cache{};  // most pivots are the same few small numbers
    Known& known = cache[u32(a.lane[0] * 0x9E3779B1u) >> 24];
    if (known.value == a && known.primes == primes_) return known.inverse;
    Residue out = a;
    invert<1>(this, &out);
    return known = {primes_, a, out}, out;
  }

  // One value in each of several fields, side by side. By Fermat, with the exponent p - 2 of each lane.
  template <size_t N>
  static void invert(const Field* fields, Residue* values) {
    using Vector [[gnu::vector_size(32)]] = u64;
    auto words = [](const Wide& a) { return std::bit_cast<Vector>(a); };
    Wide squares[N], powers[N];
    for (size_t n = 0; n < N; n++) {
      if (values[n].has_zero()) throw UnluckyPrime();
      squares[n] = widen(values[n]), powers[n] = widen(fields[n].one_);
    }
    for (int bit = 0; bit < 31; bit++)
      for (size_t n = 0; n < N; n++) {
        const Field& f = fields[n];
        const Vector mask = -((words(f.p_) - 2) >> bit & 1),
                     product = words(f.reduce_wide(low_product(powers[n], squares[n])));
        powers[n] = std::bit_cast<Wide>((product & mask) | (words(powers[n]) & ~mask));
        squares[n] = f.reduce_wide(low_product(squares[n], squares[n]));
      }
    for (size_t n = 0; n < N; n++) values[n] = narrow(powers[n]);
  }

  LANEWISE Residue from_lanes(const Lanes& values) const { return multiply({values}, r2_); }
  LANEWISE Residue from_word(u64 n) const {
    u32 low = u32(n), high = u32(n >> 32);
    Residue out = from_lanes({low, low, low, low});
    return high ? add(out, multiply({{high, high, high, high}}, r3_)) : out;
  }
  LANEWISE Lanes to_lanes(const Residue& a) const { return reduce(widen(a)).lane; }

 private:
  bool is_below(const Wide& a, int shift) const {  // p 2^shift, in each lane
    u64 words[lanes];
    std::memcpy(words, &a, sizeof words);
    for (int i = 0; i < lanes; i++)
      if (words[i] >> shift >= primes_[i]) return false;
    return true;
  }

  Wide p_, p_high_, minus_inverse_;
  Residue one_, r2_, r3_;
  Lanes primes_;
};

}  // namespace multiapart
