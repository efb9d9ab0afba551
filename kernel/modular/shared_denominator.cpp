#include "modular/shared_denominator.hpp"

#include <bit>

namespace multiapart {

namespace {

constexpr u32 trial_bound = 1 << 12;
constexpr size_t longest_factored = 16;  // limbs; primes are taken out one by one, and Euclid is quicker beyond
constexpr size_t longest_tried = 4;      // of a rest with unknown primes
constexpr size_t uses_for_a_trial = 24;  // which costs as much as they do
constexpr size_t most_primes = 64;       // that are remembered

constexpr u64 inverse_of_odd(u64 n) {
  u64 inverse = n;
  for (int step = 0; step < 5; step++) inverse *= 2 - n * inverse;  // Newton: 3 right bits become 96
  return inverse;
}

struct Trial {
  u64 prime, inverse;
};

const std::vector<Trial>& odd_primes() {
  static const std::vector<Trial> primes = [] {
    std::vector<Trial> found;
    std::vector<bool> composite(trial_bound);
    for (u32 n = 3; n < trial_bound; n += 2) {
      if (composite[n]) continue;
      found.push_back({n, inverse_of_odd(n)});
      for (u32 multiple = n * n; multiple < trial_bound; multiple += n) composite[multiple] = true;
    }
    return found;
  }();
  return primes;
}

// Division from the low end (Jebelean), which needs only products. It returns whether nothing remains, and only then
// is the quotient of any use.
template <bool with_quotient>
[[gnu::always_inline]] inline bool divide_exactly(Natural& n, u64 odd, u64 inverse) {
  u64 carry = 0;
  for (u64& limb : n.limbs) {
    const u64 digit = (limb - carry) * inverse;
    carry = u64(u128{digit} * odd >> 64) + (limb < carry);
    if (with_quotient) limb = digit;
  }
  if (with_quotient) n.trim();
  return !carry;
}

// Divides by a prime as often as it goes, but at most so often, and returns how often that was.
[[gnu::always_inline]] inline u32 remove(Natural& n, u64 prime, u64 inverse, u32 most) {
  u32 count = 0;
  for (; count < most && divide_exactly<false>(n, prime, inverse); count++) divide_exactly<true>(n, prime, inverse);
  return count;
}

}  // namespace

void SharedDenominator::assign(const Natural& value) { value_.assign(value), factored_ = false; }

void SharedDenominator::factor() {
  factored_ = true, rough_.assign(value_), twos_ = 0;
  if (value_.limbs.size() > longest_factored) return powers_.clear();
  rough_.shift_down(twos_ = rough_.twos());
  for (Power& p : powers_) p.exponent = remove(rough_, p.prime, p.inverse, none);
  if (powers_.size() > most_primes) std::erase_if(powers_, [](const Power& p) { return !p.exponent; });
  if (rough_.limbs.size() > longest_tried || uses_ < uses_for_a_trial) return;
  uses_ = 0;
  for (const auto [prime, inverse] : odd_primes()) {
    if (rough_.limbs.size() == 1 && rough_.limbs[0] < prime * prime) break;
    if (const u32 exponent = remove(rough_, prime, inverse, none)) powers_.push_back({prime, inverse, exponent});
  }
  if (const u64 rest = rough_.limbs[0]; rough_.limbs.size() == 1 && rest > 1 && rest < trial_bound * trial_bound)
    powers_.push_back({rest, inverse_of_odd(rest), 1}), rough_.assign(1);
}

void SharedDenominator::cancel(Natural& numerator, Natural& denominator) {
  INVARIANT(!numerator.is_zero());
  if (uses_++; !factored_) factor();
  denominator.assign(value_);
  if (const size_t twos = std::min(twos_, numerator.twos())) numerator.shift_down(twos), denominator.shift_down(twos);
  for (const auto [prime, inverse, exponent] : powers_)
    for (u32 k = remove(numerator, prime, inverse, exponent); k; k--) divide_exactly<true>(denominator, prime, inverse);
  if (rough_.is_one()) return;
  euclid_.run(numerator, rough_, ~size_t{0}, false);
  if (euclid_.r0.is_one()) return;
  for (Natural* n : {&numerator, &denominator}) n->divide(euclid_.r0, scratch_), std::swap(*n, scratch_);
}

}  // namespace multiapart
