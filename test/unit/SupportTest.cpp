#include "Harness.h"
#include "cpc/Support/CpuQuota.h"
#include "cpc/Support/Parallel.h"
#include "cpc/Support/Text.h"

#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>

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
  for (const Compression format : {Compression::Gzip, Compression::Xz, Compression::Bzip2}) {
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
    CHECK(llvm::cantFail(unpack(packed + std::string(511, '\0'), text.size()))->getBuffer() ==
          text);
    CHECK(llvm::errorToBool(unpack(packed + "more", text.size()).takeError()));
    CHECK(llvm::errorToBool(unpack(packed, text.size() - 1).takeError()));
    CHECK(llvm::errorToBool(unpack(packed.substr(0, packed.size() - 3), text.size()).takeError()));
  }
}

TEST_CASE("the CPU quota is the least of a control group and those above it") {
  namespace fs = llvm::sys::fs;
  llvm::SmallString<128> root;
  REQUIRE_FALSE(fs::createUniqueDirectory("cpctest", root));
  const auto put = [&](const std::string &path, StringRef text) {
    const std::string whole = root.str().str() + path;
    REQUIRE_FALSE(fs::create_directories(llvm::sys::path::parent_path(whole)));
    REQUIRE_FALSE(llvm::errorToBool(writeWhole(whole, text, {})));
  };
  CHECK_FALSE(cpuQuota(root));
  put("/proc/self/cgroup", "0::/a/b\n");
  put("/sys/fs/cgroup/a/b/cpu.max", "max 100000\n");
  CHECK_FALSE(cpuQuota(root));
  put("/sys/fs/cgroup/a/cpu.max", "250000 100000\n");
  CHECK(cpuQuota(root) == 3);
  put("/sys/fs/cgroup/cpu.max", "200000 100000\n");
  CHECK(cpuQuota(root) == 2);

  put("/proc/self/cgroup", "3:cpuset:/\n2:cpu,cpuacct:/docker/1\n");
  put("/sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n");
  put("/sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1\n");
  CHECK_FALSE(cpuQuota(root));
  put("/sys/fs/cgroup/cpu/cpu.cfs_quota_us", "50000\n");
  CHECK(cpuQuota(root) == 1);
  CHECK_FALSE(fs::remove_directories(root));
}

TEST_CASE("parallelFor visits each index once, and passes on an exception") {
  std::vector<std::atomic<int>> visits(10'007);
  parallelFor(4, visits.size(), [&](size_t index, unsigned) { ++visits[index]; });
  CHECK(llvm::all_of(visits, [](const std::atomic<int> &count) { return count == 1; }));
  CHECK_THROWS_AS(parallelFor(4, 100, [](size_t, unsigned) { throw std::length_error("full"); }),
                  std::length_error);
}

} // namespace cpc::test
