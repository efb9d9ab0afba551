// One pass of a component over some terms. A term's own letters give its row, and all others its column.
#pragma once

#include "modular/component.hpp"

namespace multiapart {

class Component::Stage {
 public:
  static constexpr u32 widest_table = 12, dense_degree = 16;

  Stage(const Component& component, const Terms& in) : c_(component), in_(in), out(in.field, in.names) {
    out.fixed = in.fixed, out.operations = in.operations;
    for (const std::string& name : c_.variables_) letters_.push_back({out.letter(name), u32(letters_.size())});
    variable_of_.resize(out.names.size(), u32(letters_.size()));
    for (auto [letter, variable] : letters_) variable_of_[letter] = variable;
    sort_by(letters_, std::less());
    Projection own_q(in.qs, own_qs_, [&](u32 letter) { return c_.position(letter); });
    Projection other_q(in.qs, out.qs, [&](u32 letter) { return c_.position(letter) == none ? letter : none; });
    std::vector<Key128> other_weights(out.names.size());
    for (u32 letter = 0; letter < other_weights.size(); letter++)
      if (!is_own(letter)) other_weights[letter] = Monomials::weight(letter);
    std::vector<u32> other_xs(in.xs.size(), out.names.size() == letters_.size() ? 0 : none);
    cells_.reserve(in.entries.size());
    for (const Terms::Entry& t : in.entries) {
      if (other_xs[t.x] == none) other_xs[t.x] = other_part(t.x, other_weights);
      cells_.push_back({own_q(t.q), columns_.insert(pair_of(other_q(t.q), other_xs[t.x])).id, &t});
      is_sum_ |= t.q != in_.entries[0].q, pace_.tick(32);
    }
  }

  // Whether some fraction in one variable has so many factors that rewriting, which goes by pairs of them, is the
  // slower way.
  bool is_dense() const {
    for (u32 q = 0; c_.shortcuts_ && letters_.size() == 1 && q < own_qs_.size(); q++)
      if (own_qs_[q].size() > 1 && own_qs_.degree(q) >= dense_degree) return true;
    return false;
  }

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
      for (Factor f : own_qs_[q])
        terms += f.exponent * highest_degree(c_.denominators_[f.letter]->polynomial.monomials);
    return terms <= 4 * widest_table && rows * columns_.size() <= 4 * cells_.size();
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
    Index<Key128> rows(t.width == 1 ? 0 : cells.size() / 2);  // in one column, each cell has a row of its own
    t.exponents.reserve(cells.size() * n / t.width + 1), t.values.reserve(cells.size());
    u32 own_q = 0, q = 0;
    for (const Cell& cell : cells) {
      const u32 count = u32(t.q.size()), x = cell.entry->x;
      const Key128 key = in_.xs.fingerprint(x) - out.xs.fingerprint(u32(columns_[cell.column]));
      const u32 row = t.width == 1 ? count : rows.insert({key.a + mix(cell.q), key.b}).id;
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
  void take(const Table& t, u32 column, const Monomials& inverses) { take(t, column, inverses, std::identity()); }
  void take(const auto& t, u32 column, const Monomials& inverses, auto residue_of) {
    u32 first = column / width_ * width_;
    std::vector<u32> qs(t.width);  // the row's q-monomial times that of each column, once it is needed
    u32 q = 0;
    if (out.entries.empty())
      out.entries.reserve(t.values.size()), out.xs.expect(std::min<size_t>(t.q.size(), in_.xs.size()));
    for (size_t row = 0; row < t.q.size(); row++, pace_.tick(32 * t.width)) {
      if (!row || t.q[row] != t.q[row - 1]) {
        q = out.qs.renamed(inverses[t.q[row]], [&](u32 position) { return c_.letters_[position]; });
        std::fill(qs.begin(), qs.end(), none);
      }
      const u32* const exponents = &t.exponents[row * letters_.size()];
      factors_.clear();
      Factor* end = factors_.room(letters_.size());
      for (auto [letter, variable] : letters_) *end = {letter, exponents[variable]}, end += exponents[variable] != 0;
      const u32 x = out.xs.intern({factors_.data(), end});
      for (u32 j = 0; j < t.width; j++) {
        const auto& c = t.values[row * t.width + j];
        if (c.is_zero()) continue;
        if (qs[j] == none) qs[j] = out.qs.multiply(q, static_cast<u32>(columns_[first + j] >> 32));
        out.entries.push_back({qs[j], out.xs.multiply(x, static_cast<u32>(columns_[first + j])), residue_of(c)});
      }
    }
  }

 private:
  static u64 highest_degree(const Monomials& table) {
    u32 degree = 0;
    for (u32 id = 0; id < table.size(); id++) degree = std::max(degree, table.degree(id));
    return degree;
  }

  bool is_own(u32 letter) const { return variable_of_[letter] < letters_.size(); }

  // Of a monomial of the input, as one of the output. There are few, so it is mostly found by its fingerprint.
  u32 other_part(u32 x, const std::vector<Key128>& weights) {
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
  PlainVector<Factor> factors_;
  Pace pace_;

 public:
  Terms out;
};

}  // namespace multiapart
