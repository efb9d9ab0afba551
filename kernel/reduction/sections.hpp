// Zero divisors of unmixed ideals, without any q. A random affine space whose dimension is the ideal's codimension
// meets each component in some points, and a denominator is a zero divisor exactly if it vanishes at one of them.
// A special choice of the space would have to be so in all four lanes, or else it shows as an unlucky prime.
#pragma once

#include "reduction/groebner.hpp"
#include "reduction/stratum.hpp"

namespace multiapart::ARITHMETIC {

template <int W>
class Sections {
  using E = Element<W>;
  using X = Packed<W>;
  using S = Stratum<W>;
  using Terms = std::vector<RingTerm<W>>;

 public:
  Sections(Ring<W>& ring, Groebner<W>& groebner) : ring_(ring), groebner_(groebner) {}

  // Polynomials become dense on a section, so sparse ones of high degree are better off without it.
  bool pays(const S* s, u32 letter) const {
    if (s->kind == S::flat) return true;
    if (s->kind == S::unknown) return false;
    if (s->codimension == ring_.packing.variables()) return true;
    double points = 1, highest = ring_.denominator_degree(letter), terms = 1;
    const S* t = s;
    for (; t->parent; t = t->parent) {
      highest = std::max<double>(highest, ring_.denominator_degree(t->letter));
      if (!t->power) points *= ring_.denominator_degree(t->letter);
    }
    for (E* e : t->generators)
      highest = std::max<double>(highest, ring_.degree(e->lead())), points *= ring_.degree(e->lead());
    for (u32 i = 1; i <= s->codimension; i++) terms *= (highest + i) / i;
    return points <= most_points && terms <= most_terms;
  }

  bool is_zero_divisor(const S* s, u32 letter) {
    if (s->kind == S::flat) return vanishes_on(s, ring_.denominator(letter));
    std::span<E* const> known = basis(s, s->codimension);
    E* added = restricted(letter, s->codimension);
    Arena::Mark mark = ring_.arena.mark();
    bool meets = ring_.degree(groebner_.complete(known, {&added, 1}, 0)[0]->lead()) > 0;
    ring_.arena.rewind(mark);
    return meets;
  }

  // The lowest power of a zero divisor that saturates the ideal: the sum with a higher one is no smaller.
  u32 saturating_power(const S* s, u32 letter) {
    std::span<E* const> known = basis(s, s->codimension);
    E *const d = restricted(letter, s->codimension), *power = d;
    Arena::Mark mark = ring_.arena.mark();
    std::vector<E*> before = groebner_.complete(known, {&power, 1}, 0);
    for (u32 k = 1;; k++) {
      Terms terms;
      for (const RingTerm<W>& t : power->poly)
        for (const RingTerm<W>& u : d->poly) terms.push_back({{t.m.x + u.m.x}, ring_.field.multiply(t.c, u.c)});
      Packing<W>::check(terms[0].m.x);
      ring_.combine(terms);
      power = ring_.monic(terms);
      std::vector<E*>& now = groebner_.complete(known, {&power, 1}, 0);
      if (std::ranges::all_of(before, [&](E* e) { return ring_.covers(now, e->lead().x); }))
        return ring_.arena.rewind(mark), k;
      before = now;
    }
  }

 private:
  static constexpr double most_points = 600, most_terms = 2000;

  Residue random(u64 purpose) const {
    Lanes values = ring_.field.primes();
    for (u32& p : values) p = u32(1 + mix(mix(purpose) + p) % (p - 1));
    return ring_.field.from_lanes(values);
  }

  // At the point that is at hand.
  Residue value(Poly<W> poly) {
    const Field field = ring_.field;
    Wide sum;
    for (const auto& [m, c] : poly) {
      Residue product = field.one();
      for (u32 i = 0, left = ring_.packing.degree(m.x); left; i++)
        if (u32 e = ring_.packing.exponent(m.x, i)) product = field.multiply(product, power(i, e)), left -= e;
      field.add_product(sum, widen(c), widen(product));
    }
    return field.reduce(sum);
  }

