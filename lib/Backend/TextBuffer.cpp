#include "TextBuffer.h"

#include <charconv>
#include <cstring>

namespace cpc::backend {
namespace {

constexpr size_t maxNumberBytes = 21;
/// Copying a fixed size is much faster than copying just what is needed.
constexpr size_t fixedCopy = 32;
constexpr uint32_t groupLimit = 10'000;

using Group = std::array<char, 4>;

constexpr auto paddedGroups = [] {
  std::array<Group, groupLimit> groups{};
  for (uint32_t value = 0; value < groupLimit; ++value)
    for (uint32_t rest = value, digit = 4; digit-- > 0; rest /= 10)
      groups[value][digit] = static_cast<char>('0' + (rest % 10));
  return groups;
}();

/// The digits of a number below groupLimit, without its leading zeros, and how many they are.
struct alignas(8) ShortGroup {
  Group digits{};
  uint32_t length = 0;
};

constexpr auto shortGroups = [] {
  std::array<ShortGroup, groupLimit> groups{};
  for (uint32_t value = 0; value < groupLimit; ++value) {
    ShortGroup &group = groups[value];
    group.length = 1 + (value >= 10) + (value >= 100) + (value >= 1000);
    for (uint32_t rest = value, digit = group.length; digit-- > 0; rest /= 10)
      group.digits[digit] = static_cast<char>('0' + (rest % 10));
  }
  return groups;
}();

[[gnu::always_inline]] inline char *putGroup(char *out, uint32_t value) {
  const ShortGroup &group = shortGroups[value];
  std::memcpy(out, group.digits.data(), sizeof(Group));
  return out + group.length;
}

[[gnu::always_inline]] inline char *put(char *out, int64_t value, char after) {
  const auto magnitude = static_cast<uint64_t>(value);
  if (magnitude < groupLimit) [[likely]] {
    out = putGroup(out, static_cast<uint32_t>(value));
  } else if (magnitude < uint64_t{groupLimit} * groupLimit) {
    out = putGroup(out, static_cast<uint32_t>(value) / groupLimit);
    std::memcpy(out, &paddedGroups[static_cast<uint32_t>(value) % groupLimit], 4);
    out += 4;
  } else if (-magnitude < groupLimit) {
    *out = '-';
    out = putGroup(out + 1, static_cast<uint32_t>(-value));
  } else {
    out = std::to_chars(out, out + maxNumberBytes, value).ptr;
  }
  *out = after;
  return out + 1;
}

[[gnu::always_inline]] inline char *putCost(char *out, ir::Cost cost, ir::Cost ub) {
  return put(out, cost == ir::forbidden ? ub : cost, '\n');
}

/// `Arity` may be a std::integral_constant, which unrolls the loop over a row.
template <class Index, class T, class Arity>
char *putListed(char *out, const Index *indices, const T *costs, Arity arity, size_t rows,
                RowStyle style) {
  for (size_t row = 0; row < rows; ++row) {
    *out = style.separator;
    out += style.isJson;
    for (size_t column = 0; column < arity; ++column)
      out = put(out, *indices++, style.separator);
    out = putCost(out, costs[row], style.ub);
  }
  return out;
}

/// The text of all indices but the last is made once for each run of the last.
template <class T>
char *putDense(char *out, const ir::Table &table, const T *costs, size_t begin, size_t end,
               RowStyle style) {
  ir::Tuple tuple(table.arity());
  ir::tupleAt(begin, table.sizes(), tuple);
  const auto outer = MutableArrayRef(tuple).drop_back();
  SmallVector<char, 256> prefixStorage((maxNumberBytes * outer.size()) + fixedCopy + 1,
                                       style.separator);
  char *const prefix = prefixStorage.data();
  const ir::Cost defaultCost = table.defaultCost();
  for (size_t first = tuple.back(); begin < end; first = 0, ir::nextTuple(outer, table.sizes())) {
    char *prefixEnd = prefix + style.isJson;
    for (const uint32_t index : outer)
      prefixEnd = put(prefixEnd, index, style.separator);
    const size_t prefixSize = prefixEnd - prefix;
    std::array<char, fixedCopy> shortPrefix{};
    std::memcpy(shortPrefix.data(), prefix, fixedCopy);

    const size_t last = std::min<size_t>(table.sizes().back(), first + (end - begin));
    const T *run = costs + begin - first;
    for (size_t index = first; index < last; ++index) {
      if (run[index] == defaultCost)
        continue;
      if (prefixSize <= fixedCopy)
        std::memcpy(out, shortPrefix.data(), fixedCopy);
      else
        std::memcpy(out, prefix, prefixSize);
      out = putCost(put(out + prefixSize, static_cast<int64_t>(index), style.separator), run[index],
                    style.ub);
    }
    begin += last - first;
  }
  return out;
}

} // namespace

char *TextBuffer::reserve(size_t bytes) {
  const size_t used = size();
  storage.resize(used + bytes + fixedCopy);
  return reinterpret_cast<char *>(storage.bytes()) + used;
}

TextBuffer &TextBuffer::operator<<(StringRef piece) {
  endAt(llvm::copy(piece, reserve(piece.size())));
  return *this;
}

void TextBuffer::number(int64_t value, char after) {
  endAt(put(reserve(maxNumberBytes), value, after));
}

void TextBuffer::numbers(ArrayRef<int64_t> values, char separator, char after) {
  char *out = reserve(values.size() * maxNumberBytes);
  for (const int64_t value : values.drop_back())
    out = put(out, value, separator);
  endAt(put(out, values.back(), after));
}

size_t TextBuffer::maxRowBytes(const ir::Table &table) {
  size_t bytes = 1 + maxNumberBytes;
  for (const uint32_t size : table.sizes())
    bytes += size <= 100 ? 3 : 11;
  return bytes;
}

void TextBuffer::rows(const ir::Table &table, size_t begin, size_t end, const RowStyle &style) {
  char *out = reserve((end - begin) * maxRowBytes(table));
  endAt(table.costs().visit([&](const auto *costs) {
    if (table.isDense())
      return putDense(out, table, costs, begin, end, style);
    return table.indices().visit([&](const auto *indices) {
      const auto putWith = [&](auto arity) {
        return putListed(out, indices + (begin * arity), costs + begin, arity, end - begin, style);
      };
      switch (table.arity()) {
      case 2: return putWith(std::integral_constant<size_t, 2>());
      case 3: return putWith(std::integral_constant<size_t, 3>());
      default: return putWith(table.arity());
      }
    });
  }));
}

} // namespace cpc::backend
