// Numbers, names and functions, each read into the one spelling by which it is known.
#pragma once

#include "text/dialect.hpp"

namespace multiapart {

// A number is digits * 10^scale.
struct Number {
  std::string_view digits;
  i64 scale = 0;
  bool decimal = false;
};

class Tokens : public Cursor {
 public:
  // Substitutions apply from number `first` on.
  Tokens(Cursor cursor, const Dialect& rules, u32 first = 0)
      : Cursor(cursor), dialect(rules), first_substitution(first) {}

  // What these two return is valid until the next call of either.
  Number number();
  std::string_view name();

  // Whether arguments follow the name just read. If so, moves to their bracket.
  bool at_arguments(std::string_view name);
  size_t count_arguments() const;
  // Appends the text from here to `end`, or that of one bracket, without blanks and with square brackets for functions.
  void copy_until(size_t end, std::string& out);
  void copy_brackets(std::string& out, bool call);

  [[noreturn]] void unexpected() const;
  [[noreturn]] void unclosed(size_t opening) const;

  const Dialect& dialect;
  const u32 first_substitution;

 private:
  void read_digits();
  void read_scale(Number& number);
  void copy_token(std::string& out, std::string& closers, bool& call);
  void copy_name(std::string& out, bool& call);

  std::string buffer_;
};

}  // namespace multiapart
