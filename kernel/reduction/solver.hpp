// Normal forms modulo one batch of primes, behind an interface that hides how monomials are packed.
#pragma once

#include <memory>

#include "common/monomials.hpp"
#include "reduction/arithmetic.hpp"
#include "reduction/zero_divisors.hpp"

namespace multiapart {

// Several polynomials in q and x side by side: each row is a monomial with `width` coefficients.
template <class F>
struct TableOver {
  u32 width = 1;
  PlainVector<u32> q;          // for each row, a number in the solver's inverses()
  PlainVector<u32> exponents;  // for each row, one for each variable
  PlainVector<typename F::Value> values;
  bool may_cancel = true;  // whether a fraction may lose a pole. No result depends on it
};

template <class F>
struct IdealOver {
  const F& field;
  const BlockOrder& order;
  u32 variables;
  const std::vector<TableOver<F>>& denominators;  // irreducible over the rationals, and distinct; the greatest first
  Verdicts zero_divisors;
  bool shortcuts;  // without them all is done by the definition, which is slow and serves the tests as a twin
  bool rough;      // whether rewritings are left short of their normal form, which is mostly far cheaper
};

// Not safe for threads, and of no further use after it has thrown.
template <class F>
class SolverOver {
 public:
  using Table = TableOver<F>;

  virtual ~SolverOver() = default;
  virtual Monomials& inverses() = 0;
  // Rows with the same q are a fraction, whose inverse denominators are multiplied in one at a time.
  virtual Table normal_form(const Table& input, bool greatest_first) = 0;
  virtual std::vector<bool> irreducible(const Table& monomials) = 0;
  virtual Table leading_monomials() = 0;
  // For another order on some of its denominators, with the same sequence within each block. It shares the strata,
  // which must be rough. It is kept under its key, is valid until the next call, and has no leading_monomials().
  virtual SolverOver& for_order(u64 key, const BlockOrder& order, const std::vector<u32>& letters) = 0;
  virtual void rest() = 0;  // gives back the room that it works in, so that the next solver finds it in the cache
  virtual size_t bytes() const = 0;
  virtual u64 operations() const = 0;  // products of two coefficients so far, in normal forms
};

// Monomials of W words. Each W is compiled in a file of its own.
template <int W, class F>
std::unique_ptr<SolverOver<F>> make_solver(const IdealOver<F>& ideal);

}  // namespace multiapart

namespace multiapart::ARITHMETIC {

using Table = TableOver<Field>;
using Ideal = IdealOver<Field>;
using Solver = SolverOver<Field>;

}  // namespace multiapart::ARITHMETIC
