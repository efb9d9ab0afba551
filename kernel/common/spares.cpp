#include "common/spares.hpp"

#include <algorithm>
#include <cstdlib>
#include <new>

#include "common/support.hpp"

namespace multiapart {

namespace {

// Up to the largest, sizes are powers of two. Sanitizers must see each block freed, so a checked build keeps few.
constexpr int smallest_bits = 6, largest_bits = 15;
constexpr size_t largest = size_t{1} << largest_bits;
constexpr u32 most_kept = checked_build ? 1 : 24;

// It has no destructor, since vectors may be released until the very end of a thread.
struct Spares {
  u32 limit = 0;  // for each size; 0 until there is a janitor, and after it
  bool has_janitor = false;
  u32 counts[largest_bits + 1] = {};
  void* blocks[largest_bits + 1][most_kept] = {};
};
thread_local constinit Spares spares;

struct Janitor {
  Janitor() { spares.limit = most_kept, spares.has_janitor = true; }
  ~Janitor() {
    spares.limit = 0;
    for (int bits = smallest_bits; bits <= largest_bits; bits++)
      while (spares.counts[bits]) std::free(spares.blocks[bits][--spares.counts[bits]]);
  }
};

int size_bits(size_t bytes) { return std::max(smallest_bits, int(std::bit_width(bytes - 1))); }

void* not_null(void* start) { return start ? start : throw std::bad_alloc(); }

}  // namespace

Memory enlarged(Memory old, size_t used, size_t bytes) {
  if (bytes > largest) return {not_null(std::realloc(old.start, bytes)), bytes};
  Spares& own = spares;
  if (!own.has_janitor) {
    thread_local Janitor janitor;
  }
  const int bits = size_bits(bytes);
  bytes = size_t{1} << bits;
  void* const start = own.counts[bits] ? own.blocks[bits][--own.counts[bits]] : not_null(std::malloc(bytes));
  if (old.start) std::memcpy(start, old.start, used), release(old);
  return {start, bytes};
}

void release(Memory block) {
  Spares& own = spares;
  const int bits = size_bits(block.bytes);
  if (bits > largest_bits || own.counts[bits] >= own.limit) return std::free(block.start);
  own.blocks[bits][own.counts[bits]++] = block.start;
}

}  // namespace multiapart
