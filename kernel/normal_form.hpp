// Normal forms by buckets: one hash table of x-monomials for each q-monomial, emptied from the greatest down.
#pragma once

#include "strata.hpp"

namespace multiapart {

// Monomials with `width` coefficients each: that many polynomials, which share all work but the arithmetic.
template <class M>
struct Rows {
  std::vector<M> monomials;
  std::vector<Residue> values;

  void clear() { monomials.clear(), values.clear(); }
};

template <int W>
class NormalForm {
  using E = Element<W>;
  using X = Packed<W>;
  using M = Monomial<W>;

  struct Bucket {
    Index<X> rows;
    std::vector<Wide> sums;  // at least width for each row, and zero beyond them
  };

 public:
  // A polynomial that is being added up. Rewritings are found on demand, so sums are nested.
  class Sum {
   public:
    explicit Sum(NormalForm& owner) : owner_(owner), ring_(owner.ring_) {}

    void add(const Rows<M>& rows, Q q) {
      const Field field = ring_.field;
      const Wide one = widen(field.one());
      Bucket* b = nullptr;
      for (size_t k = 0; k < rows.monomials.size(); k++) {
        if (!k || rows.monomials[k].q != rows.monomials[k - 1].q)
          b = &bucket(ring_.qs.multiply(q, rows.monomials[k].q));
        add_row(field, *b, rows.monomials[k].x, one, &rows.values[k * width_]);
      }
      count(rows.monomials.size());
    }

    // Adds poly * q * factor, where the factor has the monomials xs.
    void add(Poly<W> poly, Q q, std::span<const X> xs, const Residue* values) {
      const Field field = ring_.field;
      Bucket* b = nullptr;
      for (size_t k = 0; k < poly.size(); k++) {
        if (!k || poly[k].m.q != poly[k - 1].m.q) b = &bucket(ring_.qs.multiply(q, poly[k].m.q));
        const Wide c = widen(poly[k].c);
        const X x = poly[k].m.x;
        for (size_t i = 0; i < xs.size(); i++) add_row(field, *b, x + xs[i], c, values + i * width_);
        count(xs.size());
      }
    }

    // Appends the normal form to `out`, descending, and ends this sum.
    void finish(Rows<M>& out) {
      while (!pending_.empty()) {
        std::ranges::pop_heap(pending_, lower());
        Q alpha = pending_.back().q;
        pending_.pop_back();
        Bucket* b = std::exchange(bucket_of_[alpha], nullptr);
        auto& plan = owner_.strata_.plan(alpha);
        divide(*b, plan, out);
        owner_.release(b);
        push_quotients(plan);
      }
      owner_.depth_--;
    }

   private:
    friend NormalForm;
    struct Pending {
      u64 rank;
      Q q;
    };
    struct Waiting {
      X key;
      u32 row;
      bool operator<(const Waiting& o) const { return key < o.key; }
    };

    auto lower() {
      return [this](const Pending& a, const Pending& b) {
        return a.rank != b.rank ? a.rank < b.rank : ring_.greater(b.q, a.q);
      };
    }

    void count(size_t rows) {
      owner_.operations_ += rows * width_;
      ring_.pace.tick(rows * width_);
    }

    Bucket& bucket(Q q) {
      if (bucket_of_.size() <= q) bucket_of_.resize(ring_.qs.size(), nullptr);
      if (!bucket_of_[q]) {
        bucket_of_[q] = owner_.acquire();
        pending_.push_back({ring_.rank(q), q});
        std::ranges::push_heap(pending_, lower());
      }
      return *bucket_of_[q];
    }

    // The innermost loop. Returns the row if it is new, and otherwise none.
    [[gnu::always_inline]] u32 add_row(const Field& field, Bucket& b, const X& x, Wide c, const Residue* values) {
      const size_t width = width_;
      auto [row, fresh] = b.rows.insert(x);
      if (fresh) {
        Packing<W>::check(x);
        if (b.sums.size() < (row + 1) * width) b.sums.resize((row + row / 2 + 4) * width);
      }
      Wide* sums = &b.sums[row * width];
      for (size_t j = 0; j < width; j++) field.add_product(sums[j], c, widen(values[j]));
      return fresh ? row : none;
    }

