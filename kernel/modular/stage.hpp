// One pass of a component over some terms. A term's own letters give its row, and all others its column.
#pragma once

#include "modular/columns.hpp"
#include "modular/component.hpp"

namespace multiapart {

class Component::Stage {
 public:
  static constexpr u32 widest_table = 12, dense_degree = 16;
  static constexpr u64 short_form = 48;  // terms

  Stage(const Component& component, const Terms& in) : c_(component), in_(in), out(in.field, in.names) {
    out.fixed = in.fixed, out.operations = in.operations;
    for (const std::string& name : c_.variables_) letters_.push_back({out.letter(name), u32(letters_.size())});
    variable_of_.resize(out.names.size(), u32(letters_.size()));
    for (auto [letter, variable] : letters_) variable_of_[letter] = variable;
    sort_by(letters_, std::less());
    Projection own_q(in.qs, own_qs_, [&](u32 letter) { return c_.position(letter); });
    Projection other_q(in.qs, out.qs, [&](u32 letter) { return c_.position(letter) == none ? letter : none; });
    PlainVector<Key128> other_weights;
    for (u32 letter = 0; letter < out.names.size(); letter++)
      other_weights.push_back(is_own(letter) ? Key128{} : Monomials::weight(letter));
    PlainVector<u32> other_xs;
    other_xs.resize(in.xs.size(), out.names.size() == letters_.size() ? 0 : none);
    Cell* cell = cells_.room(in.entries.size());
    u32 q = none, own = 0, other = 0;  // terms come in fractions
    for (const Terms::Entry& t : in.entries) {
      if (t.q != q) is_sum_ = q != none, q = t.q, own = own_q(q), other = other_q(q);
      u32& x = other_xs[t.x];
      if (x == none) x = other_part(t.x, other_weights.data());
      *cell++ = {own, columns_.insert(pair_of(other, x)).id, &t}, pace_.tick(32);
    }
    cells_.end_at(cell);
    for (u32 id = 0; c_.shortcuts_ && letters_.size() == 1 && id < own_qs_.size(); id++)
      is_dense_ |= own_qs_[id].size() > 1 && own_qs_.degree(id) >= dense_degree;
  }

  // Whether some fraction in one variable has so many factors that rewriting, which goes by pairs of them, is the
  // slower way.
  bool is_dense() const { return is_dense_; }

  // Whether a few rows in one variable, whose normal forms are short, are well filled by many more columns.
  bool is_flat() const {
    if (!c_.shortcuts_ || letters_.size() > 1 || columns_.size() < 4) return false;
    Index<u64> powers;
    u64 terms = 0;
    powers.insert(0);
    for (const Cell& cell : cells_) {
      const u32 power = in_.xs.degree(cell.entry->x) - out.xs.degree(u32(columns_[cell.column]));
      powers.insert(power), terms = std::max<u64>(terms, power);
    }
    const size_t rows = size_t{std::max(1u, own_qs_.size() - 1)} * powers.size();
    if (rows > widest_table || 4 * rows > columns_.size()) return false;
    for (u32 q = 0; q < own_qs_.size(); q++)
      for (Factor f : own_qs_[q]) terms += u64{f.exponent} * c_.degrees_[f.letter];
    return terms <= short_form && rows * columns_.size() <= 4 * cells_.size();
  }

  struct Cell {
    u32 q, column;
    const Terms::Entry* entry;
  };
  // Deals the columns into at least `least` tables of nearly equal width, and returns the cells of each.
  std::vector<PlainVector<Cell>> tables(size_t least, u32 widest = widest_table) {
    u32 count = std::max(static_cast<u32>(least), (columns_.size() - 1) / widest + 1);
    width_ = (columns_.size() + count - 1) / count;
    std::vector<PlainVector<Cell>> dealt((columns_.size() + width_ - 1) / width_);
    if (dealt.size() == 1) dealt[0] = std::move(cells_);
    for (const Cell& cell : cells_) dealt[cell.column / width_].push_back(cell);
    cells_ = {};
    return dealt;
  }

  Table table(const PlainVector<Cell>& cells, Monomials& inverses) {
    return table<Field>(cells, inverses, [](const Terms::Entry& t) { return t.c; });
  }
  template <class F>
  TableOver<F> table(const PlainVector<Cell>& cells, Monomials& inverses, auto value_of) {
    u32 first = cells[0].column / width_ * width_;
    TableOver<F> t;
    t.width = std::min(width_, columns_.size() - first), t.may_cancel = !in_.has_all_poles || is_sum_;
    const size_t n = letters_.size();
    Index<Key128, true> rows(t.width == 1 ? 0 : cells.size() / 2);  // in one column, each cell has a row of its own
    t.exponents.reserve(cells.size() * n / t.width + 1), t.values.reserve(cells.size());
    t.q.reserve(cells.size() / t.width);
    u32 own_q = 0, q = 0;
    for (const Cell& cell : cells) {
      const u32 count = u32(t.q.size()), x = cell.entry->x;
      const Key128 key = in_.xs.fingerprint(x) - out.xs.fingerprint(u32(columns_[cell.column]));
      const u32 row = t.width == 1 ? count : rows.insert({key.a + spread(cell.q), key.b}).id;
      if (row == count) {
        if (cell.q != own_q) q = inverses.intern(own_qs_[own_q = cell.q]);
        t.q.push_back(q), t.values.resize(t.values.size() + t.width);
        u32* const exponents = t.exponents.room(n + 1);  // other letters go to a place beyond
        for (size_t i = 0; i < n; i++) exponents[i] = 0;
        for (Factor f : in_.xs[x]) exponents[variable_of_[f.letter]] = f.exponent;
        t.exponents.end_at(exponents + n);
      }
      t.values[size_t{row} * t.width + cell.column - first] = value_of(*cell.entry);
      pace_.tick(8);
    }
    return t;
  }

