// The leading monomials of the whole reduced Groebner basis, by a walk over the whole tree of strata.
#pragma once

#include "reduction/strata.hpp"

namespace multiapart::ARITHMETIC {

template <int W>
class LeadingMonomials {
  using S = Stratum<W>;
  using M = Monomial<W>;

 public:
  LeadingMonomials(Ring<W>& ring, Strata<W>& strata) : ring_(ring), strata_(strata) {}

  std::vector<M> all() {
    std::vector<S*> level{strata_.root()};
    for (u32 block = 0; block < ring_.order.blocks(); block++) {
      std::vector<S*> next;
      for (S* s : level) branch(s, block, next);
      level = without_repeats(std::move(next));
    }
    return minimal();
  }

 private:
  // Notes the leading monomials of one node, and finds every child that it has.
  void branch(S* s, u32 block, std::vector<S*>& children) {
    Q whole = 0;
    for (u32 i = ring_.order.begin(block); i < ring_.order.end(block); i++)
      whole = ring_.qs.multiply(whole, ring_.inverse(i));
    auto* node = strata_.node(s, whole);
    for (Element<W>* e : node->basis) candidates_.insert({e->lead().x, ring_.lead_q(*e)});
    Index<u64> parts;
    parts.insert(0);
    for (u32 i = 0; i < parts.size(); i++) {
      Q part = static_cast<Q>(parts[i]);
      auto elements = strata_.applicable(*node, part);
      ring_.pace.tick(16 * node->basis.size());
      if (ring_.covers(elements, {})) continue;  // everything under this part is reducible already
      children.push_back(strata_.child(*node, elements));
      for (Element<W>* e : node->basis)
        if (!ring_.covers(elements, e->lead().x)) parts.insert(ring_.qs.lcm(part, e->lead().q));
    }
  }

  // A stratum adds nothing to one with the same leading monomials and a prefix that divides its own.
  std::vector<S*> without_repeats(std::vector<S*> strata) {
    sort_by(strata, [&](S* s, S* t) { return ring_.qs.degree(s->prefix) < ring_.qs.degree(t->prefix); });
    Index<Key128> ideals;  // by a fingerprint of their leading monomials
    std::vector<std::vector<Q>> prefixes;
    std::erase_if(strata, [&](S* s) {
      Key128 leads;
      for (Element<W>* e : s->generators)
        for (u64 word : e->lead().x.word) leads = {mix(leads.a + word), mix(leads.b ^ mix(word))};
      auto [id, fresh] = ideals.insert(leads);
      std::vector<Q>& seen = fresh ? prefixes.emplace_back() : prefixes[id];
      ring_.pace.tick(seen.size() + 64);
      if (std::ranges::any_of(seen, [&](Q prefix) { return ring_.qs.divides(prefix, s->prefix); })) return true;
      seen.push_back(s->prefix);
      return false;
    });
    return strata;
  }

  std::vector<M> minimal() {
    std::vector<M> sorted, kept;
    for (u32 i = 0; i < candidates_.size(); i++) sorted.push_back(candidates_[i]);
    sort_by(sorted, [&](const M& a, const M& b) { return ring_.greater(b, a); });
    for (const M& m : sorted) {
      ring_.pace.tick(kept.size());
      if (std::ranges::none_of(kept, [&](const M& k) { return ring_.divides(k, m); })) kept.push_back(m);
    }
    return kept;
  }

  Ring<W>& ring_;
  Strata<W>& strata_;
  Index<M> candidates_;
};

}  // namespace multiapart::ARITHMETIC
