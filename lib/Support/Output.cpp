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

  /// Writes to `temporary`, which becomes `destination`. If that has contents to lose, the new ones
  /// reach the disk first: a power cut after the rename could otherwise leave neither.
  FileSink(StringRef name, int descriptor, std::string temporary, std::string destination,
           bool replacesContents)
      : name(name), descriptor(descriptor), temporary(std::move(temporary)),
        destination(std::move(destination)), mustReachDisk(replacesContents) {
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
        startFlushing(written);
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
    // EINVAL comes from a file system that has no such thing.
    if (mustReachDisk && !failure && ::fdatasync(descriptor) != 0 && errno != EINVAL)
      failure = llvm::errnoAsErrorCode();
    close();
    if (!failure && !temporary.empty())
      failure = fs::rename(temporary, destination);
    return failure ? cannotWrite(name, failure.message()) : llvm::Error::success();
  }

private:
  void close() {
    if (descriptor >= 0 && ::close(descriptor) != 0 && !failure)
      failure = llvm::errnoAsErrorCode();
    descriptor = -1;
  }

  /// Lets the disk work while the rest is made, so that commit has little to wait for.
  void startFlushing(size_t newBytes) {
    constexpr size_t batch = 8 << 20;
    unflushed += newBytes;
    if (mustReachDisk && unflushed >= batch) {
      ::sync_file_range(descriptor, 0, 0, SYNC_FILE_RANGE_WRITE);
      unflushed = 0;
    }
  }

  std::string name;
  int descriptor;
  std::string temporary;
  std::string destination;
  bool mustReachDisk = false;
  size_t unflushed = 0;
  std::error_code failure;
};

/// An open file of some process, as /dev/fd/3 or /proc/1234/fd/3 names it.
struct Descriptor {
  int number;
  bool isOurs;
};

std::optional<Descriptor> descriptorNamed(StringRef path) {
  int number = 0;
  if (llvm::sys::path::filename(path).getAsInteger(10, number))
    return std::nullopt;
  const StringRef parent = llvm::sys::path::parent_path(path);
  if (parent == "/dev/fd")
    return Descriptor{number, true};
  llvm::SmallString<128> folder;
  if (fs::real_path(parent.empty() ? "." : parent, folder) || !folder.starts_with("/proc/") ||
      !folder.ends_with("/fd"))
    return std::nullopt;
  return Descriptor{number, folder.starts_with("/proc/" + std::to_string(::getpid()) + "/")};
}

/// The file or descriptor that a write to `path` reaches. Unlike realpath, this works when it does
/// not exist yet.
llvm::ErrorOr<std::string> followLinks(StringRef path) {
  constexpr int maxLinks = 40;
  llvm::SmallString<128> current(path);
  for (int links = 0; links < maxLinks; ++links) {
    std::string target(PATH_MAX, '\0');
    const ssize_t length = ::readlink(current.c_str(), target.data(), target.size());
    if (length < 0 || descriptorNamed(current))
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

/// Writing goes on where the descriptor stands, so a log that it appends to keeps its past.
llvm::Expected<std::unique_ptr<Sink>> openDescriptor(StringRef name, int number) {
  // One that closes on exec was not inherited: it is some other file of this process.
  const bool isUsable = (::fcntl(number, F_GETFD) & FD_CLOEXEC) == 0 &&
                        (::fcntl(number, F_GETFL) & O_ACCMODE) != O_RDONLY;
  const int copy = isUsable ? ::fcntl(number, F_DUPFD_CLOEXEC, 0) : -1;
  if (copy < 0)
    return cannotWrite(name, llvm::sys::StrError(isUsable ? errno : EBADF));
  return std::make_unique<FileSink>(name, copy);
}

llvm::Expected<std::unique_ptr<Sink>> openDirectly(StringRef path, fs::OpenFlags flags) {
  int descriptor = -1;
  if (auto error = fs::openFileForWrite(path, descriptor, fs::CD_OpenExisting, flags))
    return cannotWrite(path, error.message());
  return std::make_unique<FileSink>(path, descriptor);
}

/// Only root may give a file away; others can at least keep a group that they are in.
std::error_code copyOwnerAndMode(const fs::file_status &old, int descriptor) {
  constexpr auto sameUser = static_cast<uint32_t>(-1);
  if (fs::changeFileOwnership(descriptor, old.getUser(), old.getGroup()))
    std::ignore = fs::changeFileOwnership(descriptor, sameUser, old.getGroup());
  const std::error_code error = fs::setPermissions(descriptor, old.permissions());
  // FAT has no permissions.
  return error == std::errc::operation_not_permitted ? std::error_code() : error;
}

llvm::Expected<std::unique_ptr<Sink>>
openReplacement(StringRef path, const std::string &destination, const fs::file_status &old) {
  // A rename asks only for the folder's permission, but `>` would ask for the file's.
  if (fs::exists(old) && ::faccessat(AT_FDCWD, destination.c_str(), W_OK, AT_EACCESS) != 0)
    return cannotWrite(path, llvm::sys::StrError());
  llvm::SmallString<128> unique;
  fs::createUniquePath(".cpc-%%%%%%%%%%%%.tmp", unique, /*MakeAbsolute=*/false);
  llvm::SmallString<128> temporary(llvm::sys::path::parent_path(destination));
  llvm::sys::path::append(temporary, unique);
  int descriptor = -1;
  if (auto error = fs::openFileForWrite(temporary, descriptor, fs::CD_CreateNew))
    return cannotWrite(path, error.message());
  auto sink = std::make_unique<FileSink>(path, descriptor, temporary.str().str(), destination,
                                         fs::exists(old) && old.getSize() != 0);
  if (auto error = fs::exists(old) ? copyOwnerAndMode(old, descriptor) : std::error_code())
    return cannotWrite(path, error.message());
  return sink;
}

} // namespace

llvm::Expected<std::unique_ptr<Sink>> openOutput(StringRef path, ArrayRef<std::string> inputs) {
  if (path == "-" || path == "/dev/stdout")
    return openDescriptor("<stdout>", STDOUT_FILENO);

  fs::file_status status;
  const bool exists = !fs::status(path, status);
  if (fs::is_regular_file(status) &&
      llvm::any_of(inputs, [&](const std::string &input) { return isSameFile(status, input); }))
    return cannotWrite(path, "it is also an input");
  const auto destination = followLinks(path);
  if (!destination)
    return cannotWrite(path, destination.getError().message());
  if (const auto descriptor = descriptorNamed(*destination))
    return descriptor->isOurs ? openDescriptor(path, descriptor->number)
                              : openDirectly(path, fs::OF_Append);
  return exists && !fs::is_regular_file(status) ? openDirectly(path, fs::OF_None)
                                                : openReplacement(path, *destination, status);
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
