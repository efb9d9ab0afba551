#include "text/printer.hpp"

#include "common/lines.hpp"

namespace multiapart {

namespace {

constexpr size_t long_result = 60;  // bytes of lines

class Printer {
 public:
  Printer(const std::vector<Spelling>& inverses, const std::vector<Spelling>& variables, const Style& style)
      : inverses_(inverses), variables_(variables), style_(style), latex_(style.latex) {}

  std::string print(std::string_view lines) {
    if (lines.empty()) return "0";
    breaks_ = lines.size() > long_result && !style_.line_break.empty();
    out_.reserve(2 * lines.size());
    while (!lines.empty()) {
      std::string_view numerator = take(lines, '\n'), inverses = take(numerator, '|');
      bool single = numerator.find('|') == numerator.npos;
      if (inverses.empty() && style_.open.empty())
        polynomial(numerator, out_.empty());
      else if (style_.layout == Layout::product)
        product(numerator, inverses, single);
      else
        quotient(numerator, inverses, single);
    }
    return std::move(out_);
  }

 private:
  void sign(bool negative, bool first, bool between_fractions = false) {
    if (first && negative) out_ += '-';
    if (first) return;
    bool breaks = breaks_ && between_fractions;
    if (breaks && style_.sign_first)
      out_ += style_.line_break;
    else if (style_.spaces)
      out_ += ' ';
    out_ += negative ? '-' : '+';
    if (breaks && !style_.sign_first)
      out_ += style_.line_break;
    else if (style_.spaces)
      out_ += ' ';
  }

  // Returns how many factors stand in the product now.
  size_t factors(std::string_view text, const std::vector<Spelling>& spellings, size_t count) {
    for_each_factor(text, [&](u32 letter, u32 exponent) {
      if (count++) out_ += latex_ ? ' ' : '*';
      const Spelling& s = spellings.at(letter);
      out_ += exponent == 1 ? s.alone : s.base;
      if (exponent == 1) return;
      out_ += style_.power;
      if (latex_) out_ += '{';
      append_decimal(out_, exponent);
      if (latex_) out_ += '}';
    });
    return count;
  }

  // A term without its sign. A bare 1 is left out, and then no factor is counted.
  size_t magnitude(std::string_view top, std::string_view bottom, std::string_view monomial) {
    bool one = top == "1" && bottom.empty();
    if (latex_ && !bottom.empty())
      out_.append("\\tfrac{").append(top).append("}{").append(bottom).append("}");
    else if (!bottom.empty())
      out_.append(top).append(1, '/').append(bottom);
    else if (!one)
      out_ += top;
    return factors(monomial, variables_, !one);
  }

  void polynomial(std::string_view terms, bool first) {
    for (; !terms.empty(); first = false) {
      std::string_view term = take(terms, '|');
      pace_.tick(term.size());
      Coefficient c(take(term, ' '));
      sign(c.negative, first);
      if (!magnitude(c.numerator, c.denominator, term)) out_ += '1';
    }
  }

  void product(std::string_view numerator, std::string_view inverses, bool single) {
    size_t count = 1;
    if (single && style_.open.empty()) {
      Coefficient c(take(numerator, ' '));
      sign(c.negative, out_.empty(), true);
      count = magnitude(c.numerator, c.denominator, numerator);
    } else {
      sign(false, out_.empty(), true);
      out_ += style_.open.empty() ? "(" : style_.open;
      polynomial(numerator, true);
      out_ += style_.open.empty() ? ")" : style_.close;
    }
    factors(inverses, inverses_, count);
    pace_.tick(32);
  }

  // A single term gives its sign to the fraction, and its coefficient's denominator to the fraction's.
  void quotient(std::string_view numerator, std::string_view inverses, bool single) {
    const bool bare = style_.layout == Layout::quotient && !latex_;
    std::string_view monomial = numerator;
    Coefficient c(single ? take(monomial, ' ') : "1");
    sign(c.negative, out_.empty(), true);
    out_ += latex_ ? "\\frac{" : !bare ? style_.open : single ? "" : "(";
    if (!single)
      polynomial(numerator, true);
    else if (!magnitude(c.numerator, {}, monomial))
      out_ += '1';
    bool brackets = bare && (!c.denominator.empty() || inverses.find(' ') != inverses.npos);
    out_ += latex_ ? "}{" : !bare ? "," : single ? "/" : ")/";
    if (brackets) out_ += '(';
    out_ += c.denominator;
    if (!factors(inverses, inverses_, !c.denominator.empty())) out_ += '1';
    out_ += latex_ ? "}" : !bare ? style_.close : brackets ? ")" : "";
    pace_.tick(32);
  }

  const std::vector<Spelling>&inverses_, &variables_;
  const Style& style_;
  const bool latex_;
  bool breaks_ = false;
  std::string out_;
  Pace pace_;
};

}  // namespace

std::string print(std::string_view lines, const std::vector<Spelling>& inverses, const std::vector<Spelling>& variables,
                  const Style& style) {
  return Printer(inverses, variables, style).print(lines);
}

}  // namespace multiapart
