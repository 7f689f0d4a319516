#include "cpc/Support/CpuQuota.h"

#include "cpc/Support/Text.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/MemoryBuffer.h>

namespace cpc {

static std::string contentsOf(const Twine &path) {
  const auto buffer = llvm::MemoryBuffer::getFileAsStream(path);
  return buffer ? (*buffer)->getBuffer().str() : "";
}

/// Version 2 of the interface has "QUOTA PERIOD" in one file, and version 1 has a file for each.
/// No limit is "max" or -1.
static std::optional<unsigned> quotaOfGroup(const Twine &folder, bool isVersion2) {
  const std::string contents = isVersion2 ? contentsOf(folder + "/cpu.max")
                                          : contentsOf(folder + "/cpu.cfs_quota_us") +
                                                contentsOf(folder + "/cpu.cfs_period_us");
  StringRef text = contents;
  const int64_t quota = parseInteger(takeWord(text)).value_or(0);
  const int64_t period = parseInteger(takeWord(text)).value_or(0);
  if (quota <= 0 || period <= 0)
    return std::nullopt;
  return static_cast<unsigned>(std::min<int64_t>(((quota - 1) / period) + 1, INT32_MAX));
}

std::optional<unsigned> cpuQuota(StringRef root) {
  std::optional<unsigned> least;
  const std::string groups = contentsOf(root + "/proc/self/cgroup");
  // Each line is "ID:CONTROLLERS:PATH".
  for (const StringRef line : llvm::split(groups, '\n')) {
    auto [controllers, path] = line.split(':').second.split(':');
    const bool isVersion2 = controllers.empty();
    if (path.empty() || (!isVersion2 && !llvm::is_contained(llvm::split(controllers, ','), "cpu")))
      continue;
    // The limits of the groups above hold too. In a container, only the top one may be visible.
    for (path = path.rtrim('/');; path = path.take_front(path.rfind('/'))) {
      if (const auto quota =
              quotaOfGroup(root + "/sys/fs/cgroup" + (isVersion2 ? "" : "/cpu") + path, isVersion2))
        least = std::min(least.value_or(*quota), *quota);
      if (!path.contains('/'))
        break;
    }
  }
  return least;
}

} // namespace cpc
