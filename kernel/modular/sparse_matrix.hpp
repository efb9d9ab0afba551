// A matrix modulo one batch of primes, by which many rows are multiplied.
#pragma once

#include "common/containers.hpp"
#include "common/field.hpp"

namespace multiapart {

class SparseMatrix {
 public:
  struct Cell {
    u32 from, to;
    Residue c;
  };

  SparseMatrix(const Field& field, PlainVector<Cell> cells, u32 columns) : field_(field), cells_(std::move(cells)) {
    merge_sort(cells_, [](const Cell& a, const Cell& b) { return a.to < b.to; });
    cells_.push_back({0, none, {}}), product_.resize(columns);
  }

  // It is valid until the next call.
  std::span<const Residue> applied_to(const Residue* row) {
    const Cell* cell = cells_.data();
    for (u32 to = 0; to < product_.size(); to++) {
      Wide sum;
      for (; cell->to == to; cell++) field_.add_product(sum, widen(cell->c), widen(row[cell->from]));
      product_[to] = field_.reduce(sum);
    }
    return product_;
  }

 private:
  const Field field_;
  PlainVector<Cell> cells_;  // by column, with one more at the end
  PlainVector<Residue> product_;
};

}  // namespace multiapart
