// How one file spells its expressions.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "text/cursor.hpp"
#include "text/limits.hpp"

namespace multiapart {

enum class Wrapper : u8 { numerator, denominator, ratio };

struct Substitution {
  std::string name, text;  // the text is plain, with square brackets for functions
};

struct Dialect {
  template <class T>
  using ByName = std::map<std::string, T, std::less<>>;

  Syntax syntax = Syntax::plain;
  Limits limits{};
  bool ascii_names = false;                     // the encoding was guessed, so other letters cannot be trusted
  ByName<Wrapper> wrappers;                     // functions that are part of the notation, such as den
  ByName<std::string> characters;               // the letters that \[Alpha] and its kind stand for
  std::set<std::string, std::less<>> factors;   // names that multiply a round bracket after them
  std::vector<Substitution> substitutions;      // each applies to the input and to the texts before it
  ByName<std::vector<u32>> substitutions_of{};  // their numbers, ascending

  // The first substitution for a name from number `from` on, or none.
  u32 substitution(std::string_view name, u32 from) const {
    if (auto found = substitutions_of.find(name); found != substitutions_of.end())
      for (u32 i : found->second)
        if (i >= from) return i;
    return none;
  }
};

}  // namespace multiapart
