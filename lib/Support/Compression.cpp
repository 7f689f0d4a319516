#include "cpc/Support/Compression.h"

#define ZLIB_CONST
#include <lzma.h>
#include <zlib.h>

#include <new>
#include <vector>

namespace cpc {
namespace {

enum class Direction : uint8_t { Compress, Decompress };
enum class Status : uint8_t { More, End, Damaged };

constexpr size_t chunkSize = size_t{1} << 18;

/// zlib's and liblzma's streams behind one interface.
class Codec {
public:
  Codec(Compression format, Direction direction) : format(format), direction(direction) {
    constexpr int gzipWindow = 15 + 16;
    // Higher levels take several times as long on tuple text, to gain a few percent.
    constexpr int gzipLevel = 4;
    constexpr uint32_t xzLevel = 2;
    constexpr uint64_t xzMemoryLimit = uint64_t{1} << 30;
    bool ready = false;
    if (format == Compression::Xz)
      ready = LZMA_OK == (direction == Direction::Compress
                              ? lzma_easy_encoder(&xz, xzLevel, LZMA_CHECK_CRC64)
                              : lzma_stream_decoder(&xz, xzMemoryLimit, LZMA_CONCATENATED));
    else
      ready = Z_OK == (direction == Direction::Compress
                           ? deflateInit2(&gzip, gzipLevel, Z_DEFLATED, gzipWindow, MAX_MEM_LEVEL,
                                          Z_DEFAULT_STRATEGY)
                           : inflateInit2(&gzip, gzipWindow));
    if (!ready)
      throw std::bad_alloc();
  }
  Codec(const Codec &) = delete;
  Codec &operator=(const Codec &) = delete;
  ~Codec() {
    if (format == Compression::Xz)
      lzma_end(&xz);
    else if (direction == Direction::Compress)
      deflateEnd(&gzip);
    else
      inflateEnd(&gzip);
  }

  /// Consumes some of `input`. `output` is valid until the next step.
  Status step(StringRef &input, bool isLastInput, StringRef &output) {
    return format == Compression::Xz ? stepXz(input, isLastInput, output)
                                     : stepGzip(input, isLastInput, output);
  }

private:
  Status stepXz(StringRef &input, bool isLastInput, StringRef &output) {
    xz.next_in = input.bytes_begin();
    xz.avail_in = input.size();
    xz.next_out = reinterpret_cast<uint8_t *>(buffer.data());
    xz.avail_out = buffer.size();
    const lzma_ret result = lzma_code(&xz, isLastInput ? LZMA_FINISH : LZMA_RUN);
    input = input.take_back(xz.avail_in);
    output = {buffer.data(), buffer.size() - xz.avail_out};
    if (result == LZMA_STREAM_END)
      return Status::End;
    return result == LZMA_OK ? Status::More : Status::Damaged;
  }

  Status stepGzip(StringRef &input, bool isLastInput, StringRef &output) {
    const size_t offered = std::min(input.size(), chunkSize);
    gzip.next_in = input.bytes_begin();
    gzip.avail_in = static_cast<uInt>(offered);
    gzip.next_out = reinterpret_cast<Bytef *>(buffer.data());
    gzip.avail_out = static_cast<uInt>(buffer.size());
    const int flush = isLastInput && offered == input.size() ? Z_FINISH : Z_NO_FLUSH;
    int result =
        direction == Direction::Compress ? deflate(&gzip, flush) : inflate(&gzip, Z_NO_FLUSH);
    input = input.drop_front(offered - gzip.avail_in);
    output = {buffer.data(), buffer.size() - gzip.avail_out};
    // `cat a.gz b.gz` is a valid gzip file.
    if (result == Z_STREAM_END && !input.empty())
      result = inflateReset(&gzip);
    if (result == Z_STREAM_END)
      return Status::End;
    return result == Z_OK ? Status::More : Status::Damaged;
  }

  Compression format;
  Direction direction;
  z_stream gzip{};
  lzma_stream xz = LZMA_STREAM_INIT;
  std::vector<char> buffer = std::vector<char>(chunkSize);
};

class CompressingSink final : public Sink {
public:
  CompressingSink(std::unique_ptr<Sink> target, Compression format)
      : target(std::move(target)), codec(format, Direction::Compress) {}

  bool write(StringRef bytes) override {
    for (StringRef output; !bytes.empty();) {
      failed |= codec.step(bytes, false, output) != Status::More;
      if (failed || !target->write(output))
        return false;
    }
    return true;
  }

  llvm::Error commit() override {
    Status status = Status::More;
    for (StringRef none, output; !failed && status == Status::More;) {
      status = codec.step(none, true, output);
      target->write(output);
    }
    return status == Status::End ? target->commit() : llvm::createStringError("compression failed");
  }

private:
  std::unique_ptr<Sink> target;
  Codec codec;
  bool failed = false;
};

/// Passes the contents of `data` to `take`, piece by piece, while it returns true.
Status decode(StringRef data, Compression format, function_ref<bool(StringRef)> take) {
  Codec codec(format, Direction::Decompress);
  Status status = Status::More;
  for (StringRef output; status == Status::More;) {
    status = codec.step(data, true, output);
    if (!take(output))
      break;
  }
  return status;
}

} // namespace

Compression compressionOfPath(StringRef path) {
  if (path.ends_with_insensitive(".gz"))
    return Compression::Gzip;
  return path.ends_with_insensitive(".xz") ? Compression::Xz : Compression::None;
}

StringRef withoutCompressionSuffix(StringRef path) {
  return compressionOfPath(path) == Compression::None ? path : path.rsplit('.').first;
}

llvm::Expected<std::unique_ptr<llvm::MemoryBuffer>>
decompress(std::unique_ptr<llvm::MemoryBuffer> bytes, uint64_t maxSize) {
  const StringRef data = bytes->getBuffer();
  const bool isGzip = data.starts_with("\x1F\x8B");
  if (!isGzip && !data.starts_with("\xFD\x37zXZ"))
    return bytes;
  const Compression format = isGzip ? Compression::Gzip : Compression::Xz;

  // Decoding twice lets a file past the limit be refused before it takes any memory.
  uint64_t size = 0;
  const Status status = decode(data, format, [&](StringRef piece) {
    size += piece.size();
    return size <= maxSize;
  });
  if (size > maxSize)
    return llvm::createStringError("it decompresses to more than " + Twine(maxSize) +
                                   " bytes; raise the limit with --max-decompressed");
  if (status != Status::End)
    return llvm::createStringError(Twine("its ") + (isGzip ? "gzip" : "xz") +
                                   " data is damaged or cut short");

  auto plain = llvm::WritableMemoryBuffer::getNewUninitMemBuffer(size);
  if (!plain)
    return llvm::createStringError("out of memory");
  char *end = plain->getBufferStart();
  decode(data, format, [&](StringRef piece) {
    end = llvm::copy(piece, end);
    return true;
  });
  return plain;
}

std::unique_ptr<Sink> compressInto(std::unique_ptr<Sink> target, Compression compression) {
  if (compression == Compression::None)
    return target;
  return std::make_unique<CompressingSink>(std::move(target), compression);
}

} // namespace cpc
