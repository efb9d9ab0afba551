// Normal forms: the buckets are emptied from the greatest q-monomial down. Each is added up and divided, and the
// quotients go into lower ones.
#pragma once

#include "common/borrowed.hpp"
#include "reduction/accumulators.hpp"
#include "reduction/buckets.hpp"
#include "reduction/plans.hpp"
#include "reduction/rows.hpp"

namespace multiapart::ARITHMETIC {

template <int W>
class NormalForm {
  using E = Element<W>;
  using X = Packed<W>;
  using Plan = typename Plans<W>::Plan;
  using Bucket = typename Buckets<W>::Bucket;

 public:
  // A polynomial that is being added up. Rewritings are found on demand, so sums are nested.
  struct Sum {
    size_t width;
    Buckets<W> buckets;
    std::vector<Rows<W>> quotients;  // negated, by reducer; that of the first one used goes straight to the store
    PlainVector<u32> used;           // the reducers that have any
    Fractions<W> result;             // if it is a tail or a rest
  };

  NormalForm(Ring<W>& ring, Plans<W>& plans, Bridge<W>& bridge, const Ideal& ideal)
      : ring_(ring), plans_(plans), bridge_(bridge), common_(*this), shortcuts_(ideal.shortcuts), rough_(ideal.rough) {}
  // With the rough rests of another, to whose ring the bridge leads.
  NormalForm(Ring<W>& ring, Plans<W>& plans, Bridge<W>& bridge, NormalForm& common)
      : ring_(ring), plans_(plans), bridge_(bridge), common_(common), shortcuts_(true), rough_(true) {
    INVARIANT(common.rough_);
  }

  Sum& begin(size_t width) {
    check_stack();
    take_room();
    if (depth_ == room_->sums.size()) room_->sums.push_back(std::make_unique<Sum>());
    Sum& sum = *room_->sums[depth_++];
    sum.width = width, sum.buckets.start(ring_);
    return sum;
  }

  // Puts the normal form into `out`, descending, and ends the sum. A rough one only has its powers lowered.
  void finish(Sum& sum, Fractions<W>& out, bool rough = false) {
    for (out.clear(); !sum.buckets.empty();) {
      const auto [alpha, bucket] = sum.buckets.take();
      Plan& plan = rough ? plans_.lowering_plan(alpha, bucket.degree) : plans_.plan(alpha, bucket.degree);
      if (!sum.buckets.empty()) plans_.prefetch(sum.buckets.greatest());
      const size_t stored = sum.buckets.store().size();
      empty(sum, alpha, bucket, plan, out);
      for (u32 r : sum.used) {
        E& g = *plan.reducers[r];
        Rows<W>& quotient = sum.quotients[r];
        INVARIANT(std::ranges::all_of(rest_of(g), [&](auto& t) { return ring_.greater(ring_.lead_q(g), t.m.q); }));
        const Poly<W> rest = rest_of(g);
        const Q q = ring_.qs.divide(alpha, ring_.lead_q(g));
        if (quotient.monomials.empty())
          sum.buckets.add_stored(rest, q, stored);
        else
          sum.buckets.add(rest, q, quotient.monomials, quotient.values), quotient.clear();
        tend(sum);
      }
      sum.used.clear();
    }
    depth_--;
  }

  Fractions<W>& spare() { return take_room(), room_->spare; }  // memory for a result
  void expect(size_t rows) { given_ = rows; }                  // of the input
  void rest() { room_.give_back(); }
  u64 operations() const { return operations_; }

 private:
  static constexpr size_t most_rough = checked_build ? 2'000 : 2'000'000;   // terms; small tests should start again too
  static constexpr size_t most_fixed = W == 1 && has_fixed_sweeps ? 6 : 1;  // columns with a sweep of their own

  struct Room {
    std::vector<std::unique_ptr<Sum>> sums;
    std::vector<std::unique_ptr<Ranks>> ranks;  // by the number of variables
    ByRank::Room by_rank;
    typename ByHash<W>::Room by_hash;
    PlainVector<RingTerm<W>> terms;
    Fractions<W> spare;

    size_t bytes() const {
      size_t total = by_rank.bytes() + by_hash.bytes() + spare.rows.room() + terms.capacity() * sizeof(RingTerm<W>);
      for (const auto& sum : sums) {
        total += sum->buckets.bytes() + sum->result.rows.room();
        for (const Rows<W>& quotient : sum->quotients) total += quotient.room();
      }
      return total;
    }
  };

  void take_room() {
    if (!room_.take() || W > 1 || !shortcuts_) return;
    const u32 n = ring_.packing.variables();
    if (room_->ranks.size() <= n) room_->ranks.resize(n + 1);
    if (!room_->ranks[n]) room_->ranks[n] = std::make_unique<Ranks>(n);
    ranks_ = room_->ranks[n].get();
  }