  // Adds the normal forms of the table that holds `column` to the output.
  void take(const Table& t, u32 column, const Monomials& inverses) {
    if (!reduced_columns) return take(t, column, inverses, std::identity());
    take_rows(t, reduced_columns->monomials(), inverses, std::identity(),
              [&](size_t row) { return reduced_columns->mixed(&t.values[row * t.width]); });
  }
  void take(const auto& t, u32 column, const Monomials& inverses, auto residue_of) {
    const std::span<const u64> columns(&columns_[column / width_ * width_], t.width);
    take_rows(t, columns, inverses, residue_of, [&](size_t row) { return &t.values[row * t.width]; });
  }

  // The monomials of the columns, each as the pair of its q and its x in the output.
  std::span<const u64> columns() const { return {&columns_[0], columns_.size()}; }

 private:
  void take_rows(const auto& t, std::span<const u64> columns, const Monomials& inverses, auto residue_of,
                 auto values_of) {
    const size_t n = letters_.size();
    PlainVector<Key128> weights;  // by variable
    weights.resize(n);
    for (auto [letter, variable] : letters_) weights[variable] = Monomials::weight(letter);
    PlainVector<u32> qs;  // the row's q-monomial times that of each column, once it is needed
    u32 q = 0;
    if (out.entries.empty()) {
      out.entries.reserve(t.q.size() * t.width), out.xs.expect(std::min<size_t>(t.values.size(), in_.xs.size()));
      out.qs.expect(std::min<size_t>(t.q.size() / 2, 1 << 10));
    }
    for (size_t row = 0; row < t.q.size(); row++, pace_.tick(32 * columns.size())) {
      if (!row || t.q[row] != t.q[row - 1]) {
        q = out.qs.renamed(inverses[t.q[row]], [&](u32 position) { return c_.letters_[position]; });
        qs.clear(), qs.resize(columns.size(), none);
      }
      const u32* const exponents = &t.exponents[row * n];
      Key128 key;
      for (size_t i = 0; i < n; i++) key = key + weights[i] * exponents[i];
      const auto* const values = values_of(row);
      for (u32 j = 0, own_x = none; j < columns.size(); j++) {
        if (values[j].is_zero()) continue;
        if (qs[j] == none) qs[j] = out.qs.multiply(q, u32(columns[j] >> 32));
        u32 x = out.xs.find(key + out.xs.fingerprint(u32(columns[j])));
        if (x == none) x = out.xs.multiply(own_x != none ? own_x : own_x = monomial(exponents), u32(columns[j]));
        out.entries.push_back({qs[j], x, residue_of(values[j])});
      }
    }
  }

  u32 monomial(const u32* exponents) {
    Factor* end = factors_.room(letters_.size());
    for (auto [letter, variable] : letters_) *end = {letter, exponents[variable]}, end += exponents[variable] != 0;
    return out.xs.intern({factors_.data(), end});
  }

  bool is_own(u32 letter) const { return variable_of_[letter] < letters_.size(); }

  // Of a monomial of the input, as one of the output. There are few, so it is mostly found by its fingerprint.
  u32 other_part(u32 x, const Key128* weights) {
    Key128 key;
    for (Factor f : in_.xs[x]) key = key + weights[f.letter] * f.exponent;
    if (const u32 id = out.xs.find(key); id != none) return id;
    return out.xs.renamed(in_.xs[x], [&](u32 letter) { return is_own(letter) ? none : letter; });
  }

  const Component& c_;
  const Terms& in_;
  std::vector<std::pair<u32, u32>> letters_;  // of the component's variables, ascending, each with its number there
  std::vector<u32> variable_of_;              // that number by letter; for the others, one more than any
  Monomials own_qs_;
  Index<u64> columns_;
  PlainVector<Cell> cells_;
  u32 width_ = 1;
  bool is_sum_ = false;  // of several fractions
  bool is_dense_ = false;
  PlainVector<Factor> factors_;
  Pace pace_;

 public:
  Terms out;
  std::optional<Columns> reduced_columns;  // by later components; only if there is one table
};

}  // namespace multiapart
