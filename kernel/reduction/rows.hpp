// Arithmetic on a row of coefficients. With AVX2, the field of four primes takes two in each vector.
//   reduce_row: sets the sums to zero, and returns whether any value is not zero.
//   negate_row: into another row.
#pragma once

#include "reduction/arithmetic.hpp"

namespace multiapart::ARITHMETIC {

#if defined(__AVX2__) && !defined(MULTIAPART_RECORDING) && !defined(MULTIAPART_SEVERAL)
constexpr bool has_quick_rows = true;

LANEWISE __m128i single(const void* lanes) { return _mm_loadu_si128(static_cast<const __m128i*>(lanes)); }

LANEWISE bool reduce_row(const Field& field, Wide* sums, Residue* out, size_t width) {
  const Wide p{_mm256_broadcastsi128_si256(single(&field.primes()))};
  auto high_halves = [&](size_t j) __attribute__((always_inline)) {
    return _mm256_castsi256_ps(field.cleared(std::exchange(sums[j], Wide{})).v);
  };
  auto folded = [&](__m256 a, __m256 b) __attribute__((always_inline)) {
    return fold({_mm256_permute4x64_epi64(_mm256_castps_si256(_mm256_shuffle_ps(a, b, 0xDD)), 0xD8)}, p).v;
  };
  __m256i any = _mm256_setzero_si256();
  for (size_t j = 0; j + 1 < width; j += 2) {
    const __m256i two = folded(high_halves(j), high_halves(j + 1));
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(out + j), two), any |= two;
  }
  if (width % 2) {
    const __m256 last = high_halves(width - 1);
    const __m256i twice = folded(last, last);
    _mm_store_si128(reinterpret_cast<__m128i*>(out + width - 1), _mm256_castsi256_si128(twice)), any |= twice;
  }
  return !_mm256_testz_si256(any, any);
}

LANEWISE void negate_row(const Field& field, const Residue* values, Residue* out, size_t width) {
  const Wide p{_mm256_broadcastsi128_si256(single(&field.primes()))};
  auto negated = [&](__m256i a) __attribute__((always_inline)) { return fold({_mm256_sub_epi32(p.v, a)}, p).v; };
  for (size_t j = 0; j + 1 < width; j += 2)
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(out + j),
                        negated(_mm256_loadu_si256(reinterpret_cast<const __m256i*>(values + j))));
  if (width % 2)
    _mm_store_si128(reinterpret_cast<__m128i*>(out + width - 1),
                    _mm256_castsi256_si128(negated(_mm256_castsi128_si256(single(values + width - 1)))));
}
#else
constexpr bool has_quick_rows = false;

[[gnu::always_inline]] inline bool reduce_row(const Field& field, Wide* sums, Residue* out, size_t width) {
  Residue any;
  for (size_t j = 0; j < width; j++) any |= out[j] = field.reduce(std::exchange(sums[j], Wide{}));
  return !any.is_zero();
}

[[gnu::always_inline]] inline void negate_row(const Field& field, const Residue* values, Residue* out, size_t width) {
  for (size_t j = 0; j < width; j++) out[j] = field.negate(values[j]);
}
#endif

}  // namespace multiapart::ARITHMETIC
