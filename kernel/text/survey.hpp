// Quick passes over text that is not parsed: where an expression ends, and which names occur.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "text/cursor.hpp"

namespace multiapart {

struct Extent {
  size_t end;   // after its last character that is no blank or comment
  size_t stop;  // where the delimiter is
};

// Runs to the first of `stops`, unmatched closing bracket or arrow that is outside brackets, comments and strings.
// '>' among the stops stands for all arrows. A line break among them stops unless the line ends in an operator or the
// next is indented and begins with one.
Extent delimit(Cursor cursor, std::string_view stops);

// From just after a list's bracket or comma: the (start, end) of each member up to the first that is the last, or that
// may be more than an expression. Leaves the cursor before that one.
std::vector<std::pair<size_t, size_t>> plain_members(Cursor& cursor);

// Whether an opening round bracket directly follows a name anywhere.
bool has_round_call(std::string_view text);

struct Names {
  std::set<std::string, std::less<>> bare, called;  // called: directly followed by a round bracket
};
void collect_names(Cursor cursor, Names& names);

}  // namespace multiapart
