#include "text/expression.hpp"

namespace multiapart {

namespace {

void write_integer(const Expression& e, Integer n, std::string& out) {
  if (!n.is_long()) return append_decimal(out, n.word);
  append_decimal(out, e.digits(n)[0]);
  for (u64 digit : std::span(e.digits(n)).subspan(1)) append_padded(out, digit);
}

// Long sums are bracketed as a tree, because FLINT's parser adds from left to right in quadratic time.
void write_terms(const Expression& e, std::span<const Term> terms, const std::vector<std::string>& spelling,
                 std::string& out) {
  if (terms.size() > 8) {
    out += '(', write_terms(e, terms.first(terms.size() / 2), spelling, out), out += ")+(";
    write_terms(e, terms.subspan(terms.size() / 2), spelling, out), out += ')';
    return;
  }
  for (const Term& t : terms) {
    if (t.negative || &t != terms.data()) out += t.negative ? '-' : '+';
    write_integer(e, t.numerator, out);
    if (t.denominator.word != 1) out += '/', write_integer(e, t.denominator, out);
    for (Factor f : e.monomials[t.monomial]) {
      out += '*', out += spelling[f.letter];
      if (f.exponent > 1) out += '^', append_decimal(out, f.exponent);
    }
  }
}

}  // namespace

Integer Expression::integer(std::string_view text) {
  while (text.size() > 18 && text[0] == '0') text.remove_prefix(1);
  if (text.size() <= 18) return {read_decimal(text)};
  std::vector<u64>& out = long_integers.emplace_back();
  out.reserve(text.size() / 18 + 1);
  for (size_t n = (text.size() - 1) % 18 + 1; !text.empty(); text.remove_prefix(n), n = 18)
    out.push_back(read_decimal(text.substr(0, n)));
  return {Integer::long_flag | (long_integers.size() - 1)};
}

NodeId Expression::add_polynomial(std::span<const Term> added, size_t offset) {
  if (terms.size() + added.size() >= none / 2) throw LimitError("an entry has more than two billion terms");
  nodes.push_back({Node::polynomial, false, u32(terms.size()), u32(added.size()), 1, offset});
  terms.insert(terms.end(), added.begin(), added.end());
  return static_cast<NodeId>(nodes.size() - 1);
}

NodeId Expression::add_node(Node::Kind kind, std::span<const NodeId> added, size_t offset, i64 exponent) {
  if (links.size() + added.size() >= none / 2) throw LimitError("an entry has more than two billion factors");
  bool divides = exponent < 0 || std::ranges::any_of(added, [&](NodeId n) { return nodes[n].divides; });
  nodes.push_back({kind, divides, u32(links.size()), u32(added.size()), exponent, offset});
  links.insert(links.end(), added.begin(), added.end());
  return static_cast<NodeId>(nodes.size() - 1);
}

std::vector<NodeId> Expression::divisors() const {
  constexpr u8 plain = 1, inverted = 2;
  std::vector<u8> use(nodes.size());
  std::vector<NodeId> out;
  use[root] = plain;
  for (NodeId n = root + 1; n--;) {
    u8 passed = use[n];
    if (nodes[n].kind == Node::polynomial || nodes[n].kind == Node::sum) {
      if (passed & inverted) out.push_back(n);
      passed &= plain;
    }
    if (nodes[n].exponent < 0) passed = u8((passed & plain ? inverted : 0) | (passed & inverted ? plain : 0));
    if (nodes[n].kind != Node::polynomial && nodes[n].exponent)
      for (NodeId child : children(n)) use[child] |= passed;
  }
  std::reverse(out.begin(), out.end());
  return out;
}

void Expression::write(NodeId n, const std::vector<std::string>& spelling, std::string& out) const {
  check_stack();
  if (nodes[n].kind == Node::polynomial) return write_terms(*this, terms_of(n), spelling, out);
  const char* separator = "(";
  for (NodeId child : children(n)) {
    out += separator;
    write(child, spelling, out);
    separator = nodes[n].kind == Node::sum ? ")+(" : ")*(";
  }
  out += ')';
  if (nodes[n].kind == Node::power) out += '^', append_decimal(out, static_cast<u64>(nodes[n].exponent));
}

std::vector<u32> Expression::letters(NodeId start) const {
  Index<u64> found, seen;
  seen.insert(start);
  for (u32 i = 0; i < seen.size(); i++) {
    NodeId n = static_cast<NodeId>(seen[i]);
    if (nodes[n].kind != Node::polynomial) {
      for (NodeId child : children(n)) seen.insert(child);
      continue;
    }
    for (const Term& t : terms_of(n))
      for (Factor f : monomials[t.monomial]) found.insert(f.letter);
  }
  std::vector<u32> out;
  for (u32 i = 0; i < found.size(); i++) out.push_back(static_cast<u32>(found[i]));
  return out;
}

Expression make_polynomial(std::vector<std::string> names, const std::vector<std::vector<u32>>& exponents,
                           const std::vector<std::string>& coefficients) {
  Expression e;
  e.names = std::move(names);
  std::vector<Term> terms;
  std::vector<Factor> factors;
  for (size_t i = 0; i < coefficients.size(); i++) {
    factors.clear();
    for (u32 letter = 0; letter < e.names.size(); letter++)
      if (u32 exponent = exponents.at(i).at(letter)) factors.push_back({letter, exponent});
    std::string_view text = coefficients[i];
    bool negative = text.starts_with('-');
    text.remove_prefix(negative);
    size_t slash = text.find('/');
    terms.push_back({e.integer(text.substr(0, slash)),
                     slash == text.npos ? Integer{} : e.integer(text.substr(slash + 1)), e.monomials.intern(factors),
                     negative});
  }
  e.root = e.add_polynomial(terms, 0);
  return e;
}

}  // namespace multiapart
