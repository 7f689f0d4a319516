// A container may see all cores of its host, and yet be granted the time of a few.
#pragma once

#include "cpc/Support/LLVM.h"

#include <optional>

namespace cpc {

/// The cores' worth of time, rounded up, that this process's control groups allow; nothing if they
/// set no limit. /proc and /sys are looked for under `root`.
std::optional<unsigned> cpuQuota(StringRef root = "");

} // namespace cpc
