// fuzz-replay TARGET FILE...: runs a fuzz target on saved inputs, with any compiler.
#include "Targets.h"

#include <llvm/Support/MemoryBuffer.h>
#include <llvm/Support/raw_ostream.h>

int main(int argc, char **argv) {
  for (int i = 2; i < argc; ++i) {
    llvm::errs() << argv[i] << "\n";
    const auto input = llvm::MemoryBuffer::getFile(argv[i]);
    if (!input)
      return 1;
    cpc::fuzz::run(argv[1], (*input)->getBuffer());
  }
  return argc > 2 ? 0 : 1;
}
