#include "Codec.h"

#define ZLIB_CONST
#include <bzlib.h>
#include <lzma.h>
#include <zlib.h>

namespace cpc {
namespace {

using Direction = Codec::Direction;
using Status = Codec::Status;

/// The three libraries name the fields of a stream alike. `run` takes whether the input ends here.
template <class Stream, class Run>
Status stepStream(Stream &stream, StringRef &input, bool isLastInput, MutableArrayRef<char> &output,
                  Run run) {
  // Two of them count bytes in 32 bits.
  const size_t offered = std::min<size_t>(input.size(), size_t{1} << 30);
  stream.next_in = reinterpret_cast<decltype(stream.next_in)>(const_cast<char *>(input.data()));
  stream.avail_in = offered;
  stream.next_out = reinterpret_cast<decltype(stream.next_out)>(output.data());
  stream.avail_out = output.size();
  const Status status = run(isLastInput && offered == input.size());
  input = input.drop_front(offered - stream.avail_in);
  output = output.drop_back(stream.avail_out);
  const bool isStuck = status == Status::More && output.empty() && stream.avail_in == offered;
  return isStuck ? Status::Damaged : status;
}

class Gzip final : public Codec {
public:
  explicit Gzip(Direction direction) : compresses(direction == Direction::Compress) {}
  ~Gzip() override { compresses ? deflateEnd(&stream) : inflateEnd(&stream); }

  bool start() {
    constexpr int windowWithGzipHeader = 15 + 16;
    // Higher levels take several times as long on tuple text, to gain a few percent.
    constexpr int level = 4;
    return Z_OK == (compresses ? deflateInit2(&stream, level, Z_DEFLATED, windowWithGzipHeader,
                                              MAX_MEM_LEVEL, Z_DEFAULT_STRATEGY)
                               : inflateInit2(&stream, windowWithGzipHeader));
  }

  Status step(StringRef &input, bool isLastInput, MutableArrayRef<char> &output) override {
    return stepStream(stream, input, isLastInput, output, [&](bool ends) {
      switch (compresses ? deflate(&stream, ends ? Z_FINISH : Z_NO_FLUSH)
                         : inflate(&stream, Z_NO_FLUSH)) {
      case Z_OK: return Status::More;
      case Z_STREAM_END: return Status::End;
      case Z_MEM_ERROR: return Status::OutOfMemory;
      default: return Status::Damaged;
      }
    });
  }

private:
  bool compresses;
  z_stream stream{};
};

class Xz final : public Codec {
public:
  explicit Xz(Direction direction) : compresses(direction == Direction::Compress) {}
  ~Xz() override { lzma_end(&stream); }

  bool start() {
    constexpr uint32_t level = 2;
    constexpr uint64_t memoryLimit = uint64_t{1} << 31;
    return LZMA_OK == (compresses ? lzma_easy_encoder(&stream, level, LZMA_CHECK_CRC64)
                                  : lzma_stream_decoder(&stream, memoryLimit, 0));
  }

  Status step(StringRef &input, bool isLastInput, MutableArrayRef<char> &output) override {
    return stepStream(stream, input, isLastInput, output, [&](bool ends) {
      switch (lzma_code(&stream, ends ? LZMA_FINISH : LZMA_RUN)) {
      case LZMA_OK: return Status::More;
      case LZMA_STREAM_END: return Status::End;
      case LZMA_MEM_ERROR:
      case LZMA_MEMLIMIT_ERROR: return Status::OutOfMemory;
      default: return Status::Damaged;
      }
    });
  }

private:
  bool compresses;
  lzma_stream stream = LZMA_STREAM_INIT;
};

class Bzip2 final : public Codec {
public:
  explicit Bzip2(Direction direction) : compresses(direction == Direction::Compress) {}
  ~Bzip2() override { compresses ? BZ2_bzCompressEnd(&stream) : BZ2_bzDecompressEnd(&stream); }

  bool start() {
    constexpr int level = 9;
    return BZ_OK == (compresses ? BZ2_bzCompressInit(&stream, level, 0, 0)
                                : BZ2_bzDecompressInit(&stream, 0, 0));
  }

  Status step(StringRef &input, bool isLastInput, MutableArrayRef<char> &output) override {
    return stepStream(stream, input, isLastInput, output, [&](bool ends) {
      switch (compresses ? BZ2_bzCompress(&stream, ends ? BZ_FINISH : BZ_RUN)
                         : BZ2_bzDecompress(&stream)) {
      case BZ_OK:
      case BZ_RUN_OK:
      case BZ_FINISH_OK: return Status::More;
      case BZ_STREAM_END: return Status::End;
      case BZ_MEM_ERROR: return Status::OutOfMemory;
      default: return Status::Damaged;
      }
    });
  }

private:
  bool compresses;
  bz_stream stream{};
};

template <class Kind> std::unique_ptr<Codec> started(Direction direction) {
  auto codec = std::make_unique<Kind>(direction);
  return codec->start() ? std::move(codec) : nullptr;
}

} // namespace

std::unique_ptr<Codec> Codec::create(Compression format, Direction direction) {
  switch (format) {
  case Compression::None: break;
  case Compression::Gzip: return started<Gzip>(direction);
  case Compression::Xz: return started<Xz>(direction);
  case Compression::Bzip2: return started<Bzip2>(direction);
  }
  llvm_unreachable("plain data needs no codec");
}

} // namespace cpc
