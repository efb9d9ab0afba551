// Monomials in the variables, packed into W words so that addition multiplies them.
#pragma once

#include <array>
#include <vector>

#include "common/containers.hpp"

#ifdef __AVX2__
#include <immintrin.h>
#endif

namespace multiapart {

// A degree has outgrown the packing. The computation starts again with more words.
struct PackingOverflow {};
// Rough rewritings have swollen. The computation starts again, and puts them in normal form.
struct Swollen {};

template <int W>
struct Packed {
  std::array<u64, W> word{};

  bool operator==(const Packed& o) const {
    for (int i = 0; i < W; i++)
      if (word[i] != o.word[i]) return false;
    return true;
  }
  bool operator<(const Packed& o) const {
    for (int i = 0; i + 1 < W; i++)
      if (word[i] != o.word[i]) return word[i] < o.word[i];
    return word[W - 1] < o.word[W - 1];
  }
  Packed operator+(Packed o) const {
    for (int i = 0; i < W; i++) o.word[i] += word[i];
    return o;
  }
  Packed operator-(Packed o) const {
    for (int i = 0; i < W; i++) o.word[i] = word[i] - o.word[i];
    return o;
  }
};

template <int W>
u64 hash_of(const Packed<W>& x) {
  u64 hash = 0;
  for (u64 word : x.word) hash = hash_of(hash + word);
  return hash;
}

// Some monomials, padded with anything to a multiple of `stride`, and the guard bits of their packing.
template <int W>
struct Divisors {
  using X = Packed<W>;
  static constexpr u32 stride = 8;

  const X* monomials;
  u32 count;
  X guard;

  static bool divides(const X& a, const X& b, const X& guard) {
    for (int i = 0; i < W; i++)
      if (~((b.word[i] | guard.word[i]) - a.word[i]) & guard.word[i]) return false;
    return true;
  }

  // Or none.
  [[gnu::always_inline]] u32 first_divisor(const X& x) const {
#ifdef __AVX2__
    if constexpr (W == 1) {
      const __m256i guards = _mm256_set1_epi64x(i64(guard.word[0])), top = _mm256_set1_epi64x(i64(x.word[0])) | guards;
      auto four = [&](const X* own) {
        const __m256i leads = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(own));
        const __m256i borrowed = ~_mm256_sub_epi64(top, leads) & guards;
        return u32(_mm256_movemask_pd(_mm256_castsi256_pd(borrowed == _mm256_setzero_si256())));
      };
      for (size_t first = 0; first < count; first += stride)
        if (const u32 found = four(monomials + first) | four(monomials + first + 4) << 4)
          return first += u32(std::countr_zero(found)), first < count ? u32(first) : none;
      return none;
    }
#endif
    for (u32 i = 0; i < count; i++)
      if (divides(monomials[i], x, guard)) return i;
    return none;
  }
};

// The bits of one field when the degree and this many exponents share the words; 0 if they do not fit.
constexpr u32 field_width(u32 words, u32 variables) { return std::min<u32>(32, 64 / (variables / words + 1)); }

// Fields from the most significant: total degree, last exponent, ..., first exponent. The top bit of each is a
// guard that stays clear, so the sum of two monomials never carries and check() can look at it afterwards.
template <int W>
class Packing {
 public:
  using X = Packed<W>;

  explicit Packing(u32 variables) : width_(field_width(W, variables)), places_(variables) {
    if (width_ < 2) throw PackingOverflow();
    mask_ = (u64{1} << width_) - 1;
    guard_.word[0] = u64{1} << 63;
    for (u32 i = 0, per_word = 64 / width_; i < variables; i++) {
      u32 field = variables - i;
      Place at = places_[i] = {field / per_word, 64 - width_ * (field % per_word + 1)};
      guard_.word[at.word] |= u64{1} << (at.shift + width_ - 1);
      exponents_.word[at.word] |= mask_ << at.shift;
    }
  }

  u32 variables() const { return static_cast<u32>(places_.size()); }
  u32 degree(const X& x) const { return static_cast<u32>(x.word[0] >> (64 - width_)); }
  u32 exponent(const X& x, u32 i) const {
    return static_cast<u32>(x.word[places_[i].word] >> places_[i].shift & mask_);
  }
  static void check(const X& x) {
    if (x.word[0] >> 63) throw PackingOverflow();
  }
  void check(u64 degree) const {
    if (degree > mask_ / 2) throw PackingOverflow();
  }

  template <class F>
  X pack(F exponent_of) const {
    X x;
    u64 total = 0;
    for (u32 i = 0; i < variables(); i++) {
      u64 e = exponent_of(i);
      total += e;
      x.word[places_[i].word] |= e << places_[i].shift;
    }
    check(total);
    x.word[0] |= total << (64 - width_);
    return x;
  }
  X lcm(const X& a, const X& b) const {
    return pack([&](u32 i) { return std::max(exponent(a, i), exponent(b, i)); });
  }
  bool are_coprime(const X& a, const X& b) const {
    for (int i = 0; i < W; i++) {  // adding all ones but the guard carries into the guard of each field that is not 0
      const u64 guards = guard_.word[i] & exponents_.word[i], ones = exponents_.word[i] ^ guards;
      if (((a.word[i] & ones) + ones) & ((b.word[i] & ones) + ones) & guards) return false;
    }
    return true;
  }
  bool divides(const X& a, const X& b) const { return Divisors<W>::divides(a, b, guard_); }
  Divisors<W> divisors(const X* monomials, u32 count) const { return {monomials, count, guard_}; }
  // Keys compare as their monomials do in degrevlex.
  X key(X x) const {
    for (int i = 0; i < W; i++) x.word[i] ^= exponents_.word[i];
    return x;
  }

 private:
  struct Place {
    u32 word, shift;
  };
  u32 width_;
  u64 mask_;
  X guard_, exponents_;
  std::vector<Place> places_;
};

}  // namespace multiapart
