// Compiles the stages of a Program to native code for this machine's vector unit. LLVM's IR and
// ORC stay behind this header.
#pragma once

#include "cpc/Staged/Program.h"

#include <llvm/Support/Error.h>

#include <memory>
#include <string>

namespace cpc::jit {

/// Runs the body of a stage. Returns whether its guard holds in any lane; padding lanes count.
using Kernel = bool (*)(std::byte *frame, const double *tables);

/// Not thread-safe, but its kernels are. They live as long as it does.
class Jit {
public:
  Jit();
  Jit(Jit &&) noexcept;
  Jit &operator=(Jit &&) noexcept;
  ~Jit();

  /// A kernel for each of `stages`. The first call starts LLVM. Fails where the system forbids
  /// executable memory.
  llvm::Expected<std::vector<Kernel>> compile(const staged::Program &program,
                                              ArrayRef<size_t> stages);

private:
  struct Session;
  std::unique_ptr<Session> session;
};

/// The LLVM IR that compile() would use, as one module with functions called fN.stageM.
std::string printLlvm(ArrayRef<staged::Program> programs);

} // namespace cpc::jit
