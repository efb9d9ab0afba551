// Sparse monomials in any number of letters, each stored once, and block orders on them.
#pragma once

#include <span>
#include <vector>

#include "common/containers.hpp"

namespace multiapart {

struct Factor {
  u32 letter, exponent;
  auto operator<=>(const Factor&) const = default;
};
using Factors = std::span<const Factor>;  // letters ascending, exponents positive

// Sorts by letter and joins repeated letters.
size_t normalised(std::span<Factor> factors);  // how many are left
void normalise(auto& factors) { factors.resize(normalised(factors)); }

// A monomial is known by a 128-bit fingerprint that is linear in its exponents, so a product costs one addition
// and one look-up. Number 0 is the monomial 1.
class Monomials {
 public:
  explicit Monomials(size_t expected = 32) : index_(expected) {
    entries_.reserve(expected), pool_.reserve(4 * expected);
    intern({});
  }

  void expect(size_t more) { index_.expect(more), entries_.room(more), pool_.room(4 * more); }

  u32 intern(Factors factors);  // which must not point into this table
  // With each letter renamed as a function says; none drops it.
  u32 renamed(Factors factors, auto rename) {
    Factor *const first = (scratch_.clear(), scratch_.room(factors.size())), *end = first;
    for (Factor f : factors) *end = {rename(f.letter), f.exponent}, end += end->letter != none;
    return intern({first, normalised({first, end})});
  }
  u32 find(Key128 fingerprint) const { return index_.find(fingerprint); }  // or none
  static Key128 weight(u32 letter);                                        // its fingerprint
  u32 multiply(u32 a, u32 b) {
    if (!a || !b) return a | b;
    auto [id, fresh] = index_.insert(index_[a] + index_[b]);
    if (fresh) store_product(a, b, +1);
    return id;
  }
  u32 divide(u32 a, u32 b) {  // b divides a
    if (!b) return a;
    auto [id, fresh] = index_.insert(index_[a] - index_[b]);
    if (fresh) store_product(a, b, -1);
    return id;
  }
  u32 lcm(u32 a, u32 b);
  u32 power(u32 a, u64 n);
  u32 support(u32 a);                     // each of its letters once
  u32 within(u32 a, u32 begin, u32 end);  // its part in a range of letters
  u32 letter(u32 letter, u32 exponent = 1) { return intern({{{letter, exponent}}}); }
  bool divides(u32 a, u32 b) const { return !a || a == b || (degree(a) < degree(b) && divides_properly(a, b)); }

  // Valid until the next monomial is added.
  Factors operator[](u32 id) const { return {pool_.data() + entries_[id].first, entries_[id].count}; }
  u32 degree(u32 id) const { return entries_[id].degree; }
  Key128 fingerprint(u32 id) const { return index_[id]; }
  u32 size() const { return index_.size(); }
  size_t bytes() const { return index_.bytes() + entries_.size() * sizeof(Entry) + pool_.size() * sizeof(Factor); }

 private:
  struct Entry {
    size_t first;
    u32 count, degree;
  };
  void store_product(u32 a, u32 b, int sign);
  bool divides_properly(u32 a, u32 b) const;

  Index<Key128, true> index_;
  PlainVector<Entry> entries_;
  PlainVector<Factor> pool_, scratch_;
};

// Blocks of consecutive letters, the greatest first, with degrevlex inside each.
class BlockOrder {
 public:
  explicit BlockOrder(const std::vector<u32>& sizes);
  static BlockOrder of(const auto& blocks) {  // of anything
    std::vector<u32> sizes;
    for (const auto& block : blocks) sizes.push_back(u32(block.size()));
    return BlockOrder(sizes);
  }

  u32 blocks() const { return static_cast<u32>(starts_.size() - 1); }
  u32 begin(u32 block) const { return starts_[block]; }
  u32 end(u32 block) const { return starts_[block + 1]; }
  u32 block_of(u32 letter) const { return block_of_[letter]; }
  u32 letters() const { return starts_.back(); }

  bool greater(Factors a, Factors b) const;
  // The first 64 bits of an order-preserving code: where two ranks differ, they decide.
  u64 rank(Factors a) const;
  // By letter, for a whole code that is linear in the exponents. It serves monomials up to these exponents and this
  // degree. Nothing if that takes more than a word.
  PlainVector<u64> weights(std::span<const u32> highest, u32 degree) const;

 private:
  std::vector<u32> starts_, block_of_;
};

}  // namespace multiapart
