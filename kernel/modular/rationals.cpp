#include "modular/rationals.hpp"

#include <numeric>
#include <utility>

namespace multiapart {

namespace {

constexpr size_t few_batches = 6;
constexpr size_t short_margin = 24;  // bits; with more than one batch, twice that

void append_ratio(PlainVector<char>& out, bool negative, const Natural& numerator, const Natural& denominator) {
  char* end = out.room(numerator.most_digits() + denominator.most_digits() + 2);
  *end = '-', end = numerator.write(end + negative);
  if (!denominator.is_one()) *end = '/', end = denominator.write(end + 1);
  out.end_at(end);
}

}  // namespace

u128 Rationals::Batch::combine(const Residue& residue) const {
  const Lanes digits = field.multiply(residue, inverses).lane;
  u128 sum = 0;
  for (int i = 0; i < lanes; i++) sum += cofactors[i] * digits[i];
  sum = std::min(sum, sum - 2 * modulus);
  return std::min(sum, sum - modulus);
}

std::pair<u128, bool> Rationals::Batch::nearest_integer(const Residue& residue) const {
  const Lanes digits = field.to_lanes(residue), others = field.negate({digits}).lane;
  const bool is_negative = others[0] < digits[0];
  const Lanes& small = is_negative ? others : digits;
  if (small == Lanes{small[0], small[0], small[0], small[0]}) return {small[0], is_negative};
  const u128 whole = combine(residue);
  return {std::min(whole, modulus - whole), whole > modulus / 2};
}

Residue Rationals::Batch::residue_of(const Natural& n) const {
  Residue out;
  for (size_t end = n.limbs.size(), begin; end; end = begin) {  // Horner's scheme, eight limbs at a time
    begin = (end - 1) / 8 * 8;
    Wide sum = low_product(widen(out), widen(weights[15]));
    for (size_t i = begin; i < end; i++) {
      field.add_multiple(sum, u32(n.limbs[i]), widen(weights[2 * (i - begin)]));
      field.add_multiple(sum, u32(n.limbs[i] >> 32), widen(weights[2 * (i - begin) + 1]));
    }
    out = field.reduce(sum);
  }
  return out;
}

void Rationals::add_batch(const Field& field) {
  const Lanes& p = field.primes();
  Batch batch{field, u128{u64{p[0]} * p[1]} * (u64{p[2]} * p[3]), modulus_};
  Lanes own;
  for (int i = 0; i < lanes; i++) own[i] = u32((batch.cofactors[i] = batch.modulus / p[i]) % p[i]);
  batch.inverses = {field.to_lanes(field.inverse(field.from_lanes(own)))};
  const Residue half_word = field.from_word(u64{1} << 32);
  for (size_t i = 0; i < batch.weights.size(); i++)
    batch.weights[i] = i ? field.multiply(batch.weights[i - 1], half_word) : half_word;
  batch.inverse_of_before = field.inverse(batch.residue_of(modulus_));
  modulus_.assign(0);
  modulus_.add_product(batch.before, Natural(batch.modulus));
  batches_.push_back(std::move(batch));
  carry(Natural(1));
}

void Rationals::carry(const Natural& denominator) {
  carried_.assign(denominator);
  for (Batch& batch : batches_) batch.carried = batch.residue_of(denominator);
}

bool Rationals::append(std::span<const Residue> residues, PlainVector<char>& out) {
  INVARIANT(residues.size() == batches_.size() && !carried_.value().is_zero());
  if (append_usual(residues, out)) return true;
  return batches_.size() == 1 ? append_short(residues[0], out) : append_long(residues, out);
}

// The carried denominator times the number is an integer of the size of two primes, which all others confirm.
bool Rationals::append_usual(std::span<const Residue> residues, PlainVector<char>& out) {
  if (carried_.value().limbs.size() > 1) return false;
  const Batch& first = batches_[0];
  const auto [top_size, negative] = first.nearest_integer(first.field.multiply(residues[0], first.carried));
  if (top_size > u64{first.field.primes()[0]} * first.field.primes()[1] / 2) return false;
  u64 top = u64(top_size);
  for (size_t i = 1; i < batches_.size(); i++) {
    const Field& field = batches_[i].field;
    Residue wanted = field.multiply(residues[i], batches_[i].carried);
    if (field.from_word(top) != (negative ? field.negate(wanted) : wanted)) return false;
  }
  u64 bottom = carried_.value().limbs[0];
  const int twos = std::countr_zero(top | bottom);
  top >>= twos, bottom >>= twos;
  if (const u64 odd = bottom >> std::countr_zero(bottom); odd > 1) {
    const u64 common = std::gcd(top % odd, odd);
    top /= common, bottom /= common;
  }
  char* end = out.room(42);
  *end = '-', end = write_decimal(end + negative, top);
  if (bottom > 1) *end = '/', end = write_decimal(end + 1, bottom);
  out.end_at(end);
  return true;
}

// Euclid's algorithm in machine words.
bool Rationals::append_short(const Residue& residue, PlainVector<char>& out) {
  u128 r0 = batches_[0].modulus, top = batches_[0].combine(residue), t0 = 0, bottom = 1;
  bool negative = false;
  for (; top > r0 >> short_margin; negative = !negative) {
    u128 q = r0 / top;
    r0 = std::exchange(top, r0 - q * top), t0 = std::exchange(bottom, t0 + q * bottom);
  }
  if (!top) return false;
  if (u64 carried = carried_.value().limbs[0]; !(bottom >> 40)) {
    u128 both = bottom * (carried / std::gcd(carried, u64(bottom)));
    scratch_.assign(both >> 40 ? bottom : both);
    carry(scratch_);
  }
  numerator_.assign(top), denominator_.assign(bottom);
  append_ratio(out, negative, numerator_, denominator_);
  return true;
}

// Of the value modulo this. Times the carried denominator it is mostly an integer.
bool Rationals::to_fraction(const Natural& modulus) {
  auto is_short = [&](const Natural& n) { return !n.is_zero() && n.bits() + 2 * short_margin < modulus.bits(); };
  if ((negative_ = !is_short(value_))) numerator_.assign(modulus), numerator_.subtract(value_);
  if (!negative_) std::swap(numerator_, value_);
  if (is_short(numerator_)) return denominator_.assign(1), true;
  if (!euclid_.run(modulus, value_, 2 * short_margin, true)) return false;
  negative_ = euclid_.negative;
  std::swap(numerator_, euclid_.r1), std::swap(denominator_, euclid_.t1);
  return true;
}

// From the first so many batches. The next one, if there is one, has to agree.
bool Rationals::reconstruct(std::span<const Residue> residues, size_t count, bool times_carried) {
  auto wanted = [&](size_t i) {
    return times_carried ? batches_[i].field.multiply(residues[i], batches_[i].carried) : residues[i];
  };
  value_.assign(batches_[0].combine(wanted(0)));
  for (size_t i = 1; i < count; i++) {
    const Batch& b = batches_[i];
    scratch_.assign(
        b.combine(b.field.multiply(b.field.subtract(wanted(i), b.residue_of(value_)), b.inverse_of_before)));
    value_.add_product(b.before, scratch_);
  }
  const bool all = count == batches_.size();
  if (!to_fraction(all ? modulus_ : batches_[count].before)) return false;
  if (all) return true;
  const Batch& b = batches_[count];
  const Residue top = b.residue_of(numerator_);
  return b.field.multiply(wanted(count), b.residue_of(denominator_)) == (negative_ ? b.field.negate(top) : top);
}

// The time grows with the square of the batches, and most numbers need far fewer than the longest.
bool Rationals::append_long(std::span<const Residue> residues, PlainVector<char>& out) {
  bool with_carried = false;
  for (size_t count = std::max<size_t>(2, usual_ * 3 / 4);; count *= 2) {
    if (3 * count > 2 * batches_.size() || batches_.size() <= few_batches) count = batches_.size();
    usual_ = count;
    if ((with_carried = !carried_.value().is_one() && reconstruct(residues, count, true))) break;
    if (reconstruct(residues, count, false)) break;
    if (count == batches_.size()) return false;
  }
  if (!with_carried) {
    carry(denominator_);
  } else {
    if (!denominator_.is_one()) value_.assign(0), value_.add_product(denominator_, carried_.value()), carry(value_);
    carried_.cancel(numerator_, denominator_);
  }
  append_ratio(out, negative_, numerator_, denominator_);
  return true;
}

}  // namespace multiapart
