// A polynomial in variables and inverse denominators modulo a batch of primes: what the stages hand to each other.
#pragma once

#include <map>
#include <memory>

#include "common/field.hpp"
#include "text/expression.hpp"

namespace multiapart {

// An irreducible polynomial, and the letter that stands for its inverse. It never changes, and threads share it.
struct Denominator {
  u32 letter;
  Expression polynomial;
};
using Denominators = std::vector<std::shared_ptr<Denominator>>;

// It owns its tables. Stages that change it need it for themselves; the others may share it.
struct Terms {
  struct Entry {
    u32 q, x;
    Residue c;
  };

  Terms(const Field& f, std::vector<std::string> letters) : field(f), names(std::move(letters)) {}

  u32 letter(const std::string& name);  // which is added if it is new

  std::vector<u32> inverses() const;     // the letters of the q's that occur
  std::pair<u32, u32> branches() const;  // how many distinct q-monomials there are, and how many factors the x's have
  bool has_monomials_of(const Terms& other) const;  // the same, and in the same sequence
  // The coefficients of the monomials in some names, each with its monomial.
  std::vector<std::pair<std::map<std::string, u32>, Terms>> collect(const std::vector<std::string>& labels) const;
  std::vector<Terms> partition(size_t size) const;
  void add(const Terms& other);  // combine() must follow
  void fold_imaginary();         // I^2 = -1
  // Gives numbers to some names, and to some inverses. Later stages put the same numbers into the denominators.
  void specialise(const std::map<std::string, Residue>& values, const std::map<u32, Residue>& inverse_values);
  void combine();  // joins equal monomials and drops zeros

  Field field;
  std::vector<std::string> names;
  Monomials qs, xs;
  PlainVector<Entry> entries;  // distinct and not zero
  std::map<std::string, Residue> fixed;
  u64 operations = 0;          // of the solvers that it came from
  bool has_all_poles = false;  // whether the sum is known to have each of its poles. No result depends on it
};

// Turns exact coefficients into residues. Denominators repeat, so their inverses are kept.
class Coefficients {
 public:
  explicit Coefficients(const Field& field) : field_(field) {}
  Residue operator()(const Expression& e, const Term& t);

 private:
  const Field& field_;
  Index<u64> known_;
  std::vector<Residue> inverses_;
};

// Copies monomials from one table to another, keeping or renaming each letter as a function says (none drops it).
template <class F>
class Projection {
 public:
  Projection(const Monomials& from, Monomials& to, F rename)
      : from_(from), to_(to), rename_(rename), known_(from.size(), none) {}

  u32 operator()(u32 id) { return known_[id] != none ? known_[id] : known_[id] = to_.renamed(from_[id], rename_); }

 private:
  const Monomials& from_;
  Monomials& to_;
  F rename_;
  std::vector<u32> known_;
};

constexpr u32 same_letter(u32 letter) { return letter; }

}  // namespace multiapart
