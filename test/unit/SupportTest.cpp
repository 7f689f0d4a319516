#include "Harness.h"
#include "cpc/Support/Parallel.h"
#include "cpc/Support/Text.h"

#include <atomic>
#include <cmath>
#include <stdexcept>

namespace cpc::test {

static std::string decoded(StringRef bytes) {
  SourceManager sources;
  auto source = sources.addText("file", bytes);
  return source ? source->text.str() : llvm::toString(source.takeError());
}

TEST_CASE("integers are read as people write them") {
  CHECK(parseInteger("010") == 10);
  CHECK(parseInteger("+1") == 1);
  CHECK(parseInteger("-2.00") == -2);
  CHECK(parseInteger("9223372036854775807") == INT64_MAX);
  for (const StringRef word :
       {"", "-", "2.5", "1e3", "1,000", "0x10", "+-1", "9223372036854775808"})
    CHECK_FALSE(parseInteger(word));
}

TEST_CASE("reals out of range become zero or infinity, as in AWK") {
  CHECK(parseReal("1e999") == HUGE_VAL);
  CHECK(parseReal("-1E999") == -HUGE_VAL);
  CHECK(parseReal("1e-999") == 0);
  CHECK(parseReal("0." + std::string(400, '0') + "1") == 0);
  CHECK(parseReal("1" + std::string(400, '0') + "e-1") == HUGE_VAL);
  CHECK(parseReal(formatReal(0.1 + 0.2)) == 0.1 + 0.2);
  CHECK(formatReal(3e9) == "3000000000");
}

TEST_CASE("every encoding comes to the same text") {
  using namespace std::string_literals;
  const std::string plain = "x -1 # \xC3\xA9\ny\n";
  CHECK(decoded("x -1 # \xC3\xA9\r\ny") == plain);
  CHECK(decoded("\xEF\xBB\xBFx\xC2\xA0\xE2\x88\x92\x31 # \xC3\xA9\ry\r") == plain);
  CHECK(decoded("x\xA0-1 # \xE9\ny\n") == plain);
  CHECK(decoded("\xFF\xFEx\0\n\0"s) == "x\n");
  CHECK(decoded("\0x\0\n"s) == "x\n");
  CHECK(decoded("ab\0"s) == "cannot read 'file': it is not a text file (it holds a NUL byte)");
}

TEST_CASE("control characters and broken UTF-8 are escaped") {
  CHECK(escapeControls("a\x1B[0m\xC3\xA9\xC2\x9B\xFF") == "a\\x1b[0m\xC3\xA9\\xc2\\x9b\\xff");
}

TEST_CASE("compressed data comes back, up to the limit") {
  const std::string text(1'000'000, '7');
  for (const Compression format : {Compression::Gzip, Compression::Xz}) {
    auto target = std::make_unique<StringSink>();
    const std::string &packed = target->text;
    const auto sink = compressInto(std::move(target), format);
    sink->write(text);
    REQUIRE_FALSE(llvm::errorToBool(sink->commit()));
    const auto unpack = [](const std::string &data, uint64_t limit) {
      return decompress(llvm::MemoryBuffer::getMemBufferCopy(data), limit);
    };
    CHECK(llvm::cantFail(unpack(packed + packed, 2 * text.size()))->getBuffer().str() ==
          text + text);
    CHECK(llvm::errorToBool(unpack(packed, text.size() - 1).takeError()));
    CHECK(llvm::errorToBool(unpack(packed.substr(0, packed.size() - 3), text.size()).takeError()));
  }
}

TEST_CASE("parallelFor visits each index once, and passes on an exception") {
  std::vector<std::atomic<int>> visits(10'007);
  parallelFor(4, visits.size(), [&](size_t index, unsigned) { ++visits[index]; });
  CHECK(llvm::all_of(visits, [](const std::atomic<int> &count) { return count == 1; }));
  CHECK_THROWS_AS(parallelFor(4, 100, [](size_t, unsigned) { throw std::length_error("full"); }),
                  std::length_error);
}

} // namespace cpc::test
