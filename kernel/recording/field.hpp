// The interface of common/field.hpp, for two primes, where each value knows how it came about. Two are enough to tell
// what is zero.
#pragma once

#include <algorithm>
#include <cstring>

#include "recording/tape.hpp"

namespace multiapart::inline recording {

constexpr int lanes = 2;
using Lanes = std::array<u32, lanes>;

struct Residue {
  Lanes lane{};
  u32 id = Tape::zero;  // or none, for a random number, on which no result depends
  bool operator==(const Residue& o) const { return lane == o.lane; }
  void operator|=(const Residue& o) { lane[0] |= o.lane[0], lane[1] |= o.lane[1]; }
  bool is_zero() const { return !(lane[0] | lane[1]); }
  bool has_zero() const { return !lane[0] || !lane[1]; }
};

// An operand; or a sum of products, which are a list among the links of this thread's journal.
struct Wide {
  std::array<u64, 2> lane{};
  u32 id = Tape::zero, last = none;
};

// All values so far, numbered in the sequence of their making. The steps have no slots yet.
struct Journal {
  struct Link {
    Tape::Product product;
    u32 before;
  };

  struct Value {
    u32 last;  // of its links, or none if it is given
    Tape::Kind kind;
  };

  static inline thread_local Journal* current = nullptr;

  u32 link(Tape::Product product, u32 before) {
    if (links.size() >= most) throw OutOfWork();
    return links.push_back({product, before}), u32(links.size() - 1);
  }
  u32 value(u32 last, Tape::Kind kind) { return values.push_back({last, kind}), u32(values.size() - 1); }

  size_t most;
  PlainVector<Link> links{};
  PlainVector<Value> values{};
};

inline Wide widen(const Residue& a) { return {{a.lane[0], a.lane[1]}, a.id}; }
inline Wide low_product(const Wide& a, const Wide& b) {
  const u32 last = a.id == Tape::zero || b.id == Tape::zero ? none : Journal::current->link({a.id, b.id}, none);
  return {{a.lane[0] * b.lane[0], a.lane[1] * b.lane[1]}, none, last};
}

// Its values are plain remainders, not in Montgomery form. It belongs to the thread that has the journal.
class Field {
 public:
  using Value = Residue;

  explicit Field(Lanes primes) : p_(primes) {}

  const Lanes& primes() const { return p_; }
  Residue one() const { return {{1, 1}, Tape::one}; }

  void add_product(Wide& sum, const Wide& a, const Wide& b) const {
    if (a.id == Tape::zero || b.id == Tape::zero) return;
    for (int i : {0, 1})
      sum.lane[i] += a.lane[i] * b.lane[i], sum.lane[i] = std::min(sum.lane[i], sum.lane[i] - (u64{p_[i]} << 32));
    sum.last = Journal::current->link({a.id, b.id}, sum.last);
  }
  Residue reduce(const Wide& sum) const {
    Residue out{{u32(sum.lane[0] % p_[0]), u32(sum.lane[1] % p_[1])}};
    if (out.is_zero() || out == one()) return out.is_zero() ? out : one();
    if (out.lane[0] + 1 == p_[0] && out.lane[1] + 1 == p_[1]) return {out.lane, Tape::minus_one};
    const auto [product, before] = Journal::current->links[sum.last];
    const bool is_copy = before == none && (product.a == Tape::one || product.b == Tape::one);
    return {out.lane, is_copy ? product.a ^ product.b ^ Tape::one : Journal::current->value(sum.last, Tape::sum)};
  }

  Residue multiply(const Residue& a, const Residue& b) const { return reduce(low_product(widen(a), widen(b))); }
  Residue add(const Residue& a, const Residue& b) const {
    Wide sum = low_product(widen(a), widen(one()));
    return add_product(sum, widen(b), widen(one())), reduce(sum);
  }
  // A sum that is negated at once is seldom needed itself, so its products are taken over.
  Residue negate(const Residue& a) const {
    Journal& journal = *Journal::current;
    const auto [last, kind] = journal.values.back();
    if (a.id != journal.values.size() - 1 || last == none || kind != Tape::sum || a.has_zero())
      return multiply(a, {{p_[0] - 1, p_[1] - 1}, Tape::minus_one});
    return {{p_[0] - a.lane[0], p_[1] - a.lane[1]}, journal.value(last, Tape::negated_sum)};
  }
  Residue subtract(const Residue& a, const Residue& b) const { return add(a, negate(b)); }

  Residue inverse(const Residue& a) const {
    if (a.has_zero()) throw UnluckyPrime();
    if (a.id == Tape::one || a.id == Tape::minus_one) return a;
    Residue out{{1, 1}, Journal::current->value(Journal::current->link({a.id, Tape::one}, none), Tape::inverse)};
    for (int i : {0, 1})
      for (u64 k = p_[i] - 2, square = a.lane[i]; k; k >>= 1, square = square * square % p_[i])
        if (k & 1) out.lane[i] = u32(out.lane[i] * square % p_[i]);
    return out;
  }

  Residue power(const Residue& a, u64 n) const {
    return n ? multiply(power(multiply(a, a), n / 2), n % 2 ? a : one()) : one();
  }
  Residue from_lanes(const Lanes& values) const { return {values, none}; }

 private:
  Lanes p_;
};

}  // namespace multiapart::inline recording
