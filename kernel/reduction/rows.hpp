// Arithmetic on a row of coefficients. With AVX2, each vector takes two batches of four residues.
//   reduce_row: sets the sums to zero, and returns whether any value is not zero.
//   negate_row: into another row.
#pragma once

#include "reduction/arithmetic.hpp"

namespace multiapart::ARITHMETIC {

#if defined(__AVX2__) && !defined(MULTIAPART_RECORDING)
using BatchField = multiapart::Field;
using BatchResidue = multiapart::Residue;
using BatchWide = multiapart::Wide;

// Calls two(field, field, in, out) for neighbours in a row, and one(field, in, out) for those that are left.
#ifdef MULTIAPART_SEVERAL
constexpr bool has_fixed_sweeps = false;  // a sweep for each width would be long, and seldom used

LANEWISE void in_pairs(const Field& field, auto* in, Residue* out, size_t width, auto two, auto one) {
  static_assert(batches == 3);
  for (size_t j = 0; j < width; j++)
    two(field.of(0), field.of(1), &in[j].of[0], &out[j].of[0]), one(field.of(2), &in[j].of[2], &out[j].of[2]);
}
#else
constexpr bool has_fixed_sweeps = true;

LANEWISE void in_pairs(const Field& field, auto* in, Residue* out, size_t width, auto two, auto one) {
  for (size_t j = 0; j + 1 < width; j += 2) two(field, field, in + j, out + j);
  if (width % 2) one(field, in + width - 1, out + width - 1);
}
#endif

LANEWISE __m128i single(const void* lanes) { return _mm_loadu_si128(static_cast<const __m128i*>(lanes)); }
LANEWISE void store(BatchResidue* out, __m128i one) { _mm_store_si128(reinterpret_cast<__m128i*>(out), one); }
LANEWISE void store(BatchResidue* out, __m256i two) { _mm256_storeu_si256(reinterpret_cast<__m256i*>(out), two); }
LANEWISE BatchWide primes_of(const BatchField& a, const BatchField& b) {
  return {_mm256_set_m128i(single(&b.primes()), single(&a.primes()))};
}

LANEWISE bool reduce_row(const Field& field, Wide* sums, Residue* values, size_t width) {
  __m256i any = _mm256_setzero_si256();
  auto high_halves = [](const BatchField& f, BatchWide& sum) __attribute__((always_inline)) {
    return _mm256_castsi256_ps(f.cleared(std::exchange(sum, BatchWide{})).v);
  };
  auto folded = [&](__m256 a, __m256 b, BatchWide p) __attribute__((always_inline)) {
    const __m256i both = _mm256_permute4x64_epi64(_mm256_castps_si256(_mm256_shuffle_ps(a, b, 0xDD)), 0xD8);
    const __m256i reduced = fold({both}, p).v;
    return any |= reduced, reduced;
  };
  auto two = [&](const BatchField& f, const BatchField& g, BatchWide* in, BatchResidue* out)
                 __attribute__((always_inline)) {
                   store(out, folded(high_halves(f, in[0]), high_halves(g, in[1]), primes_of(f, g)));
                 };
  auto one = [&](const BatchField& f, BatchWide* in, BatchResidue* out) __attribute__((always_inline)) {
    const __m256 last = high_halves(f, *in);
    store(out, _mm256_castsi256_si128(folded(last, last, primes_of(f, f))));
  };
  in_pairs(field, sums, values, width, two, one);
  return !_mm256_testz_si256(any, any);
}

LANEWISE void negate_row(const Field& field, const Residue* values, Residue* negated, size_t width) {
  auto minus = [](__m256i a, BatchWide p)
                   __attribute__((always_inline)) { return fold({_mm256_sub_epi32(p.v, a)}, p).v; };
  auto two = [&](const BatchField& f, const BatchField& g, const BatchResidue* in, BatchResidue* out)
                 __attribute__((always_inline)) {
                   store(out, minus(_mm256_loadu_si256(reinterpret_cast<const __m256i*>(in)), primes_of(f, g)));
                 };
  auto one = [&](const BatchField& f, const BatchResidue* in, BatchResidue* out) __attribute__((always_inline)) {
    store(out, _mm256_castsi256_si128(minus(_mm256_castsi128_si256(single(in)), primes_of(f, f))));
  };
  in_pairs(field, values, negated, width, two, one);
}
#else
constexpr bool has_fixed_sweeps = false;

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