    // Divides the bucket by the heads of the plan's reducers. The remainder is final, the quotients are kept negated.
    void divide(Bucket& b, typename Strata<W>::Plan& plan, Rows<M>& out) {
      const Field field = ring_.field;
      const size_t width = width_;
      sorted_.clear();
      for (u32 row = 0; row < b.rows.size(); row++) sorted_.push_back({ring_.packing.key(b.rows[row]), row});
      std::sort(sorted_.begin(), sorted_.end());
      while (!sorted_.empty() || !heap_.empty()) {
        u32 row = next_row();
        const X x = b.rows[row];
        bool zero = true;
        for (size_t j = 0; j < width; j++) {
          c_[j] = field.reduce(std::exchange(b.sums[row * width + j], Wide{}));
          zero &= c_[j].is_zero();
        }
        if (zero) continue;
        u32 r = owner_.strata_.find(plan, x);
        if (r == none) {
          out.monomials.push_back({x, plan.alpha});
          for (size_t j = 0; j < width; j++) out.values.push_back(c_[j]);
          continue;
        }
        if (quotients_.size() <= r) quotients_.resize(r + 1);
        const E& g = *plan.reducers[r].element;
        const X cofactor = x - plan.reducers[r].lead;
        quotients_[r].monomials.push_back(cofactor);
        for (size_t j = 0; j < width; j++) quotients_[r].values.push_back(c_[j] = field.negate(c_[j]));
        for (u32 k = 1; k < g.head; k++) {
          const X product = cofactor + g.poly[k].m.x;
          if (u32 fresh = add_row(field, b, product, widen(g.poly[k].c), c_.data()); fresh != none) {
            heap_.push_back({ring_.packing.key(product), fresh});
            std::push_heap(heap_.begin(), heap_.end());
          }
        }
        count(g.head);
      }
    }

    // The greatest row: of those that the bucket came with, or of those that the division has added.
    u32 next_row() {
      bool from_heap = !heap_.empty() && (sorted_.empty() || sorted_.back() < heap_.front());
      if (from_heap) std::pop_heap(heap_.begin(), heap_.end());
      std::vector<Waiting>& source = from_heap ? heap_ : sorted_;
      u32 row = source.back().row;
      source.pop_back();
      return row;
    }

    void push_quotients(const typename Strata<W>::Plan& plan) {
      for (size_t r = 0; r < std::min(quotients_.size(), plan.reducers.size()); r++) {
        Rows<X>& quotient = quotients_[r];
        if (quotient.monomials.empty()) continue;
        E& g = *plan.reducers[r].element;
        Poly<W> rest = owner_.rest_of(g);
        add(rest, ring_.qs.divide(plan.alpha, ring_.lead_q(g)), quotient.monomials, quotient.values.data());
        quotient.clear();
      }
    }

    NormalForm& owner_;
    Ring<W>& ring_;
    size_t width_ = 1;
    std::vector<Bucket*> bucket_of_;
    std::vector<Pending> pending_;  // a heap of the q-monomials that have buckets
    std::vector<Waiting> sorted_, heap_;
    std::vector<Rows<X>> quotients_;
    std::vector<Residue> c_;
  };

  NormalForm(Ring<W>& ring, Strata<W>& strata) : ring_(ring), strata_(strata) {}

  Sum& begin(size_t width) {
    check_stack();
    if (depth_ == sums_.size()) sums_.emplace_back(*this);
    Sum& sum = sums_[depth_++];
    sum.width_ = width;
    sum.c_.resize(width);
    return sum;
  }

  u64 operations() const { return operations_; }
  size_t bytes() const { return buckets_.size() * 1024 + sums_.size() * ring_.qs.size() * sizeof(Bucket*); }

 private:
  Bucket* acquire() {
    if (free_.empty()) return &buckets_.emplace_back();
    Bucket* b = free_.back();
    free_.pop_back();
    return b;
  }

  void release(Bucket* b) {
    // Any bucket may be the next large one, so if all kept their memory they would all grow large.
    if (b->sums.size() > 4096) *b = {};
    b->rows.clear();
    free_.push_back(b);
  }

  Poly<W> finish(Sum& sum) {
    Rows<M> rows;
    sum.finish(rows);
    std::vector<RingTerm<W>> terms;
    terms.reserve(rows.monomials.size());
    for (size_t k = 0; k < rows.monomials.size(); k++) terms.push_back({rows.monomials[k], rows.values[k]});
    return ring_.arena.copy(terms);
  }

  // This recursion ends because it only meets smaller q-monomials.
  Poly<W> rest_of(E& e) {
    if (e.rest) return *e.rest;
    find_tails(e);
    const X x{};
    const Residue one = ring_.field.one(), minus_one = ring_.field.negate(one);
    Sum& sum = begin(1);
    sum.add(*e.tail, 0, {&x, 1}, &minus_one);
    sum.add(e.poly.subspan(e.head), e.prefix, {&x, 1}, &one);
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
    const X x{};
    const Residue minus_one = ring_.field.negate(ring_.field.one());
    Poly<W> inherited = e.parent ? rest_of(*e.parent) : Poly<W>{};
    Sum& sum = begin(1);
    if (e.parent) sum.add(inherited, ring_.qs.divide(e.prefix, ring_.lead_q(*e.parent)), {&x, 1}, &minus_one);
    for (const auto& step : e.steps) sum.add(*step.of->tail, step.m.q, {&step.m.x, 1}, &step.c);
    return finish(sum);
  }

  Ring<W>& ring_;
  Strata<W>& strata_;
  std::deque<Sum> sums_;
  size_t depth_ = 0;
  std::deque<Bucket> buckets_;
  std::vector<Bucket*> free_;
  u64 operations_ = 0;
};

}  // namespace multiapart
