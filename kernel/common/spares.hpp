// Memory for plain vectors. A small entry needs hundreds of short ones, so each thread keeps a few blocks of each size.
#pragma once

#include <cstddef>

namespace multiapart {

struct Memory {
  void* start;
  std::size_t bytes;
};

// A block of at least so many bytes, which starts with the used ones of the old block. That may be null, and is gone.
// Its owner may round its size down, but neither below what was asked for nor to half.
Memory enlarged(Memory old, std::size_t used, std::size_t bytes);
void release(Memory block);  // in any thread

}  // namespace multiapart
