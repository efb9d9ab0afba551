// The tree of strata: the steps from one to the next, each taken once. See docs/algorithm.md.
#pragma once

#include "reduction/sections.hpp"
#include "reduction/solver.hpp"

namespace multiapart::ARITHMETIC {

// Strata, nodes and edges live in the ring's arena, and are never freed or changed once they are returned.
template <int W>
class Strata {
 public:
  using E = Element<W>;
  using X = Packed<W>;
  using S = Stratum<W>;
  using Elements = std::span<E* const>;

  // A stratum with some inverses of one block adjoined.
  // Invariant: the basis is a minimal Groebner basis in x and those inverses, and has the stratum's prefix.
  struct Node {
    u32 id;
    S* stratum;
    Q chosen;
    Elements basis;  // by ascending leading monomial in x
  };

  // The way through one block, for a q-monomial's part in it and some further denominators of it.
  // Invariant: the reducers' heads generate `to`, together with the stratum that the edge starts from.
  struct Edge {
    S* to;
    Elements reducers{};         // none if the generators of `to` serve
    bool for_all_powers = true;  // whether only the support of the part matters
  };

  Strata(Ring<W>& ring, Verdicts shared, bool shortcuts)
      : ring_(ring),
        groebner_(ring),
        sections_(ring, groebner_),
        shared_(shared),
        shortcuts_(shortcuts),
        root_(new_stratum({})) {
    root_->kind = S::flat, root_->graded = true;
  }

  S* root() const { return root_; }
  void rest() { groebner_.rest(); }
  size_t bytes() const {
    return edge_index_.bytes() + node_index_.bytes() + sum_index_.bytes() + tests_.bytes() +
           sum_of_.size() * sizeof(S*);
  }

  Node* node(S* s, Q chosen) {
    u32 id = node_index_.find(pair_of(s->id, chosen));
    return id != none ? nodes_[id] : keep(s, chosen, solve(s, chosen));
  }

  // The elements that apply under `part`. Their heads are a minimal Groebner basis.
  std::vector<E*> applicable(const Node& node, Q part) const {
    std::vector<E*> out;
    out.reserve(8);
    for (E* e : node.basis)
      if (ring_.qs.divides(e->lead().q, part) && !ring_.covers(out, e->lead().x)) out.push_back(e);
    return out;
  }

  S* child(const Node& node, Elements elements) {
    S* parent = node.stratum;
    if (elements.size() == parent->generators.size() &&
        std::ranges::all_of(elements, [&](E* e) { return ring_.covers(parent->generators, e->lead().x); }))
      return parent;  // an ideal that contains another, and has the same leading monomials, equals it
    Q key = 0;
    for (E* e : elements) key = ring_.qs.lcm(key, e->lead().q);
    auto [id, fresh] = child_index_.insert(pair_of(node.id, key));
    if (!fresh) return children_[id];
    S* s = new_stratum(chain(chain(parent->identity, node.chosen), key));
    s->prefix = ring_.qs.multiply(parent->prefix, key);
    s->graded = parent->graded &&
                std::ranges::all_of(ring_.qs[node.chosen], [&](Factor f) { return ring_.is_homogeneous(f.letter); });
    std::vector<E*> generators;
    for (E* e : elements) generators.push_back(head_of(e, s->prefix));
    set_generators(s, generators), classify(s);
    return children_.emplace_back(s);
  }

  // The stratum plus one denominator, with its inverse in the prefix. The new rewritings only lower powers, so they
  // hold in every order and bring no pole. That takes no q in the Groebner basis.
  S* sum(S* parent, u32 letter) {
    if (parent->is_everything()) return parent;
    if (u32 id = sum_index_.find(pair_of(parent->id, letter)); id != none) return sums_[id];
    S* s = new_stratum(parent->identity + chain({}, ring_.inverse(letter)));  // sums commute
    s->prefix = ring_.qs.multiply(parent->prefix, ring_.inverse(letter));
    s->parent = parent, s->letter = letter, s->codimension = parent->codimension + 1;
    if (parent->kind >= S::intersection && !is_zero_divisor(parent, letter))
      s->kind = ring_.denominator_degree(letter) == 1 ? parent->kind : S::intersection;
    s->graded = parent->graded && ring_.is_homogeneous(letter);
    compute(s, 0);
    sum_index_.insert(pair_of(parent->id, letter));
    return sums_.emplace_back(s);
  }

  S* sum_of(Q q) {
    if (sum_of_.size() <= q) sum_of_.resize(size_t{ring_.qs.size()} * 3 / 2, nullptr);
    if (sum_of_[q]) return sum_of_[q];
    S* s = root_;
    for (u32 letter : by_degree(q)) s = sum(s, letter);
    return sum_of_[q] = s;
  }

  // A Groebner basis up to this degree at least. Of three Gram determinants the whole one is far out of proportion.
  Elements generators(S* s, u32 degree) {
    if (s->valid < degree) compute(s, degree);
    return s->generators;
  }

