#include "cpc/Support/IntArray.h"

#include <cstring>
#include <new>

namespace cpc {

void IntArray::reserve(size_t newCapacity) {
  if (newCapacity <= capacity)
    return;
  // operator new cannot grow a block in place, so its protocol for failure is followed by hand.
  void *grown = nullptr;
  while (!(grown = std::realloc(storage.get(), newCapacity * entryWidth))) {
    const std::new_handler handler = std::get_new_handler();
    if (!handler)
      throw std::bad_alloc();
    handler();
  }
  std::ignore = storage.release();
  storage.reset(static_cast<std::byte *>(grown));
  if (capacity == 0)
    preferHugePages(grown, newCapacity * entryWidth);
  capacity = newCapacity;
}

void IntArray::append(const IntArray &other, size_t begin, size_t size) {
  resize(count + size);
  std::copy_n(other.bytes() + begin * entryWidth, size * entryWidth,
              bytes() + (count - size) * entryWidth);
}

IntArray IntArray::withWidth(unsigned width) const {
  IntArray result(width);
  visit([&]<class T>(T *entries) { result.append(ArrayRef<T>(entries, count)); });
  return result;
}

} // namespace cpc
