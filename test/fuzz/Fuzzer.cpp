// libFuzzer's entry point, built once for each target.
#include "Targets.h"

#ifndef CPC_FUZZ_TARGET
#define CPC_FUZZ_TARGET "cp"
#endif

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer chose the name.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  cpc::fuzz::run(CPC_FUZZ_TARGET, {reinterpret_cast<const char *>(data), size});
  return 0;
}
