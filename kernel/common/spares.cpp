#include "common/spares.hpp"

#include <algorithm>
#include <cstdlib>
#include <new>
#include <utility>

#include "common/support.hpp"

namespace multiapart {

namespace {

// Up to the largest, sizes are powers of two. Sanitizers need exact ones, so a checked build has few such.
constexpr int smallest_bits = 6, largest_bits = checked_build ? 7 : 15;
constexpr size_t largest = size_t{1} << largest_bits;
constexpr size_t most_kept = 24;  // of each size

// Free blocks of one size, each of which starts with the address of the next. It has no destructor, since vectors may
// be released until the very end of a thread; and so it has room only while there is a janitor.
struct Shelf {
  void* first = nullptr;
  size_t room = 0;

  void put(void* block) { *static_cast<void**>(block) = std::exchange(first, block), room--; }
  void* take() { return room++, std::exchange(first, *static_cast<void**>(first)); }
};
thread_local constinit Shelf shelves[largest_bits + 1];

struct Janitor {
  Janitor() {
    for (Shelf& shelf : shelves) shelf.room = most_kept;
  }
  ~Janitor() {
    for (Shelf& shelf : shelves) {
      while (shelf.first) std::free(shelf.take());
      shelf.room = 0;
    }
  }
};

int size_bits(size_t bytes) { return std::max(smallest_bits, int(std::bit_width(bytes - 1))); }

void* not_null(void* start) { return start ? start : throw std::bad_alloc(); }

[[gnu::noinline]] void* fresh(size_t bytes) {
  thread_local Janitor janitor;
  return not_null(std::malloc(bytes));
}

}  // namespace

Memory enlarged(Memory old, size_t used, size_t bytes) {
  if (bytes > largest) return {not_null(std::realloc(old.start, bytes)), bytes};
  const int bits = size_bits(bytes);
  bytes = size_t{1} << bits;
  Shelf& shelf = shelves[bits];
  void* const start = shelf.first ? shelf.take() : fresh(bytes);
  if (old.start) std::memcpy(start, old.start, used), release(old);
  return {start, bytes};
}

void release(Memory block) {
  const int bits = size_bits(block.bytes);
  if (bits > largest_bits) return std::free(block.start);
  Shelf& shelf = shelves[bits];
  shelf.room ? shelf.put(block.start) : std::free(block.start);
}

}  // namespace multiapart
