// An array of signed integers, each as narrow as the greatest allows. Tables are made of these,
// and most hold one byte per entry.
#pragma once

#include "cpc/Support/HugePages.h"
#include "cpc/Support/LLVM.h"

namespace cpc {

class IntArray {
public:
  /// The bytes per entry that hold all of -max to max.
  static constexpr unsigned widthFor(int64_t max) {
    if (max <= INT16_MAX)
      return max <= INT8_MAX ? 1 : 2;
    return max <= INT32_MAX ? 4 : 8;
  }

  /// The entries start uninitialised.
  explicit IntArray(unsigned width = 1, size_t size = 0) : entryWidth(width) { resize(size); }

  unsigned width() const { return entryWidth; }
  size_t size() const { return count; }
  std::byte *bytes() const { return storage.get(); }

  /// Calls `function` with a pointer to the entries, of their true type.
  template <class Function> decltype(auto) visit(Function &&function) const {
    switch (entryWidth) {
    case 1: return function(reinterpret_cast<int8_t *>(bytes()));
    case 2: return function(reinterpret_cast<int16_t *>(bytes()));
    case 4: return function(reinterpret_cast<int32_t *>(bytes()));
    default: return function(reinterpret_cast<int64_t *>(bytes()));
    }
  }

  int64_t operator[](size_t index) const {
    return visit([&](const auto *entries) -> int64_t { return entries[index]; });
  }

  void set(size_t index, int64_t value) {
    visit([&]<class T>(T *entries) { entries[index] = static_cast<T>(value); });
  }

  void resize(size_t size) {
    if (size > capacity)
      reserve(std::max(size, 2 * capacity));
    count = size;
  }

  template <class Integer> void append(ArrayRef<Integer> values) {
    resize(count + values.size());
    visit([&]<class T>(T *entries) {
      entries += count - values.size();
      for (const Integer value : values)
        *entries++ = static_cast<T>(value);
    });
  }

  void append(int64_t value) { append(ArrayRef(value)); }

  /// Appends `size` entries of an array of the same width.
  void append(const IntArray &other, size_t begin, size_t size);

  void reserve(size_t newCapacity);

  /// A copy with another width, which must hold every entry.
  IntArray withWidth(unsigned width) const;

private:
  std::unique_ptr<std::byte, Free> storage;
  size_t count = 0;
  size_t capacity = 0;
  unsigned entryWidth;
};

} // namespace cpc
