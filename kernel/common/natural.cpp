#include "common/natural.hpp"

#include <algorithm>
#include <utility>

namespace multiapart {

namespace {

// Divides two words by one that is greater than the high one, and leaves the remainder in that.
u64 divide_words(u64& high, u64 low, u64 divisor) {
  const u64 quotient = u64((u128{high} << 64 | low) / divisor);
  return high = low - quotient * divisor, quotient;
}

// (x, y) becomes (a x + b y, c x + d y), or with `sign` -1 (a x - b y, d y - c x), of which neither may be negative.
// The factors are below 2^62.
template <int sign>
void transform(Natural& x, Natural& y, u64 a, u64 b, u64 c, u64 d) {
  const size_t n = std::max(x.limbs.size(), y.limbs.size());
  x.limbs.resize(n), y.limbs.resize(n);
  u64 *const s = x.limbs.data(), *const t = y.limbs.data();
  i128 first = 0, second = 0;
  for (size_t i = 0; i < n; i++, first >>= 64, second >>= 64) {
    first += i128(u128{a} * s[i]) + sign * i128(u128{b} * t[i]);
    second += i128(u128{d} * t[i]) + sign * i128(u128{c} * s[i]);
    s[i] = u64(first), t[i] = u64(second);
  }
  x.limbs.push_back(u64(first)), y.limbs.push_back(u64(second));
  x.trim(), y.trim();
}

}  // namespace

size_t Natural::twos() const {
  size_t i = 0;
  while (!limbs[i]) i++;
  return 64 * i + size_t(__builtin_ctzll(limbs[i]));
}

void Natural::shift_down(size_t bits) {
  if (!bits) return;
  for (size_t i = 0; i < limbs.size(); i++) limbs[i] = word_at(bits + 64 * i);
  trim();
}

u64 Natural::word_at(size_t bit) const {
  size_t i = bit / 64;
  u128 low = i < limbs.size() ? limbs[i] : 0, high = i + 1 < limbs.size() ? limbs[i + 1] : 0;
  return u64((high << 64 | low) >> bit % 64);
}

bool Natural::operator<(const Natural& o) const {
  if (limbs.size() != o.limbs.size()) return limbs.size() < o.limbs.size();
  const std::span<const u64> a = limbs, b = o.limbs;
  return std::lexicographical_compare(std::rbegin(a), std::rend(a), std::rbegin(b), std::rend(b));
}

void Natural::add_product(const Natural& a, const Natural& b) {
  const size_t old = limbs.size(), n = a.limbs.size(), size = std::max(old, n + b.limbs.size()) + 1;
  u64* const out = limbs.room(size - old) - old;
  std::fill(out + old, out + size, 0);
  for (size_t j = 0; j < b.limbs.size(); j++) {
    u64 carry = 0, *place = out + j;
    for (const u64 factor = b.limbs[j]; const u64 limb : a.limbs) {
      const u128 sum = u128{limb} * factor + *place + carry;
      *place++ = u64(sum), carry = u64(sum >> 64);
    }
    for (; carry; place++) carry = (*place += carry) < carry;
  }
  limbs.end_at(out + size), trim();
}

void Natural::subtract(const Natural& b) {
  i128 carry = 0;
  for (size_t i = 0; i < limbs.size(); i++, carry >>= 64) {
    carry += i128(limbs[i]) - (i < b.limbs.size() ? b.limbs[i] : 0);
    limbs[i] = u64(carry);
  }
  trim();
}

u64 Natural::divide(u64 b) {
  u64 rest = 0;
  for (size_t i = limbs.size(); i--;) limbs[i] = divide_words(rest, limbs[i], b);
  trim();
  return rest;
}

// Knuth, TAOCP volume 2, algorithm 4.3.1 D. Only the words that the estimate looks at are normalised.
void Natural::divide(const Natural& b, Natural& quotient) {
  quotient.limbs.clear();
  if (*this < b) return;
  size_t n = b.limbs.size();
  if (n == 1) {
    std::swap(limbs, quotient.limbs);
    return assign(quotient.divide(b.limbs[0]));
  }
  size_t shift = b.bits() - 64;
  u64 top = b.word_at(shift);
  quotient.limbs.resize(limbs.size() - n + 1);
  limbs.push_back(0);
  for (size_t j = quotient.limbs.size(); j--;) {
    u128 both = u128{word_at(shift + 64 * j + 64)} << 64 | word_at(shift + 64 * j);
    u64 q = u64(std::min<u128>(both / top, ~u64{0}));  // at most 2 too large
    u64 borrow = 0;
    for (size_t i = 0; i < n; i++) {
      u128 product = u128{q} * b.limbs[i] + borrow;
      borrow = u64(product >> 64) + (limbs[i + j] < u64(product));
      limbs[i + j] -= u64(product);
    }
    i128 high = i128(limbs[j + n]) - borrow;
    for (; high < 0; q--) {
      u128 carry = 0;
      for (size_t i = 0; i < n; i++, carry >>= 64) carry += u128{limbs[i + j]} + b.limbs[i], limbs[i + j] = u64(carry);
      high += i128(carry);
    }
    limbs[j + n] = u64(high);
    quotient.limbs[j] = q;
  }
  trim(), quotient.trim();
}

char* Natural::write(char* out) const {
  if (limbs.size() <= 1) return write_decimal(out, is_zero() ? 0 : limbs[0]);
  char *const end = out + most_digits(), *text = end;
  Natural rest = *this;
  for (Pace pace; !rest.is_zero(); pace.tick(4 * rest.limbs.size()))
    write_padded(text -= 18, rest.divide(1'000'000'000'000'000'000ull));
  while (*text == '0') text++;
  std::memmove(out, text, size_t(end - text));
  return out + (end - text);
}

bool Euclid::run(const Natural& a, const Natural& b, size_t gap, bool cofactors) {
  r0.assign(a), r1.assign(b), negative = false;
  t0.assign(0), t1.assign(1);
  while (!r1.is_zero()) {
    if (r0.bits() > r1.bits() && r0.bits() - r1.bits() > gap) return true;
    pace_.tick(8 * r0.limbs.size());
    if (r1 < r0 && lehmer_step(gap, cofactors)) continue;
    r0.divide(r1, quotient_);
    if (cofactors) t0.add_product(t1, quotient_);
    std::swap(r0, r1), std::swap(t0, t1);
    negative = !negative;
  }
  return false;
}

// Knuth's algorithm 4.5.2 L: the steps that the leading 61 bits decide, applied at once. The bits below change a
// remainder by less than its greater cofactor, which gives Collins's test. The signs of the cofactors alternate.
bool Euclid::lehmer_step(size_t gap, bool cofactors) {
  const size_t shift = r0.bits() > 61 ? r0.bits() - 61 : 0;
  const u64 too_large = u64{1} << std::min<size_t>(gap - 1, 63), inexact = shift ? ~u64{0} : 0;
  u64 x = r0.word_at(shift), y = r1.word_at(shift), a = 1, b = 0, c = 0, d = 1;
  bool odd = false;
  for (; y; odd = !odd) {
    const u64 q = x / y, rest = x % y, next = b + q * d;
    if (q >= too_large || rest < (next & inexact) || y - rest < ((next + d) & inexact)) break;
    a = std::exchange(c, a + q * c), b = std::exchange(d, next), x = std::exchange(y, rest);
  }
  if (!b) return false;
  negative ^= odd;
  if (odd) std::swap(r0, r1), transform<-1>(r0, r1, b, a, d, c);
  if (!odd) transform<-1>(r0, r1, a, b, c, d);
  if (cofactors) transform<1>(t0, t1, a, b, c, d);
  return true;
}

}  // namespace multiapart
