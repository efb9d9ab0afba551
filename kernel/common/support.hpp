// Integer types, errors, and the two guards that every long or deep computation calls.
#pragma once

#include <bit>
#include <charconv>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <stdexcept>
#include <string>

namespace multiapart {

using u8 = std::uint8_t;
using u32 = std::uint32_t;
using u64 = std::uint64_t;
using i64 = std::int64_t;
using u128 = unsigned __int128;
using i128 = __int128;
using std::size_t;

constexpr u32 none = ~u32{0};

// States an invariant. It is checked in builds with MULTIAPART_CHECKS, and otherwise only compiled.
#ifdef MULTIAPART_CHECKS
constexpr bool checked_build = true;
#define INVARIANT(...) ((__VA_ARGS__) ? void() : ::multiapart::broken(#__VA_ARGS__, __FILE__, __LINE__))
#else
constexpr bool checked_build = false;
#define INVARIANT(...) (true ? void() : void(__VA_ARGS__))
#endif
[[noreturn]] void broken(const char* invariant, const char* file, int line);

// A fault in the text being read, at a byte offset.
struct TextError : std::runtime_error {
  size_t offset;
  TextError(size_t at, const std::string& message) : std::runtime_error(message), offset(at) {}
};

// The problem is beyond what the kernel can represent.
struct LimitError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// A number that must be invertible vanishes modulo one of the primes in use. Other primes will do.
struct UnluckyPrime : std::runtime_error {
  UnluckyPrime() : std::runtime_error("unlucky prime") {}
};

// The work that this thread was allowed is done.
struct OutOfWork : std::runtime_error {
  OutOfWork() : std::runtime_error("out of work") {}
};

// Sets the units of work that this thread may still do, and returns what was left before. They are counted in steps
// of 2^16, and the same computation always counts the same.
u64 allow_work(u64 units);

// What this thread's reduction holds, for whoever reports on it.
struct Gauge {
  u64 terms = 0, in_relations = 0;  // all of them, and those in rewritings
};
Gauge& gauge();

// Called about twenty times a second during long computations. It stops them by throwing.
extern void (*interrupt_hook)();

// Counts units of work (a few nanoseconds each) and calls the hook when it is due.
class Pace {
 public:
  bool is_due(size_t work) const { return done_ + work >= size_t{1} << 16; }
  void tick(size_t work = 1) {
    if ((done_ += work) >= size_t{1} << 16) poll();
  }

 private:
  void poll();
  size_t done_ = 0;
};

// Throws LimitError rather than let a recursion run off this thread's stack.
void check_stack();

// Asks for large pages under a long block that is about to be filled, since faults cost as much as filling it.
void prefer_large_pages(void* block, size_t bytes);

// The finaliser of the SplitMix64 generator.
constexpr u64 mix(u64 z) {
  z += 0x9E3779B97F4A7C15ull;
  z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9ull;
  z = (z ^ (z >> 27)) * 0x94D049BB133111EBull;
  return z ^ (z >> 31);
}

// Of up to 19 digits. Eight at a time are joined in pairs, in fours, and in one.
inline u64 read_decimal(std::string_view digits) {
  u64 value = 0;
  for (; std::endian::native == std::endian::little && digits.size() >= 8; digits.remove_prefix(8)) {
    u64 word;
    std::memcpy(&word, digits.data(), 8), word &= 0x0F0F0F0F0F0F0F0F;
    word = (word * 10 + (word >> 8)) & 0x00FF00FF00FF00FF;
    word = (word * 100 + (word >> 16)) & 0x0000FFFF0000FFFF;
    value = value * 100'000'000 + u32(word * 10'000 + (word >> 32));
  }
  for (char c : digits) value = value * 10 + u64(c - '0');
  return value;
}

// There must be room for 20 digits. Returns their end.
inline char* write_decimal(char* out, u64 n) {
  if (n >= 100) return std::to_chars(out, out + 20, n).ptr;
  *out = char('0' + n / 10), out += n >= 10, *out = char('0' + n % 10);
  return out + 1;
}
inline void append_decimal(std::string& out, u64 n) {
  if (n < 10) return out.push_back(static_cast<char>('0' + n));
  char digits[20];
  out.append(digits, size_t(write_decimal(digits, n) - digits));
}
void write_padded(char* out, u64 n);  // to 18 digits
inline void append_padded(std::string& out, u64 n) {
  char digits[18];
  write_padded(digits, n), out.append(digits, 18);
}

}  // namespace multiapart
