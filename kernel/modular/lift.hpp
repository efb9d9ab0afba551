// Gathers the images of one polynomial modulo batches of primes, and writes it over the rationals once they suffice.
#pragma once

#include <optional>

#include "modular/rationals.hpp"
#include "modular/terms.hpp"

namespace multiapart {

// The order of the inverses, by which a result is sorted, and the sequence in which it numbers them. It never changes,
// so threads may share it.
class Blocks {
 public:
  Blocks(const std::vector<std::vector<u32>>& letters, const std::vector<u32>& numbered);

  u32 position(u32 letter) const {
    if (u32 found = positions_.find(letter); found != none) return found;
    throw std::invalid_argument("an inverse is missing from the order");
  }
  const BlockOrder order;     // of the positions
  std::vector<u32> sequence;  // of those too

 private:
  Index<u64> positions_;
};

struct Lifted {
  PlainVector<u32> inverses, names;  // those that occur, as places in their sequences
  PlainVector<char> lines;
  std::vector<std::string> needed_names;  // instead of all that, if one of its variables was not among the names
};

// Invariant: a monomial keeps its place from batch to batch, and a batch that lacks it counts as zero there.
// It owns the images that it is given, and belongs to one thread at a time.
class Lifter {
 public:
  void add(Terms image);
  std::vector<u32> inverses() const { return first_->inverses(); }
  std::vector<std::string> variables() const;  // those that occur
  size_t size() const { return first_->entries.size(); }

  // The polynomial as in lines.hpp: inverses ascending, numerators descending in degrevlex on these names, the greatest
  // first. Nothing if more primes are needed.
  std::optional<Lifted> lift(const Blocks& blocks, std::span<const std::string_view> names);

 private:
  bool append(u32 entry, PlainVector<char>& out);

  std::optional<Terms> first_;               // with a zero for each monomial that only later images have
  Index<u64> places_;                        // of its entries
  std::vector<std::vector<Residue>> later_;  // for each further batch, by place
  Rationals rationals_;
  PlainVector<Residue> residues_;
  u32 hardest_ = 0;  // the entry that failed last, which is tried first
};

}  // namespace multiapart
