// Denominators that are linked by shared variables, in their order. The normal form is a tensor product of such
// components, so each acts on its own letters while all others only label the polynomials that it reduces together.
#pragma once

#include <atomic>
#include <functional>

#include "common/several_fields.hpp"
#include "modular/replay.hpp"
#include "modular/terms.hpp"

namespace multiapart {

// Safe for threads: each borrows a solver of its own, and returns it with all that it has learnt.
class Component {
 public:
  using Exponents = std::pair<std::vector<Factor>, std::vector<u32>>;  // of the q's by letter, and of each variable

  Component(const std::vector<Denominators>& blocks, std::vector<std::string> variables, bool shortcuts,
            std::shared_ptr<ZeroDivisors> shared = nullptr);
  ~Component();

  // Before its first use. The other has one block with all of its denominators, and holds the strata for many orders,
  // its guests. False if that does not fit.
  bool share_strata(std::shared_ptr<Component> common);
  // Until it has grown large, or has swollen, or has left the narrowest packing. Its guests then work alone.
  bool takes_guests() const { return takes_guests_; }

  // By each of the components of an order, the largest first.
  static void reduce_in_turn(std::span<Component* const> components, Terms& terms, bool greatest_first);
  // By this one, for the images of one polynomial modulo several batches, in one pass if they allow it.
  void reduce_together(const std::array<Terms*, several::batches>& batches, bool greatest_first);
  // Likewise from a recording, which is made if it has not been tried; or false, with nothing done.
  bool replay(const std::vector<Terms*>& batches, Recording& recording, bool greatest_first);
  // Up to `count` summands that this component reduces about as cheaply apart as together.
  std::vector<Terms> share(const Terms& terms, size_t count) const;

  std::vector<Exponents> leading_monomials(const Field& field);
  std::vector<bool> irreducible(const std::vector<Exponents>& monomials, const Field& field);

 private:
  class Stage;
  template <class F>
  struct Idle {
    std::unique_ptr<SolverOver<F>> solver;
    size_t bytes;
  };
  template <class F>
  using Shelf = std::multimap<std::decay_t<decltype(std::declval<F>().primes())>, Idle<F>>;
  using Fixed = std::map<std::string, Residue>;

  // Returns how many of the later components it has served too.
  size_t reduce(Terms& terms, bool greatest_first, std::span<Component* const> later = {});
  // Lets them reduce the stage's columns, as far as that is cheap. Returns how many have no more to do.
  static size_t reduce_columns(Stage& stage, bool greatest_first, std::span<Component* const> later);
  bool has_short_forms(const Terms& terms) const;                                               // of each term alone
  bool side_by_side(const std::array<Terms*, several::batches>& batches, bool greatest_first);  // or nothing is done
  // The operations that it took; or nothing if no packing is wide enough, which only happens with several batches.
  template <class F>
  std::optional<u64> with_solver(const F& field, const Fixed& fixed, auto task);
  // Also nothing if it takes no more guests.
  template <class F>
  std::optional<u64> with_own_solver(const F& field, const Fixed& fixed, Component* guest, auto task);
  void drop_idle();
  std::vector<Table> denominators(const Field& field, const Fixed& fixed) const;
  std::vector<TableOver<several::Field>> denominators(const several::Field& field, const Fixed& fixed) const;
  template <class F>
  IdealOver<F> ideal(const F& field, const std::vector<TableOver<F>>& denominators, bool rough);
  u32 position(u32 letter) const { return positions_.find(letter); }  // of an inverse in this order, or none
  bool acts_on(const Terms& terms) const;
  u32 variable(const std::string& name) const;

  Denominators denominators_;
  Index<u64> positions_;  // of the inverses' letters
  std::vector<std::string> variables_;
  BlockOrder order_;
  bool shortcuts_;
  std::atomic<bool> rough_;                      // until that has swollen
  std::vector<u32> letters_, degrees_;           // by position
  std::shared_ptr<ZeroDivisors> zero_divisors_;  // its own if there are parameters
  std::shared_ptr<Component> common_;
  std::vector<u32> common_letters_;  // the positions there
  u64 key_ = 0;                      // which no other component has
  std::atomic<bool> takes_guests_ = true;
  std::mutex mutex_;  // for all below
  size_t own_idle_bytes_ = 0;
  size_t packing_ = 0;  // the narrowest that has not overflowed
  std::tuple<Shelf<Field>, Shelf<several::Field>> idle_;
};

}  // namespace multiapart