  // The letters of a q-monomial in the sequence in which sums take them: linear denominators first.
  PlainVector<u32> by_degree(Q q) const {
    PlainVector<u32> letters;
    for (Factor f : ring_.qs[q]) letters.push_back(f.letter);
    merge_sort(letters, [&](u32 a, u32 b) { return ring_.denominator_degree(a) < ring_.denominator_degree(b); });
    return letters;
  }

  bool is_zero_divisor(S* s, u32 letter) {
    if (s == root_ || s->is_everything()) return false;
    if (shortcuts_ && s->parent == root_) return letter == s->letter;  // denominators are irreducible
    if (shortcuts_ && s->kind == S::flat) return sections_.is_zero_divisor(s, letter);
    auto [id, fresh] = tests_.insert(pair_of(s->id, letter));
    if (!fresh) return verdicts_[id];
    Key128 question = chain(s->identity, ring_.inverse(letter));
    std::optional<bool> verdict = shared_.known.find(question);
    if (!verdict) shared_.known.record(question, *(verdict = decide(s, letter)));
    verdicts_.push_back(*verdict);
    return *verdict;
  }

  const Edge& edge(S* from, Q part, Q extra) {
    const Key128 key{from->id, pair_of(part, extra)};
    if (u32 id = edge_index_.find(key); id != none) return *edges_[id];
    Edge e{from};
    if (!part && shortcuts_) {
      for (size_t i = ring_.qs[extra].size(); i--;) e.to = saturate(e.to, ring_.qs[extra][i].letter);
    } else if (S* s = extra || !shortcuts_ ? nullptr : regular_sum(from, part)) {
      e.to = s;
    } else {
      Node* n = node(from, ring_.qs.support(ring_.qs.multiply(part, extra)));
      std::vector<E*> elements = applicable(*n, part);
      e = {child(*n, elements), ring_.arena.copy(elements), false};
      INVARIANT(std::ranges::all_of(from->generators, [&](E* g) { return ring_.covers(elements, g->lead().x); }));
    }
    INVARIANT(ring_.qs.divides(e.to->prefix, ring_.qs.multiply(from->prefix, part)));
    edge_index_.insert(key);
    return *edges_.emplace_back(ring_.arena.make(e));
  }

 private:
  S* new_stratum(Key128 identity) { return ring_.arena.make(S{strata_++, identity}); }
  Key128 chain(Key128 identity, Q q) const {
    auto absorb = [&](u64 word) {
      identity = {mix(identity.a + mix(identity.b + word)), mix(identity.b ^ mix(~identity.a))};
    };
    for (Factor f : ring_.qs[q]) absorb(pair_of(shared_.names[f.letter], f.exponent)), absorb(0);
    return absorb(1), identity;
  }

  void set_generators(S* s, const std::vector<E*>& generators) {
    s->generators = ring_.arena.copy(generators);
    INVARIANT(std::ranges::all_of(generators, [&](E* e) { return !e->lead().q && e->prefix == s->prefix; }));
    INVARIANT(std::ranges::all_of(generators, [&](E* e) {
      return std::ranges::none_of(generators, [&](E* g) { return g != e && ring_.divides(g->lead(), e->lead()); });
    }));
  }

  E* head_of(E* e, Q prefix) {
    INVARIANT(ring_.qs.divides(ring_.lead_q(*e), prefix));
    Poly<W> poly = e->poly;
    if (e->lead().q) {
      std::vector<RingTerm<W>> terms(poly.begin(), poly.begin() + e->head);
      for (RingTerm<W>& t : terms) t.m.q = 0;
      poly = ring_.arena.copy(terms);
    }
    E* head = ring_.element(poly, prefix, ring_.degree(poly[0].m));
    head->parent = e;
    return head;
  }

  // If the leading monomials share no variable, the generators are a regular sequence.
  void classify(S* s) {
    if (s->valid != none || s->kind >= S::intersection || s->is_everything()) return;
    X product{};
    bool linear = true;
    for (E* e : s->generators) {
      if (!ring_.packing.are_coprime(product, e->lead().x)) return;
      product = product + e->lead().x, linear &= ring_.degree(e->lead()) == 1;
    }
    s->kind = linear ? S::flat : S::intersection, s->codimension = u32(s->generators.size());
  }

  // The generators of a stratum that has a parent. In degree n, a quotient by d^k needs its parent up to n + k deg d.
  void compute(S* s, u32 degree) {
    check_stack();
    const u32 shift = s->power * ring_.denominator_degree(s->letter);
    const u32 bound = s->graded && degree != none && s->kind != S::flat ? degree + shift : none;
    std::vector<E*> found;
    if (s->power) {
      found = solve(s->parent, ring_.inverse(s->letter), bound);
      std::erase_if(found, [](E* e) { return e->lead().q != 0; });
    } else {
      for (E* e : generators(s->parent, bound)) found.push_back(head_of(e, s->prefix));
      E* added = head_of(ring_.inverses[s->letter], s->prefix);
      found = groebner_.complete(found, {&added, 1}, s->prefix, bound);
    }
    set_generators(s, found);
    const u32 valid = s->is_everything() ? none : std::min(groebner_.valid(), s->parent->valid);
    s->valid = valid == none ? none : valid - shift;
    INVARIANT(s->valid >= degree);
    classify(s);
  }

