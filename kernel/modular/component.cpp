#include "modular/component.hpp"

#include <deque>

#include "modular/univariate.hpp"
#include "reduction/packed.hpp"

namespace multiapart {

namespace {

using Maker = std::unique_ptr<Solver> (*)(const Ideal&);
constexpr Maker packings[] = {make_solver<1>, make_solver<3>, make_solver<17>};

// Idle solvers of all components. Beyond the budget, a component keeps only those of one batch of primes.
std::atomic<size_t> idle_bytes = 0;
constexpr size_t idle_budget = size_t{192} << 20;

constexpr u32 widest_table = 12, dense_degree = 16;

u64 highest_degree(const Monomials& table) {
  u32 degree = 0;
  for (u32 id = 0; id < table.size(); id++) degree = std::max(degree, table.degree(id));
  return degree;
}

// The normal form is linear, so it may be taken of each row's monomial in place of each column.
Table by_rows(Solver& solver, const Table& t, const Field& field, bool greatest_first) {
  const u32 rows = u32(t.q.size());
  Table identity{rows, t.q, t.exponents, {}};
  identity.values.resize(size_t{rows} * rows);
  for (u32 row = 0; row < rows; row++) identity.values[row * rows + row] = field.one();
  Table out = solver.normal_form(identity, greatest_first);
  const PlainVector<Residue> images = std::exchange(out.values, {});
  out.width = t.width, out.values.reserve(out.q.size() * t.width);
  Pace pace;
  for (const Residue* image = images.begin(); image != images.end(); image += rows)
    for (u32 j = 0; j < t.width; j++, pace.tick(rows)) {
      Wide sum;
      for (u32 row = 0; row < rows; row++)
        field.add_product(sum, widen(image[row]), widen(t.values[size_t{row} * t.width + j]));
      out.values.push_back(field.reduce(sum));
    }
  return out;
}

}  // namespace

// One pass of a component over some terms. A term's own letters give its row, and all others its column.
class Component::Stage {
 public:
  Stage(const Component& component, const Terms& in) : c_(component), in_(in), out(in.field, in.names) {
    out.fixed = in.fixed;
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
    u32 first = cells[0].column / width_ * width_;
    Table t;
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
      t.values[size_t{row} * t.width + cell.column - first] = cell.entry->c;
      pace_.tick(8);
    }
    return t;
  }

  // Adds the normal forms of the table that holds `column` to the output.
  void take(const Table& t, u32 column, const Monomials& inverses) {
    u32 first = column / width_ * width_;
    std::vector<u32> qs(t.width);  // the row's q-monomial times that of each column, once it is needed
    u32 q = 0;
    if (out.entries.empty())
      out.entries.reserve(t.values.size()), out.xs.expect(std::min<size_t>(t.q.size(), in_.xs.size()));
    for (size_t row = 0; row < t.q.size(); row++, pace_.tick(32 * t.width)) {
      if (!row || t.q[row] != t.q[row - 1]) {
        factors_.clear();
        for (Factor f : inverses[t.q[row]]) factors_.push_back({c_.denominators_[f.letter]->letter, f.exponent});
        normalise(factors_);
        q = out.qs.intern(factors_);
        std::fill(qs.begin(), qs.end(), none);
      }
      const u32* const exponents = &t.exponents[row * letters_.size()];
      factors_.clear();
      Factor* end = factors_.room(letters_.size());
      for (auto [letter, variable] : letters_) *end = {letter, exponents[variable]}, end += exponents[variable] != 0;
      const u32 x = out.xs.intern({factors_.data(), end});
      for (u32 j = 0; j < t.width; j++) {
        const Residue& c = t.values[row * t.width + j];
        if (c.is_zero()) continue;
        if (qs[j] == none) qs[j] = out.qs.multiply(q, static_cast<u32>(columns_[first + j] >> 32));
        out.entries.push_back({qs[j], out.xs.multiply(x, static_cast<u32>(columns_[first + j])), c});
      }
    }
  }

 private:
  bool is_own(u32 letter) const { return variable_of_[letter] < letters_.size(); }

