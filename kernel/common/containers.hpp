// The containers that the inner loops rely on.
#pragma once

#include <algorithm>
#include <bit>
#include <cstring>
#include <memory>
#include <span>
#include <type_traits>
#include <vector>

#include "common/plain_vector.hpp"

namespace multiapart {

constexpr u64 spread(u64 word) { return word * 0x9E3779B97F4A7C15ull; }
constexpr u64 hash_of(u64 key) { return spread(key ^ key >> 29); }
constexpr u64 pair_of(u32 high, u32 low) { return u64{high} << 32 | low; }

// Two words that serve as a key, or as a fingerprint too long ever to collide.
struct Key128 {
  u64 a = 0, b = 0;
  bool operator==(const Key128&) const = default;
  Key128 operator+(Key128 o) const { return {a + o.a, b + o.b}; }
  Key128 operator-(Key128 o) const { return {a - o.a, b - o.b}; }
  Key128 operator*(u64 n) const { return {a * n, b * n}; }
};
constexpr u64 hash_of(Key128 key) { return hash_of(key.a + spread(key.b)); }

// Sorts places by a comparison behind a pointer. It is compiled once, whereas each std::sort adds a second to a build.
void sort_places(std::vector<u32>& places, bool (*before)(const void*, u32, u32), const void* context);

// For sorts that are no inner loop. It is stable.
template <class T, class F>
void sort_by(std::vector<T>& values, F before) {
  if (values.size() <= 8) {
    for (size_t i = 1; i < values.size(); i++)
      for (size_t j = i; j && before(values[j], values[j - 1]); j--) std::swap(values[j], values[j - 1]);
    return;
  }
  std::vector<u32> places(values.size());
  auto by_place = [&](u32 a, u32 b) { return before(values[a], values[b]); };
  sort_places(
      places, [](const void* f, u32 a, u32 b) { return (*static_cast<const decltype(by_place)*>(f))(a, b); },
      &by_place);
  std::vector<T> sorted;
  sorted.reserve(values.size());
  for (u32 place : places) sorted.push_back(std::move(values[place]));
  values = std::move(sorted);
}

// The greatest value first. Unlike the standard one, it sinks a value without a branch that depends on the values.
template <class T>
class Heap {
 public:
  bool empty() const { return values_.empty(); }
  const T& top() const { return values_.front(); }

  template <class F>
  [[gnu::always_inline]] void push(T value, F less) {
    values_.end_at(values_.room(1) + 1);
    raise(values_.size() - 1, value, less);
  }
  template <class F>
  T pop(F less) {
    const T greatest = top(), last = values_.back();
    T* const v = values_.data();
    size_t hole = 0;
    for (size_t n = values_.size() - 1, child; (child = 2 * hole + 1) < n; hole = child)
      child += less(v[child], v[child + 1]), v[hole] = v[child];
    if (values_.pop_back(); hole < values_.size()) raise(hole, last, less);
    return greatest;
  }

 private:
  template <class F>
  [[gnu::always_inline]] void raise(size_t hole, T value, F less) {
    T* const v = values_.data();
    for (; hole && less(v[(hole - 1) / 2], value); hole = (hole - 1) / 2) v[hole] = v[(hole - 1) / 2];
    v[hole] = value;
  }

  PlainVector<T> values_;
};

// Numbers distinct keys 0, 1, 2, ... as they arrive. Open addressing on the high bits of hash_of(key).
// If the keys are random, as fingerprints are, their bits serve as they stand.
template <class Key, bool is_random = false>
class Index {
 public:
  struct Found {
    u32 id;
    bool fresh;
  };

  explicit Index(size_t expected = 0) { reserve(expected); }

  [[gnu::always_inline]] Found insert(Key key) {
    u32& slot = slots_[probe(key)];
    if (slot != none) return {slot, false};
    u32 id = slot = size();
    keys_.push_back(key);
    if (id >= full_) [[unlikely]]
      reserve(keys_.size() * (id < 1 << 16 ? 4 : 2));
    return {id, true};
  }
  u32 find(const Key& key) const { return slots_[probe(key)]; }  // or none
  const Key& operator[](u32 id) const { return keys_[id]; }
  u32 size() const { return static_cast<u32>(keys_.size()); }
  size_t bytes() const { return keys_.capacity() * sizeof(Key) + slots_.capacity() * sizeof(u32); }

