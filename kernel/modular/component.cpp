#include "modular/component.hpp"

#include <deque>

#include "modular/stage.hpp"
#include "modular/univariate.hpp"
#include "reduction/packed.hpp"

namespace multiapart {

namespace {

template <class F>
using Maker = std::unique_ptr<SolverOver<F>> (*)(const IdealOver<F>&);
constexpr Maker<Field> all_packings[] = {make_solver<1>, make_solver<3>, make_solver<17>};
constexpr Maker<several::Field> narrowest_packing[] = {make_solver<1>};

std::span<const Maker<Field>> packings(const Field&) { return all_packings; }
std::span<const Maker<several::Field>> packings(const several::Field&) { return narrowest_packing; }

// Idle solvers of all components. Beyond the budget, a component keeps only those of one batch of primes.
std::atomic<size_t> idle_bytes = 0;
constexpr size_t idle_budget = size_t{192} << 20;
constexpr size_t most_for_guests = checked_build ? 1 << 19 : 32 << 20;  // bytes; small tests should pass it too

u32 degree_of(const Expression& polynomial) {
  u32 highest = 0;
  for (u32 id = 0; id < polynomial.monomials.size(); id++) highest = std::max(highest, polynomial.monomials.degree(id));
  return highest;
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
  PlainVector<SparseMatrix::Cell> cells;
  for (u32 j = 0; j < t.width; j++)
    for (u32 row = 0; row < rows; row++) cells.push_back({row, j, t.values[size_t{row} * t.width + j]});
  SparseMatrix matrix(field, std::move(cells), t.width);
  Pace pace;
  for (const Residue* image = images.begin(); image != images.end(); image += rows, pace.tick(t.values.size()))
    out.values.append(matrix.applied_to(image));
  return out;
}

}  // namespace

Component::Component(const std::vector<Denominators>& blocks, std::vector<std::string> variables, bool shortcuts,
                     std::shared_ptr<ZeroDivisors> shared)
    : variables_(std::move(variables)), order_(BlockOrder::of(blocks)), shortcuts_(shortcuts), rough_(shortcuts) {
  for (const Denominators& block : blocks) denominators_.insert(denominators_.end(), block.begin(), block.end());
  for (const auto& d : denominators_) {
    positions_.insert(d->letter), letters_.push_back(d->letter), degrees_.push_back(degree_of(d->polynomial));
    for (const std::string& name : d->polynomial.names)
      if (variable(name) == none) shared = nullptr;
  }
  zero_divisors_ = shared ? shared : std::make_shared<ZeroDivisors>();
}

Component::~Component() { drop_idle(); }

bool Component::share_strata(std::shared_ptr<Component> common) {
  static std::atomic<u64> keys = 0;
  if (!shortcuts_ || common->variables_ != variables_ || common->order_.blocks() != 1 ||
      common->zero_divisors_ != zero_divisors_)
    return false;
  std::vector<u32> there;
  for (u32 i = 0; i < letters_.size(); i++) {
    there.push_back(common->position(letters_[i]));
    if (there[i] == none || (i > order_.begin(order_.block_of(i)) && there[i] < there[i - 1])) return false;
  }
  common_ = std::move(common), common_letters_ = std::move(there), key_ = keys++;
  return true;
}

void Component::drop_idle() {
  idle_bytes -= std::exchange(own_idle_bytes_, 0);
  std::apply([](auto&... shelves) { (shelves.clear(), ...); }, idle_);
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

std::vector<TableOver<several::Field>> Component::denominators(const several::Field& field, const Fixed& fixed) const {
  std::vector<TableOver<several::Field>> out(denominators_.size());
  for (size_t n = 0; n < several::batches; n++)
    for (auto joined = out.begin(); Table& own : denominators(field.of(n), fixed)) {
      joined->exponents = std::move(own.exponents), joined->values.resize(own.values.size());
      for (size_t k = 0; k < own.values.size(); k++) joined->values[k].of[n] = own.values[k];
      ++joined;
    }
  return out;
}

template <class F>
IdealOver<F> Component::ideal(const F& field, const std::vector<TableOver<F>>& denominators, bool rough) {
  return {field,      order_, static_cast<u32>(variables_.size()), denominators, {*zero_divisors_, letters_},
          shortcuts_, rough};
}

template <class F>
std::optional<u64> Component::with_solver(const F& field, const Fixed& fixed, auto task) {
  auto in_this_order = [&](SolverOver<F>& solver) { task(solver.for_order(key_, order_, common_letters_)); };
  std::optional<u64> spent;
  if (common_ && fixed.empty()) spent = common_->with_own_solver(field, fixed, this, in_this_order);
  return spent ? spent : with_own_solver(field, fixed, nullptr, task);
}

template <class F>
std::optional<u64> Component::with_own_solver(const F& field, const Fixed& fixed, Component* guest, auto task) {
  Shelf<F>& shelf = std::get<Shelf<F>>(idle_);
  for (;;) {
    std::unique_lock lock(mutex_);
    size_t packing = packing_;
    if (packing >= packings(field).size() || (guest && !takes_guests_)) return {};
    std::unique_ptr<SolverOver<F>> solver;
    if (auto idle = shelf.find(field.primes()); idle != shelf.end() && fixed.empty()) {
      solver = std::move(idle->second.solver);
      idle_bytes -= idle->second.bytes, own_idle_bytes_ -= idle->second.bytes;
      shelf.erase(idle);
    }
    u64 spent;
    const bool rough = rough_;  // for a guest it must not change in between
    bool was_kept = solver != nullptr;
    lock.unlock();
    try {
      if (!solver) solver = packings(field)[packing](ideal(field, denominators(field, fixed), rough));
      const u64 before = solver->operations();
      task(*solver);
      spent = solver->operations() - before;
    } catch (const PackingOverflow&) {
      if (packing + 1 == std::size(all_packings))
        throw LimitError("the degree is too high for " + std::to_string(variables_.size()) +
                         " variables that share denominators");
      lock.lock();
      packing_ = std::max(packing_, packing + 1), takes_guests_ = false, drop_idle();
      continue;
    } catch (const Swollen&) {
      if (guest && !was_kept) guest->rough_ = false;  // since no other order had a part in that
      lock.lock();
      takes_guests_ = false;
      if (rough_.exchange(false)) drop_idle();
      continue;
    }
    solver->rest();
    size_t bytes = solver->bytes();
    lock.lock();
    bool affordable = was_kept || shelf.empty() || idle_bytes + bytes <= idle_budget;
    if (guest && (!takes_guests_ || own_idle_bytes_ + bytes > most_for_guests)) {
      takes_guests_ = false, drop_idle();
    } else if (fixed.empty() && packing == packing_ && affordable) {
      idle_bytes += bytes, own_idle_bytes_ += bytes;
      shelf.emplace(field.primes(), Idle<F>{std::move(solver), bytes});
    }
    return spent;
  }
}

bool Component::acts_on(const Terms& terms) const {
  auto is_ours = [&](Factor f) { return position(f.letter) != none; };
  auto is_variable = [&](Factor f) { return variable(terms.names[f.letter]) != none; };
  return std::ranges::any_of(terms.entries, [&](const Terms::Entry& t) {
    const auto own = std::ranges::count_if(terms.qs[t.q], is_ours);
    if (own != 1 || !shortcuts_) return own > 0;
    return std::ranges::any_of(terms.xs[t.x], is_variable);  // a power of one q alone is irreducible
  });
}

bool Component::has_short_forms(const Terms& terms) const {
  return variables_.size() == 1 && std::ranges::all_of(terms.entries, [&](const Terms::Entry& t) {
           u64 length = terms.xs.degree(t.x);
           for (Factor f : terms.qs[t.q])
             if (const u32 own = position(f.letter); own != none) length += u64{f.exponent} * degrees_[own];
           return length <= Stage::short_form;
         });
}

void Component::reduce_in_turn(std::span<Component* const> components, Terms& terms, bool greatest_first) {
  for (size_t i = 0; i < components.size(); i++)
    i += components[i]->reduce(terms, greatest_first, components.subspan(i + 1));
}

size_t Component::reduce_columns(Stage& stage, bool greatest_first, std::span<Component* const> later) {
  if (later.empty() || stage.out.qs.size() == 1) return later.size();  // it has none of their q's
  if (!later[0]->shortcuts_ || stage.columns().size() > Stage::widest_table || stage.is_dense()) return 0;
  Terms marked = Columns::marked(stage.columns(), stage.out);
  size_t served = 0;
  bool has_changed = false;
  for (; served < later.size() && marked.entries.size() <= Stage::short_form; served++) {
    if (!later[served]->acts_on(marked)) continue;
    if (!later[served]->has_short_forms(marked)) break;
    later[served]->reduce(marked, greatest_first), has_changed = true;
  }
  if (has_changed) stage.reduced_columns.emplace(marked, stage.out);
  return served;
}

size_t Component::reduce(Terms& terms, bool greatest_first, std::span<Component* const> later) {
  if (!acts_on(terms)) return 0;
  Stage stage(*this, terms);
  const bool is_flat = stage.is_flat() && !stage.is_dense();
  auto tables = stage.tables(1, is_flat ? none : Stage::widest_table);
  const size_t served = reduce_columns(stage, greatest_first, later);
  if (stage.is_dense()) {
    const std::vector<Table> below = denominators(terms.field, terms.fixed);
    Monomials qs;
    for (const auto& cells : tables)
      stage.take(univariate_normal_form(ideal(terms.field, below, rough_), qs, stage.table(cells, qs)), cells[0].column,
                 qs);
  } else {
    size_t done = 0;
    stage.out.operations += *with_solver(terms.field, terms.fixed, [&](Solver& solver) {
      for (Monomials& qs = solver.inverses(); done < tables.size(); done++) {
        const Table t = stage.table(tables[done], qs);
        stage.take(is_flat ? by_rows(solver, t, terms.field, greatest_first) : solver.normal_form(t, greatest_first),
                   tables[done][0].column, qs);
      }
    });
  }
  terms = std::move(stage.out);
  return served;
}

void Component::reduce_together(const std::array<Terms*, several::batches>& batches, bool greatest_first) {
  if (!side_by_side(batches, greatest_first))
    for (Terms* terms : batches) reduce(*terms, greatest_first);
}

bool Component::side_by_side(const std::array<Terms*, several::batches>& batches, bool greatest_first) {
  const Terms& first = *batches[0];
  auto is_alike = [&](const Terms* terms) { return terms->fixed.empty() && terms->has_monomials_of(first); };
  if (!shortcuts_ || !acts_on(first) || !std::ranges::all_of(batches, is_alike)) return false;
  Stage stage(*this, first);
  if (stage.is_dense() || stage.is_flat()) return false;
  const auto tables = stage.tables(1);
  const several::Field field(EACH_BATCH(several::Field::Fields, batches[n]->field));
  auto gather = [&](const Terms::Entry& t) {
    return EACH_BATCH(several::Residue, batches[n]->entries[size_t(&t - first.entries.data())].c);
  };
  PlainVector<several::Residue> values;
  auto keep = [&](const several::Residue& c) { return values.push_back(c), Residue{}; };
  size_t done = 0;
  const std::optional<u64> spent = with_solver(field, {}, [&](auto& solver) {
    for (Monomials& qs = solver.inverses(); done < tables.size(); done++)
      stage.take(solver.normal_form(stage.table<several::Field>(tables[done], qs, gather), greatest_first),
                 tables[done][0].column, qs, keep);
  });
  if (!spent) return false;
  stage.out.operations += *spent;
  for (size_t n = 0; n < several::batches; n++) {
    Terms& terms = *batches[n] = n + 1 < several::batches ? Terms(stage.out) : std::move(stage.out);
    terms.field = field.of(n);
    for (size_t i = 0; i < values.size(); i++) terms.entries[i].c = values[i].of[n];
    erase_if(terms.entries, [](const Terms::Entry& t) { return t.c.is_zero(); });
  }
  return true;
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
  if (!recording.was_tried())
    recording.make(ideal(given.at(0).field, given[0].denominators, rough_), given[0], greatest_first);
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
  with_own_solver(field, {}, nullptr, [&](Solver& solver) {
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
  with_own_solver(field, {}, nullptr, [&](Solver& solver) {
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
