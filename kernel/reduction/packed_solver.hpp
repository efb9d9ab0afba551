// The solver for monomials of W words: packs tables, and multiplies in one inverse denominator at a time.
#pragma once

#include <map>

#include "reduction/leading.hpp"
#include "reduction/normal_form.hpp"

namespace multiapart::ARITHMETIC {

template <int W>
class PackedSolver final : public Solver {
  using M = Monomial<W>;

 public:
  explicit PackedSolver(const Ideal& ideal)
      : ring_(ideal.field, ideal.order, ideal.variables),
        strata_(std::in_place, ring_, ideal.zero_divisors, ideal.shortcuts),
        bridge_(ring_),
        plans_(ring_, *strata_, bridge_, ideal.shortcuts),
        normal_form_(ring_, plans_, bridge_, ideal),
        shortcuts_(ideal.shortcuts) {
    for (const Table& d : ideal.denominators) add_inverse(d);
  }

  PackedSolver(PackedSolver& common, const BlockOrder& order, const std::vector<u32>& letters)
      : ring_(common.ring_.field, order, common.ring_.packing.variables()),
        bridge_(ring_, common.ring_, letters),
        plans_(ring_, *common.strata_, bridge_, true),
        normal_form_(ring_, plans_, bridge_, common.normal_form_),
        shortcuts_(true) {}

  Solver& for_order(u64 key, const BlockOrder& order, const std::vector<u32>& letters) override {
    put_aside();
    if (others_.size() >= most_orders && !others_.contains(key)) others_.clear(), others_bytes_ = 0;
    std::unique_ptr<PackedSolver>& other = others_[key];
    if (other) others_bytes_ -= other->bytes();
    if (!other) other = std::make_unique<PackedSolver>(*this, order, letters);
    others_operations_ -= other->operations();
    return *(at_work_ = other.get());
  }

  Monomials& inverses() override { return ring_.qs; }
  void rest() override {
    if (strata_) strata_->rest();
    normal_form_.rest(), put_aside();
  }
  size_t bytes() const override {
    return ring_.arena.bytes() + ring_.qs.bytes() + (strata_ ? strata_->bytes() : 0) + bridge_.bytes() +
           plans_.bytes() + others_bytes_;
  }
  u64 operations() const override {
    return normal_form_.operations() + others_operations_ + (at_work_ ? at_work_->operations() : 0);
  }

  // Heller and von Manteuffel, section 3.4, as a Horner scheme: fractions whose remaining inverses agree are added
  // before those are multiplied in.
  Table normal_form(const Table& input, bool greatest_first) override {
    normal_form_.expect(input.q.size());
    Agenda agenda = fractions(input, greatest_first);
    if (shortcuts_ && input.may_cancel) cancel(agenda, input.width);
    Fractions<W> result;
    while (!agenda.empty()) {
      auto task = agenda.extract(std::prev(agenda.end()));
      std::vector<Summand>& summands = task.mapped();
      if (summands.size() == 1 && !summands[0].q) {
        result = std::move(summands[0].fractions);
      } else {
        auto& sum = normal_form_.begin(input.width);
        for (Summand& s : summands) sum.buckets.add(s.fractions, s.q);
        result = std::move(summands[0].fractions);  // for its memory
        if (result.rows.room() < normal_form_.spare().rows.room()) std::swap(result, normal_form_.spare());
        summands.clear();
        normal_form_.finish(sum, result);
      }
      if (task.key().empty()) break;
      Q q = take_next(task.key());
      // Where nothing has split yet, two in one step save a pass.
      if (shortcuts_ && agenda.empty() && result.numerators.size() == 1 && !task.key().empty())
        q = ring_.qs.multiply(q, take_next(task.key()));
      agenda[std::move(task.key())].push_back({q, std::move(result)});
    }
    Table out{input.width, {}, unpack(result.rows.monomials), {}};
    out.q.reserve(result.rows.size());
    for (const auto& numerator : result.numerators) out.q.resize(numerator.end, numerator.q);
    if (result.rows.bytes() > largest_copied)
      out.values = std::move(result.rows.values);
    else
      out.values = result.rows.values, normal_form_.spare() = std::move(result);
    return out;
  }

  std::vector<bool> irreducible(const Table& monomials) override {
    std::vector<bool> out;
    for (size_t row = 0; row < monomials.q.size(); row++) {
      const Packed<W> x = pack(monomials, row);
      out.push_back(plans_.find(plans_.plan(monomials.q[row], ring_.packing.degree(x)), x) == none);
    }
    return out;
  }

  Table leading_monomials() override {
    Table out;
    for (const M& m : LeadingMonomials<W>(ring_, strata_.value()).all())
      out.q.push_back(m.q), out.exponents.append(unpack({&m.x, 1}));
    return out;
  }

 private:
  static constexpr size_t short_numerator = 128;     // terms
  static constexpr size_t largest_copied = 1 << 20;  // bytes
  static constexpr size_t most_orders = checked_build ? 8 : 256;

  struct Summand {
    Q q;
    Fractions<W> fractions;
  };
  // Keyed by the inverses still to come, the next one last. A list follows its prefixes, so it is taken before them.
  using Agenda = std::map<std::vector<Factor>, std::vector<Summand>>;

