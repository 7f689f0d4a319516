// gzip, xz and bzip2, in and out.
#pragma once

#include "cpc/Support/Output.h"

#include <llvm/Support/Error.h>
#include <llvm/Support/MemoryBuffer.h>

#include <memory>

namespace cpc {

enum class Compression : uint8_t { None, Gzip, Xz, Bzip2 };

Compression compressionOfPath(StringRef path);

/// "m.wcsp" for "m.wcsp.gz".
StringRef withoutCompressionSuffix(StringRef path);

/// Returns the contents of compressed data, known by its first bytes, and other data as it is.
llvm::Expected<std::unique_ptr<llvm::MemoryBuffer>>
decompress(std::unique_ptr<llvm::MemoryBuffer> bytes, uint64_t maxSize);

/// A sink that compresses into `target`, and commits it when it is committed itself.
std::unique_ptr<Sink> compressInto(std::unique_ptr<Sink> target, Compression compression);

} // namespace cpc