  // Of a monomial of the input, as one of the output. There are few, so it is mostly found by its fingerprint.
  u32 other_part(u32 x, const std::vector<Key128>& weights) {
    Key128 key;
    for (Factor f : in_.xs[x]) key = key + weights[f.letter] * f.exponent;
    if (const u32 id = out.xs.find(key); id != none) return id;
    factors_.clear();
    for (Factor f : in_.xs[x])
      if (!is_own(f.letter)) factors_.push_back(f);
    return out.xs.intern(factors_);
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

Component::Component(const std::vector<Denominators>& blocks, std::vector<std::string> variables, bool shortcuts,
                     std::shared_ptr<ZeroDivisors> shared)
    : variables_(std::move(variables)), order_(BlockOrder::of(blocks)), shortcuts_(shortcuts), rough_(shortcuts) {
  for (const Denominators& block : blocks) denominators_.insert(denominators_.end(), block.begin(), block.end());
  for (const auto& d : denominators_) {
    positions_.insert(d->letter), letters_.push_back(d->letter);
    for (const std::string& name : d->polynomial.names)
      if (variable(name) == none) shared = nullptr;
  }
  zero_divisors_ = shared ? shared : std::make_shared<ZeroDivisors>();
}

Component::~Component() { drop_idle(); }

void Component::drop_idle() {
  for (const auto& [primes, idle] : idle_) idle_bytes -= idle.bytes;
  idle_.clear();
}

u32 Component::variable(const std::string& name) const {
  auto found = std::find(variables_.begin(), variables_.end(), name);
  return found == variables_.end() ? none : static_cast<u32>(found - variables_.begin());
}

std::vector<Table> Component::denominators(const Field& field, const Fixed& fixed) const {
  std::vector<Table> tables;
  for (const auto& d : denominators_) {
    Terms terms(field, d->polynomial.names);
    terms.xs = d->polynomial.monomials;
    Coefficients coefficients(field);
    for (const Term& t : d->polynomial.terms) terms.entries.push_back({0, t.monomial, coefficients(d->polynomial, t)});
    if (!fixed.empty()) terms.specialise(fixed, {});
    Table& table = tables.emplace_back();
    for (const Terms::Entry& t : terms.entries) {
      table.values.push_back(t.c);
      size_t row = table.exponents.size();
      table.exponents.resize(row + variables_.size());
      for (Factor f : terms.xs[t.x]) {
        const u32 own = variable(terms.names[f.letter]);
        if (own == none) throw std::invalid_argument("a parameter has no value");
        table.exponents[row + own] = f.exponent;
      }
    }
    if (terms.entries.empty()) throw UnluckyPrime();
  }
  return tables;
}

Ideal Component::ideal(const Field& field, const std::vector<Table>& denominators) {
  return {field,      order_, static_cast<u32>(variables_.size()), denominators, {*zero_divisors_, letters_},
          shortcuts_, rough_};
}

void Component::with_solver(const Field& field, const Fixed& fixed, const std::function<void(Solver&)>& task) {
  for (;;) {
    std::unique_lock lock(mutex_);
    size_t packing = packing_;
    std::unique_ptr<Solver> solver;
    if (auto idle = idle_.find(field.primes()); idle != idle_.end() && fixed.empty()) {
      solver = std::move(idle->second.solver);
      idle_bytes -= idle->second.bytes;
      idle_.erase(idle);
    }
    bool was_kept = solver != nullptr;
    lock.unlock();
    try {
      if (!solver) solver = packings[packing](ideal(field, denominators(field, fixed)));
      u64 before = solver->operations();
      task(*solver);
      operations_ += solver->operations() - before;
    } catch (const PackingOverflow&) {
      if (packing + 1 == std::size(packings))
        throw LimitError("the degree is too high for " + std::to_string(variables_.size()) +
                         " variables that share denominators");
      lock.lock();
      packing_ = std::max(packing_, packing + 1), drop_idle();
      continue;
    } catch (const Swollen&) {
      lock.lock();
      if (rough_.exchange(false)) drop_idle();
      continue;
    }
    solver->rest();
    size_t bytes = solver->bytes();
    lock.lock();
    bool affordable = was_kept || idle_.empty() || idle_bytes + bytes <= idle_budget;
    if (fixed.empty() && packing == packing_ && affordable) {
      idle_bytes += bytes;
      idle_.emplace(field.primes(), Idle{std::move(solver), bytes});
    }
    return;
  }
}

bool Component::acts_on(const Terms& terms) const {
  auto is_ours = [&](Factor f) { return position(f.letter) != none; };
  return std::ranges::any_of(terms.entries, [&](const auto& t) { return std::ranges::any_of(terms.qs[t.q], is_ours); });
}

void Component::reduce(Terms& terms, bool greatest_first) {
  if (!acts_on(terms)) return;
  Stage stage(*this, terms);
  const bool is_flat = stage.is_flat() && !stage.is_dense();
  auto tables = stage.tables(1, is_flat ? none : widest_table);
  if (stage.is_dense()) {
    const std::vector<Table> below = denominators(terms.field, terms.fixed);
    Monomials qs;
    for (const auto& cells : tables)
      stage.take(univariate_normal_form(ideal(terms.field, below), qs, stage.table(cells, qs)), cells[0].column, qs);
  } else {
    size_t done = 0;
    with_solver(terms.field, terms.fixed, [&](Solver& solver) {
      for (Monomials& qs = solver.inverses(); done < tables.size(); done++) {
        const Table t = stage.table(tables[done], qs);
        stage.take(is_flat ? by_rows(solver, t, terms.field, greatest_first) : solver.normal_form(t, greatest_first),
                   tables[done][0].column, qs);
      }
    });
  }
  terms = std::move(stage.out);
}

bool Component::replay(const std::vector<Terms*>& batches, Recording& recording, bool greatest_first) {
  if (!shortcuts_ || recording.has_failed()) return false;
  std::deque<Stage> stages;
  std::vector<Given> given;
  std::vector<std::vector<u32>> columns;  // one of each table
  for (const Terms* terms : batches) {
    if (!acts_on(*terms) || stages.emplace_back(*this, *terms).is_dense()) return false;
    Given& own = given.emplace_back(Given{terms->field, denominators(terms->field, terms->fixed)});
    columns.emplace_back();
    for (const auto& cells : stages.back().tables(1))
      own.inputs.push_back(stages.back().table(cells, own.inverses)), columns.back().push_back(cells[0].column);
  }
  if (!recording.was_tried()) recording.make(ideal(given.at(0).field, given[0].denominators), given[0], greatest_first);
  const auto outputs = recording.play(given);
  for (size_t n = 0; outputs && n < batches.size(); n++) {
    for (size_t i = 0; i < columns[n].size(); i++)
      stages[n].take((*outputs)[n][i], columns[n][i], recording.inverses());
    *batches[n] = std::move(stages[n].out);
  }
  return outputs.has_value();
}

std::vector<Terms> Component::share(const Terms& terms, size_t count) const {
  if (terms.entries.empty()) return {};
  auto tables = Stage(*this, terms).tables(count);
  std::vector<Terms> out;
  if (tables.size() == 1) {  // then by fractions, which are numbered as they come
    const u32 fractions = 1 + std::ranges::max(tables[0], {}, &Stage::Cell::q).q;
    if (fractions <= 2 * count) return {};
    for (size_t i = 0; i < count; i++) out.emplace_back(terms).entries.clear();
    for (const Stage::Cell& cell : tables[0]) out[cell.q * count / fractions].entries.push_back(*cell.entry);
    return out;
  }
  for (size_t i = 0; i < tables.size(); i++) {
    if (i < count) out.emplace_back(terms).entries.clear();
    for (const Stage::Cell& cell : tables[i]) out[i % count].entries.push_back(*cell.entry);
  }
  return out;
}

std::vector<Component::Exponents> Component::leading_monomials(const Field& field) {
  std::vector<Exponents> out;
  with_solver(field, {}, [&](Solver& solver) {
    Table t = solver.leading_monomials();
    const u32* x = t.exponents.data();
    for (size_t row = 0; row < t.q.size(); row++, x += variables_.size()) {
      out.push_back({{}, {x, x + variables_.size()}});
      for (Factor f : solver.inverses()[t.q[row]])
        out.back().first.push_back({denominators_[f.letter]->letter, f.exponent});
    }
  });
  return out;
}

std::vector<bool> Component::irreducible(const std::vector<Exponents>& monomials, const Field& field) {
  std::vector<bool> out;
  with_solver(field, {}, [&](Solver& solver) {
    Table t;
    for (auto [q, x] : monomials) {
      if (x.size() != variables_.size()) throw std::invalid_argument("one exponent for each variable");
      for (Factor& f : q)
        if ((f.letter = position(f.letter)) == none) throw std::invalid_argument("an inverse of another component");
      normalise(q);
      t.q.push_back(solver.inverses().intern(q));
      t.exponents.append(x);
    }
    out = solver.irreducible(t);
  });
  return out;
}

}  // namespace multiapart