  Q take_next(std::vector<Factor>& inverses) {
    const Factor next = inverses.back();
    return inverses.pop_back(), ring_.qs.letter(next.letter, next.exponent);
  }

  void put_aside() {
    if (PackedSolver* const other = std::exchange(at_work_, nullptr))
      other->rest(), others_bytes_ += other->bytes(), others_operations_ += other->operations();
  }

  Agenda fractions(const Table& input, bool greatest_first) {
    Agenda agenda;
    for (size_t first = 0, end = 0; first < input.q.size(); first = end) {
      while (end < input.q.size() && input.q[end] == input.q[first]) end++;
      Factors q = ring_.qs[input.q[first]];
      std::vector<Factor> sequence(q.begin(), q.end());
      if (greatest_first) std::ranges::reverse(sequence);
      std::vector<Summand>& summands = agenda[sequence];
      summands.resize(1);
      auto& [rows, numerators] = summands[0].fractions;
      numerators.resize(1), rows.monomials.room(end - first);
      for (size_t row = first; row < end; row++) {
        rows.monomials.push_back(pack(input, row));
        numerators[0].degree = std::max(numerators[0].degree, ring_.packing.degree(rows.monomials.back()));
      }
      rows.values.append({&input.values[first * input.width], (end - first) * input.width});
      numerators[0].end = rows.size();
    }
    return agenda;
  }

  // Puts short fractions in lowest terms. Before the inverse that cancels is multiplied in, the rest may have a normal
  // form of millions of terms.
  void cancel(Agenda& agenda, u32 width) {
    std::vector<std::pair<std::vector<Factor>, Fractions<W>>> shorter;
    for (auto fraction = agenda.begin(); fraction != agenda.end();) {
      Fractions<W>& numerator = fraction->second[0].fractions;
      std::vector<Factor> left;
      if (fraction->first.size() > 2 && numerator.rows.size() <= short_numerator)
        for (Factor f : fraction->first)
          for (u32 k = 0; k < f.exponent && divide(numerator, f.letter, width); k++) {
            if (left.empty()) left = fraction->first;
            std::ranges::find(left, f.letter, &Factor::letter)->exponent--;
          }
      if (left.empty()) {
        ++fraction;
        continue;
      }
      std::erase_if(left, [](Factor f) { return !f.exponent; });
      shorter.emplace_back(std::move(left), std::move(numerator));
      fraction = agenda.erase(fraction);
    }
    for (auto& [left, numerator] : shorter) agenda[left].push_back({0, std::move(numerator)});
  }

  // By a denominator, if that leaves no remainder.
  bool divide(Fractions<W>& numerator, u32 letter, u32 width) {
    const Poly<W> d = ring_.denominator(letter);
    const auto [low, high] = std::ranges::minmax(numerator.rows.monomials, std::less(),
                                                 [&](const Packed<W>& x) { return ring_.packing.key(x); });
    if (!ring_.packing.divides(d.front().m.x, high) || !ring_.packing.divides(d.back().m.x, low)) return false;
    Fractions<W> quotient = numerator;
    auto& sum = normal_form_.begin(width);
    sum.buckets.add(quotient, ring_.inverse(letter));
    normal_form_.finish(sum, quotient);
    if (quotient.numerators.empty() || quotient.numerators[0].q) return false;
    return numerator = std::move(quotient), true;
  }

  Packed<W> pack(const Table& table, size_t row) const {
    return ring_.packing.pack([&](u32 i) { return table.exponents[row * ring_.packing.variables() + i]; });
  }

  PlainVector<u32> unpack(std::span<const Packed<W>> monomials) const {
    PlainVector<u32> exponents;
    u32* out = exponents.room(monomials.size() * ring_.packing.variables());
    for (const Packed<W>& x : monomials)
      for (u32 i = 0; i < ring_.packing.variables(); i++) *out++ = ring_.packing.exponent(x, i);
    exponents.end_at(out);
    return exponents;
  }

  void add_inverse(const Table& d) {
    Q q = ring_.qs.letter(static_cast<u32>(ring_.inverses.size()));
    std::vector<RingTerm<W>> terms;
    for (size_t row = 0; row < d.values.size(); row++) terms.push_back({{pack(d, row), q}, d.values[row]});
    terms.push_back({{}, ring_.field.negate(ring_.field.one())});
    ring_.combine(terms);
    ring_.inverses.push_back(ring_.monic(terms));
  }

  Ring<W> ring_;
  std::optional<Strata<W>> strata_;  // unless it uses those of another
  Bridge<W> bridge_;
  Plans<W> plans_;
  NormalForm<W> normal_form_;
  const bool shortcuts_;
  std::map<u64, std::unique_ptr<PackedSolver>> others_;  // which use its strata
  PackedSolver* at_work_ = nullptr;
  u64 others_bytes_ = 0, others_operations_ = 0;  // without that one
};

}  // namespace multiapart::ARITHMETIC

template <int W, class F>
std::unique_ptr<multiapart::SolverOver<F>> multiapart::make_solver(const IdealOver<F>& ideal) {
  return std::make_unique<ARITHMETIC::PackedSolver<W>>(ideal);
}
