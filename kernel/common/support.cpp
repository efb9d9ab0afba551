#include "common/support.hpp"

#include <pthread.h>
#include <sys/mman.h>

#include <array>
#include <chrono>
#include <cstring>
#include <utility>

namespace multiapart {

void (*interrupt_hook)() = nullptr;

namespace {
thread_local u64 work_left = ~u64{0};
}

Gauge& gauge() {
  thread_local Gauge own;
  return own;
}

u64 allow_work(u64 units) { return std::exchange(work_left, units); }

void broken(const char* invariant, const char* file, int line) {
  throw std::logic_error(std::string(file) + ":" + std::to_string(line) + ": broken invariant: " + invariant);
}

void Pace::poll() {
  using Clock = std::chrono::steady_clock;
  thread_local Clock::time_point due = Clock::now();
  const u64 done = std::exchange(done_, 0);
  if (work_left < done) throw OutOfWork();
  work_left -= done;
  if (!interrupt_hook || Clock::now() < due) return;
  interrupt_hook();
  due = Clock::now() + std::chrono::milliseconds(50);
}

namespace {

std::uintptr_t lowest_stack_address() {
#ifdef __APPLE__
  pthread_t self = pthread_self();
  return reinterpret_cast<std::uintptr_t>(pthread_get_stackaddr_np(self)) - pthread_get_stacksize_np(self);
#else
  pthread_attr_t attributes;
  void* lowest = nullptr;
  size_t size = 0;
  if (pthread_getattr_np(pthread_self(), &attributes) != 0) return 0;
  pthread_attr_getstack(&attributes, &lowest, &size);
  pthread_attr_destroy(&attributes);
  return reinterpret_cast<std::uintptr_t>(lowest);
#endif
}

}  // namespace

void check_stack() {
  constexpr size_t reserve = 128 << 10;  // for the leaves of the recursion, the hook and the unwinding
  thread_local const std::uintptr_t floor = lowest_stack_address() + reserve;
  if (reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0)) < floor)
    throw LimitError("the computation is nested too deeply for the stack; raise its size with 'ulimit -s'");
}

void prefer_large_pages([[maybe_unused]] void* block, [[maybe_unused]] size_t bytes) {
#ifdef MADV_HUGEPAGE
  const size_t skipped = -reinterpret_cast<std::uintptr_t>(block) & 0xFFFF;  // to the start of a page
  if (bytes > skipped) madvise(static_cast<char*>(block) + skipped, bytes - skipped, MADV_HUGEPAGE);
#endif
}

void write_padded(char* out, u64 n) {
  static constexpr auto triples = [] {
    std::array<std::array<char, 4>, 1000> table{};
    for (u32 i = 0; i < 1000; i++) table[i] = {char('0' + i / 100), char('0' + i / 10 % 10), char('0' + i % 10)};
    return table;
  }();
  for (const u32 half : {u32(n / 1'000'000'000), u32(n % 1'000'000'000)}) {
    std::memcpy(out, triples[half / 1'000'000].data(), 4), std::memcpy(out + 3, triples[half / 1000 % 1000].data(), 4);
    std::memcpy(out + 6, triples[half % 1000].data(), 3), out += 9;
  }
}

}  // namespace multiapart
