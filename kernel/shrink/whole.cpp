#include "shrink/whole.hpp"

#include <numeric>

#include "common/lines.hpp"

namespace multiapart {

Whole Whole::signed_as(bool negative, Natural magnitude) {
  const i64 sign = negative ? -1 : 1;
  if (magnitude.bits() <= 62) return magnitude.is_zero() ? 0 : sign * i64(magnitude.limbs[0]);
  return {sign, std::make_shared<const Natural>(std::move(magnitude))};
}

Whole Whole::from_digits(std::string_view digits) {
  Natural value;
  for (Pace pace; !digits.empty(); pace.tick(value.limbs.size())) {
    u64 chunk = 0, scale = 1;
    for (int n = 0; n < 18 && !digits.empty(); n++, digits.remove_prefix(1))
      chunk = chunk * 10 + u64(digits[0] - '0'), scale *= 10;
    if (value.is_zero() && digits.empty()) return i64(chunk);
    Natural next(chunk);
    next.add_product(value, Natural(scale));
    value = std::move(next);
  }
  return signed_as(false, std::move(value));
}

u32 Whole::digits() const {
  if (long_) return u32(double(long_->bits()) * 0.30103) + 1;
  u32 count = 1;
  for (u64 limit = 10; u64(std::abs(small_)) >= limit; limit *= 10) count++;
  return count;
}

u64 Whole::modulo(u64 m) const {
  u64 rest = long_ ? 0 : u64(std::abs(small_)) % m;
  for (size_t i = long_ ? long_->limbs.size() : 0; i--;) rest = u64((u128{rest} << 64 | long_->limbs[i]) % m);
  return is_negative() && rest ? m - rest : rest;
}

u64 Whole::hash() const {
  u64 out = u64(small_);
  if (long_)
    for (u64 limb : long_->limbs) out = mix(mix(out) + limb);
  return out;
}

void Whole::append_magnitude(std::string& out) const {
  if (!long_) return append_decimal(out, u64(std::abs(small_)));
  const size_t start = out.size();
  out.resize(start + long_->most_digits());
  out.resize(size_t(long_->write(&out[start]) - out.data()));
}

Whole Whole::times(const Whole& o) const {
  if (o.is_unit()) return o.is_negative() ? -*this : *this;
  Natural product;
  product.add_product(magnitude(), o.magnitude());
  return signed_as(is_negative() != o.is_negative(), std::move(product));
}

Whole Whole::over(const Whole& o) const {
  if (o.is_unit()) return o.is_negative() ? -*this : *this;
  Natural rest = magnitude(), quotient;
  rest.divide(o.magnitude(), quotient);
  INVARIANT(rest.is_zero());
  return signed_as(is_negative() != o.is_negative(), std::move(quotient));
}

Whole gcd(const Whole& a, const Whole& b) {
  if (a.is_unit() || b.is_unit()) return 1;
  if (!a.long_ && !b.long_) return std::gcd(a.small_, b.small_);
  if (!a.long_) return a.small_ ? std::gcd(a.small_, i64(b.modulo(u64(std::abs(a.small_))))) : b.abs();
  if (!b.long_) return gcd(b, a);
  Euclid euclid;
  euclid.run(*a.long_, *b.long_, ~size_t{0}, false);
  return Whole::signed_as(false, std::move(euclid.r0));
}

Rational rational_of(std::string_view text) {
  const Coefficient c(text);
  return {Whole::from_digits(c.numerator) * (c.negative ? -1 : 1),
          c.denominator.empty() ? 1 : Whole::from_digits(c.denominator)};
}

Rational Rational::operator*(const Rational& o) const {
  if (bottom.is_unit() && o.bottom.is_unit()) return {top * o.top};
  const Whole g = gcd(top, o.bottom), h = gcd(o.top, bottom);
  return {top / g * (o.top / h), bottom / h * (o.bottom / g)};
}

Rational Rational::power(i64 k) const {
  Rational out, base = k < 0 ? inverse() : *this;
  for (k = std::abs(k); k; k >>= 1) {
    if (k & 1) out = {out.top * base.top, out.bottom * base.bottom};
    if (k > 1) base = {base.top * base.top, base.bottom * base.bottom};
  }
  return out;
}

}  // namespace multiapart
