// Where the coefficient of one q-monomial is added up and then read from the greatest monomial down: the place where
// nearly all the time is spent. A monomial has a row of `width` unreduced sums, each below p 2^32.
//
// An accumulator is a handle that the inner loops keep in registers, and its memory is a Room. It has
//   row(x, width): the sums of a monomial, which is below all that were taken. They are valid until the next call.
//   take(x, width): those of the greatest monomial that is left, which the caller must set to zero; or null at the end.
#pragma once

#include <bit>

#include "reduction/arithmetic.hpp"
#include "reduction/ranks.hpp"

namespace multiapart::ARITHMETIC {

// For all monomials up to some degree, where they are few enough: an array by rank, which needs no sorting.
// Invariant: a row is zero unless its bit is set, and a bit is clear unless that of its chunk is set.
class ByRank {
  using X = Packed<1>;

 public:
  struct Room {
    std::vector<Wide> sums;
    PlainVector<u64> bits;

    size_t bytes() const { return sums.size() * sizeof(Wide); }
  };

  static bool holds(size_t monomials, size_t width) { return monomials * width <= Ranks::most; }

  [[gnu::always_inline]] ByRank(Room& room, Ranks& ranks, u32 monomials, size_t width)
      : rank_(ranks.view()), shift_(6 + int(std::bit_width((monomials - 1) / 4096))) {
    if (room.sums.size() < monomials * width) room.sums.resize(monomials * width);
    if (room.bits.empty()) room.bits.resize(Ranks::most / 64);
    sums_ = room.sums.data(), bits_ = room.bits.data();
  }

  [[gnu::always_inline]] Wide* row(X x, size_t width) {
    const size_t rank = rank_(x);
    bits_[rank / 64] |= u64{1} << rank % 64, chunks_ |= u64{1} << (rank >> shift_);
    return sums_ + rank * width;
  }

  [[gnu::always_inline]] void start() { word_ = last_word(chunks_ | 1); }

  [[gnu::always_inline]] Wide* take(X& x, size_t width) {
    while (!bits_[word_]) {
      if (64 * word_ & ((size_t{1} << shift_) - 1)) {
        word_--;
      } else {
        if (!(chunks_ &= (u64{1} << (64 * word_ >> shift_)) - 1)) return nullptr;
        word_ = last_word(chunks_);
      }
    }
    const size_t bit = size_t(std::countl_zero(bits_[word_])) ^ 63, rank = 64 * word_ + bit;
    bits_[word_] ^= u64{1} << bit;
    Wide* const sums = sums_ + rank * width;
    if (!sums) __builtin_unreachable();
    return x = rank_.monomials[rank], sums;
  }

 private:
  size_t last_word(u64 chunks) const { return (size_t(std::bit_width(chunks)) << shift_) / 64 - 1; }

  Ranks::View rank_;
  int shift_;  // a chunk has 2^shift bits, and at least a word, so that there are at most 64 chunks
  Wide* sums_;
  u64* bits_;
  u64 chunks_ = 0;
  size_t word_ = 0;  // no bit above it is set, once it has started
};

// For any monomials: a hash table. The rows that it has at the start are sorted, and later ones wait in a heap.
// Invariant: all sums beyond the table's rows are zero.
template <int W>
class ByHash {
  using X = Packed<W>;
  struct Waiting {
    X key;
    u32 row;
    bool operator<(const Waiting& o) const { return key < o.key; }
  };

 public:
  struct Room {
    Index<X> rows;
    std::vector<Wide> sums;
    PlainVector<Waiting> sorted;
    Heap<Waiting> heap;

    size_t bytes() const { return rows.bytes() + sums.size() * sizeof(Wide) + sorted.capacity() * sizeof(Waiting); }
  };

  ByHash(Room& room, const Packing<W>& packing) : room_(room), packing_(packing) { room.rows.clear(); }

  [[gnu::always_inline]] Wide* row(X x, size_t width) {
    const auto [row, fresh] = room_.rows.insert(x);
    if (fresh) {
      if (room_.sums.size() < (row + 1) * width) room_.sums.resize((row + 1) * width * 3 / 2);
      if (started_) room_.heap.push({packing_.key(x), row}, std::less());
    }
    return room_.sums.data() + row * width;
  }

  void start() {
    for (u32 row = 0; row < room_.rows.size(); row++) room_.sorted.push_back({packing_.key(room_.rows[row]), row});
    merge_sort(room_.sorted, std::less());
    started_ = true;
  }

  [[gnu::always_inline]] Wide* take(X& x, size_t width) {
    auto& [rows, sums, sorted, heap] = room_;
    u32 row;
    if (!heap.empty() && (sorted.empty() || sorted.back() < heap.top()))
      row = heap.pop(std::less()).row;
    else if (!sorted.empty())
      row = sorted.back().row, sorted.pop_back();
    else
      return nullptr;
    return x = rows[row], sums.data() + row * width;
  }

 private:
  Room& room_;
  const Packing<W>& packing_;
  bool started_ = false;
};

}  // namespace multiapart::ARITHMETIC
