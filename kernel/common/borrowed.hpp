// Memory to work in, which the users of one thread hand on to each other, so that it is allocated once and is warm.
#pragma once

#include <memory>

namespace multiapart {

// Between two users a Room must hold nothing that matters. One that is not given back, as after an exception, goes
// with its borrower.
template <class Room>
class Borrowed {
 public:
  // Returns whether it was not at hand before.
  bool take() { return !room_ && (room_ = spare() ? std::move(spare()) : std::make_unique<Room>()); }
  void give_back() {
    if (room_ && room_->bytes() <= largest_spare) spare() = std::move(room_);
    room_.reset();
  }

  Room* operator->() const { return room_.get(); }

 private:
  static constexpr std::size_t largest_spare = std::size_t{48} << 20;

  static std::unique_ptr<Room>& spare() {
    thread_local std::unique_ptr<Room> room;
    return room;
  }

  std::unique_ptr<Room> room_;
};

}  // namespace multiapart
