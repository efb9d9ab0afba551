// A vector of plain values for inner loops. std::vector appends through a call and a copy on the stack, which stalls.
#pragma once

#include <algorithm>
#include <initializer_list>
#include <span>
#include <utility>

#include "common/spares.hpp"
#include "common/support.hpp"

namespace multiapart {

template <class T>
class PlainVector {
 public:
  PlainVector() = default;
  PlainVector(std::initializer_list<T> values) { append(values); }
  PlainVector(const PlainVector& o) { append(o); }
  PlainVector(PlainVector&& o) noexcept { swap(o); }
  PlainVector& operator=(PlainVector o) noexcept { return swap(o), *this; }
  ~PlainVector() {
    if (begin_) release(memory());
  }

  T* data() { return begin_; }
  const T* data() const { return begin_; }
  T* begin() { return begin_; }
  const T* begin() const { return begin_; }
  T* end() { return end_; }
  const T* end() const { return end_; }
  size_t size() const { return size_t(end_ - begin_); }
  size_t capacity() const { return size_t(limit_ - begin_); }
  bool empty() const { return begin_ == end_; }
  T& operator[](size_t i) { return INVARIANT(i < size()), begin_[i]; }
  const T& operator[](size_t i) const { return INVARIANT(i < size()), begin_[i]; }
  const T& front() const { return (*this)[0]; }
  const T& back() const { return INVARIANT(!empty()), end_[-1]; }
  bool operator==(const PlainVector& o) const { return std::equal(begin(), end(), o.begin(), o.end()); }

  // Room for so many more values, which are not counted until end_at() says how far they were written.
  [[gnu::always_inline]] T* room(size_t more) {
    if (__builtin_constant_p(more) && more == 1 ? end_ == limit_ : size_t(limit_ - end_) < more) [[unlikely]]
      grow(more);
    return end_;
  }
  void end_at(T* end) { INVARIANT(begin_ <= end && end <= limit_), end_ = end; }

  [[gnu::always_inline]] void push_back(T value) { *room(1) = value, end_++; }
  void pop_back() { end_at(end_ - 1); }
  // The values must not be its own.
  void append(std::span<const T> values) { end_ = std::copy(values.begin(), values.end(), room(values.size())); }
  void clear() { end_ = begin_; }
  void resize(size_t count, T value = {}) {
    end_ = count <= size() ? begin_ + count : std::fill_n(room(count - size()), count - size(), value);
  }
  [[gnu::noinline]] void reserve(size_t count) {
    static_assert(std::is_trivially_copyable_v<T> && alignof(T) <= 16);  // which is malloc's
    if (count <= capacity()) return;
    const size_t used = size();
    const Memory more = enlarged(memory(), used * sizeof(T), count * sizeof(T));
    begin_ = static_cast<T*>(more.start), end_ = begin_ + used, limit_ = begin_ + more.bytes / sizeof(T);
  }

 private:
  [[gnu::noinline]] void grow(size_t more) { reserve(std::max({size() + more, 2 * capacity(), size_t{16}})); }
  Memory memory() const { return {begin_, capacity() * sizeof(T)}; }
  void swap(PlainVector& o) { std::swap(begin_, o.begin_), std::swap(end_, o.end_), std::swap(limit_, o.limit_); }

  T *begin_ = nullptr, *end_ = nullptr, *limit_ = nullptr;
};

template <class T, class F>
void erase_if(PlainVector<T>& values, F unwanted) {
  values.end_at(std::remove_if(values.begin(), values.end(), unwanted));
}

// Sorts by merging the runs that the values come in, ascending or descending. Terms mostly come in a few long runs, on
// which quicksort does badly; and a merge needs no branch that depends on them.
template <class T, class F>
void merge_sort(PlainVector<T>& values, F before) {
  constexpr ptrdiff_t shortest_run = 6;
  const size_t n = values.size();
  PlainVector<size_t> ends;
  for (T *run = values.begin(), *const end = values.end(); run != end;) {
    T* next = run + 1;
    while (next != end && before(*next, next[-1])) next++;
    std::reverse(run, next);
    for (; next != end && (next - run < shortest_run || !before(*next, next[-1])); next++) {
      T value = *next, *place = next;
      for (; place != run && before(value, place[-1]); place--) *place = place[-1];
      *place = value;
    }
    if (next == end && ends.empty()) return;
    ends.push_back(size_t((run = next) - values.begin()));
  }
  T *to = values.room(n), *from = values.data();
  for (; ends.size() > 1; std::swap(from, to)) {
    T* out = to;
    for (size_t i = 0; i < ends.size(); i += 2) {
      const T *a = from + (out - to), *const middle = from + ends[i], *b = middle;
      const T* const end = from + (ends[i / 2] = ends[std::min(i + 1, ends.size() - 1)]);
      while (a != middle && b != end) {
        const bool second = before(*b, *a);
        *out++ = *(second ? b : a), a += !second, b += second;
      }
      out = std::copy(b, end, std::copy(a, middle, out));
    }
    ends.resize((ends.size() + 1) / 2);
  }
  if (from != values.data()) std::copy_n(from, n, values.data());
}

}  // namespace multiapart