  void tend(Sum& sum) {  // which has grown
    check_growth(sum);
    if (sum.buckets.is_overgrown()) renew(sum);
  }

  // Rough rewritings may grow long, or make a sum do so. That is no fault of theirs while they are few.
  void check_growth(const Sum& sum) const {
    const u64 terms = std::max(rewritten_, common_.rewritten_);
    if (rough_ && terms > most_rough / 40 &&
        (terms > most_rough || sum.buckets.store().size() > most_rough * 3 / 2 + 8 * given_))
      throw Swollen();
  }

  [[gnu::noinline]] void renew(Sum& sum) {
    Fractions<W> fractions;
    Plan no_reducers{0, Plan::complete, none};
    while (!sum.buckets.empty()) {
      const auto [q, bucket] = sum.buckets.take();
      empty(sum, q, bucket, no_reducers, fractions);
    }
    sum.buckets.renew(fractions);
  }

  // Appends the remainder of what a bucket adds up to.
  void empty(Sum& sum, Q alpha, Bucket bucket, Plan& plan, Fractions<W>& out) {
    ring_.pace.tick(64);
    const size_t first = out.rows.size();
    static constexpr auto sweeps = []<size_t... n>(std::index_sequence<n...>) {
      return std::array{&NormalForm::sweep_of<n>...};
    }(std::make_index_sequence<most_fixed + 1>());
    (this->*sweeps[sum.width <= most_fixed ? sum.width : 0])(sum, bucket, plan, out.rows);
    if (out.rows.size() > first)
      out.numerators.push_back({alpha, ring_.packing.degree(out.rows.monomials[first]), out.rows.size()});
  }

  // Width is the sum's width, or 0 for any.
  template <size_t Width>
  [[gnu::noinline]] void sweep_of(Sum& sum, Bucket bucket, Plan& plan, Rows<W>& out) {
    if constexpr (W == 1)
      if (const u32 count = ranks_ ? ranks_->count(bucket.degree) : none;
          ByRank::holds(count, Width ? Width : sum.width))
        return sweep<Width>(ByRank(room_->by_rank, *ranks_, count, Width ? Width : sum.width), sum, bucket, plan, out);
    if constexpr (Width > 1)
      sweep_of<0>(sum, bucket, plan, out);
    else
      sweep<Width>(ByHash<W>(room_->by_hash, ring_.packing), sum, bucket, plan, out);
  }

  // Multiplies the products out, and divides by the heads of the plan's reducers. A vector may be stored anywhere, for
  // all that the compiler knows, so what the loops need is copied into local variables.
  template <size_t Width, class Accumulator>
  [[gnu::always_inline]] void sweep(Accumulator accumulator, Sum& sum, Bucket bucket, Plan& plan, Rows<W>& out) {
    const size_t width = Width ? Width : sum.width;
    if (width < 1 + !Width) __builtin_unreachable();
    const Field field = ring_.field;
    size_t rows_done = 0;
    auto done = [&](size_t rows) __attribute__((always_inline)) {
      if ((rows_done += rows) > 1024) [[unlikely]]
        count(sum, rows_done * width), rows_done = 0;
    };
    auto add_row = [&](X x, const Wide& c, const Residue* values) __attribute__((always_inline)) {
      Wide* const sums = accumulator.row(x, width);
      for (size_t j = 0; j < width; j++) field.add_product(sums[j], c, widen(values[j]));
    };
    for (u32 id = bucket.last; id != none;) {
      const auto& product = sum.buckets.product(id);
      const Poly<W> terms(product.terms, product.count);
      const std::span<const X> xs(sum.buckets.store().monomials.data() + product.first, product.rows);
      const Residue* const values = sum.buckets.store().values.data() + product.first * width;
      id = product.before;
      if (xs.size() < terms.size()) {  // the longer loop is the inner one
        for (const Residue* row = values; const X& x : xs) {
          for (const RingTerm<W>& t : terms) add_row(t.m.x + x, widen(t.c), row);
          row += width, done(terms.size());
        }
      } else {
        for (const RingTerm<W>& t : terms) {
          const X x = t.m.x;
          const Wide c = widen(t.c);
          for (const Residue* row = values; const X& other : xs) add_row(x + other, c, row), row += width;
          done(xs.size());
        }
      }
    }
    accumulator.start();
    auto known = ready(sum, plan);
    u32 first_used = none;
    for (X x; Wide* const sums = accumulator.take(x, width);) {
      Residue* const c = out.values.room(width);
      if (!reduce_row(field, sums, c, width)) continue;
      u32 r = known.first_divisor(x);
      if (r == none && !plan.is_complete()) r = plans_.find(plan, x), known = ready(sum, plan);
      if (r == none) {
        out.values.end_at(c + width), out.monomials.push_back(x);
        continue;
      }
      const E& g = *plan.reducers[r];
      const Poly<W> head = g.poly.first(g.head);
      const X cofactor = x - known.monomials[r];
      Rows<W>& quotient = r == first_used || first_used == none ? sum.buckets.store() : sum.quotients[r];
      if (first_used == none || quotient.monomials.empty()) {
        sum.used.push_back(r), __builtin_prefetch(g.rest.value_or(head).data());
        first_used = sum.used[0];
      }
      Residue* const negated = quotient.values.room(width);
      quotient.values.end_at(negated + width), quotient.monomials.push_back(cofactor);
      negate_row(field, c, negated, width);
      for (const RingTerm<W>& t : head.subspan(1)) add_row(cofactor + t.m.x, widen(t.c), negated);
      done(head.size());
    }
    count(sum, rows_done * width);
  }

