#include "common/monomials.hpp"

#include <array>

namespace multiapart {

namespace {

u32 checked(u128 exponent) {
  if (exponent >> 31) throw LimitError("a degree exceeds 2^31");
  return static_cast<u32>(exponent);
}

// Appends the letters of a and b, with exponents combine(in a, in b). There must be room for both.
template <class F>
Factor* zip(Factors a, Factors b, Factor* out, F combine) {
  size_t i = 0, j = 0;
  while (i < a.size() && j < b.size()) {
    const bool in_a = a[i].letter <= b[j].letter, in_b = b[j].letter <= a[i].letter;
    const u32 exponent = combine(a[i].exponent * in_a, b[j].exponent * in_b);
    *out = {std::min(a[i].letter, b[j].letter), exponent}, out += exponent != 0, i += in_a, j += in_b;
  }
  for (Factor f : i < a.size() ? a.subspan(i) : b.subspan(j)) *out++ = f;
  return out;
}

constexpr Key128 weight_of(u32 letter) { return {mix(letter), mix(mix(letter))}; }

constexpr auto first_weights = [] {
  std::array<Key128, 256> table;
  for (u32 letter = 0; letter < table.size(); letter++) table[letter] = weight_of(letter);
  return table;
}();

// Takes from the front of `rest` the factors with letters below `end`.
Factors take_below(Factors& rest, u32 end, u32& degree) {
  size_t n = 0;
  for (degree = 0; n < rest.size() && rest[n].letter < end; n++) degree += rest[n].exponent;
  Factors front = rest.first(n);
  rest = rest.subspan(n);
  return front;
}

}  // namespace

size_t normalised(std::span<Factor> factors) {
  u32 letters = 0, before = 0;
  bool ascending = true;
  for (Factor f : factors) letters |= f.letter, ascending &= before <= f.letter, before = f.letter + 1;
  if (ascending) return factors.size();
  if (letters < 64) {  // by a word of bits, since no comparison could be foreseen
    u32 exponents[64];
    u64 seen = 0, repeated = 0;
    for (Factor f : factors) repeated |= seen >> f.letter, seen |= u64{1} << f.letter, exponents[f.letter] = f.exponent;
    if (repeated % 2 == 0) {
      for (Factor& f : factors)
        f.letter = u32(std::countr_zero(seen)), f.exponent = exponents[f.letter], seen &= seen - 1;
      return factors.size();
    }
  }
  std::sort(factors.begin(), factors.end());
  size_t kept = 0;
  for (Factor f : factors) {
    if (kept && factors[kept - 1].letter == f.letter)
      factors[kept - 1].exponent = checked(u64{factors[kept - 1].exponent} + f.exponent);
    else
      factors[kept++] = f;
  }
  return kept;
}

Key128 Monomials::weight(u32 letter) {
  return letter < first_weights.size() ? first_weights[letter] : weight_of(letter);
}

u32 Monomials::intern(Factors factors) {
  Key128 key;
  u64 degree = 0;
  Factor* end = pool_.room(factors.size());  // it is written in any case, which saves a pass
  for (Factor f : factors) key = key + weight(f.letter) * f.exponent, degree += f.exponent, *end++ = f;
  const Entry entry{pool_.size(), u32(factors.size()), checked(degree)};
  auto [id, fresh] = index_.insert(key);
  if (fresh) entries_.push_back(entry), pool_.end_at(end);
  return id;
}

void Monomials::store_product(u32 a, u32 b, int sign) {
  Factor* const out = pool_.room(entries_[a].count + entries_[b].count);
  Factor* const end = zip((*this)[a], (*this)[b], out, [sign](u32 s, u32 t) { return s + u32(sign) * t; });
  entries_.push_back({pool_.size(), u32(end - out), checked(degree(a) + u32(sign) * degree(b))});
  pool_.end_at(end);
}

u32 Monomials::lcm(u32 a, u32 b) {
  if (!a || !b || a == b) return a | b;
  scratch_.clear();
  Factor* const out = scratch_.room(entries_[a].count + entries_[b].count);
  scratch_.end_at(zip((*this)[a], (*this)[b], out, [](u32 s, u32 t) { return std::max(s, t); }));
  return intern(scratch_);
}

u32 Monomials::power(u32 a, u64 n) {
  scratch_.clear();
  if (n)
    for (Factor f : (*this)[a]) scratch_.push_back({f.letter, checked(u128{f.exponent} * n)});
  return intern(scratch_);
}

u32 Monomials::support(u32 a) {
  if (degree(a) == (*this)[a].size()) return a;
  scratch_.clear();
  for (Factor f : (*this)[a]) scratch_.push_back({f.letter, 1});
  return intern(scratch_);
}

u32 Monomials::within(u32 a, u32 begin, u32 end) {
  scratch_.clear();
  for (Factor f : (*this)[a])
    if (f.letter >= begin && f.letter < end) scratch_.push_back(f);
  return scratch_.empty() ? 0 : intern(scratch_);
}

bool Monomials::divides_properly(u32 a, u32 b) const {
  Factors large = (*this)[b];
  size_t j = 0;
  for (Factor f : (*this)[a]) {
    while (j < large.size() && large[j].letter < f.letter) j++;
    if (j == large.size() || large[j].letter != f.letter || large[j].exponent < f.exponent) return false;
  }
  return true;
}

BlockOrder::BlockOrder(const std::vector<u32>& sizes) : starts_{0} {
  for (u32 size : sizes) {
    block_of_.insert(block_of_.end(), size, blocks());
    starts_.push_back(starts_.back() + size);
  }
}

bool BlockOrder::greater(Factors a, Factors b) const {
  while (!a.empty() && !b.empty()) {
    u32 stop = end(block_of_[std::min(a[0].letter, b[0].letter)]), degree_a, degree_b;
    Factors s = take_below(a, stop, degree_a), t = take_below(b, stop, degree_b);
    if (degree_a != degree_b) return degree_a > degree_b;
    // With equal degrees the lists differ before either ends, or not at all.
    for (size_t i = s.size(), j = t.size(); i-- && j--;)
      if (s[i] != t[j]) return s[i] < t[j];
  }
  return !a.empty();
}

// For each block: its degree in unary (ones), then from the last letter back each exponent in unary (zeros).
u64 BlockOrder::rank(Factors a) const {
  u64 code = 0, used = 0;
  auto put = [&](u64 ones, u64 zeros) {
    if (used < 64 && ones) code |= (ones >= 64 ? ~u64{0} : ~(~u64{0} >> ones)) >> used;
    used += ones + zeros;
  };
  for (u32 next = 0; !a.empty() && used < 64;) {
    u32 block = block_of_[a[0].letter], degree, letter = end(block);
    Factors part = take_below(a, end(block), degree);
    put(0, block - next);
    put(degree, 1);
    for (size_t i = part.size(); i-- && part[i].letter != begin(block); letter = part[i].letter) {
      put(letter - 1 - part[i].letter, part[i].exponent);
      put(1, 0);
    }
    // The first letter takes the remaining degree, but the letters skipped on the way to it still count.
    if (part[0].letter == begin(block)) put(letter - 1 - begin(block), 0);
    next = block + 1;
  }
  return code;
}

// With s_k for the sum of the first k exponents of a block, degrevlex compares s_n, ..., s_1 in turn. Each is a field.
PlainVector<u64> BlockOrder::weights(std::span<const u32> highest, u32 degree) const {
  PlainVector<u64> out;
  out.resize(letters());
  for (u32 block = blocks(), used = 0; block--;) {
    for (u64 letter = begin(block), most = 0; letter < end(block); letter++) {
      if (!highest[letter]) continue;
      const u32 width = u32(std::bit_width(std::min<u64>(most += highest[letter], degree)));
      if (used + width > 64) return {};
      out[letter] = u64{1} << used, used += width;
    }
    for (u64 letter = end(block), above = 0; letter-- > begin(block);) above = out[letter] += above;
  }
  return out;
}

}  // namespace multiapart
