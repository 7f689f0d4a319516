// How a tool starts and ends.
#pragma once

#include "cpc/Support/LLVM.h"

#include <string>

namespace cpc::tools {

/// Runs `body` on the arguments after the program's name. If a signal or a lack of memory ends the
/// process, temporary files are removed, and a plain message says why (none for a closed pipe).
int runTool(int argc, char **argv, int (*body)(ArrayRef<std::string> arguments));

} // namespace cpc::tools
