#include "modular/expand.hpp"

namespace multiapart {

namespace {

using Entry = Terms::Entry;
using Value = PlainVector<Entry>;  // by ascending q; the same monomial may occur twice

class Expansion {
 public:
  Expansion(const Expression& e, const Reciprocals& reciprocals, Terms& out)
      : e_(e), reciprocals_(reciprocals), out_(out), field_(out.field), coefficients_(out.field) {}

  Value whole() { return combined(value(e_.root, false)); }

 private:
  Value value(NodeId n, bool inverted) {
    check_stack();
    const Node& node = e_.nodes[n];
    if (node.kind == Node::power)
      return node.exponent
                 ? power(value(e_.children(n)[0], inverted ^ (node.exponent < 0)), u64(std::abs(node.exponent)))
                 : Value{{0, 0, field_.one()}};
    if (node.kind == Node::product) return product(n, inverted);
    if (inverted) return reciprocal(*reciprocals_.at(n));
    Value out;
    if (node.kind == Node::polynomial) {
      out.reserve(node.count);
      for (const Term& t : e_.terms_of(n)) out.push_back({0, t.monomial, coefficients_(e_, t)}), pace_.tick(8);
      return out;
    }
    size_t distinct = 0;
    for (NodeId child : e_.children(n)) {
      Value part = value(child, false);
      out.append(part);
      if (out.size() > 2 * distinct + (1 << 16)) out = combined(std::move(out)), distinct = out.size();
    }
    return combined(std::move(out));
  }

  Value reciprocal(const Reciprocal& r) {
    Value out;
    u32 q = out_.qs.intern(r.inverses);
    auto own_letter = [&](u32 letter) { return out_.letter(r.cofactor.names[letter]); };
    for (const Term& t : r.cofactor.terms)
      out.push_back({q, out_.xs.renamed(r.cofactor.monomials[t.monomial], own_letter), coefficients_(r.cofactor, t)});
    return out;
  }

  Value product(NodeId n, bool inverted) {
    std::vector<Value> factors;
    factors.reserve(e_.nodes[n].count);
    for (NodeId child : e_.children(n)) factors.push_back(value(child, inverted));
    std::sort(factors.begin(), factors.end(), [](const Value& a, const Value& b) { return a.size() < b.size(); });
    Value out = std::move(factors[0]);
    for (size_t i = 1; i < factors.size(); i++) out = multiply(out, std::move(factors[i]));
    return out;
  }

  Value multiply(const Value& a, Value b) {
    if (a.empty() || b.empty()) return {};
    if (a.size() == 1 && b.front().q == b.back().q) {
      u32 q = out_.qs.multiply(a[0].q, b[0].q);
      for (Entry& t : b) t = {q, out_.xs.multiply(a[0].x, t.x), field_.multiply(a[0].c, t.c)}, pace_.tick(4);
      return b;
    }
    struct Job {
      u32 q;
      std::span<const Entry> a, b;
    };
    std::vector<Job> jobs;
    for (std::span<const Entry> s : fractions(a))
      for (std::span<const Entry> t : fractions(b)) jobs.push_back({out_.qs.multiply(s[0].q, t[0].q), s, t});
    std::sort(jobs.begin(), jobs.end(), [](const Job& s, const Job& t) { return s.q < t.q; });
    Value out;
    for (size_t i = 0; i < jobs.size(); i++) {
      for (const Entry& s : jobs[i].a) {
        for (const Entry& t : jobs[i].b) accumulate(out_.xs.multiply(s.x, t.x), s.c, t.c);
        pace_.tick(4 * jobs[i].b.size());
      }
      if (i + 1 == jobs.size() || jobs[i + 1].q != jobs[i].q) flush(jobs[i].q, out);
    }
    return out;
  }

  Value power(Value base, u64 k) {
    if (k == 1 || base.empty()) return base;
    if (base.size() == 1)
      return {{out_.qs.power(base[0].q, k), out_.xs.power(base[0].x, k), field_.power(base[0].c, k)}};
    if (base.size() == 2 && k > 16) return binomial(base[0], base[1], k);
    Value out = base;
    while (--k) out = multiply(base, std::move(out));
    return out;
  }

  Value binomial(const Entry& a, const Entry& b, u64 k) {
    Value out;
    Residue choose = field_.one();
    for (u64 i = 0; i <= k; i++, pace_.tick(256)) {
      if (i)
        choose =
            field_.multiply(choose, field_.multiply(field_.from_word(k + 1 - i), field_.inverse(field_.from_word(i))));
      out.push_back({out_.qs.multiply(out_.qs.power(a.q, k - i), out_.qs.power(b.q, i)),
                     out_.xs.multiply(out_.xs.power(a.x, k - i), out_.xs.power(b.x, i)),
                     field_.multiply(choose, field_.multiply(field_.power(a.c, k - i), field_.power(b.c, i)))});
    }
    return combined(std::move(out));
  }

  static std::vector<std::span<const Entry>> fractions(const Value& v) {
    std::vector<std::span<const Entry>> out;
    for (size_t first = 0, end = 1; end <= v.size(); end++)
      if (end == v.size() || v[end].q != v[first].q) out.emplace_back(&v[first], end - first), first = end;
    return out;
  }

  Value combined(Value v) {
    auto by_q = [](const Entry& a, const Entry& b) { return a.q < b.q; };
    merge_sort(v, by_q);
    Value out;
    out.reserve(v.size());
    for (size_t i = 0; i < v.size(); i++, pace_.tick(4)) {
      accumulate(v[i].x, v[i].c, field_.one());
      if (i + 1 == v.size() || v[i + 1].q != v[i].q) flush(v[i].q, out);
    }
    return out;
  }

  // One numerator at a time is added up, in sums_; slot_of_ leads there from a monomial.
  void accumulate(u32 x, const Residue& a, const Residue& b) {
    if (slot_of_.size() <= x) slot_of_.resize(out_.xs.size() * 3 / 2 + 8, none);
    if (slot_of_[x] == none)
      slot_of_[x] = static_cast<u32>(touched_.size()), touched_.push_back(x), sums_.emplace_back();
    field_.add_product(sums_[slot_of_[x]], widen(a), widen(b));
  }

  void flush(u32 q, Value& out) {
    for (size_t i = 0; i < touched_.size(); i++) {
      if (Residue c = field_.reduce(sums_[i]); !c.is_zero()) out.push_back({q, touched_[i], c});
      slot_of_[touched_[i]] = none;
    }
    touched_.clear(), sums_.clear();
  }

  const Expression& e_;
  const Reciprocals& reciprocals_;
  Terms& out_;
  const Field field_;
  Coefficients coefficients_;
  PlainVector<u32> slot_of_, touched_;
  std::vector<Wide> sums_;
  Pace pace_;
};

}  // namespace

Terms expand(const Expression& e, const Reciprocals& reciprocals, const Field& field) {
  Terms out(field, e.names);
  out.xs = e.monomials;
  out.entries = Expansion(e, reciprocals, out).whole();
  out.fold_imaginary();
  return out;
}

}  // namespace multiapart
