#include "text/survey.hpp"

#include <array>

namespace multiapart {

namespace {

bool is_operator(Cursor::Sign s) { return !s.raised && std::string_view("+-*/^").find(s.meaning) != std::string::npos; }

bool at_arrow(const Cursor& c) {
  return (c.peek(1) == '>' && (c.peek() == '-' || c.peek() == ':' || c.peek() == '|')) || c.looking_at("→") ||
         c.looking_at("\\[Rule]");
}

// Whether the token that starts here goes on with the line before.
bool continues(const Cursor& c) { return c.text[c.at - 1] != '\n' && (is_operator(c.sign()) || c.peek() == '='); }

// Passes from an opening bracket to after its partner, or to the end.
void skip_brackets(Cursor& c, Pace& pace) {
  static const auto special = [] {
    std::array<bool, 256> table{};
    for (char s : std::string_view("()[]{}\"#\n")) table[static_cast<u8>(s)] = true;
    return table;
  }();
  for (size_t depth = 0; !c.done();) {
    size_t start = c.at;
    const char *next = c.text.data() + start, *end = c.text.data() + c.text.size();
    while (next != end && !special[static_cast<u8>(*next)]) next++;
    c.at = static_cast<size_t>(next - c.text.data());
    pace.tick((c.at - start) / 4 + 1);
    char here = c.peek();
    if (here == '\n' || (here == '#' && c.syntax == Syntax::plain) ||
        (here == '(' && c.peek(1) == '*' && c.syntax != Syntax::form)) {
      c.skip_blank();
    } else if (here == '"') {
      c.skip_string();
    } else if (!c.done()) {
      c.at++;
      if (here == '(' || here == '[' || here == '{') depth++;
      if ((here == ')' || here == ']' || here == '}') && --depth == 0) return;
    }
  }
}

}  // namespace

Extent delimit(Cursor c, std::string_view stops) {
  auto stops_at = [&](char s) { return stops.find(s) != stops.npos; };
  const bool lines = stops_at('\n'), arrows = stops_at('>');
  Pace pace;
  size_t end = c.at;
  for (bool complete = false;; end = c.at) {
    pace.tick();
    bool line_ended = c.skip_blank();
    if (c.done()) return {end, c.text.size()};
    if (line_ended && lines && complete && !continues(c)) return {end, c.text.rfind('\n', c.at)};
    char here = c.peek();
    if (is_digit(here) || is_letter(here)) {
      while (is_digit(c.peek()) || is_letter(c.peek())) c.at++;
      complete = true;
      continue;
    }
    if (here == ')' || here == ']' || here == '}' || (here != '>' && stops_at(here)) || (arrows && at_arrow(c)))
      return {end, c.at};
    complete = !is_operator(c.sign()) && here != '=' && here != ',';
    if (here == '(' || here == '[' || here == '{')
      skip_brackets(c, pace);
    else if (here == '"')
      c.skip_string();
    else
      c.at += c.sign().length;
  }
}

std::vector<std::pair<size_t, size_t>> plain_members(Cursor& c) {
  std::vector<std::pair<size_t, size_t>> out;
  for (size_t start = c.at; c.at - start < size_t{4} << 20;) {  // so that the caller can let go of what has been read
    c.skip_blank();
    char first = c.peek();
    if (!is_digit(first) && !(first >= 'a' && first <= 'z') && first != '(' && first != '-') break;
    Extent extent = delimit(c, ",=>");
    if (extent.stop >= c.text.size() || c.text[extent.stop] != ',') break;
    out.push_back({c.at, extent.end});
    c.at = extent.stop + 1;
  }
  return out;
}

bool has_round_call(std::string_view text) {
  for (size_t at = text.find('(', 1); at != text.npos; at = text.find('(', at + 1)) {
    size_t start = at;
    while (start && is_digit(text[start - 1])) start--;
    if (start && (is_letter(text[start - 1]) || !is_ascii(text[start - 1]) || text[start - 1] == ']')) return true;
  }
  return false;
}

void collect_names(Cursor c, Names& names) {
  Pace pace;
  for (c.skip_blank(); !c.done(); c.skip_blank()) {
    pace.tick();
    if (!c.at_name()) {
      c.at += c.sign().length;
      continue;
    }
    size_t start = c.at;
    c.skip_name();
    if (c.peek() == '[') continue;  // a function for certain, which says nothing of round brackets
    auto& set = c.peek() == '(' && c.peek(1) != '*' ? names.called : names.bare;
    if (std::string_view name = c.text.substr(start, c.at - start); !set.contains(name)) set.emplace(name);
  }
}

}  // namespace multiapart
