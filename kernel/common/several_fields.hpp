// The interface of field.hpp for several batches of primes side by side. Most of a reduction goes into monomials, and
// not into arithmetic, so that three batches cost little more than one.
#pragma once

#include "common/field.hpp"

namespace multiapart::several {

constexpr size_t batches = 3;
constexpr int lanes = batches * multiapart::lanes;
using Lanes = std::array<u32, lanes>;

// The values of f at 0, 1, ..., as the members of a T.
template <class T, class F>
LANEWISE T each_batch(F f) {
  return [&]<size_t... n>(std::index_sequence<n...>)
             __attribute__((always_inline)) { return T{{f(n)...}}; }(std::make_index_sequence<batches>());
}
#define EACH_BATCH(T, ...) several::each_batch<T>([&](size_t n) __attribute__((always_inline)) { return __VA_ARGS__; })

struct Residue {
  std::array<multiapart::Residue, batches> of{};
  bool operator==(const Residue&) const = default;
  void operator|=(const Residue& o) {
    for (size_t n = 0; n < batches; n++) of[n] |= o.of[n];
  }
  bool is_zero() const {
    multiapart::Residue any;
    for (const auto& own : of) any |= own;
    return any.is_zero();
  }
  bool has_zero() const { return std::ranges::any_of(of, &multiapart::Residue::has_zero); }
};

struct Wide {
  std::array<multiapart::Wide, batches> of{};
};
LANEWISE Wide widen(const Residue& a) { return EACH_BATCH(Wide, multiapart::widen(a.of[n])); }

class Field {
 public:
  using Value = Residue;
  using Fields = std::array<multiapart::Field, batches>;

  explicit Field(const Fields& fields) : of_(fields) {}

  const multiapart::Field& of(size_t batch) const { return of_[batch]; }
  Lanes primes() const { return std::bit_cast<Lanes>(EACH_BATCH(Rows, of_[n].primes())); }
  Residue one() const { return EACH_BATCH(Residue, of_[n].one()); }

  LANEWISE void add_product(Wide& sum, const Wide& a, const Wide& b) const {
#pragma GCC unroll 4
    for (size_t n = 0; n < batches; n++) of_[n].add_product(sum.of[n], a.of[n], b.of[n]);
  }
  LANEWISE Residue reduce(const Wide& sum) const { return EACH_BATCH(Residue, of_[n].reduce(sum.of[n])); }
  LANEWISE Residue multiply(const Residue& a, const Residue& b) const {
    return EACH_BATCH(Residue, of_[n].multiply(a.of[n], b.of[n]));
  }
  LANEWISE Residue add(const Residue& a, const Residue& b) const {
    return EACH_BATCH(Residue, of_[n].add(a.of[n], b.of[n]));
  }
  LANEWISE Residue negate(const Residue& a) const { return EACH_BATCH(Residue, of_[n].negate(a.of[n])); }
  Residue power(const Residue& a, u64 k) const { return EACH_BATCH(Residue, of_[n].power(a.of[n], k)); }
  Residue inverse(const Residue& a) const { return EACH_BATCH(Residue, of_[n].inverse(a.of[n])); }
  Residue from_lanes(const Lanes& values) const {
    return EACH_BATCH(Residue, of_[n].from_lanes(std::bit_cast<Rows>(values)[n]));
  }

 private:
  using Rows = std::array<multiapart::Lanes, batches>;

  Fields of_;
};

}  // namespace multiapart::several
