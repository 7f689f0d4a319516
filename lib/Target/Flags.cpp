// What the flags that a user gives toulbar2 make it do.
#include "cpc/Support/Text.h"
#include "cpc/Target/Toulbar2.h"

namespace cpc::target {

static bool hasAny(ArrayRef<std::string> flags, ArrayRef<StringRef> names) {
  return llvm::any_of(
      flags, [&](StringRef flag) { return llvm::is_contained(names, flag.split('=').first); });
}

/// A word without a dash is a file, with more of the problem, a UB or a solution.
static bool hasFile(ArrayRef<std::string> flags) {
  return llvm::any_of(flags,
                      [](StringRef word) { return !word.starts_with("-") && !parseReal(word); });
}

bool needsOneRun(ArrayRef<std::string> flags) {
  return hasFile(flags) || hasAny(flags, {"-logz", "-D", "-timer", "-bt", "-w", "-z"});
}

bool needsEverySolution(ArrayRef<std::string> flags) {
  return hasFile(flags) || listsSolutions(flags) ||
         hasAny(flags, {"-logz", "-D", "-var", "-x", "-z"});
}

bool listsSolutions(ArrayRef<std::string> flags) { return hasAny(flags, {"-a", "-div"}); }

bool makesClusters(ArrayRef<std::string> flags) {
  return llvm::any_of(flags, [](StringRef flag) { return flag.starts_with("-B"); });
}

std::string flagToList(std::optional<size_t> count) {
  return count ? "-a=" + std::to_string(*count) : "-a";
}

} // namespace cpc::target
