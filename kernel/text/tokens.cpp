#include "text/tokens.hpp"

#include <utility>

#include "text/survey.hpp"

namespace multiapart {

namespace {

// Many digits, or a run of one digit as in 0.33333, mean that something was cut off.
bool looks_rounded(std::string_view digits) {
  size_t first = digits.find_first_not_of('0');
  if (first == digits.npos) return false;
  digits = digits.substr(first, digits.find_last_not_of('0') + 1 - first);
  if (digits.size() > 7) return true;
  return digits.size() >= 5 && digits.substr(digits.size() - 5, 4) == std::string(4, digits[digits.size() - 5]);
}

bool is_word(char c) { return is_letter(c) || is_digit(c) || !is_ascii(c); }

}  // namespace

void Tokens::read_digits() {
  for (;;) {
    while (is_digit(peek())) buffer_ += text[at++];
    size_t n = continuation();
    if (!n || !is_digit(peek(n))) return;
    at += n;
  }
}

void Tokens::read_scale(Number& number) {
  size_t n = looking_at("*^") ? 2 : (peek() | 32) == 'e' && (number.decimal || syntax == Syntax::plain) ? 1 : 0;
  bool negative = peek(n) == '-';
  size_t first = n + (negative || peek(n) == '+');
  if (!n || !is_digit(peek(first))) return;
  if (n == 1 && !number.decimal)
    throw TextError(at, "this could be a power of ten or a product with a name; write 1*10^-3 or 2*e3");
  i64 scale = 0;
  for (at += first; is_digit(peek()); at++)
    if ((scale = scale * 10 + (peek() - '0')) > 9999) throw TextError(at, "this power of ten is too large");
  number.scale += negative ? -scale : scale;
}

Number Tokens::number() {
  size_t start = at;
  while (is_digit(peek())) at++;
  char next = peek();
  if (next != '.' && next != '\\' && (next | 32) != 'e' && next != '`' && (next != '*' || peek(1) != '^'))
    return {text.substr(start, at - start)};
  at = start;
  buffer_.clear();
  read_digits();
  Number out;
  if (peek() == '.') {
    size_t whole = buffer_.size();
    at++, read_digits();
    out.decimal = true;
    out.scale = -static_cast<i64>(buffer_.size() - whole);
  }
  if (peek() == '`' || (out.decimal && looks_rounded(buffer_)))
    throw TextError(start, "this looks like a rounded floating-point number; write the exact fraction");
  read_scale(out);
  out.digits = buffer_;
  return out;
}

std::string_view Tokens::name() {
  size_t start = at;
  bool plain = skip_name();
  std::string_view raw = text.substr(start, at - start);
  if (plain && syntax == Syntax::form) return raw == "i_" ? "I" : raw == "I" ? "I_" : raw;
  if (plain) return raw;
  buffer_.clear();
  for (Cursor c(raw, syntax); !c.done();) {
    if (size_t n = c.named_character()) {
      auto known = dialect.characters.find(raw.substr(c.at + 2, n - 3));
      buffer_ += known == dialect.characters.end() ? raw.substr(c.at, n) : std::string_view(known->second);
      c.at += n;
    } else if (size_t skipped = c.continuation()) {
      c.at += skipped;
    } else if (dialect.ascii_names && !is_ascii(c.peek())) {
      throw TextError(start + c.at, "the file is not UTF-8, so this letter is unknown; save the file as UTF-8");
    } else {
      buffer_ += raw[c.at++];
    }
  }
  return buffer_;
}

bool Tokens::at_arguments(std::string_view name) {
  size_t start = at;
  bool line_ended = skip_blank();
  if (peek() == '[' && !(line_ended && syntax == Syntax::plain)) return true;
  if (peek() == '(' && syntax == Syntax::form) return true;
  if (peek() == '(' && dialect.wrappers.contains(name) && !dialect.factors.contains(name)) return true;
  if (peek() == '(' && at == start && name != "I" && (!dialect.factors.contains(name) || count_arguments() > 1))
    return true;
  at = start;
  return false;
}

size_t Tokens::count_arguments() const {
  size_t count = 0;
  Cursor c = *this;
  do {
    c.at++, count++;
    c.at = delimit(c, ",").stop;
  } while (c.peek() == ',');
  return count;
}

void Tokens::copy_name(std::string& out, bool& call) {
  std::string word(name());
  call = at_arguments(word);
  u32 i = call ? none : dialect.substitution(word, first_substitution);
  if (i == none) return void(out += word);
  check_stack();
  const std::string& replacement = dialect.substitutions[i].text;
  bool simple = std::ranges::all_of(replacement, is_word);
  if (!simple) out += '(';
  Tokens(Cursor(replacement, Syntax::plain), dialect, i + 1).copy_until(replacement.size(), out);
  if (!simple) out += ')';
}

void Tokens::copy_token(std::string& out, std::string& closers, bool& call) {
  Sign s = sign();
  bool starts_word = at_name() || is_digit(s.meaning), was_call = std::exchange(call, false);
  if ((starts_word || (s.meaning == '(' && !was_call)) && !out.empty() &&
      (is_word(out.back()) || out.back() == ')' || out.back() == ']'))
    out += '*';
  if (at_name()) return copy_name(out, call);
  if (is_digit(s.meaning)) {
    buffer_.clear(), read_digits();
    return void(out += buffer_);
  }
  if (s.meaning == '"') {
    size_t start = at;
    skip_string();
    return void(out += text.substr(start, at - start));
  }
  if (s.raised) {
    for (out += '^'; sign().raised; at += sign().length) out += sign().raised;
    return;
  }
  if (s.meaning == unknown_sign || s.meaning < ' ') unexpected();
  if (s.meaning == '(' || s.meaning == '[' || s.meaning == '{') {
    if (closers.size() / 2 >= dialect.limits.nesting)
      throw TextError(at, "these brackets are nested too deeply; --max-nesting raises the limit");
    char written = was_call ? '[' : s.meaning;
    for (char opening : {written, s.meaning}) closers += opening == '(' ? ')' : static_cast<char>(opening + 2);
    out += written;
  } else if (s.meaning == ')' || s.meaning == ']' || s.meaning == '}') {
    if (closers.empty() || closers.back() != s.meaning) unexpected();
    out += closers[closers.size() - 2];
    closers.resize(closers.size() - 2);
  } else if (looking_at("**")) {
    out += '^', at++;
  } else {
    out += s.meaning;
  }
  at += s.length;
}

void Tokens::copy_until(size_t end, std::string& out) {
  std::string closers;  // for each open bracket, how its end is written and how it is read
  bool call = false;
  for (skip_blank(); at < end; skip_blank()) copy_token(out, closers, call);
}

void Tokens::copy_brackets(std::string& out, bool call) {
  std::string closers;
  size_t opening = at;
  do {
    skip_blank();
    if (done()) unclosed(opening);
    copy_token(out, closers, call);
  } while (!closers.empty());
}

void Tokens::unexpected() const {
  if (done()) throw TextError(text.size(), "the expression ends too soon; is the input cut short?");
  std::string shown(text.substr(at, sign().length));
  if (sign().length == 1 && (peek() < ' ' || peek() > '~')) shown = "byte " + std::to_string(static_cast<u8>(peek()));
  std::string cure = peek() == ',' ? "; write a list in braces, and a decimal with a point" : "";
  throw TextError(at, "unexpected '" + shown + "'" + cure);
}

void Tokens::unclosed(size_t opening) const {
  throw TextError(opening, "this bracket is never closed; is the input cut short?");
}

}  // namespace multiapart
