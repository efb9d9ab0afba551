#include "text/evaluate.hpp"

#include "common/lines.hpp"

namespace multiapart {

namespace {

// Montgomery arithmetic with R = 2^64. Values are kept as quotients, so that only one inverse is ever taken.
class WordField {
 public:
  struct Quotient {
    u64 top, bottom;
  };

  explicit WordField(u64 prime) : p_(prime), inverse_(prime) {
    if (prime % 2 == 0 || prime < 3 || prime >> 63) throw std::invalid_argument("the prime must be odd and below 2^63");
    for (int step = 0; step < 5; step++) inverse_ *= 2 - p_ * inverse_;
    one = -p_ % p_;
    r2_ = static_cast<u64>(u128{one} * one % p_);
  }

  u64 multiply(u64 a, u64 b) const {
    u128 product = u128{a} * b;
    u64 high = u64(product >> 64), correction = u64(u128{u64(product) * inverse_} * p_ >> 64);
    return high - correction + (high < correction ? p_ : 0);
  }
  u64 add(u64 a, u64 b) const { return std::min(a + b, a + b - p_); }
  u64 negate(u64 a) const { return a ? p_ - a : 0; }
  u64 from_word(u64 n) const { return multiply(n, r2_); }
  u64 from_digits(std::string_view digits) const {
    u64 value = 0;
    while (!digits.empty()) {
      u64 chunk = 0, scale = 1;
      for (; !digits.empty() && scale < Integer::base; digits.remove_prefix(1))
        chunk = chunk * 10 + u64(digits[0] - '0'), scale *= 10;
      value = value ? add(multiply(value, from_word(scale)), from_word(chunk)) : from_word(chunk);
    }
    return value;
  }
  u64 power(u64 a, u64 n) const {
    u64 out = n & 1 ? a : one;
    while (n >>= 1) {
      a = multiply(a, a);
      if (n & 1) out = multiply(out, a);
    }
    return out;
  }
  Quotient add(Quotient a, Quotient b) const {
    if (a.bottom == b.bottom) return {add(a.top, b.top), a.bottom};
    return {add(multiply(a.top, b.bottom), multiply(b.top, a.bottom)), multiply(a.bottom, b.bottom)};
  }
  u64 value(Quotient a) const {
    if (!a.bottom) throw UnluckyPrime();
    return multiply(a.bottom == one ? a.top : multiply(a.top, power(a.bottom, p_ - 2)), 1);
  }
  std::vector<u64> from_words(std::vector<u64> words) const {
    for (u64& w : words) w = from_word(w);
    return words;
  }

  u64 one;

 private:
  u64 p_, inverse_, r2_;
};

}  // namespace

u64 evaluate(const Expression& e, const std::vector<u64>& values, u64 prime) {
  const WordField f(prime);
  const std::vector<u64> letters = f.from_words(values);
  Pace pace;
  std::vector<u64> monomials(e.monomials.size(), f.one);
  for (u32 m = 0; m < monomials.size(); m++, pace.tick(16))
    for (Factor factor : e.monomials[m])
      monomials[m] = f.multiply(monomials[m], f.power(letters.at(factor.letter), factor.exponent));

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
  const std::vector<u64> letters = f.from_words(values);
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
      top = f.multiply(top, f.power(letters.at(letter), exponent - common[letter]));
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
  const std::vector<u64> qs = f.from_words(inverses), xs = f.from_words(variables);
  auto times = [&](u64 value, std::string_view factors, const std::vector<u64>& letters) {
    for_each_factor(factors, [&](u32 i, u32 k) { value = f.multiply(value, f.power(letters.at(i), k)); });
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
