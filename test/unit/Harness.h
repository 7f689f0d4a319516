// What the tests share: models from text, other programs, and seeds.
#pragma once

#include "cpc/Driver/Compilation.h"
#include "cpc/Support/Random.h"

#include <doctest/doctest.h>

namespace cpc::test {

/// A compilation that has read `text`, which must have no error.
std::unique_ptr<driver::Compilation> readModel(StringRef text, driver::Options options = {});

/// The output of `compilation`, which must succeed.
std::string outputOf(driver::Compilation &compilation,
                     driver::Product product = driver::Product::Wcsp);

/// The standard output of `program flags... FILE`, where FILE has `suffix` and holds `input`.
std::string runOnFile(StringRef program, ArrayRef<StringRef> flags, StringRef suffix,
                      StringRef input);

/// Runs `check` once for each of `count` seeds. CPC_TEST_SEEDS=FIRST:COUNT chooses others.
void forEachSeed(uint64_t count, function_ref<void(Random &)> check);

inline int64_t between(Random &random, int64_t least, int64_t greatest) {
  return least + static_cast<int64_t>(random.below(greatest - least + 1));
}

inline std::string oneOf(Random &random, ArrayRef<StringRef> choices) {
  return choices[random.below(choices.size())].str();
}

} // namespace cpc::test