  std::vector<E*>& solve(S* s, Q chosen, u32 bound = none) {
    const Elements known = generators(s, bound);
    added_.clear();
    for (Factor f : ring_.qs[chosen]) {
      E* inverse = ring_.inverses[f.letter];
      added_.push_back(s->prefix ? ring_.element(inverse->poly, s->prefix, inverse->sugar) : inverse);
      added_.back()->tail.emplace();
    }
    return groebner_.complete(known, added_, s->prefix, bound);
  }

  Node* keep(S* s, Q chosen, std::vector<E*>& basis) {
    INVARIANT(std::ranges::all_of(basis, [&](E* e) { return e->prefix == s->prefix; }));
    sort_by(basis, [&](E* a, E* b) {
      if (a->lead().x != b->lead().x) return ring_.packing.key(a->lead().x) < ring_.packing.key(b->lead().x);
      return ring_.greater(b->lead().q, a->lead().q);
    });
    u32 id = node_index_.insert(pair_of(s->id, chosen)).id;
    return nodes_.emplace_back(ring_.arena.make(Node{id, s, chosen, ring_.arena.copy(basis)}));
  }

  bool decide(S* s, u32 letter) {
    if (is_plainly_regular(s, letter)) return false;
    if (sections_.pays(s, letter)) return sections_.is_zero_divisor(s, letter);
    Q q = ring_.inverse(letter);
    auto is_new = [&](E* e) { return !e->lead().q && !ring_.covers(s->generators, e->lead().x); };
    if (u32 id = node_index_.find(pair_of(s->id, q)); id != none) return std::ranges::any_of(nodes_[id]->basis, is_new);
    generators(s, none);  // the stratum keeps them, so they must lie before the mark
    Arena::Mark mark = ring_.arena.mark();
    std::vector<E*>& basis = solve(s, q);
    if (std::ranges::any_of(basis, is_new)) return keep(s, q, basis), true;
    ring_.arena.rewind(mark);  // most answers are no, and their bases are never needed again
    return false;
  }

  // A polynomial whose leading monomial shares no variable with those of the ideal is no zero divisor.
  bool is_plainly_regular(const S* s, u32 letter) const {
    const X& x = ring_.inverses[letter]->lead().x;
    return s->valid == none &&
           std::ranges::all_of(s->generators, [&](E* e) { return ring_.packing.are_coprime(x, e->lead().x); });
  }

  S* saturate(S* parent, u32 letter) {
    if (!is_zero_divisor(parent, letter)) return parent;
    if (!parent->graded || !ring_.is_homogeneous(letter) || parent->kind == S::flat ||
        !sections_.pays(parent, letter)) {
      Node* n = node(parent, ring_.inverse(letter));
      S* s = child(*n, applicable(*n, 0));
      if (s == parent) throw UnluckyPrime();  // the verdict does not hold modulo these primes
      if (parent->kind != S::unknown && s->kind == S::unknown) set_quotient(s, parent, letter, 1);
      return s;
    }
    if (u32 id = sum_index_.find(pair_of(parent->id, ~letter)); id != none) return sums_[id];
    S* s = new_stratum(chain(chain(parent->identity, ring_.inverse(letter)), 0));
    s->prefix = parent->prefix, s->graded = true;
    set_quotient(s, parent, letter, sections_.saturating_power(parent, letter));
    compute(s, 0);
    sum_index_.insert(pair_of(parent->id, ~letter));
    return sums_.emplace_back(s);
  }

  // Saturation only removes associated primes. The power matters only if the generators are computed again.
  static void set_quotient(S* s, S* parent, u32 letter, u32 power) {
    s->kind = S::unmixed, s->codimension = parent->codimension;
    s->parent = parent, s->letter = letter, s->power = power;
  }

  // If the denominators are a regular sequence modulo the stratum, adjoining their inverses only adds them to it.
  S* regular_sum(S* s, Q part) {
    for (u32 letter : by_degree(part)) {
      if (s->kind == S::unknown || is_zero_divisor(s, letter)) return nullptr;
      s = sum(s, letter);
    }
    return s;
  }

  Ring<W>& ring_;
  Groebner<W> groebner_;
  Sections<W> sections_;
  const Verdicts shared_;
  const bool shortcuts_;
  u32 strata_ = 0;
  S* root_;
  Index<u64> node_index_, child_index_, sum_index_, tests_;
  Index<Key128> edge_index_;
  std::vector<Node*> nodes_;
  std::vector<S*> children_, sums_;
  PlainVector<S*> sum_of_;
  std::vector<bool> verdicts_;
  std::vector<Edge*> edges_;
  std::vector<E*> added_;
};

}  // namespace multiapart::ARITHMETIC
