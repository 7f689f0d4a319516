#include "cpc/Support/Compression.h"

#include "Codec.h"

#include <new>
#include <vector>

namespace cpc {
namespace {

using Status = Codec::Status;

constexpr size_t chunkSize = size_t{1} << 18;

struct Format {
  Compression compression;
  StringRef name;
  StringRef suffix;
  bool (*hasSignature)(StringRef data);
};

/// A model may well be called BZh9, so the mark of the first block, or of the end, is checked too.
bool hasBzip2Signature(StringRef data) {
  const StringRef mark = data.substr(4, 6);
  return data.starts_with("BZh") && (mark == "1AY&SY" || mark == "\x17rE8P\x90");
}

constexpr auto formats = std::to_array<Format>({
    {Compression::Gzip, "gzip", ".gz", [](StringRef data) { return data.starts_with("\x1F\x8B"); }},
    {Compression::Xz, "xz", ".xz", [](StringRef data) { return data.starts_with("\xFD\x37zXZ"); }},
    {Compression::Bzip2, "bzip2", ".bz2", hasBzip2Signature},
});

class CompressingSink final : public Sink {
public:
  CompressingSink(std::unique_ptr<Sink> target, Compression format)
      : target(std::move(target)), codec(Codec::create(format, Codec::Direction::Compress)) {
    if (!codec)
      throw std::bad_alloc();
  }

  bool write(StringRef bytes) override {
    while (!bytes.empty())
      if (!step(bytes, false))
        return false;
    return true;
  }

  llvm::Error commit() override {
    for (StringRef none; status == Status::More;)
      step(none, true);
    return status == Status::End ? target->commit() : llvm::createStringError("compression failed");
  }

private:
  bool step(StringRef &input, bool isLastInput) {
    if (status != Status::More)
      return false;
    MutableArrayRef<char> output = buffer;
    status = codec->step(input, isLastInput, output);
    return target->write({output.data(), output.size()});
  }

  std::unique_ptr<Sink> target;
  std::unique_ptr<Codec> codec;
  std::vector<char> buffer = std::vector<char>(chunkSize);
  Status status = Status::More;
};

/// Passes the contents of `data` to `take`, piece by piece, while it returns true. Streams may
/// follow each other, as `cat` leaves them, and be padded with zeros, as `tar` and `dd` leave them.
Status decode(StringRef data, Compression format, function_ref<bool(StringRef)> take) {
  std::vector<char> buffer(chunkSize);
  Status status = Status::End;
  for (; status == Status::End && !data.empty(); data = data.ltrim('\0')) {
    const std::unique_ptr<Codec> codec = Codec::create(format, Codec::Direction::Decompress);
    for (status = codec ? Status::More : Status::OutOfMemory; status == Status::More;) {
      MutableArrayRef<char> output = buffer;
      status = codec->step(data, true, output);
      if (!take({output.data(), output.size()}))
        return Status::More;
    }
  }
  return status;
}

llvm::Error errorOf(Status status, const Format &format) {
  return status == Status::OutOfMemory
             ? llvm::createStringError("out of memory")
             : llvm::createStringError("its " + format.name + " data is damaged or cut short");
}

} // namespace

Compression compressionOfPath(StringRef path) {
  for (const Format &format : formats)
    if (path.ends_with_insensitive(format.suffix))
      return format.compression;
  return Compression::None;
}

StringRef withoutCompressionSuffix(StringRef path) {
  return compressionOfPath(path) == Compression::None ? path : path.rsplit('.').first;
}

llvm::Expected<std::unique_ptr<llvm::MemoryBuffer>>
decompress(std::unique_ptr<llvm::MemoryBuffer> bytes, uint64_t maxSize) {
  const StringRef data = bytes->getBuffer();
  const auto *format =
      llvm::find_if(formats, [&](const Format &known) { return known.hasSignature(data); });
  if (format == formats.end())
    return bytes;

  // Decoding twice lets a file past the limit be refused before it takes any memory.
  uint64_t size = 0;
  Status status = decode(data, format->compression, [&](StringRef piece) {
    size += piece.size();
    return size <= maxSize;
  });
  if (size > maxSize)
    return llvm::createStringError("it decompresses to more than " + Twine(maxSize) +
                                   " bytes; raise the limit with --max-decompressed");
  if (status != Status::End)
    return errorOf(status, *format);

  auto plain = llvm::WritableMemoryBuffer::getNewUninitMemBuffer(size);
  if (!plain)
    return errorOf(Status::OutOfMemory, *format);
  // The second time can fail too: there is less memory now, and a mapped file may have changed.
  MutableArrayRef<char> room = plain->getBuffer();
  status = decode(data, format->compression, [&](StringRef piece) {
    if (piece.size() > room.size())
      return false;
    llvm::copy(piece, room.begin());
    room = room.drop_front(piece.size());
    return true;
  });
  if (status != Status::End || !room.empty())
    return errorOf(status, *format);
  return plain;
}

std::unique_ptr<Sink> compressInto(std::unique_ptr<Sink> target, Compression compression) {
  if (compression == Compression::None)
    return target;
  return std::make_unique<CompressingSink>(std::move(target), compression);
}

} // namespace cpc
