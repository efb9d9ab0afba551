#include "text/limits.hpp"

#include <cmath>
#include <map>

namespace multiapart {

namespace {

constexpr double digits_per_term = 20;    // a longer coefficient counts as several terms
constexpr double digits_per_degree = 10;  // the limit on a coefficient's length follows that on the degree

// Upper bounds. A sum that is divided by becomes a single inverse, so each node has two sizes.
struct Size {
  double terms[2] = {1, 1};  // as it stands, and inverted
  double degree = 0, digits = 0;
};

double binomial(double n, double k) {
  double out = 1;
  for (double i = 1, last = std::min(k, n - k); i <= last && out < 1e100; i++) out *= (n - last + i) / i;
  return out;
}

class Measure {
 public:
  Measure(const Expression& e, const Limits& limits) : e_(e), limits_(limits), sizes_(e.nodes.size()) {}

  void run() {
    for (NodeId n = 0; n <= e_.root; n++) {
      sizes_[n] = size(n);
      if (sizes_[n].degree > double(limits_.degree))
        throw TextError(e_.nodes[n].offset, "the degree here exceeds " + std::to_string(limits_.degree) +
                                                "; --max-degree raises the limit");
      if (sizes_[n].digits > digits_per_degree * double(limits_.degree))
        throw TextError(e_.nodes[n].offset, "the numbers here would be too long; --max-degree raises the limit");
    }
    multiplied_out(e_.root);
  }

 private:
  double digits(Integer n) const {
    return n.is_long() ? 18.0 * double(e_.digits(n).size()) : 0.30103 * (63 - __builtin_clzll(n.word | 1));
  }

  Size size(NodeId n) {
    const Node& node = e_.nodes[n];
    Size out;
    if (node.kind == Node::polynomial) {
      for (const Term& t : e_.terms_of(n)) {
        out.degree = std::max<double>(out.degree, e_.monomials.degree(t.monomial));
        out.digits = std::max(out.digits, digits(t.numerator) + digits(t.denominator));
      }
      out.terms[0] = node.count;
      out.digits += digits({node.count});
      return out;
    }
    if (node.kind == Node::sum) out.terms[0] = 0, out.digits = digits({node.count});
    for (NodeId child : e_.children(n)) {
      const Size& s = sizes_[child];
      if (node.kind == Node::sum) {
        out.terms[0] += multiplied_out(child);
        out.degree = std::max(out.degree, s.degree);
        out.digits = std::max(out.digits, s.digits + digits({node.count}));
        continue;
      }
      double k = std::abs(double(node.exponent));
      out.degree += k * s.degree;
      out.digits += k * s.digits;
      for (int side : {0, 1}) {
        double terms = s.terms[side ^ (node.exponent < 0)];
        out.terms[side] = std::min(1e100, out.terms[side] * (k == 1 ? terms : binomial(terms + k - 1, k)));
      }
    }
    return out;
  }

  // The terms of a node that is multiplied out as it stands.
  double multiplied_out(NodeId n) {
    Size& s = sizes_[n];
    double allowed = std::max(double(limits_.terms) / (1 + s.digits / digits_per_term), double(e_.terms.size()));
    if (s.terms[0] > allowed) s.terms[0] = std::min(s.terms[0], monomials_within_degrees(n));
    if (s.terms[0] > allowed)
      throw TextError(e_.nodes[n].offset, "multiplied out, this could be larger than " + std::to_string(limits_.terms) +
                                              " terms; --max-terms raises the limit");
    return s.terms[0];
  }

  double monomials_within_degrees(NodeId n) {
    std::map<u64, double> found = degrees(n, false);
    double box = 1;
    for (auto [letter, degree] : found) box = std::min(1e100, box * (degree + 1));
    return std::min(box, binomial(sizes_[n].degree + double(found.size()), double(found.size())));
  }

  // The degree in each letter, and in each divisor.
  std::map<u64, double> degrees(NodeId n, bool inverted) {
    check_stack();
    pace_.tick(64);
    const Node& node = e_.nodes[n];
    std::map<u64, double> out;
    if (inverted && (node.kind == Node::polynomial || node.kind == Node::sum)) {
      out[pair_of(1, n)] = 1;
    } else if (node.kind == Node::polynomial) {
      for (const Term& t : e_.terms_of(n))
        for (Factor f : e_.monomials[t.monomial]) out[f.letter] = std::max<double>(out[f.letter], f.exponent);
    } else {
      for (NodeId child : e_.children(n))
        for (auto [letter, degree] : degrees(child, inverted ^ (node.exponent < 0))) {
          double& known = out[letter];
          known = node.kind == Node::sum ? std::max(known, degree) : known + degree * std::abs(double(node.exponent));
        }
    }
    return out;
  }

  const Expression& e_;
  const Limits& limits_;
  std::vector<Size> sizes_;
  Pace pace_;
};

}  // namespace

void check_limits(const Expression& e, const Limits& limits) { Measure(e, limits).run(); }

}  // namespace multiapart
