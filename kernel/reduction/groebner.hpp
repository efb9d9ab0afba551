// Small Groebner bases by F4 with the sugar strategy, recording how each element arose.
#pragma once

#include <bit>
#include <utility>

#include "common/borrowed.hpp"
#include "reduction/ring.hpp"

namespace multiapart::ARITHMETIC {

// It keeps only its memory from one call to the next.
template <int W>
class F4 {
  using E = Element<W>;
  using M = Monomial<W>;

 public:
  // A minimal basis of `known`, which is one already, and `added`. It is valid until the next call.
  // Once the work is no longer slight, pairs whose degree in x exceeds the bound are dropped.
  std::vector<E*>& complete(Ring<W>& ring, std::span<E* const> known, std::span<E* const> added, Q prefix, u32 bound) {
    ring_ = &ring, prefix_ = prefix, valid_ = none;
    basis_.assign(known.begin(), known.end());
    pairs_.clear();
    for (E* e : added) update(e);
    for (size_t work = 0; ring_->degree(basis_[0]->lead()) > 0; work += cells_.size()) {
      if (work > slight_work) truncate(bound);
      if (pairs_.empty()) break;
      select();
      preprocess();
      sort_columns();
      reduce();
      for (E* e : found_) update(e);
    }
    return basis_;
  }

  size_t bytes() const { return columns_.bytes() + cells_.capacity() * sizeof(u32) + dense_.size() * 2 * sizeof(Wide); }

  // All pairs up to this degree in x were treated; none if all were.
  u32 valid() const { return valid_; }

 private:
  static constexpr size_t slight_work = checked_build ? 0 : 20'000;  // cells; small tests should meet truncation too

  struct Pair {
    M lcm;
    E *a, *b;
    u32 sugar, degree;
    bool coprime;
  };
  struct Column {
    Packed<W> key;
    Q q;
    u32 id;
  };
  struct Row {  // multiplier * of->poly, whose columns start at cells_[first]
    M multiplier;
    E* of;
    size_t first;
  };

  // The criteria of Gebauer and Moeller.
  void update(E* h) {
    const M m = h->lead();
    std::erase_if(pairs_, [&](const Pair& p) {
      return ring_->divides(m, p.lcm) && ring_->lcm(p.a->lead(), m) != p.lcm && ring_->lcm(p.b->lead(), m) != p.lcm;
    });
    fresh_.clear();
    u32 own = ring_->degree(m);
    for (E* g : basis_) {
      M lcm = ring_->lcm(g->lead(), m);
      u32 degree = ring_->degree(lcm), other = ring_->degree(g->lead());
      fresh_.push_back(
          {lcm, g, h, std::max(g->sugar + degree - other, h->sugar + degree - own), degree, degree == own + other});
    }
    sort_by(fresh_, [](const Pair& p, const Pair& r) {
      return 2 * u64{p.degree} + !p.coprime < 2 * u64{r.degree} + !r.coprime;
    });
    size_t kept = 0;
    for (const Pair& p : fresh_) {
      auto divides = [&](const Pair& k) { return ring_->divides(k.lcm, p.lcm); };
      if (std::ranges::any_of(std::span(fresh_).first(kept), divides)) continue;
      if (!p.coprime) pairs_.push_back(p);
      fresh_[kept++] = p;
    }
    ring_->pace.tick(8 * (pairs_.size() + basis_.size()));
    if (std::ranges::any_of(basis_, [&](E* g) { return ring_->divides(g->lead(), m); })) return;
    std::erase_if(basis_, [&](E* g) { return ring_->divides(m, g->lead()); });
    basis_.push_back(h);
  }

  void truncate(u32 bound) {
    std::erase_if(pairs_, [&](const Pair& p) {
      u32 degree = ring_->packing.degree(p.lcm.x);
      if (degree > bound) valid_ = std::min(valid_, degree - 1);
      return degree > bound;
    });
  }

  [[gnu::always_inline]] u32 column(M m) {
    auto [id, fresh] = columns_.insert(m);
    if (fresh) {
      ring_->packing.check(m.x);
      pivots_.push_back(none);
    }
    return id;
  }

  u32 add_row(M lead, E* g) {
    Row row{ring_->divide(lead, g->lead()), g, cells_.size()};
    Q from = g->lead().q, to = lead.q;
    u32* cell = cells_.room(g->poly.size());
    for (const RingTerm<W>& t : g->poly) {
      if (t.m.q != from) to = ring_->qs.multiply(from = t.m.q, row.multiplier.q);
      *cell++ = column({t.m.x + row.multiplier.x, to});
    }
    cells_.end_at(cell);
    ring_->pace.tick(g->poly.size());
    rows_.push_back(row);
    return static_cast<u32>(rows_.size() - 1);
  }

  // Both halves of each pair of the lowest sugar become rows. The first at each column is its pivot.
  void select() {
    rows_.clear(), cells_.clear(), columns_.clear(), pivots_.clear(), todo_.clear(), halves_.clear();
    sugar_ = std::ranges::min_element(pairs_, {}, &Pair::sugar)->sugar;
    for (const Pair& p : pairs_) {
      if (p.sugar != sugar_) continue;
      for (E* g : {p.a, p.b}) {
        u32 c = column(p.lcm);
        if (!halves_.insert({c, reinterpret_cast<std::uintptr_t>(g)}).fresh) continue;
        u32 row = add_row(p.lcm, g);
        if (pivots_[c] == none)
          pivots_[c] = row;
        else
          todo_.push_back(row);
      }
    }
    std::erase_if(pairs_, [&](const Pair& p) { return p.sugar == sugar_; });
  }

