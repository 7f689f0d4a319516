// The parts that run on several threads, with inputs large enough that they do. These matter most
// under the tsan preset.
#include "Harness.h"
#include "cpc/cpc.h"

#include <llvm/Support/FormatVariadic.h>

#include <map>
#include <thread>

namespace cpc::test {

static void checkSameOnAnyThreads(const std::string &model, bool compiles = true) {
  CompileOptions options;
  options.threads = 1;
  const CompileResult alone = compileText(model, options);
  options.threads = 5;
  const CompileResult together = compileText(model, options);
  CHECK(alone.ok == compiles);
  CHECK(together.ok == compiles);
  CHECK((alone.output == together.output));
  CHECK(std::ranges::equal(alone.diagnostics, together.diagnostics, {}, &Message::text,
                           &Message::text));
  CHECK_FALSE((compiles ? alone.output.empty() : alone.diagnostics.empty()));
}

TEST_CASE("many small functions give the same result on any number of threads") {
  Random random(1);
  std::string model = "p\n";
  for (int i = 0; i < 50; ++i)
    model += "x" + std::to_string(i) + " 1..30\n";
  const auto variable = [&] { return "x" + std::to_string(random.below(50)); };
  for (int i = 0; i < 9000; ++i) {
    model += "soft(" + std::to_string(i % 2000) + ", " + variable();
    model += " < " + variable() + ")\n";
    model += variable() + " 0\n3 4\n" + (i % 100 == 0 ? "31 1\n" : "");
  }
  checkSameOnAnyThreads(model);
  checkSameOnAnyThreads(model + model.substr(2) + "x1 +\nx2 / 2\n", /*compiles=*/false);
}

TEST_CASE("one large formula gives the same result on any number of threads") {
  const std::string variables = "p\na 1..40\nb 1..40\nc 1..40\nd 1..45\n";
  checkSameOnAnyThreads(variables + "(a * b + c * d) % 97\n");
  checkSameOnAnyThreads(variables + "e 1..20\nhard((a * b + c * d * e) % 997 == 1)\n");
  checkSameOnAnyThreads(variables + "e 1..20\n(a * b + c * d * e) % 9973 == 9000 ? 0.5 : 0\n",
                        /*compiles=*/false);
}

/// Checks the rows of a model's one table against tuples of indices, given in order.
static void checkRows(const std::string &model, ArrayRef<ir::Tuple> expected) {
  INFO(model);
  REQUIRE(expected.size() > 100);
  for (const unsigned threads : {1, 3}) {
    driver::Options options;
    options.threads = threads;
    const auto compilation = readModel(model, options);
    REQUIRE(compilation->prepare(driver::Product::Wcsp));
    std::vector<ir::Tuple> rows;
    compilation->module.tables.front().forEachRow(
        [&](ArrayRef<uint32_t> tuple, ir::Cost) { rows.emplace_back(tuple); });
    CHECK(llvm::equal(rows, expected));
  }
}

TEST_CASE("an index that several threads build finds every match") {
  constexpr uint32_t size = 400;
  // Keys that collide in cells, keys beyond 32 bits, and keys dense enough for a slot each.
  for (const auto &[weight, slack] :
       {std::pair<int64_t, int64_t>(977, 0), {977, 2}, {90'001, 9}, {1, 0}}) {
    const auto key = [&, weight = weight](int64_t x, int64_t y) {
      return weight == 1 ? (400 * x) + y : (weight * x * x) + (y * y * y);
    };
    std::multimap<int64_t, std::pair<uint32_t, uint32_t>> byKey;
    for (uint32_t tuple = 0; tuple < size * size; ++tuple)
      byKey.emplace(key(tuple / size, tuple % size), std::pair(tuple / size, tuple % size));
    std::vector<ir::Tuple> expected;
    for (const auto &[own, ab] : byKey)
      for (const auto &[other, cd] :
           llvm::make_range(byKey.lower_bound(own - slack), byKey.upper_bound(own + slack)))
        expected.push_back({ab.first, ab.second, cd.first, cd.second});
    llvm::sort(expected);
    const std::string side =
        weight == 1 ? "400 * {0} + {1}" : std::to_string(weight) + " * {0} ^ 2 + {1} ^ 3";
    checkRows(
        llvm::formatv("p\na 0..399\nb 0..399\nc 0..399\nd 0..399\nhard(abs({0} - ({1})) <= {2})\n",
                      llvm::formatv(side.c_str(), "a", "b"), llvm::formatv(side.c_str(), "c", "d"),
                      slack),
        expected);
  }
}

TEST_CASE("a sieve finds every match, whichever variable is first") {
  constexpr uint32_t size = 3000;
  std::vector<ir::Tuple> expected;
  for (uint32_t a = 0; a < size; ++a) {
    for (uint32_t b = 0; b < size; ++b) {
      const uint32_t sum = (a * a) + (a * b) + (b * b);
      if (const auto c = static_cast<uint32_t>(std::sqrt(sum)); c * c == sum && c < size)
        expected.push_back({a, b, c});
    }
  }
  const std::string variables = "p\na 0..2999\nb 0..2999\nc 0..2999\n";
  checkRows(variables + "hard(a * a + a * b + b * b == c * c)\n", expected);
  for (ir::Tuple &tuple : expected)
    tuple = {tuple[2], tuple[0], tuple[1]};
  llvm::sort(expected);
  checkRows(variables + "hard(c * c == a * a + a * b + b * b)\n", expected);
}

TEST_CASE("rows that several threads sort are in order") {
  std::vector<ir::Tuple> expected;
  for (uint32_t tuple = 0; tuple < 600 * 600; ++tuple)
    expected.push_back({((tuple / 600 * 7) + (tuple % 600)) % 600, tuple / 600, tuple % 600});
  llvm::sort(expected);
  checkRows("p\na 0..599\nb 0..599\nc 0..599\nhard(c == (7 * a + b) % 600)\n", expected);
}

TEST_CASE("the library takes data as text, by its suffix or as one array") {
  const CompileResult result = compileTextWithData(
      "p\ndata k, w[Item]\nx Item\nk * w[x]\n",
      {{"more.json", R"({"k": 2})", ""}, {"sheet.csv", "rice,3\ntea,5\n", "w"}});
  CHECK(result.output == compileText("p\nx 1..2\nx == 1 ? 6 : 10\n").output);
}

TEST_CASE("calls of the library from several threads at once each run the JIT") {
  const std::string model =
      "p\na 1..99\nb 1..99\nc 1..99\nd 1..99\ne 1..4\nhard(((a * b + c) * d + e) % 9973 == 1)\n";
  driver::Options alone;
  alone.threads = 1;
  const auto reference = readModel(model, alone);
  const std::string expected = outputOf(*reference);
  // The API cannot choose an engine, so the model must be one that repays compiling.
  REQUIRE((reference->statistics.formulas.front().engine == tabulate::Engine::Jit));

  CompileOptions options;
  options.threads = 1;
  std::array<CompileResult, 3> results;
  {
    std::vector<std::jthread> threads;
    threads.reserve(results.size());
    for (CompileResult &result : results)
      threads.emplace_back([&] { result = compileText(model, options); });
  }
  for (const CompileResult &result : results) {
    CHECK(result.ok);
    CHECK((result.output == expected));
  }
}

TEST_CASE("calls of the library from several threads at once each get their diagnostics") {
  std::array<CompileResult, 3> results;
  {
    std::vector<std::jthread> threads;
    threads.reserve(results.size());
    for (CompileResult &result : results)
      threads.emplace_back([&] { result = compileText("p\nx 1 2\nx\nhard(y)\n", {}, "m.cp"); });
  }
  for (const CompileResult &result : results) {
    CHECK_FALSE(result.ok);
    REQUIRE(result.diagnostics.size() == 1);
    CHECK(result.diagnostics[0].file == "m.cp");
    CHECK(result.diagnostics[0].line == 4);
    CHECK(result.diagnostics[0].column == 6);
  }
}

} // namespace cpc::test
