// What rewrites a term under a given q-monomial, found only as far as terms have asked. See docs/algorithm.md.
#pragma once

#include "reduction/bridge.hpp"
#include "reduction/strata.hpp"

namespace multiapart::ARITHMETIC {

template <int W>
class Plans {
  using E = Element<W>;
  using X = Packed<W>;
  using S = Stratum<W>;

 public:
  // Invariant: each reducer's leading q-monomial divides alpha, and no lead is divisible by an earlier one. They are
  // Groebner bases of ever larger ideals, so a term gets no more poles than it needs. Once the plan is complete they
  // are one of J_alpha, up to the degree `valid`. Reducers are only appended, and a plan lives as long as its solver.
  struct Plan {
    enum Stage : u8 { following, fresh, summed, walked, complete };
    Q alpha;
    Stage stage;
    u32 wanted, valid = none;    // degrees in x, with wanted <= valid
    bool for_all_powers = true;  // whether it serves every q-monomial with this support
    bool only_lowers = false;
    Q extra = 0;  // the other denominators that are taken into account
    std::span<E*> reducers{};
    X* leads = nullptr;  // theirs in x, padded as Divisors ask

    bool is_complete() const { return stage == complete; }
  };

  Plans(Ring<W>& ring, Strata<W>& strata, Bridge<W>& bridge, bool shortcuts)
      : ring_(ring), strata_(strata), bridge_(bridge), shortcuts_(shortcuts) {}

  size_t bytes() const { return arena_.bytes() + (plan_of_.size() + lowering_of_.size()) * sizeof(Plan*); }

  // For terms up to this degree in x.
  Plan& plan(Q alpha, u32 degree) {
    Plan* p = alpha < plan_of_.size() ? plan_of_[alpha] : nullptr;
    if (!p || p->valid < degree) p = new_plan(alpha, degree);
    p->wanted = std::max(p->wanted, degree);
    return *p;
  }

  // Plans are many, and seldom in the cache. The leads and reducers of most follow them in the arena.
  void prefetch(Q alpha) const {
    if (const char* p = alpha < plan_of_.size() ? reinterpret_cast<const char*>(plan_of_[alpha]) : nullptr)
      __builtin_prefetch(p), __builtin_prefetch(p + 64), __builtin_prefetch(p + 128);
  }

  // As plan(), but it is complete with the rewritings that only lower powers. They are cheap, and give no normal form.
  Plan& lowering_plan(Q alpha, u32 degree) {
    Plan* p = alpha < lowering_of_.size() ? lowering_of_[alpha] : nullptr;
    if (!p || p->valid < degree) {
      if (const Q support = ring_.qs.support(alpha); support != alpha)
        p = &lowering_plan(support, degree);
      else
        p = own_plan(alpha, Plan::fresh, degree), p->only_lowers = true;
      enter(lowering_of_, alpha, p);
    }
    p->wanted = std::max(p->wanted, degree);
    return *p;
  }

  // Of the reducers that the plan has so far.
  Divisors<W> leads(const Plan& plan) const { return ring_.packing.divisors(plan.leads, u32(plan.reducers.size())); }

  // The number of a reducer for x under the plan's q-monomial, or none if that term is irreducible.
  u32 find(Plan& plan, const X& x) {
    INVARIANT(ring_.packing.degree(x) <= plan.wanted && plan.wanted <= plan.valid);
    for (u32 r = 0;; advance(plan)) {
      for (; r < plan.reducers.size(); r++)
        if (ring_.packing.divides(plan.leads[r], x)) return r;
      if (plan.is_complete()) return none;
    }
  }

 private:
  // The strata on the way of a plan: `after` holds from the end of its block until the next one listed.
  struct Step {
    u32 block;
    S* after;
  };

  [[gnu::noinline]] Plan* new_plan(Q alpha, u32 degree) {
    const Q support = shortcuts_ ? ring_.qs.support(alpha) : alpha;
    Plan* p = support == alpha ? nullptr : &plan(support, degree);
    if (!p || !p->is_complete() || !p->for_all_powers) p = own_plan(alpha, p ? Plan::following : Plan::fresh, degree);
    return enter(plan_of_, alpha, p), p;
  }

