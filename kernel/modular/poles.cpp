#include "modular/poles.hpp"

namespace multiapart {

namespace {

using Dense = std::vector<Residue>;  // a polynomial in t, by ascending power

// Polynomials in t modulo one of them.
class Quotient {
 public:
  Quotient(const Field& field, Dense modulus) : field_(field), modulus_(std::move(modulus)) {
    if (modulus_.empty()) return;  // which means no reduction at all
    Residue scale = field.negate(field.inverse(modulus_.back()));
    modulus_.pop_back();
    for (Residue& c : modulus_) c = field.multiply(c, scale);
  }

  Dense reduce(Dense a) {
    for (size_t n = modulus_.size(); n && a.size() > n; a.pop_back())
      add_multiple(a, a.size() - 1 - n, a.back(), modulus_);
    return a;
  }
  Dense multiply(const Dense& a, const Dense& b) {
    Dense out(a.size() + b.size() - 1);
    for (size_t i = 0; i < a.size(); i++) add_multiple(out, i, a[i], b);
    return reduce(std::move(out));
  }
  Dense add(Dense a, const Dense& b) {
    a.resize(std::max(a.size(), b.size()));
    add_multiple(a, 0, field_.one(), b);
    return a;
  }
  Dense power(Dense a, u32 n) {
    Dense out{field_.one()};
    for (a = reduce(std::move(a)); n; n >>= 1) {
      if (n & 1) out = multiply(out, a);
      if (n > 1) a = multiply(a, a);
    }
    return out;
  }

 private:
  void add_multiple(Dense& out, size_t shift, Residue c, const Dense& b) {
    if (c.is_zero()) return;
    for (size_t j = 0; j < b.size(); j++) out[shift + j] = field_.add(out[shift + j], field_.multiply(c, b[j]));
    pace_.tick(b.size());
  }

  const Field& field_;
  Dense modulus_;  // t^n equals this
  Pace pace_;
};

u32 exponent_of(Factors factors, u32 letter) {
  for (Factor f : factors)
    if (f.letter == letter) return f.exponent;
  return 0;
}

// The terms on lines through a random point, each parallel to one axis: that variable is its value times t.
class Lines {
 public:
  Lines(const Terms& terms, const Denominators& denominators) : terms_(terms), field_(terms.field) {
    for (const auto& d : denominators) denominators_[d->letter] = &d->polynomial;
    std::vector<Residue> point = point_of(terms.names);
    std::vector<u32> group_of(terms.qs.size(), none);
    for (const Terms::Entry& t : terms.entries) {
      if (group_of[t.q] == none) group_of[t.q] = static_cast<u32>(fractions_.size()), fractions_.push_back({t.q});
      fractions_[group_of[t.q]].terms.push_back({t.x, value(t.c, terms.xs[t.x], point)});
      pace_.tick(16);
    }
    for (u32 i = 0; i < fractions_.size(); i++)
      for (Factor f : terms.qs[fractions_[i].q]) users_[f.letter].push_back({i, f.exponent});
  }

  // Expands about the denominator to ever higher order, until the pole shows or cannot.
  bool is_pole(const Denominator& d) {
    const std::string& axis = axis_for(d.polynomial);
    u32 highest = 0;
    for (auto [fraction, power] : users_[d.letter]) highest = std::max(highest, power);
    for (u32 order = 1; highest; order = std::min(2 * order, highest)) {
      if (shows(d.letter, axis, highest, order)) return true;
      if (order == highest) break;
    }
    return false;
  }

 private:
  struct Fraction {
    u32 q;
    std::vector<std::pair<u32, Residue>> terms{};
    std::map<std::string, Dense> on_axis{};
  };

