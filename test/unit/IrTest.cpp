#include "Harness.h"
#include "cpc/IR/TableBuilder.h"

#include <map>

namespace cpc::test {

TEST_CASE("a result becomes a cost by the first rule that fits") {
  const auto cost = [](double result, double ub = ir::infinity, bool clamp = false) {
    return ir::toCost(result, ub, clamp);
  };
  CHECK(cost(std::nan("")) == ir::invalidCost);
  CHECK(cost(ir::infinity) == ir::forbidden);
  CHECK(cost(-2e-6) == ir::forbidden);
  CHECK(cost(-5e-7) == 0);
  CHECK(cost(2.9999999) == 3);
  CHECK(cost(0.5) == ir::invalidCost);
  CHECK(cost(10.5, 10) == ir::forbidden);
  CHECK(cost(12, 10) == 12);
  CHECK(cost(12, 10, true) == ir::forbidden);
  CHECK(cost(ir::maxExact) == ir::maxExact);
  CHECK(cost(2 * ir::maxExact) == ir::invalidCost);
  CHECK(cost(2 * ir::maxExact, 10) == ir::forbidden);
  CHECK(ir::boundAsReal(ir::maxExactInteger + 1) == ir::maxExact + 2);
}

TEST_CASE("a genotype splits at its greatest first allele") {
  CHECK(ir::splitGenotype(23, 3) == std::pair(2.0, 3.0));
  CHECK(ir::splitGenotype(110, 12) == std::pair(1.0, 10.0));
  CHECK(ir::splitGenotype(1112, 200) == std::pair(11.0, 12.0));
  CHECK(ir::splitGenotype(32, 3) == std::pair(0.0, 0.0));
  CHECK(ir::splitGenotype(102, 3) == std::pair(0.0, 0.0));
}

TEST_CASE("a domain keeps its written order") {
  const ir::Domain gaps(std::vector<int64_t>{30, -10, 20});
  CHECK(gaps.indexOf(-10) == 1);
  CHECK_FALSE(gaps.indexOf(0));
  ir::DomainPool pool;
  CHECK(pool.intern(ir::Domain(std::vector<int64_t>{4, 5, 6})) == pool.intern(ir::Domain(4, 3)));
  CHECK(pool.intern(ir::Domain(std::vector<int64_t>{6, 5, 4})) != pool.intern(ir::Domain(4, 3)));
}

TEST_CASE("the default is the cost that first reaches the greatest count") {
  forEachSeed(300, [](Random &random) {
    const int64_t scale = std::stoll(oneOf(random, {"1", "300", "1000000007"}));
    const int64_t distinct = between(random, 1, 40);
    IntArray costs(IntArray::widthFor(scale * distinct));
    std::map<ir::Cost, size_t> counts;
    ir::Cost leader = 0;
    for (int64_t size = between(random, 1, 200); size > 0; --size) {
      const ir::Cost cost = std::max(scale * between(random, -1, distinct), ir::forbidden);
      costs.append(cost);
      const size_t most = counts[leader];
      leader = ++counts[cost] > most ? cost : leader;
    }
    REQUIRE(ir::mostFrequentCost(costs) == leader);
  });
}

TEST_CASE("equal tables are equal, however they were made") {
  forEachSeed(200, [](Random &random) {
    const ir::Sizes sizes{40, static_cast<uint32_t>(between(random, 1, 300))};
    ir::TableBuilder listed(sizes, 1, 0);
    ir::TableBuilder dense(sizes, 1, 100'000);
    std::map<ir::Tuple, ir::Cost> rows;
    const int64_t count = between(random, 0, 3000);
    for (int64_t row = 0; row < count; ++row) {
      const ir::Tuple tuple{static_cast<uint32_t>(random.below(sizes[0])),
                            static_cast<uint32_t>(random.below(sizes[1]))};
      const ir::Cost cost = rows[tuple] = between(random, -1, 200);
      listed.add(tuple, cost);
      dense.add(tuple, cost);
    }
    const ir::Table a = listed.finish();
    const ir::Table b = dense.finish();
    REQUIRE(a.hasSameRows(b));
    REQUIRE(a.hash() == b.hash());
    REQUIRE(listed.repeats().size() == count - rows.size());
    REQUIRE(llvm::all_of(rows, [&](const auto &row) { return a.costAt(row.first) == row.second; }));
  });
}

TEST_CASE("sregular counts substitutions, or edits") {
  // The language is 1 2 3 and 1 2 3 3.
  const std::string automaton = " 1 5 1 0 2 3 4 4 0 1 1 1 2 2 2 3 3 3 3 4\n";
  const auto model = readModel("p\na 1..3\na a a a -1 sregular var" + automaton +
                               "a a a a -1 sregular edit" + automaton);
  const std::vector<ir::Global> &globals = model->module.globals;
  CHECK(costOf(globals[0], {3, 1, 2, 3}) == 3);
  CHECK(costOf(globals[1], {3, 1, 2, 3}) == 1);
  CHECK(costOf(globals[0], {1, 2}) == ir::forbidden);
  CHECK(costOf(globals[1], {2, 3}) == 1);
  // toulbar2 cannot append the 3: it inserts a 2, and changes the last letter.
  CHECK(costOf(globals[1], {1, 2}) == 2);
}

} // namespace cpc::test
