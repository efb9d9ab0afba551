// Gathers the images of one polynomial modulo batches of primes, and writes it over the rationals once they suffice.
#pragma once

#include <optional>

#include "modular/rationals.hpp"
#include "modular/terms.hpp"

namespace multiapart {

// The order of the inverses, by which a result is sorted. It never changes, so threads may share it.
class Blocks {
 public:
  explicit Blocks(const std::vector<std::vector<u32>>& letters);

  u32 position(u32 letter) const;
  const BlockOrder order;  // of the positions

 private:
  Index<u64> positions_;
};

// Invariant: a monomial keeps its place from batch to batch, and a batch that lacks it counts as zero there.
// It owns the images that it is given, and belongs to one thread at a time.
class Lifter {
 public:
  void add(Terms image);
  std::vector<u32> inverses() const { return first_->inverses(); }
  std::vector<std::string> variables() const;  // those that occur
  size_t size() const { return first_->entries.size(); }

  // The polynomial as in lines.hpp: inverses ascending in the order that `blocks` gives, numerators descending in
  // degrevlex. Letters are numbered as in `inverses` and `variables`. Nothing if more primes are needed.
  std::optional<std::string> lift(const Blocks& blocks, const std::vector<u32>& inverses,
                                  const std::vector<std::string>& variables);

 private:
  bool append(u32 entry, std::string& out);

  std::optional<Terms> first_;               // with a zero for each monomial that only later images have
  Index<u64> places_;                        // of its entries
  std::vector<std::vector<Residue>> later_;  // for each further batch, by place
  Rationals rationals_;
  std::vector<Residue> residues_;
  u32 hardest_ = 0;  // the entry that failed last, which is tried first
};

}  // namespace multiapart