  Plan* own_plan(Q alpha, typename Plan::Stage stage, u32 degree) {
    const bool is_alone = ring_.qs[alpha].size() <= shortcuts_;  // one denominator has no other relation
    Plan* p = arena_.make(Plan{alpha, is_alone ? Plan::complete : stage, degree});
    for (Factor f : ring_.qs[alpha]) take(*p, ring_.inverses[f.letter]);
    return p;
  }

  void enter(PlainVector<Plan*>& table, Q alpha, Plan* plan) {
    if (table.size() <= alpha) table.resize(size_t{ring_.qs.size()} * 3 / 2, nullptr);
    table[alpha] = plan;
  }

  [[gnu::noinline]] void advance(Plan& plan) {
    ring_.pace.tick(64);
    if (!shortcuts_) {  // the definition: each block is adjoined whole
      for (u32 letter = 0; letter < ring_.order.letters(); letter++) widen(plan, letter);
      walk(plan);
      plan.stage = Plan::complete;
    } else if (plan.stage == Plan::following) {
      follow(plan);
    } else if (plan.stage == Plan::fresh) {
      add_up(plan);
    } else if (plan.stage == Plan::summed) {
      walk(plan);
    } else if (u32 letter = missing(plan, walk(plan)); letter != none) {
      widen(plan, letter), walk(plan);
    } else {
      plan.stage = Plan::complete;
    }
    if (!plan.reducers.empty() && plan.reducers.back()->lead().x == X{})
      plan.stage = Plan::complete, plan.for_all_powers = true, plan.valid = none;
  }

  void take(Plan& plan, E* element) {
    if (leads(plan).first_divisor(element->lead().x) == none) append(plan, element);
  }

  void take_from_strata(Plan& plan, std::span<E* const> elements) {
    for (E* e : elements)
      if (leads(plan).first_divisor(e->lead().x) == none) append(plan, bridge_.own_element(e));
  }

  void append(Plan& plan, E* element) {
    INVARIANT(ring_.qs.divides(ring_.lead_q(*element), plan.alpha));
    const size_t n = plan.reducers.size();
    E** reducers = plan.reducers.data();
    if (!n || (n >= Divisors<W>::stride && std::has_single_bit(n))) {  // so it is full
      const size_t room = std::max<size_t>(2 * n, Divisors<W>::stride);
      plan.leads = arena_.padded(std::span(plan.leads, n), room), reducers = arena_.padded(plan.reducers, room);
    }
    reducers[n] = element, plan.leads[n] = element->lead().x, plan.reducers = {reducers, n + 1};
  }

  void take(Plan& plan, S* s) {
    take_from_strata(plan, strata_.generators(s, plan.wanted));
    plan.valid = std::min(plan.valid, s->valid);
  }

  void widen(Plan& plan, u32 letter) { plan.extra = ring_.qs.multiply(plan.extra, ring_.inverse(letter)); }
  Q in_block(Q q, u32 block) { return ring_.qs.within(q, ring_.order.begin(block), ring_.order.end(block)); }

  // All that holds for the support holds for higher powers too.
  void follow(Plan& p) {
    Plan& base = plan(ring_.qs.support(p.alpha), p.wanted);
    const size_t before = p.reducers.size();
    for (;; advance(base)) {
      for (E* e : base.reducers) take(p, e);
      if (p.reducers.size() > before || base.is_complete()) break;
    }
    p.valid = std::min(p.valid, base.valid);
    if (base.is_complete()) p.stage = base.for_all_powers ? Plan::complete : Plan::summed, p.extra = base.extra;
  }

  // The ideal that alpha's own denominators generate. If they are a regular sequence, they give no more.
  void add_up(Plan& plan) {
    S* s = strata_.root();
    for (u32 letter : strata_.by_degree(bridge_.common_q(plan.alpha))) take(plan, s = strata_.sum(s, letter));
    plan.stage = plan.only_lowers ? Plan::complete : Plan::summed;
  }

