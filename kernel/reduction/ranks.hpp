// The rank of a monomial: how many in its variables are smaller, in degrevlex.
#pragma once

#include "reduction/packed.hpp"

namespace multiapart {

// With s_k for the sum of the first k exponents, degrevlex compares s_n, ..., s_1 in turn. So the rank is the sum over
// k of the number of monomials in k variables whose degree is below s_k. Ranks that were asked for lately are kept.
// Invariant: monomials_ has a place for each monomial that was counted, and is right at each rank that a slot holds.
class Ranks {
  using X = Packed<1>;

 public:
  static constexpr u32 most = 1 << 18;

  // It is valid until count() is called again.
  struct View {
    Ranks* ranks;
    const u32* slots;
    const X* monomials;  // by rank, for those that have been asked for

    [[gnu::always_inline]] u32 operator()(X x) const {
      const u32 rank = slots[slot_of(x)];
      if (monomials[rank] == x) [[likely]]
        return rank;
      return ranks->work_out(x);
    }
  };

  explicit Ranks(u32 variables) : packing_(variables), stride_(variables + 1) {
    below_.resize(stride_), slots_.resize(size_t{1} << slot_bits);
  }

  View view() { return {this, slots_.data(), monomials_.data()}; }

  // How many monomials there are up to this degree; or more than `most`, and then they have no ranks.
  u32 count(u32 degree) {
    if (degree >= counts_.size()) [[unlikely]]
      return extend(degree);
    return counts_[degree];
  }

 private:
  static constexpr int slot_bits = 16;
  static size_t slot_of(X x) { return spread(x.word[0]) >> (64 - slot_bits); }

  [[gnu::noinline]] u32 extend(u32 degree) {
    while (degree >= counts_.size()) {
      if (!counts_.empty() && counts_.back() > most) return counts_.back();
      below_.push_back(1);
      for (u32 k = 1; k < stride_; k++) below_.push_back(below_.back() + below_[below_.size() - stride_]);
      counts_.push_back(below_.back());
      if (counts_.back() <= most) monomials_.resize(counts_.back());
    }
    return counts_[degree];
  }

  [[gnu::noinline]] u32 work_out(X x) {
    u32 rank = 0;
    for (u32 k = 1, sum = 0; k < stride_; k++) sum += packing_.exponent(x, k - 1), rank += below_[sum * stride_ + k];
    monomials_[rank] = x;
    return slots_[slot_of(x)] = rank;
  }

  const Packing<1> packing_;
  const u32 stride_;
  PlainVector<u32> below_;   // at s * stride_ + k, the monomials in k variables with a degree below s
  PlainVector<u32> counts_;  // by degree
  PlainVector<u32> slots_;
  PlainVector<X> monomials_;
};

}  // namespace multiapart
