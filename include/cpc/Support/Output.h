// Where results go. A file appears whole or not at all.
#pragma once

#include "cpc/Support/LLVM.h"

#include <llvm/Support/Error.h>

#include <memory>
#include <string>

namespace cpc {

class Sink {
public:
  Sink() = default;
  Sink(const Sink &) = delete;
  Sink &operator=(const Sink &) = delete;
  virtual ~Sink() = default;

  /// False once a write has failed; commit then says why.
  virtual bool write(StringRef bytes) = 0;

  /// Makes the output visible. A file that is never committed leaves no trace.
  virtual llvm::Error commit() = 0;
};

class StringSink final : public Sink {
public:
  bool write(StringRef bytes) override {
    text += bytes;
    return true;
  }
  llvm::Error commit() override { return llvm::Error::success(); }

  std::string text;
};

/// Opens `path`, or standard output for "-". A regular file, also one behind a symbolic link, is
/// replaced at commit; a device, a FIFO or a descriptor such as /dev/fd/3 is written directly.
/// Refuses to replace any of `inputs`, or a file that the user may not write.
llvm::Expected<std::unique_ptr<Sink>> openOutput(StringRef path, ArrayRef<std::string> inputs);

/// openOutput, write and commit. The suffix of `path` may ask for compression.
llvm::Error writeWhole(StringRef path, StringRef text, ArrayRef<std::string> inputs);

} // namespace cpc
