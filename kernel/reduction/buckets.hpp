// A polynomial in q and x as products that are not yet multiplied out, in one bucket for each q-monomial.
#pragma once

#include <utility>

#include "reduction/ring.hpp"

namespace multiapart::ARITHMETIC {

// Monomials in x with `width` coefficients each: that many polynomials, which share all work but the arithmetic.
template <int W>
struct Rows {
  PlainVector<Packed<W>> monomials;
  PlainVector<Residue> values;

  size_t size() const { return monomials.size(); }
  size_t bytes() const { return monomials.size() * sizeof(Packed<W>) + values.size() * sizeof(Residue); }
  size_t room() const { return monomials.capacity() * sizeof(Packed<W>) + values.capacity() * sizeof(Residue); }
  void clear() { monomials.clear(), values.clear(); }
};

// Rows that fall into numerators, each over a q-monomial.
template <int W>
struct Fractions {
  struct Numerator {
    Q q;
    u32 degree;  // no row has a higher one
    size_t end;
  };
  Rows<W> rows;
  PlainVector<Numerator> numerators;

  void clear() { rows.clear(), numerators.clear(); }
};

// Invariant: a q-monomial is in the heap exactly if its bucket has a product. The rows of a product lie in the store;
// its terms lie elsewhere, and must outlive it. Without any q-monomial it can serve another ring.
template <int W>
class Buckets {
 public:
  struct Product {
    const RingTerm<W>* terms;  // whose q's are to be ignored
    u32 count, first, rows, before;
  };
  struct Bucket {
    u32 last = none;  // of its products
    u32 degree = 0;   // in x; no product has a higher one
  };

  void start(Ring<W>& ring) {
    INVARIANT(empty());
    ring_ = &ring, store_.clear(), products_.clear(), due_ = least_due;
  }

  bool empty() const { return heap_.empty(); }
  Q greatest() const { return heap_.top().q; }
  const Rows<W>& store() const { return store_; }
  Rows<W>& store() { return store_; }  // to append to
  const Product& product(u32 id) const { return products_[id]; }
  size_t bytes() const {
    return store_.room() + products_.capacity() * sizeof(Product) + buckets_.capacity() * sizeof(Bucket);
  }

  // Adds fractions * q. Their memory may be taken, and other memory left in its place.
  void add(Fractions<W>& fractions, Q q) {
    const size_t start = store_.size();
    const bool is_copied = start || 4 * fractions.rows.room() < store_.room();  // or the store would grow anew
    is_copied ? keep(fractions.rows.monomials, fractions.rows.values) : std::swap(store_, fractions.rows);
    size_t first = 0;
    for (const auto& [own, degree, end] : fractions.numerators)
      put(ring_->qs.multiply(q, own), degree, &ring_->one, 1, start + first, end - first), first = end;
  }

  // Adds poly * q * the rows, whose monomials are descending.
  void add(Poly<W> poly, Q q, std::span<const Packed<W>> monomials, std::span<const Residue> values) {
    const size_t first = store_.size();
    keep(monomials, values), add_stored(poly, q, first);
  }

  // Likewise for the rows that have been appended to the store, from this one on.
  void add_stored(Poly<W> poly, Q q, size_t first) {
    const size_t rows = store_.size() - first;
    const u32 degree = ring_->packing.degree(store_.monomials[first]);
    for (const RingTerm<W>*t = poly.data(), *const end = t + poly.size(), *next = t; t != end; t = next) {
      while (++next != end && next->m.q == t->m.q) continue;
      put(ring_->qs.multiply(q, t->m.q), degree + ring_->packing.degree(t->m.x), t, size_t(next - t), first, rows);
    }
  }

  // Takes out the greatest q-monomial. Its products stay readable until the next addition.
  std::pair<Q, Bucket> take() {
    const Q q = heap_.pop(lower()).q;
    INVARIANT(empty() || ring_->greater(q, heap_.top().q));
    ring_->packing.check(buckets_[q].degree);
    return {q, std::exchange(buckets_[q], {})};
  }

  // Whether so much has piled up, of products that are done or that would add up to few rows, that it should be
  // renewed.
  bool is_overgrown() const { return piled_up() > due_; }

  // Puts fractions in the place of all that was taken out.
  void renew(Fractions<W>& fractions) {
    start(*ring_), add(fractions, 0);
    due_ = std::max(due_, 3 * piled_up());
  }

 private:
  static constexpr size_t least_due = checked_build ? 1 << 10 : 4 << 20;  // bytes; small tests should renew too

  struct Pending {
    u64 rank;
    Q q;
  };

  size_t piled_up() const { return store_.bytes() + products_.size() * sizeof(Product); }

  auto lower() {
    return [ring = ring_](const Pending& a, const Pending& b) {
      if (a.rank == b.rank) [[unlikely]]
        return ring->greater(b.q, a.q);
      return a.rank < b.rank;
    };
  }

  void keep(std::span<const Packed<W>> monomials, std::span<const Residue> values) {
    if (values.size() == 1) return store_.monomials.push_back(monomials[0]), store_.values.push_back(values[0]);
    store_.monomials.append(monomials), store_.values.append(values);
  }

  [[gnu::always_inline]] void put(Q q, u32 degree, const RingTerm<W>* terms, size_t count, size_t first, size_t rows) {
    if ((count | (first + rows) | products_.size()) >> 31) throw LimitError("a sum has more than a billion terms");
    if (buckets_.size() <= q) buckets_.resize(size_t{ring_->qs.size()} * 3 / 2);
    const Bucket old = buckets_[q];
    buckets_[q] = {u32(products_.size()), std::max(old.degree, degree)};
    products_.push_back({terms, u32(count), u32(first), u32(rows), old.last});
    if (old.last == none) heap_.push({ring_->rank(q), q}, lower());
  }

  Ring<W>* ring_ = nullptr;
  Rows<W> store_;
  PlainVector<Product> products_;
  PlainVector<Bucket> buckets_;  // by q-monomial
  Heap<Pending> heap_;
  size_t due_ = least_due;
};

}  // namespace multiapart::ARITHMETIC
