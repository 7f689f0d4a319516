// The streams of zlib, liblzma and libbz2 behind one interface.
#pragma once

#include "cpc/Support/Compression.h"

namespace cpc {

class Codec {
public:
  enum class Direction : uint8_t { Compress, Decompress };
  enum class Status : uint8_t { More, End, Damaged, OutOfMemory };

  /// Null if there is no memory for it.
  static std::unique_ptr<Codec> create(Compression format, Direction direction);

  Codec() = default;
  Codec(const Codec &) = delete;
  Codec &operator=(const Codec &) = delete;
  virtual ~Codec() = default;

  /// Consumes some of `input`, and cuts `output` to the part that it has filled. A decoder ends
  /// with its stream, and leaves what follows in `input`.
  virtual Status step(StringRef &input, bool isLastInput, MutableArrayRef<char> &output) = 0;
};

} // namespace cpc
