// The parts that run on several threads, with inputs large enough that they do. These matter most
// under the tsan preset.
#include "Harness.h"
#include "cpc/cpc.h"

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