  void expect(size_t more) {
    if (size() + more > full_) reserve(size() + more + 1);
  }

  // The next round is likely to be about as large as the last.
  void clear() {
    size_t before = keys_.size();
    keys_.clear();
    reserve(before);
  }

 private:
  [[gnu::always_inline]] size_t home(const Key& key) const {
    if constexpr (is_random)
      return (key.a ^ key.b) >> shift_;
    else
      return hash_of(key) >> shift_;
  }

  [[gnu::always_inline]] size_t probe(const Key& key) const {
    size_t i = home(key);
    while (slots_[i] != none && !(keys_[slots_[i]] == key)) i = (i + 1) & (~u64{0} >> shift_);
    return i;
  }

  [[gnu::noinline]] void reserve(size_t count) {
    if (count >> 31) throw LimitError("more than a billion distinct monomials");
    count = std::bit_ceil(std::max<size_t>(count, 32));
    keys_.reserve(count);
    slots_.clear();
    slots_.end_at(slots_.room(2 * count) + 2 * count);
    std::memset(slots_.data(), 0xFF, slots_.size() * sizeof(u32));
    shift_ = 64 - std::countr_zero(slots_.size()), full_ = u32(count - 1);
    for (u32 id = 0; id < size(); id++) {
      size_t i = home(keys_[id]);
      while (slots_[i] != none) i = (i + 1) & (slots_.size() - 1);
      slots_[i] = id;
    }
  }

  PlainVector<Key> keys_;
  PlainVector<u32> slots_;
  int shift_ = 0;
  u32 full_ = 0;  // the number of the key that fills half of the slots
};

// Memory for values without destructors that live as long as their owner, or until a rewind.
class Arena {
 public:
  struct Mark {
    size_t blocks, used;
  };

  template <class Values, class T = std::ranges::range_value_t<Values>>
  std::span<T> copy(const Values& values) {
    T* out = allocate<T>(values.size());
    std::uninitialized_copy(values.begin(), values.end(), out);
    return {out, values.size()};
  }
  // A copy that is filled up to this size with default values.
  template <class T>
  T* padded(std::span<T> values, size_t size) {
    T* out = allocate<T>(size);
    std::uninitialized_fill(std::uninitialized_copy(values.begin(), values.end(), out), out + size, T{});
    return out;
  }
  template <class T>
  T* make(const T& value) {
    return std::construct_at(allocate<T>(1), value);
  }
  Mark mark() const { return {blocks_.size(), used_}; }
  void rewind(Mark mark) {
    for (; blocks_.size() > mark.blocks; blocks_.pop_back()) total_ -= blocks_.back().size;
    used_ = mark.used;
    if (checked_build && mark.blocks)  // whatever still points there must fail at once
      std::memset(blocks_.back().units.get() + used_, 0xa5, (blocks_.back().size - used_) * sizeof(Unit));
  }
  size_t bytes() const { return total_ * sizeof(Unit); }

 private:
  struct alignas(16) Unit {
    std::byte bytes[16];
  };
  struct Block {
    std::unique_ptr<Unit[]> units;
    size_t size;
  };

  template <class T>
  T* allocate(size_t count) {
    static_assert(std::is_trivially_destructible_v<T> && alignof(T) <= alignof(Unit));
    size_t units = (count * sizeof(T) + sizeof(Unit) - 1) / sizeof(Unit);
    if (blocks_.empty() || used_ + units > blocks_.back().size) {
      size_t size = std::max(units, std::clamp<size_t>(total_ / 2, 256, 1 << 16));
      blocks_.push_back({std::unique_ptr<Unit[]>(new Unit[size]), size});
      total_ += size;
      used_ = 0;
    }
    used_ += units;
    return reinterpret_cast<T*>(blocks_.back().units.get() + used_ - units);
  }

  std::vector<Block> blocks_;
  size_t used_ = 0, total_ = 0;
};

}  // namespace multiapart
