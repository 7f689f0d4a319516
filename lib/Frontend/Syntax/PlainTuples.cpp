#include "Syntax/PlainTuples.h"

#include "cpc/Support/Text.h"

#include <bit>
#include <cstring>

namespace cpc::frontend {
namespace {

/// Written as vectors, because GCC does not vectorise the loop over bytes.
using Bytes = signed char __attribute__((vector_size(16)));

Bytes load(const char *at) {
  Bytes bytes;
  std::memcpy(&bytes, at, sizeof bytes);
  return bytes;
}

/// Whether 64 bytes are all digits, separators and signs. It also reads their two neighbours.
bool isPlainBlock(const char *block) {
  const auto separates = [](Bytes c) { return (c == ' ') | (c == '\n') | (c == '\t'); };
  const auto digit = [](Bytes c) { return (c >= '0') & (c <= '9'); };
  const auto holdsFor = [&](auto isPlain) {
    const Bytes all =
        isPlain(block) & isPlain(block + 16) & isPlain(block + 32) & isPlain(block + 48);
    const auto halves = std::bit_cast<std::array<uint64_t, 2>>(all);
    return (halves[0] & halves[1]) == UINT64_MAX;
  };
  const auto isUnsigned = [&](const char *at) { return digit(load(at)) | separates(load(at)); };
  return holdsFor(isUnsigned) || holdsFor([&](const char *at) {
           return isUnsigned(at) |
                  ((load(at) == '-') & separates(load(at - 1)) & digit(load(at + 1)));
         });
}

} // namespace

size_t plainTupleLines(StringRef text) {
  constexpr size_t block = 64;
  size_t length = 0;
  while (length + block <= text.size() && isPlainBlock(text.data() + length))
    length += block;
  return text.take_front(length).rfind('\n') + 1;
}

} // namespace cpc::frontend