  // Makes a quotient for each reducer that the plan has so far, and returns their leads.
  [[gnu::always_inline]] Divisors<W> ready(Sum& sum, const Plan& plan) {
    if (sum.quotients.size() < plan.reducers.size()) [[unlikely]]
      sum.quotients.resize(plan.reducers.size());
    return plans_.leads(plan);
  }

  [[gnu::always_inline]] void count(const Sum& sum, size_t products) {
    operations_ += products;
    if (ring_.pace.is_due(products)) [[unlikely]]
      gauge() = {sum.buckets.store().size() + rewritten_, rewritten_};
    ring_.pace.tick(products);
  }

  Poly<W> finish(Sum& sum) {
    const Fractions<W>& result = sum.result;
    finish(sum, sum.result, rough_);
    PlainVector<RingTerm<W>>& terms = room_->terms;
    terms.clear();
    for (const auto& numerator : result.numerators)
      for (size_t k = terms.size(); k < numerator.end; k++)
        terms.push_back({{result.rows.monomials[k], numerator.q}, result.rows.values[k]});
    rewritten_ += terms.size(), check_growth(sum);
    return ring_.arena.copy(terms);
  }

  void add(Sum& sum, Poly<W> poly, const Monomial<W>& m, const Residue& c) {
    if (!poly.empty()) sum.buckets.add(poly, m.q, {&m.x, 1}, {&c, 1}), tend(sum);
  }

  Poly<W> negated(Poly<W> poly) {
    const std::span<RingTerm<W>> copy = ring_.arena.copy(poly);
    for (RingTerm<W>& t : copy) t.c = ring_.field.negate(t.c);
    rewritten_ += copy.size(), ring_.pace.tick(copy.size());
    return copy;
  }

  // This recursion ends because it only meets smaller q-monomials.
  Poly<W> rest_of(E& e) {
    if (e.rest) return *e.rest;
    if (e.original) {
      e.rest = bridge_.own_poly(common_.rest_of(*e.original));
      return rewritten_ += e.rest->size(), *e.rest;
    }
    find_tails(e);
    if (e.head == e.poly.size()) return *(e.rest = negated(*e.tail));
    Sum& sum = begin(1);
    add(sum, *e.tail, {}, ring_.field.negate(ring_.field.one()));
    add(sum, e.poly.subspan(e.head), {{}, e.prefix}, ring_.field.one());
    return *(e.rest = finish(sum));
  }

  // Gives a tail to the element and to all that it was made from. Such chains can be long, so there is no recursion.
  void find_tails(E& element) {
    for (std::vector<E*> stack{&element}; !stack.empty();) {
      E& e = *stack.back();
      size_t before = stack.size();
      if (!e.tail)
        for (const auto& step : e.steps)
          if (!step.of->tail) stack.push_back(step.of);
      if (stack.size() > before) continue;
      if (!e.tail) e.tail = tail_from_origin(e);
      stack.pop_back();
    }
  }

  Poly<W> tail_from_origin(const E& e) {
    const Residue minus_one = ring_.field.negate(ring_.field.one());
    Poly<W> inherited = e.parent ? rest_of(*e.parent) : Poly<W>{};
    if (e.parent && e.prefix == ring_.lead_q(*e.parent)) return negated(inherited);
    Sum& sum = begin(1);
    if (e.parent) add(sum, inherited, {{}, ring_.qs.divide(e.prefix, ring_.lead_q(*e.parent))}, minus_one);
    for (const auto& step : e.steps) add(sum, *step.of->tail, step.m, step.c);
    return finish(sum);
  }

  Ring<W>& ring_;
  Plans<W>& plans_;
  Bridge<W>& bridge_;
  NormalForm& common_;
  const bool shortcuts_, rough_;
  Borrowed<Room> room_;
  Ranks* ranks_ = nullptr;  // in the room, if they are to be used
  size_t depth_ = 0, given_ = 0;
  u64 operations_ = 0, rewritten_ = 0;  // the latter counts the terms in all tails and rests
};

}  // namespace multiapart::ARITHMETIC