  Residue power(u32 variable, u32 e) {
    PlainVector<Residue>& known = powers_[variable];
    if (e > 256) return ring_.field.power(known[0], e);
    while (known.size() < e) known.push_back(ring_.field.multiply(known.back(), known[0]));
    return known[e - 1];
  }

  bool vanishes_on(const S* flat, Poly<W> poly) {
    if (flat_ != flat) choose_point(flat);
    Residue c = value(poly);
    if (!c.is_zero() && c.has_zero()) throw UnluckyPrime();
    return c.is_zero();
  }

  // A random point of a flat. Each generator gives its leading variable in terms of smaller ones.
  void choose_point(const S* s) {
    powers_.resize(ring_.packing.variables());
    for (u32 i = ring_.packing.variables(); i--;) {
      auto e = std::ranges::find_if(s->generators, [&](E* g) { return ring_.packing.exponent(g->lead().x, i); });
      const Residue x = e == s->generators.end() ? random(i) : ring_.field.negate(value((*e)->poly.subspan(1)));
      powers_[i].clear(), powers_[i].push_back(x);
    }
    flat_ = s;
  }

  // The Groebner basis of a stratum on the space of this dimension.
  std::span<E* const> basis(const S* s, u32 dimension) {
    if (s->generators.empty() || (dimension == ring_.packing.variables() && s->valid == none)) return s->generators;
    if (u32 id = basis_index_.find(pair_of(s->id, dimension)); id != none) return bases_[id];
    std::span<E* const> known;
    std::vector<E*> added;
    if (s->parent) {
      known = basis(s->parent, dimension), added = {restricted(s->letter, dimension)};
    } else {
      for (E* e : s->generators) added.push_back(restricted(e->poly, dimension));
    }
    if (s->power) {
      Terms terms(added[0]->poly.begin(), added[0]->poly.end());
      for (RingTerm<W>& t : terms) t.m.q = ring_.qs.letter(s->letter);
      terms.push_back({{}, ring_.field.negate(ring_.field.one())});
      added[0] = ring_.monic(terms);
    }
    std::vector<E*>& found = groebner_.complete(known, added, 0);
    std::erase_if(found, [](E* e) { return e->lead().q != 0; });
    basis_index_.insert(pair_of(s->id, dimension));
    return bases_.emplace_back(ring_.arena.copy(found));
  }

  E* restricted(u32 letter, u32 dimension) {
    if (u32 id = restricted_index_.find(pair_of(letter, dimension)); id != none) return restricted_[id];
    E* e = restricted(ring_.denominator(letter), dimension);
    restricted_index_.insert(pair_of(letter, dimension));
    return restricted_.emplace_back(e);
  }

  // With each variable from number `dimension` on replaced by a random affine form in those before.
  E* restricted(Poly<W> poly, u32 dimension) {
    Terms sum, term, next;
    for (const RingTerm<W>& t : poly) {
      term = {{{ring_.packing.pack([&](u32 i) { return i < dimension ? ring_.packing.exponent(t.m.x, i) : 0; })}, t.c}};
      for (u32 i = dimension; i < ring_.packing.variables(); i++)
        for (u32 e = ring_.packing.exponent(t.m.x, i); e--; ring_.combine(next), term.swap(next), next.clear())
          for (u32 j = 0; j <= dimension; j++) {
            const X x = ring_.packing.pack([&](u32 k) { return k == j && j < dimension; });
            const Residue c = random(pair_of(i + 1, j));
            for (const RingTerm<W>& u : term) next.push_back({{u.m.x + x}, ring_.field.multiply(u.c, c)});
          }
      sum.insert(sum.end(), term.begin(), term.end());
    }
    ring_.combine(sum);
    if (sum.empty()) throw UnluckyPrime();
    return ring_.monic(sum);
  }

  Ring<W>& ring_;
  Groebner<W>& groebner_;
  Index<u64> basis_index_, restricted_index_;
  std::vector<std::span<E* const>> bases_;
  std::vector<E*> restricted_;
  const S* flat_ = nullptr;                   // whose point is at hand
  std::vector<PlainVector<Residue>> powers_;  // of each coordinate, from the first
};

}  // namespace multiapart::ARITHMETIC