  S* sum_of(Q q) { return strata_.sum_of(bridge_.common_q(q)); }
  bool is_zero_divisor(S* s, u32 letter) { return strata_.is_zero_divisor(s, bridge_.common_letter(letter)); }

  bool is_regular(const S* s, Q q) const { return s->kind >= S::intersection && s->codimension == ring_.qs[q].size(); }

  // Down the tree, as if there were no other denominators than alpha's and the extra ones.
  const std::vector<Step>& walk(Plan& plan) {
    way_.clear(), plan.for_all_powers = true, plan.stage = Plan::walked;
    S* at = strata_.root();
    bool plain = shortcuts_;  // whether the ideal is still the sum of the denominators passed
    const Q all = ring_.qs.lcm(plan.alpha, plan.extra);
    Q passed = 0;
    for (size_t i = 0; i < ring_.qs[all].size() && !at->is_everything();) {
      const u32 block = ring_.order.block_of(ring_.qs[all][i].letter), end = ring_.order.end(block);
      const Q part = in_block(plan.alpha, block), extra = plan.extra ? in_block(plan.extra, block) : 0;
      passed = ring_.qs.multiply(passed, part);
      if (S* s = plain && !extra ? sum_of(passed) : nullptr; s && is_regular(s, passed)) {
        at = s;  // whose members the plan can rewrite already
      } else {
        const auto& edge = strata_.edge(at, bridge_.common_q(part), bridge_.common_q(extra));
        take_from_strata(plan, edge.reducers);
        if (edge.reducers.empty()) take(plan, edge.to);
        plain &= !part && edge.to == at;
        at = edge.to, plan.for_all_powers &= edge.for_all_powers;
      }
      way_.push_back({block, at});
      while (i < ring_.qs[all].size() && ring_.qs[all][i].letter < end) i++;
    }
    return way_;
  }

  // A further denominator that may enlarge the ideal, or none. It must be a zero divisor both at the end of the way
  // and after its own block. Saturations come first, since they are cheap and can spare the others.
  u32 missing(const Plan& plan, const std::vector<Step>& way) {
    S* const last = way.back().after;
    const Q used = ring_.qs.multiply(plan.alpha, plan.extra);
    const bool flat = last->kind == S::flat && !plan.extra && plan.for_all_powers && is_linear(plan.alpha);
    u32 beside = none;  // the smallest in a block with one of alpha's
    bool all_linear = true;
    size_t step = way.size() - 1;
    for (u32 letter = ring_.order.letters(); letter-- > ring_.order.begin(way[0].block);) {
      ring_.pace.tick(16);
      const u32 block = ring_.order.block_of(letter);
      while (way[step].block > block) step--;
      const bool alone = way[step].block < block || !in_block(plan.alpha, block);
      if (ring_.qs.divides(ring_.inverse(letter), used) || (!alone && !flat && beside != none)) continue;
      S* const own = way[step].after;
      if (last->kind > own->kind && !is_zero_divisor(last, letter)) continue;  // the cheaper test first
      if (!is_zero_divisor(own, letter) || (own != last && !is_zero_divisor(last, letter))) continue;
      if (alone || (flat && breaks_circuit(plan.alpha, letter))) return letter;
      if (beside == none) beside = letter;
      all_linear &= ring_.denominator_degree(letter) == 1;
    }
    return flat && all_linear ? none : beside;  // linear denominators have no relations but those of their circuits
  }

  bool is_linear(Q q) const {
    return std::ranges::all_of(ring_.qs[q], [&](Factor f) { return ring_.denominator_degree(f.letter) == 1; });
  }

  // Whether a denominator vanishes wherever those of alpha do that are greater than it.
  bool breaks_circuit(Q alpha, u32 letter) {
    return is_zero_divisor(sum_of(ring_.qs.within(alpha, 0, letter)), letter);
  }

  Ring<W>& ring_;
  Strata<W>& strata_;
  Bridge<W>& bridge_;  // to their ring
  const bool shortcuts_;
  Arena arena_;  // for the plans; that of the ring may be rewound
  PlainVector<Plan*> plan_of_, lowering_of_;
  std::vector<Step> way_;
};

}  // namespace multiapart::ARITHMETIC