  void preprocess() {
    for (u32 c = 0; c < columns_.size(); c++) {
      if (pivots_[c] != none) continue;
      E* shortest = nullptr;
      for (E* g : basis_)
        if ((!shortest || g->poly.size() < shortest->poly.size()) && ring_->divides(g->lead(), columns_[c]))
          shortest = g;
      if (!shortest) continue;
      u32 row = add_row(columns_[c], shortest);
      pivots_[c] = row;
    }
  }

  // From here on a column is known by its place in descending order.
  void sort_columns() {
    u32 n = columns_.size();
    sorted_.clear(), places_.resize(n), pivot_at_.resize(n);
    for (u32 c = 0; c < n; c++) sorted_.push_back({ring_->packing.key(columns_[c].x), columns_[c].q, c});
    merge_sort(sorted_,
               [&](const Column& a, const Column& b) { return a.q == b.q ? b.key < a.key : ring_->greater(a.q, b.q); });
    for (u32 place = 0; place < n; place++) {
      places_[sorted_[place].id] = place;
      pivot_at_[place] = pivots_[sorted_[place].id];
    }
    for (u32& cell : cells_) cell = places_[cell];
    sort_by(todo_, [&](u32 r, u32 s) { return cells_[rows_[r].first] > cells_[rows_[s].first]; });
    if (dense_.size() < n) dense_.resize(n);
    touched_.assign(n / 64 + 1, 0);
  }

  void reduce() {
    found_.clear();
    for (u32 r : todo_) {
      size_t first = cells_.size();
      sweep(rows_[r]);
      if (terms_.empty()) continue;
      Residue scale = ring_->field.inverse(terms_[0].c);
      for (auto& t : terms_) t.c = ring_->field.multiply(t.c, scale);
      for (auto& s : steps_) s.c = ring_->field.multiply(s.c, scale);
      E* h = ring_->element(ring_->arena.copy(terms_), prefix_, sugar_);
      h->steps = ring_->arena.copy(steps_);
      h->sugar = std::max(sugar_, ring_->degree(h->lead()));
      found_.push_back(h);
      pivot_at_[cells_[first]] = static_cast<u32>(rows_.size());
      rows_.push_back({{}, h, first});
    }
    sort_by(found_, [&](E* a, E* b) { return ring_->greater(a->lead(), b->lead()); });
  }

  // Reduces one row by the pivots. What remains goes to terms_, and its columns to the end of cells_.
  void sweep(const Row& row) {
    terms_.clear(), steps_.clear();
    accumulate(row, ring_->field.one(), 0);
    for (size_t w = cells_[row.first] / 64; w < touched_.size(); w++)
      while (touched_[w]) {
        u32 place = static_cast<u32>(w * 64 + std::countr_zero(touched_[w]));
        touched_[w] &= touched_[w] - 1;
        Residue c = ring_->field.reduce(std::exchange(dense_[place], Wide{}));
        if (c.is_zero()) continue;
        if (pivot_at_[place] != none) {
          accumulate(rows_[pivot_at_[place]], ring_->field.negate(c), 1);
        } else {
          terms_.push_back({columns_[sorted_[place].id], c});
          cells_.push_back(place);
        }
      }
  }

  void accumulate(const Row& row, const Residue& c, size_t from) {
    if (prefix_ && !(row.of->tail && row.of->tail->empty())) steps_.push_back({row.multiplier, c, row.of});
    const Field field = ring_->field;
    const Wide factor = widen(c);
    const Poly<W> poly = row.of->poly;
    const u32* cell = cells_.data() + row.first;
    Wide* const dense = dense_.data();
    u64* const touched = touched_.data();
    for (size_t k = from; k < poly.size(); k++) {
      const u32 place = cell[k];
      field.add_product(dense[place], factor, widen(poly[k].c));
      touched[place / 64] |= u64{1} << place % 64;
    }
    ring_->pace.tick(poly.size());
  }

  Ring<W>* ring_ = nullptr;
  Q prefix_ = 0;
  u32 sugar_ = 0, valid_ = none;
  std::vector<E*> basis_, found_;
  std::vector<Pair> pairs_, fresh_;
  // The matrix of one step. All of it is kept between steps only to spare allocations.
  Index<M> columns_;
  Index<Key128> halves_;
  PlainVector<Row> rows_;
  PlainVector<Column> sorted_;
  PlainVector<u32> cells_, pivots_, places_, pivot_at_;
  std::vector<u32> todo_;
  std::vector<Wide> dense_;  // all zero between sweeps
  std::vector<u64> touched_;
  PlainVector<RingTerm<W>> terms_;
  PlainVector<typename E::Step> steps_;
};

template <int W>
class Groebner {
  using Elements = std::span<Element<W>* const>;

 public:
  explicit Groebner(Ring<W>& ring) : ring_(ring) {}

  std::vector<Element<W>*>& complete(Elements known, Elements added, Q prefix, u32 bound = none) {
    return f4_.take(), f4_->complete(ring_, known, added, prefix, bound);
  }
  u32 valid() const { return f4_->valid(); }
  void rest() { f4_.give_back(); }

 private:
  Ring<W>& ring_;
  Borrowed<F4<W>> f4_;
};

}  // namespace multiapart::ARITHMETIC
