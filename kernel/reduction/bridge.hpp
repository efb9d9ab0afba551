// From the letters of one order to those of the ring that holds its strata, and back. Orders that agree within each of
// their blocks can have that ring in common: a stratum depends only on the way to it, and a rough tail on no more.
#pragma once

#include "reduction/ring.hpp"

namespace multiapart::ARITHMETIC {

template <int W>
class Bridge {
  using E = Element<W>;

 public:
  explicit Bridge(Ring<W>& own) : own_(own), common_(own) {}
  // With the common letter for each of its own. Both rings have the same variables.
  Bridge(Ring<W>& own, Ring<W>& common, const std::vector<u32>& letters)
      : own_(own), common_(common), common_letters_(letters), own_letters_(common.inverses.size(), none) {
    for (u32 letter = 0; letter < letters.size(); letter++) own_letters_[letters[letter]] = letter;
    for (u32 letter : letters) own.inverses.push_back(own_element(common.inverses[letter]));
  }

  size_t bytes() const { return 2 * (elements_.bytes() + qs_.bytes()) + common_qs_.size() * sizeof(Q); }

  u32 common_letter(u32 letter) const { return is_idle() ? letter : common_letters_[letter]; }

  Q common_q(Q q) {
    if (is_idle() || !q) return q;
    if (common_qs_.size() <= q) common_qs_.resize(size_t{own_.qs.size()} * 3 / 2);
    if (!common_qs_[q]) common_qs_[q] = renamed(own_.qs[q], common_letters_, common_.qs);
    return common_qs_[q];
  }

  // Only its head, since the rest comes from the original.
  E* own_element(E* e) {
    if (is_idle()) return e;
    const auto [id, fresh] = elements_.insert(reinterpret_cast<std::uintptr_t>(e));
    if (!fresh) return own_elements_[id];
    const Poly<W> head = e->poly.first(e->head);
    E* own = own_.element(e->lead().q ? own_poly(head) : head, own_q(e->prefix), e->sugar);
    return own->original = e, own_elements_.push_back(own), own;
  }

  // Its q-monomials keep their sequence, which need not be descending here.
  Poly<W> own_poly(Poly<W> poly) {
    const std::span<RingTerm<W>> copy = own_.arena.copy(poly);
    for (Q from = 0, to = 0; RingTerm<W>&t : copy) t.m.q = t.m.q == from ? to : to = own_q(from = t.m.q);
    own_.pace.tick(copy.size());
    return copy;
  }

 private:
  bool is_idle() const { return &own_ == &common_; }

  Q own_q(Q q) {
    const auto [id, fresh] = qs_.insert(q);
    if (fresh) own_qs_.push_back(renamed(common_.qs[q], own_letters_, own_.qs));
    return own_qs_[id];
  }

  static Q renamed(Factors factors, const std::vector<u32>& letters, Monomials& table) {
    return table.renamed(factors, [&](u32 letter) { return INVARIANT(letters[letter] != none), letters[letter]; });
  }

  Ring<W>&own_, &common_;
  std::vector<u32> common_letters_, own_letters_;
  Index<u64> elements_, qs_;  // the common ones that have been met
  PlainVector<E*> own_elements_;
  PlainVector<Q> own_qs_, common_qs_;
};

}  // namespace multiapart::ARITHMETIC
