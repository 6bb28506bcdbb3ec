// The one container of compiled code, described in vector.pxd.
#pragma once
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <new>
#include <type_traits>
#include <utility>

#include "portable.h"

// Each extension module has its own copy of all this, and points it at the kernel's allocator when it is imported.
namespace {

struct mcmst_allocator {
  void* (*resize)(void* buffer, size_t size, int64_t charge);  // null if it fails, and the buffer then stays as it is
  void (*release)(void* buffer);
} mcmst_buffers;

MCMST_NOINLINE void* mcmst_resize(void* buffer, size_t size, size_t charge) {
  buffer = charge < (size_t)1 << 54 ? mcmst_buffers.resize(buffer, size, (int64_t)charge) : nullptr;
  if (!buffer) throw std::bad_alloc();
  return buffer;
}

// Items move with their buffer, so none may point into itself.
template <class T>
class mcmst_vector {
  T *first = nullptr, *last = nullptr, *limit = nullptr;

  void move_to(size_t capacity) {
    const size_t count = size();
    if (capacity > SIZE_MAX / sizeof(T)) throw std::bad_alloc();
    first = (T*)mcmst_resize(first, capacity * sizeof(T), capacity * sizeof(T));
    last = first + count;
    limit = first + capacity;
  }
  // Spare room is charged too, so a large buffer gets less of it.
  MCMST_NOINLINE void grow(size_t count) {
    const size_t step = size() * sizeof(T) < (1 << 22) ? size() : size() / 4, least = 64 / sizeof(T);
    count = count > size() + step ? count : size() + step;
    move_to(count > least ? count : least);
  }
  void make_room(size_t count) {
    if (count > capacity()) grow(count);
  }
  void cut(T* end) {
    if constexpr (!std::is_trivially_destructible_v<T>)
      while (last != end) (--last)->~T();
    last = end;
  }

 public:
  mcmst_vector() = default;
  mcmst_vector(const mcmst_vector& other) : mcmst_vector() { assign(other.first, other.last); }
  mcmst_vector(mcmst_vector&& other) noexcept { swap(other); }
  // Cython catches nothing that an assignment throws, so one that could fail must not compile.
  mcmst_vector& operator=(const mcmst_vector&) = delete;
  mcmst_vector& operator=(mcmst_vector&& other) noexcept {
    swap(other);
    return *this;
  }
  ~mcmst_vector() {
    cut(first);
    if (first) mcmst_buffers.release(first);
  }

  size_t size() const { return last - first; }
  size_t capacity() const { return limit - first; }
  bool empty() const { return first == last; }
  T* data() { return first; }
  const T* data() const { return first; }
  T* begin() { return first; }
  T* end() { return last; }
  T& operator[](size_t at) { return MCMST_ASSERT(at < size()), first[at]; }
  const T& operator[](size_t at) const { return MCMST_ASSERT(at < size()), first[at]; }
  T& back() { return (*this)[size() - 1]; }
  const T& back() const { return (*this)[size() - 1]; }

  void swap(mcmst_vector& other) noexcept {
    std::swap(first, other.first);
    std::swap(last, other.last);
    std::swap(limit, other.limit);
  }
  void clear() { cut(first); }
  void pop_back() { MCMST_ASSERT(!empty()), cut(last - 1); }
  void truncate(size_t count) { MCMST_ASSERT(count <= size()), cut(first + count); }
  void release() { mcmst_vector().swap(*this); }
  void shrink_to_fit() {
    if (empty()) return release();
    const size_t count = size();
    if (T* buffer = (T*)mcmst_buffers.resize(first, count * sizeof(T), (int64_t)(count * sizeof(T)))) {
      first = buffer;
      last = limit = buffer + count;
    }
  }

  void reserve(size_t count) {
    if (count > capacity()) move_to(count);
  }
  void reserve_more(size_t count) { make_room(size() + count); }
  void push_back(T item) {
    if (last == limit) grow(size() + 1);
    new (last++) T(std::move(item));
  }
  void resize_unset(size_t count) {
    static_assert(std::is_trivial_v<T>);
    make_room(count);
    last = first + count;
  }
  void resize(size_t count) {
    if (count <= size()) return cut(first + count);
    make_room(count);
    if constexpr (std::is_trivial_v<T>) {
      std::memset((void*)last, 0, (count - size()) * sizeof(T));
      last = first + count;
    } else {
      while (last != first + count) new (last++) T();
    }
  }
  void resize(size_t count, T item) {
    static_assert(std::is_trivial_v<T>);
    const size_t before = size();
    resize_unset(count);
    T* const items = first;
    for (size_t at = before; at < count; ++at) items[at] = item;
  }
  void fill(size_t count, T item) {
    reserve(count);
    clear();
    resize(count, item);
  }
  void append(const T* start, const T* stop) {
    static_assert(std::is_trivial_v<T>);
    if (start == stop) return;
    make_room(size() + (stop - start));
    std::memcpy(last, start, (stop - start) * sizeof(T));
    last += stop - start;
  }
  void extend(const mcmst_vector& other) { append(other.first, other.last); }
  void assign(const T* start, const T* stop) {
    reserve(stop - start);
    clear();
    append(start, stop);
  }
};

template <class T>
void mcmst_copy(T* target, const T* source) {
  *target = T(*source);
}

template <class T>
void mcmst_exchange(T* first, T* second) {
  std::swap(*first, *second);
}

struct mcmst_account;
struct mcmst_payer {
  mcmst_account* account;
  bool strict;
};

class mcmst_reservation {
  void* buffer = nullptr;

 public:
  mcmst_reservation() = default;
  mcmst_reservation(const mcmst_reservation&) {}
  mcmst_reservation(mcmst_reservation&& other) noexcept { std::swap(buffer, other.buffer); }
  mcmst_reservation& operator=(mcmst_reservation&& other) noexcept {
    std::swap(buffer, other.buffer);
    return *this;
  }
  ~mcmst_reservation() {
    if (buffer) mcmst_buffers.release(buffer);
  }
  void cover(int64_t size) { buffer = mcmst_resize(buffer, 0, size); }
};

}  // namespace
