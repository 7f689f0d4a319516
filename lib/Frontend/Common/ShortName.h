// A name in two words, which are hashed and compared with no loop and no pointer to follow. Looking
// names up is much of the time that a generated model takes to read.
#pragma once

#include "cpc/Support/LLVM.h"

#include <llvm/Support/Endian.h>

namespace cpc::frontend {

struct ShortName {
  static constexpr size_t maxLength = 15;

  /// The bytes of the name, then zeros, and last its length.
  uint64_t low = 0;
  uint64_t high = 0;

  [[gnu::always_inline]] static ShortName of(StringRef name) {
    using namespace llvm::support::endian;
    const size_t size = name.size();
    const auto *bytes = name.bytes_begin();
    // Each reads the first bytes and the last, which may overlap.
    ShortName result{0, uint64_t{size} << 56};
    if (size >= 8) {
      result.low = read64le(bytes);
      result.high |= read64le(bytes + size - 8) >> 8 >> (8 * (maxLength - size));
    } else if (size >= 4) {
      result.low = read32le(bytes) | (uint64_t{read32le(bytes + size - 4)} << (8 * (size - 4)));
    } else if (size > 0) {
      result.low = bytes[0] | (uint64_t{bytes[size / 2]} << (8 * (size / 2))) |
                   (uint64_t{bytes[size - 1]} << (8 * (size - 1)));
    }
    return result;
  }

  bool operator==(const ShortName &) const = default;

  struct MapInfo {
    static ShortName getEmptyKey() { return {0, UINT64_MAX}; }
    static ShortName getTombstoneKey() { return {1, UINT64_MAX}; }
    static unsigned getHashValue(ShortName name) {
      const uint64_t mixed = (name.low * 0x9E3779B97F4A7C15) + name.high;
      return static_cast<unsigned>(((mixed ^ (mixed >> 32)) * 0xD6E8FEB86659FD93) >> 32);
    }
    static bool isEqual(ShortName a, ShortName b) { return a == b; }
  };
};

} // namespace cpc::frontend
