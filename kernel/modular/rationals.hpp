// From residues to a rational number: Chinese remaindering and rational reconstruction.
#pragma once

#include <span>

#include "common/field.hpp"
#include "modular/shared_denominator.hpp"

namespace multiapart {

// A number is accepted when numerator times denominator is smaller than the modulus by a margin that chance rarely
// gives. Neighbouring coefficients have much the same denominator, so the one found so far is carried and tried first.
class Rationals {
 public:
  void add_batch(const Field& field);
  size_t batches() const { return batches_.size(); }

  // Takes one residue for each batch. Appends the number in lowest terms, or returns false if more primes are needed.
  bool append(std::span<const Residue> residues, PlainVector<char>& out);

 private:
  struct Batch {
    Field field;
    u128 modulus;
    Natural before;                       // the product of the earlier batches
    std::array<u128, lanes> cofactors{};  // the modulus over each prime
    Residue inverses{};  // of those, and not in Montgomery form, so that a product with them is not either
    Residue inverse_of_before{}, carried{};
    std::array<Residue, 16> weights{};  // the powers of 2^32, times the 2^32 that a reduction takes away

    u128 combine(const Residue& residue) const;
    // Its size, and whether it is negative.
    [[gnu::always_inline]] inline std::pair<u128, bool> nearest_integer(const Residue& residue) const;
    Residue residue_of(const Natural& n) const;
  };

  bool append_usual(std::span<const Residue> residues, PlainVector<char>& out);
  bool append_short(const Residue& residue, PlainVector<char>& out);
  bool append_long(std::span<const Residue> residues, PlainVector<char>& out);
  bool to_fraction(const Natural& modulus);
  bool reconstruct(std::span<const Residue> residues, size_t count, bool times_carried);
  void carry(const Natural& denominator);

  std::vector<Batch> batches_;
  Natural modulus_{1};
  SharedDenominator carried_;
  // The number last reconstructed, and room to work in.
  bool negative_ = false;
  Natural numerator_, denominator_, value_, scratch_;
  Euclid euclid_;
  size_t usual_ = 2;  // how many batches the last long number took
};

}  // namespace multiapart
