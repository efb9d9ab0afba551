// The ring K[q, x] in its block order, and the relations that are known in it.
#pragma once

#include <optional>

#include "common/monomials.hpp"
#include "reduction/arithmetic.hpp"
#include "reduction/packed.hpp"

namespace multiapart::ARITHMETIC {

using Q = u32;  // a monomial in the inverse denominators; letter 0 is the greatest

template <int W>
struct Monomial {
  Packed<W> x;
  Q q = 0;
  bool operator==(const Monomial&) const = default;
};
template <int W>
u64 hash_of(const Monomial<W>& m) {
  return hash_of(m.x) + spread(spread(m.q));
}

template <int W>
struct RingTerm {
  Monomial<W> m;
  Residue c;
};
template <int W>
using Poly = std::span<const RingTerm<W>>;  // descending; in a rest from another ring, only under each q-monomial

// An element of a small Groebner basis. Modulo the whole ideal, prefix * poly = tail, and the tail is below the
// prefix. It is either the sum of its steps, or the head of its parent, or q d - 1.
// It lives in the ring's arena, with all that it points to. Only the tail and the rest are filled in later, once.
template <int W>
struct Element {
  struct Step {  // c * m * of->poly
    Monomial<W> m;
    Residue c;
    Element* of;
  };
  Poly<W> poly{};  // monic and descending
  Q prefix = 0;
  u32 sugar = 0;
  u32 head = 0;                   // how many terms share the leading q-monomial
  std::optional<Poly<W>> rest{};  // with prefix * head + rest = 0
  std::span<const Step> steps{};
  Element* parent = nullptr;
  Element* original = nullptr;  // if it only stands for the head of one in another ring
  std::optional<Poly<W>> tail{};

  const Monomial<W>& lead() const { return poly[0].m; }
};

// It belongs to one solver, and so to one thread at a time.
template <int W>
class Ring {
 public:
  using M = Monomial<W>;

  Ring(const Field& f, const BlockOrder& blocks, u32 variables) : field(f), order(blocks), packing(variables) {}

  M multiply(const M& a, const M& b) { return {a.x + b.x, qs.multiply(a.q, b.q)}; }
  M divide(const M& a, const M& b) { return {a.x - b.x, qs.divide(a.q, b.q)}; }
  M lcm(const M& a, const M& b) { return {packing.lcm(a.x, b.x), qs.lcm(a.q, b.q)}; }
  bool divides(const M& a, const M& b) const { return packing.divides(a.x, b.x) && qs.divides(a.q, b.q); }
  u32 degree(const M& m) const { return packing.degree(m.x) + qs.degree(m.q); }

  u64 rank(Q q) {
    while (ranks_.size() <= q) ranks_.push_back(order.rank(qs[static_cast<Q>(ranks_.size())]));
    return ranks_[q];
  }
  bool greater(Q a, Q b) {
    u64 s = rank(a), t = rank(b);
    return s != t ? s > t : a != b && order.greater(qs[a], qs[b]);
  }
  bool greater(const M& a, const M& b) { return a.q != b.q ? greater(a.q, b.q) : packing.key(b.x) < packing.key(a.x); }

  Element<W>* element(Poly<W> poly, Q prefix, u32 sugar) {
    INVARIANT(poly[0].c == field.one() && (poly.size() == 1 || greater(poly[0].m, poly[1].m)));
    u32 head = 1;
    while (head < poly.size() && poly[head].m.q == poly[0].m.q) head++;
    return arena.make(Element<W>{.poly = poly, .prefix = prefix, .sugar = sugar, .head = head});
  }
  Element<W>* monic(std::vector<RingTerm<W>>& terms) {  // which are descending
    Residue scale = field.inverse(terms[0].c);
    for (RingTerm<W>& t : terms) t.c = field.multiply(t.c, scale);
    return element(arena.copy(terms), 0, degree(terms[0].m));
  }
  // Sorts descending, joins equal monomials and drops zeros.
  void combine(std::vector<RingTerm<W>>& terms) {
    sort_by(terms, [&](const RingTerm<W>& a, const RingTerm<W>& b) { return greater(a.m, b.m); });
    size_t kept = 0;
    for (const RingTerm<W>& t : terms) {
      if (kept && terms[kept - 1].m == t.m)
        terms[kept - 1].c = field.add(terms[kept - 1].c, t.c);
      else
        terms[kept++] = t;
    }
    terms.resize(kept);
    std::erase_if(terms, [](const RingTerm<W>& t) { return t.c.is_zero(); });
    pace.tick(16 * kept);
  }

  bool covers(std::span<Element<W>* const> elements, const Packed<W>& x) const {
    for (Element<W>* e : elements)
      if (packing.divides(e->lead().x, x)) return true;
    return false;
  }

  // The head of q d - 1, whose q is to be ignored.
  Poly<W> denominator(u32 letter) const { return inverses[letter]->poly.first(inverses[letter]->head); }
  u32 denominator_degree(u32 letter) const { return packing.degree(inverses[letter]->lead().x); }
  bool is_homogeneous(u32 letter) const {
    return packing.degree(denominator(letter).back().m.x) == denominator_degree(letter);
  }
  Q inverse(u32 letter) const { return inverses[letter]->lead().q; }
  Q lead_q(const Element<W>& e) { return qs.multiply(e.prefix, e.lead().q); }

  const Field field;
  const BlockOrder order;
  const Packing<W> packing;
  const RingTerm<W> one{{}, field.one()};
  std::vector<Element<W>*> inverses;  // q d - 1 for each letter, made monic
  Monomials qs;
  Arena arena;
  Pace pace;

 private:
  PlainVector<u64> ranks_;
};

}  // namespace multiapart::ARITHMETIC
