#include "text/evaluate.hpp"

#include "common/lines.hpp"
#include "common/word_field.hpp"

namespace multiapart {

namespace {

// Values are kept as quotients, so that only one inverse is ever taken.
class WordField : public PrimeField {
 public:
  struct Quotient {
    u64 top, bottom;
  };

  using PrimeField::add;
  using PrimeField::PrimeField;

  Quotient add(Quotient a, Quotient b) const {
    if (a.bottom == b.bottom) return {add(a.top, b.top), a.bottom};
    return {add(multiply(a.top, b.bottom), multiply(b.top, a.bottom)), multiply(a.bottom, b.bottom)};
  }
  u64 value(Quotient a) const { return to_word(multiply(a.top, inverse(a.bottom))); }
};

// Of the letters at one point. Low ones are worked out once, for so few letters that an empty table costs little.
class Powers {
 public:
  Powers(const WordField& field, const std::vector<u64>& values)
      : field_(field), letters_(field.from_words(values)), known_(low * std::min<size_t>(values.size(), few)) {}

  u64 operator()(u32 letter, u32 exponent) {
    const u64 value = letters_.at(letter);
    if (exponent >= low || letter >= few) return field_.power(value, exponent);
    u64& known = known_[size_t{letter} * low + exponent];
    return known ? known : known = field_.power(value, exponent);
  }

 private:
  static constexpr u32 low = 32, few = 32;

  const WordField& field_;
  std::vector<u64> letters_, known_;
};

}  // namespace

u64 evaluate(const Expression& e, const std::vector<u64>& values, u64 prime) {
  const WordField f(prime);
  Powers power_of(f, values);
  Pace pace;
  std::vector<u64> monomials(e.monomials.size(), f.one);
  for (u32 m = 0; m < monomials.size(); m++, pace.tick(16))
    for (Factor factor : e.monomials[m])
      monomials[m] = f.multiply(monomials[m], power_of(factor.letter, factor.exponent));

  std::vector<WordField::Quotient> results(e.root + 1);
  for (NodeId n = 0; n <= e.root; n++) {
    const Node& node = e.nodes[n];
    WordField::Quotient out{node.kind == Node::product ? f.one : 0, f.one};
    if (node.kind == Node::polynomial) {
      for (const Term& t : e.terms_of(n)) {
        u64 top = f.multiply(integer_value(e, t.numerator, f), monomials[t.monomial]);
        out = f.add(out, {t.negative ? f.negate(top) : top, integer_value(e, t.denominator, f)});
        pace.tick(8);
      }
    } else if (node.kind == Node::power) {
      auto [top, bottom] = results[e.children(n)[0]];
      if (node.exponent < 0) std::swap(top, bottom);
      u64 k = static_cast<u64>(std::abs(node.exponent));
      out = {f.power(top, k), f.power(bottom, k)};
    } else {
      for (NodeId child : e.children(n)) {
        auto [top, bottom] = results[child];
        out = node.kind == Node::sum ? f.add(out, {top, bottom})
                                     : WordField::Quotient{f.multiply(out.top, top), f.multiply(out.bottom, bottom)};
      }
    }
    if (!out.bottom) throw TextError(node.offset, "division by zero");
    results[n] = out;
    pace.tick(8);
  }
  return f.value(results[e.root]);
}

std::pair<std::vector<u32>, std::vector<u64>> on_curve(const Expression& e, NodeId polynomial,
                                                       const std::vector<u64>& values, const std::vector<u32>& weights,
                                                       u64 prime) {
  if (e.nodes.at(polynomial).kind != Node::polynomial) throw std::invalid_argument("not an expanded polynomial");
  const WordField f(prime);
  Powers power_of(f, values);
  std::vector<u32> common(e.names.size(), none), uses(e.names.size());
  for (const Term& t : e.terms_of(polynomial))
    for (auto [letter, exponent] : e.monomials[t.monomial])
      uses[letter]++, common[letter] = std::min(common[letter], exponent);
  for (size_t i = 0; i < common.size(); i++)
    if (uses[i] < e.nodes[polynomial].count) common[i] = 0;
  std::vector<WordField::Quotient> sums;
  for (const Term& t : e.terms_of(polynomial)) {
    u64 top = integer_value(e, t.numerator, f), power = 0;
    for (auto [letter, exponent] : e.monomials[t.monomial]) {
      top = f.multiply(top, power_of(letter, exponent - common[letter]));
      power += u64{weights.at(letter)} * (exponent - common[letter]);
    }
    if (sums.size() <= power) sums.resize(power + 1, {0, f.one});
    sums[power] = f.add(sums[power], {t.negative ? f.negate(top) : top, integer_value(e, t.denominator, f)});
  }
  std::vector<u64> coefficients;
  for (auto sum : sums) coefficients.push_back(f.value(sum));
  return {common, coefficients};
}

u64 evaluate_lines(std::string_view lines, const std::vector<u64>& inverses, const std::vector<u64>& variables,
                   u64 prime) {
  const WordField f(prime);
  Powers qs(f, inverses), xs(f, variables);
  auto times = [&](u64 value, std::string_view factors, Powers& power_of) {
    for_each_factor(factors, [&](u32 i, u32 k) { value = f.multiply(value, power_of(i, k)); });
    return value;
  };
  Pace pace;
  WordField::Quotient total{0, f.one};
  while (!lines.empty()) {
    std::string_view line = take(lines, '\n');
    u64 q = times(f.one, take(line, '|'), qs);
    while (!line.empty()) {
      std::string_view term = take(line, '|');
      pace.tick(term.size());
      Coefficient c(take(term, ' '));
      u64 top = times(f.multiply(q, f.from_digits(c.numerator)), term, xs);
      total = f.add(total,
                    {c.negative ? f.negate(top) : top, c.denominator.empty() ? f.one : f.from_digits(c.denominator)});
    }
  }
  return f.value(total);
}

}  // namespace multiapart
