#include "cpc/Support/Output.h"

#include "cpc/Support/Compression.h"

#include <llvm/ADT/SmallString.h>
#include <llvm/Support/Errno.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>
#include <llvm/Support/Signals.h>

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <climits>
#include <cstdio>

namespace cpc {
namespace {

namespace fs = llvm::sys::fs;

llvm::Error cannotWrite(StringRef name, const Twine &reason) {
  return llvm::createStringError("cannot write '" + name + "': " + reason);
}

class FileSink final : public Sink {
public:
  FileSink(StringRef name, int descriptor) : name(name), descriptor(descriptor) {}

  /// Writes to `temporary`, which becomes `destination`.
  FileSink(StringRef name, int descriptor, std::string temporary, std::string destination)
      : name(name), descriptor(descriptor), temporary(std::move(temporary)),
        destination(std::move(destination)) {
    llvm::sys::RemoveFileOnSignal(this->temporary);
  }

  ~FileSink() override {
    close();
    if (!temporary.empty()) {
      ::unlink(temporary.c_str());
      llvm::sys::DontRemoveFileOnSignal(temporary);
    }
  }

  bool write(StringRef bytes) override {
    while (!failure && !bytes.empty()) {
      const ssize_t written = ::write(descriptor, bytes.data(), bytes.size());
      if (written >= 0) {
        bytes = bytes.drop_front(written);
      } else if (errno == EAGAIN) {
        pollfd writable{descriptor, POLLOUT, 0};
        ::poll(&writable, 1, -1);
      } else if (errno != EINTR) {
        failure = llvm::errnoAsErrorCode();
      }
    }
    return !failure;
  }

  llvm::Error commit() override {
    close();
    if (!failure && !temporary.empty())
      replaceDestination();
    return failure ? cannotWrite(name, failure.message()) : llvm::Error::success();
  }

private:
  void close() {
    if (descriptor >= 0 && ::close(descriptor) != 0 && !failure)
      failure = llvm::errnoAsErrorCode();
    descriptor = -1;
  }

  void replaceDestination() {
    // ext4 flushes a file that is renamed over another, against a power cut. For a large output,
    // that takes longer than making it again, so the two are swapped, and the old one removed.
    constexpr uint64_t largeFile = 8 << 20;
    uint64_t size = 0;
    if (fs::file_size(temporary, size) || size < largeFile || !fs::is_regular_file(destination) ||
        ::renameat2(AT_FDCWD, temporary.c_str(), AT_FDCWD, destination.c_str(), RENAME_EXCHANGE) !=
            0)
      failure = fs::rename(temporary, destination);
  }

  std::string name;
  int descriptor;
  std::string temporary;
  std::string destination;
  std::error_code failure;
};

/// The file that a write to `path` reaches. Unlike realpath, this works when it does not exist yet.
llvm::ErrorOr<std::string> followLinks(StringRef path) {
  constexpr int maxLinks = 40;
  llvm::SmallString<128> current(path);
  for (int links = 0; links < maxLinks; ++links) {
    std::string target(PATH_MAX, '\0');
    const ssize_t length = ::readlink(current.c_str(), target.data(), target.size());
    if (length < 0)
      return current.str().str();
    target.resize(length);
    llvm::sys::path::remove_filename(current);
    if (llvm::sys::path::is_absolute(target))
      current.clear();
    llvm::sys::path::append(current, target);
  }
  return std::make_error_code(std::errc::too_many_symbolic_link_levels);
}

bool isSameFile(const fs::file_status &output, const std::string &input) {
  fs::file_status status;
  const std::error_code error =
      input == "-" ? fs::status(STDIN_FILENO, status) : fs::status(input, status);
  return !error && fs::equivalent(output, status);
}

llvm::Expected<std::unique_ptr<Sink>> openReplacement(StringRef path, const fs::file_status &old) {
  auto destination = followLinks(path);
  if (!destination)
    return cannotWrite(path, destination.getError().message());
  llvm::SmallString<128> unique;
  fs::createUniquePath(".cpc-%%%%%%%%%%%%.tmp", unique, /*MakeAbsolute=*/false);
  llvm::SmallString<128> temporary(llvm::sys::path::parent_path(*destination));
  llvm::sys::path::append(temporary, unique);
  int descriptor = -1;
  if (auto error = fs::openFileForWrite(temporary, descriptor, fs::CD_CreateNew))
    return cannotWrite(path, error.message());
  auto sink = std::make_unique<FileSink>(path, descriptor, temporary.str().str(), *destination);
  if (fs::exists(old))
    if (auto error = fs::setPermissions(descriptor, old.permissions()))
      if (error != std::errc::operation_not_permitted) // As on FAT, which has no permissions.
        return cannotWrite(path, error.message());
  return sink;
}

} // namespace

llvm::Expected<std::unique_ptr<Sink>> openOutput(StringRef path, ArrayRef<std::string> inputs) {
  if (path == "-" || path == "/dev/stdout") {
    const int descriptor = ::fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
    if (descriptor < 0)
      return cannotWrite("<stdout>", llvm::sys::StrError());
    return std::make_unique<FileSink>("<stdout>", descriptor);
  }

  fs::file_status status;
  if (fs::status(path, status))
    return openReplacement(path, status);
  if (fs::is_regular_file(status)) {
    if (llvm::any_of(inputs, [&](const std::string &input) { return isSameFile(status, input); }))
      return cannotWrite(path, "it is also an input");
    return openReplacement(path, status);
  }
  int descriptor = -1;
  if (auto error = fs::openFileForWrite(path, descriptor, fs::CD_OpenExisting))
    return cannotWrite(path, error.message());
  return std::make_unique<FileSink>(path, descriptor);
}

llvm::Error writeWhole(StringRef path, StringRef text, ArrayRef<std::string> inputs) {
  auto sink = openOutput(path, inputs);
  if (!sink)
    return sink.takeError();
  const std::unique_ptr<Sink> compressed = compressInto(std::move(*sink), compressionOfPath(path));
  compressed->write(text);
  return compressed->commit();
}

} // namespace cpc
