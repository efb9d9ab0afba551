// The normal form is a tensor product. So the later components may reduce just the few monomials that label the columns
// of a table, and its rows then follow by a product with that matrix.
#pragma once

#include "modular/sparse_matrix.hpp"
#include "modular/terms.hpp"

namespace multiapart {

class Columns {
 public:
  // Each monomial, a pair of a q and an x of `home`, times a power of a nameless letter that tells its column.
  static Terms marked(std::span<const u64> monomials, const Terms& home) {
    Terms terms = home;
    const u32 mark = terms.letter({});
    for (u32 j = 0; const u64 m : monomials)
      terms.entries.push_back({u32(m >> 32), terms.xs.multiply(u32(m), terms.xs.letter(mark, ++j)), home.field.one()});
    return terms;
  }

  // From their normal form. Its monomials and names are added to `home`, which must not have changed since.
  Columns(const Terms& reduced, Terms& home) : matrix_(matrix_of(reduced, home)) {}

  std::span<const u64> monomials() const { return {&monomials_[0], monomials_.size()}; }

  // A row with a value for each of those, from one with a value for each old column. It is valid until the next call.
  const Residue* mixed(const Residue* values) { return matrix_.applied_to(values).data(); }

 private:
  SparseMatrix matrix_of(const Terms& reduced, Terms& home) {
    const u32 mark = u32(home.names.size());
    home.names = reduced.names, home.names.erase(home.names.begin() + mark), home.operations = reduced.operations;
    PlainVector<SparseMatrix::Cell> cells;
    for (const Terms::Entry& t : reduced.entries) {
      const Factors x = reduced.xs[t.x];
      const u32 unmarked =
          home.xs.renamed(x, [&](u32 letter) { return letter == mark ? none : letter - (letter > mark); });
      const u32 to = monomials_.insert(pair_of(home.qs.intern(reduced.qs[t.q]), unmarked)).id;
      cells.push_back({std::ranges::find(x, mark, &Factor::letter)->exponent - 1, to, t.c});
    }
    return {home.field, std::move(cells), monomials_.size()};
  }

  Index<u64> monomials_;  // before the matrix, whose making fills it
  SparseMatrix matrix_;
};

}  // namespace multiapart
