#include "modular/shared_denominator.hpp"

#include "common/word_field.hpp"

namespace multiapart {

namespace {

constexpr u64 trial_bound = 1 << 14;
constexpr size_t longest_factored = 16;  // limbs; primes are taken out one by one, and Euclid is quicker beyond
constexpr size_t uses_for_a_trial = 4;   // for each limb; so many runs of Euclid cost about as much
constexpr size_t most_primes = 64;       // that are remembered

using Odd = SharedDenominator::Odd;

Odd odd(u64 n) { return {n, inverse_of_odd(n), ~u64{0} / n}; }

const std::vector<Odd>& odd_primes() {
  static const std::vector<Odd> primes = [] {
    std::vector<Odd> found;
    std::vector<bool> composite(trial_bound);
    for (u32 n = 3; n < trial_bound; n += 2) {
      if (composite[n]) continue;
      found.push_back(odd(n));
      for (u32 multiple = n * n; multiple < trial_bound; multiple += n) composite[multiple] = true;
    }
    return found;
  }();
  return primes;
}

// Division from the low end (Jebelean), which needs only products. What remains is the remainder times a unit modulo
// the divisor, and the quotient is of use only if that is zero.
template <bool with_quotient>
[[gnu::always_inline]] inline u64 divide(Natural& n, const Odd& divisor) {
  u64 carry = 0;
  for (u64& limb : n.limbs) {
    const u64 digit = (limb - carry) * divisor.inverse;
    carry = u64(u128{digit} * divisor.value >> 64) + (limb < carry);
    if (with_quotient) limb = digit;
  }
  if (with_quotient) n.trim();
  return carry;
}

// Divides by a prime as often as it goes, and returns how often that was.
u32 remove(Natural& n, const Odd& prime) {
  u32 count = 0;
  for (; !divide<false>(n, prime); count++) divide<true>(n, prime);
  return count;
}

}  // namespace

void SharedDenominator::assign(const Natural& value) { value_.assign(value), state_ = given; }

void SharedDenominator::take_out_known_primes() {
  state_ = divided, rough_.assign(value_), twos_ = 0, words_.clear(), powers_.clear();
  if (value_.limbs.size() > longest_factored) return;
  if (primes_.size() > most_primes) primes_.clear();
  rough_.shift_down(twos_ = rough_.twos());
  for (const Odd& prime : primes_) take_out(prime);
}

void SharedDenominator::look_for_primes() {
  state_ = searched, uses_ = 0;
  for (const Odd& prime : odd_primes()) {
    const u64 low = rough_.limbs[0];
    if (rough_.limbs.size() == 1 && low < prime.value * prime.value) break;
    if (rough_.limbs.size() == 1 ? low * prime.inverse <= prime.most : !divide<false>(rough_, prime))
      take_out(primes_.emplace_back(prime));
  }
  take_out_if_prime(rough_);
}

void SharedDenominator::take_out_if_prime(const Natural& factor) {
  if (const u64 n = factor.limbs[0]; factor.limbs.size() == 1 && n > 1 && n < trial_bound * trial_bound)
    take_out(primes_.emplace_back(odd(n)));
}

void SharedDenominator::take_out(const Odd& prime) {
  for (u32 k = remove(rough_, prime); k; k--) {
    if (words_.empty() || words_.back().product.value > prime.most) words_.push_back({{1, 1}, powers_.size(), 0});
    Word& word = words_.back();
    if (!word.count || powers_.back().prime.value != prime.value) powers_.push_back({prime, 0}), word.count++;
    word.product.value *= prime.value, word.product.inverse *= prime.inverse, powers_.back().exponent++;
  }
}

void SharedDenominator::cancel(Natural& numerator, Natural& denominator) {
  INVARIANT(!numerator.is_zero());
  if (state_ == given) take_out_known_primes();
  if (state_ == divided && !rough_.is_one() && value_.limbs.size() <= longest_factored &&
      ++uses_ >= uses_for_a_trial * rough_.limbs.size())
    look_for_primes();
  denominator.assign(value_);
  if (const size_t twos = std::min(twos_, numerator.twos())) numerator.shift_down(twos), denominator.shift_down(twos);
  for (const auto& [product, first, count] : words_) {
    const u64 remainder = divide<false>(numerator, product);
    Odd common{1, 1};
    for (const auto& [prime, exponent] : std::span(powers_).subspan(first, count))
      for (u64 rest = remainder, k = exponent; k && (rest *= prime.inverse) <= prime.most; k--)
        common.value *= prime.value, common.inverse *= prime.inverse;
    if (common.value > 1) divide<true>(numerator, common), divide<true>(denominator, common);
  }
  if (rough_.is_one()) return;
  euclid_.run(numerator, rough_, ~size_t{0}, false);
  if (euclid_.r0.is_one()) return;
  for (Natural* n : {&numerator, &denominator}) n->divide(euclid_.r0, scratch_), std::swap(*n, scratch_);
  if (state_ == searched) take_out_if_prime(euclid_.r0);
}

}  // namespace multiapart
