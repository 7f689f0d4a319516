#include "Harness.h"

#include <llvm/Support/FileSystem.h>
#include <llvm/Support/FileUtilities.h>
#include <llvm/Support/Process.h>
#include <llvm/Support/Program.h>

namespace cpc::test {

static std::string messagesOf(driver::Compilation &compilation) {
  std::string text;
  for (const RenderedDiagnostic &diagnostic : compilation.takeDiagnostics())
    text += diagnostic.text;
  return text;
}

std::unique_ptr<driver::Compilation> readModel(StringRef text, driver::Options options) {
  // Watching the passes makes the driver verify the module after each.
  options.afterStep = [](StringRef, const ir::Module &) {};
  auto compilation = std::make_unique<driver::Compilation>(std::move(options));
  compilation->addText("test.cp", text);
  if (!compilation->read())
    FAIL(messagesOf(*compilation));
  return compilation;
}

std::string outputOf(driver::Compilation &compilation, driver::Product product) {
  if (!compilation.prepare(product))
    FAIL(messagesOf(compilation));
  StringSink sink;
  compilation.write(sink);
  return sink.text;
}

std::string runOnFile(StringRef program, ArrayRef<StringRef> flags, StringRef suffix,
                      StringRef input) {
  llvm::SmallString<128> inputPath;
  llvm::SmallString<128> outputPath;
  REQUIRE_FALSE(llvm::sys::fs::createTemporaryFile("cpctest", suffix, inputPath));
  const llvm::FileRemover removeInput(inputPath);
  REQUIRE_FALSE(llvm::sys::fs::createTemporaryFile("cpctest", "out", outputPath));
  const llvm::FileRemover removeOutput(outputPath);
  REQUIRE_FALSE(llvm::errorToBool(writeWhole(inputPath, input, {})));

  const auto path = llvm::sys::findProgramByName(program);
  REQUIRE_MESSAGE(static_cast<bool>(path), "the tests need ", program.str());
  SmallVector<StringRef> arguments{program};
  llvm::append_range(arguments, flags);
  arguments.push_back(inputPath);
  const std::array<std::optional<StringRef>, 3> streams{"", outputPath.str(), ""};
  // A solver that stalls must fail the test, and not hang it.
  constexpr unsigned patienceSeconds = 120;
  REQUIRE(llvm::sys::ExecuteAndWait(*path, arguments, std::nullopt, streams, patienceSeconds) == 0);
  return (*llvm::MemoryBuffer::getFile(outputPath))->getBuffer().str();
}

void forEachSeed(uint64_t count, function_ref<void(Random &)> check) {
  uint64_t first = 1;
  if (const auto chosen = llvm::sys::Process::GetEnv("CPC_TEST_SEEDS")) {
    const auto [firstText, countText] = StringRef(*chosen).split(':');
    REQUIRE_FALSE((firstText.getAsInteger(10, first) || countText.getAsInteger(10, count)));
  }
  for (uint64_t seed = first; seed < first + count; ++seed) {
    INFO("CPC_TEST_SEEDS=", seed, ":1");
    Random random(seed);
    check(random);
  }
}

} // namespace cpc::test
