// Memory to work in, which the users of one thread hand on to each other, so that it is allocated once and is warm.
#pragma once

#include <memory>
#include <vector>

namespace multiapart {

// Between two users a Room must hold nothing that matters. One that is not given back, as after an exception, goes
// with its borrower.
template <class Room>
class Borrowed {
 public:
  // Returns whether it was not at hand before.
  bool take() {
    if (room_) return false;
    if (spares().empty()) return room_ = std::make_unique<Room>(), true;
    return room_ = std::move(spares().back()), spares().pop_back(), true;
  }
  void give_back() {
    if (room_ && spares().size() < most_spares && room_->bytes() <= largest_spare) spares().push_back(std::move(room_));
    room_.reset();
  }

  Room* operator->() const { return room_.get(); }

 private:
  static constexpr std::size_t most_spares = 2, largest_spare = std::size_t{48} << 20;

  static std::vector<std::unique_ptr<Room>>& spares() {
    thread_local std::vector<std::unique_ptr<Room>> rooms;
    return rooms;
  }

  std::unique_ptr<Room> room_;
};

}  // namespace multiapart