  // Whether the sum, times d^highest, is other than zero modulo d^order.
  bool shows(u32 letter, const std::string& axis, u32 highest, u32 order) {
    const Dense& d = denominator_on(axis, letter);
    Quotient ring(field_, Quotient(field_, {}).power(d, order));
    Dense top{Residue{}}, bottom{field_.one()};
    const auto& users = users_[letter];
    for (auto [fraction, power] : users) {
      if (highest - power >= order) continue;
      Dense numerator =
          ring.multiply(ring.reduce(numerator_on(axis, fractions_[fraction])), ring.power(d, highest - power));
      Dense others{field_.one()};
      if (users.size() > 1)
        for (Factor f : terms_.qs[fractions_[fraction].q])
          if (f.letter != letter)
            others = ring.multiply(others, ring.power(denominator_on(axis, f.letter), f.exponent));
      top = ring.add(ring.multiply(top, others), ring.multiply(numerator, bottom));
      bottom = ring.multiply(bottom, others);
    }
    return std::any_of(top.begin(), top.end(), [](const Residue& c) { return !c.is_zero(); });
  }

  // The variable in which the denominator has the lowest degree.
  static const std::string& axis_for(const Expression& d) {
    std::vector<u32> degrees(d.names.size());
    for (const Term& t : d.terms)
      for (Factor f : d.monomials[t.monomial]) degrees[f.letter] = std::max(degrees[f.letter], f.exponent);
    return d.names[static_cast<size_t>(std::min_element(degrees.begin(), degrees.end()) - degrees.begin())];
  }

  std::vector<Residue> point_of(const std::vector<std::string>& names) const {
    std::vector<Residue> out;
    for (const std::string& name : names) {
      Lanes random;
      for (int i = 0; i < lanes; i++) {
        u32 p = field_.primes()[i];
        random[i] = static_cast<u32>(1 + mix(std::hash<std::string>()(name) + mix(p)) % (p - 1));
      }
      out.push_back(field_.from_lanes(random));
    }
    return out;
  }

  Residue value(Residue c, Factors factors, const std::vector<Residue>& point) {
    for (Factor f : factors) {
      if (powers_.size() <= f.letter) powers_.resize(f.letter + 1, {field_.one()});
      Dense& powers = powers_[f.letter];
      while (powers.size() <= f.exponent) powers.push_back(field_.multiply(powers.back(), point[f.letter]));
      c = field_.multiply(c, powers[f.exponent]);
    }
    return c;
  }

  void add_term(Dense& out, u32 power, const Residue& c) const {
    if (out.size() <= power) out.resize(power + 1);
    out[power] = field_.add(out[power], c);
  }

  static u32 letter_of(const std::vector<std::string>& names, const std::string& name) {
    return static_cast<u32>(std::find(names.begin(), names.end(), name) - names.begin());
  }

  const Dense& numerator_on(const std::string& axis, Fraction& fraction) {
    Dense& out = fraction.on_axis[axis];
    if (!out.empty()) return out;
    u32 letter = letter_of(terms_.names, axis);
    for (const auto& [x, c] : fraction.terms) add_term(out, exponent_of(terms_.xs[x], letter), c);
    pace_.tick(4 * fraction.terms.size());
    return out;
  }

  const Dense& denominator_on(const std::string& axis, u32 q) {
    Dense& out = restricted_[{q, axis}];
    if (!out.empty()) return out;
    const Expression& d = *denominators_.at(q);
    std::vector<Residue> point = point_of(d.names);
    Coefficients coefficients(field_);
    u32 letter = letter_of(d.names, axis);
    for (const Term& t : d.terms) {
      Residue c = coefficients(d, t);
      for (Factor f : d.monomials[t.monomial]) c = field_.multiply(c, field_.power(point[f.letter], f.exponent));
      add_term(out, exponent_of(d.monomials[t.monomial], letter), c);
    }
    return out;
  }

  const Terms& terms_;
  const Field& field_;
  std::map<u32, const Expression*> denominators_;
  std::vector<Fraction> fractions_;
  std::map<u32, std::vector<std::pair<u32, u32>>> users_;  // for each inverse, its fractions and its power in them
  std::map<std::pair<u32, std::string>, Dense> restricted_;
  std::vector<Dense> powers_;
  Pace pace_;
};

}  // namespace

std::vector<bool> true_poles(const Terms& terms, const Denominators& denominators) {
  Lines lines(terms, denominators);
  std::vector<bool> out;
  for (const auto& d : denominators) out.push_back(lines.is_pole(*d));
  return out;
}

}  // namespace multiapart
