// The faster forms of each named condition against the IR's definition, on any numbers: reals,
// infinities and NaN too. NamedConditionTest.cpp holds that definition to one of its own.
#include "cpc/Analysis/Expansion.h"
#include "GraphCheck.h"
#include "Harness.h"

#include <doctest/doctest.h>
#include <map>

namespace cpc::test {
namespace {

using ir::Condition;
using ir::NodeId;

class CallMaker {
public:
  static constexpr uint32_t variables = 4;

  CallMaker(Random &random, ir::Module &module)
      : random(random), module(module), numbers{0, 1, 2, 3, 4} {
    if (random.below(2) == 0)
      llvm::append_range(numbers, std::array<double, 6>{-1, 0.5, 1.5, -0.0, NAN, ir::infinity});
  }

  NodeId make(Condition condition, ir::Builder &builder) {
    // Sizes and keys are drawn until they suit.
    for (;;) {
      ir::Call call(condition);
      std::map<char, size_t> sizes;
      for (const auto [kind, letter, unit] : infoOf(condition).parameters) {
        const size_t size = letter == 0 ? random.below(7)
                                        : sizes.try_emplace(letter, random.below(5)).first->second;
        if (kind == ir::Parameter::Kind::Number)
          call.add(item(builder));
        else if (kind == ir::Parameter::Kind::Keys)
          call.add(keys(size), module.constants->arrays);
        else if (condition != Condition::AllDiff && random.below(3) == 0)
          call.add(drawn(size), module.constants->arrays);
        else
          call.add(llvm::map_to_vector(llvm::seq(size), [&](size_t) { return item(builder); }));
      }
      if (call.whatIsWrong().empty())
        return makeCall(builder, std::move(call));
    }
  }

private:
  std::vector<double> drawn(size_t count) {
    std::vector<double> values;
    while (values.size() < count)
      values.push_back(numbers[random.below(numbers.size())]);
    return values;
  }

  std::vector<double> keys(size_t count) {
    std::vector<double> values;
    for (auto key = static_cast<double>(random.below(2)); values.size() < count;
         key += random.below(6) == 0 ? 2 : 1)
      values.push_back(key);
    if (count > 1 && random.below(4) == 0)
      std::swap(values.front(), values.back());
    return values;
  }

  NodeId item(ir::Builder &builder) {
    const NodeId variable = builder.param(static_cast<uint32_t>(random.below(variables)));
    const uint64_t kind = random.below(5);
    if (kind == 0)
      return builder.constant(drawn(1).front());
    return kind == 1
               ? builder.add(ir::Node::element(variable, module.constants->arrays.intern(drawn(5))))
               : variable;
  }

  Random &random;
  ir::Module &module;
  std::vector<double> numbers;
};

void checkForms(Condition condition, Random &random) {
  const auto compilation = readModel("p\nv[1..4] 0..4\n");
  ir::Module &module = compilation->module;
  const ir::Scope scope{0, 1, 2, 3};
  const ir::Formula whole = ir::hardFormula(module.domainsOf(scope), [&](ir::Builder &builder) {
    return CallMaker(random, module).make(condition, builder);
  });
  module.functions.push_back(module.addBody(whole, scope, {}));
  INFO(backend::printIr(module));

  std::vector<ir::Formula> stages{whole};
  for (const auto stage :
       {analysis::Stage::Parts, analysis::Stage::Walks, analysis::Stage::Pairs}) {
    stages.push_back(stages.back());
    REQUIRE(expandCalls(stage, stages.back(), UINT32_MAX));
  }
  REQUIRE_FALSE(stages.back().has(ir::Op::Call));
  // A walk must say it all without the first stage.
  stages.push_back(whole);
  REQUIRE(expandCalls(analysis::Stage::Walks, stages.back(), UINT32_MAX));
  std::vector<std::pair<ir::Formula, ir::Tuple>> parts;
  REQUIRE(
      analysis::splitAtCalls(whole, UINT32_MAX, [&](ir::Formula part, ArrayRef<uint32_t> params) {
        parts.emplace_back(std::move(part), params);
      }));

  ir::Tuple tuple(CallMaker::variables);
  do {
    const double expected = ir::Evaluator(whole)(tuple);
    const bool partsHold = llvm::all_of(parts, [&](const auto &part) {
      return ir::Evaluator(part.first)(llvm::map_to_vector(
                 part.second, [&](uint32_t param) { return tuple[param]; })) == 0;
    });
    if (partsHold != (expected == 0) || llvm::any_of(stages, [&](const ir::Formula &form) {
          return ir::Evaluator(form)(tuple) != expected;
        }))
      FAIL("they differ at ", describeTuple(module, module.functions.front(), tuple));
  } while (ir::nextTuple(tuple, ir::sizesOf(whole.params)));
  checkGraph(module, random);
}

TEST_CASE("each expansion and each tracker agrees with the definition of its condition") {
  for (const auto condition : llvm::enum_seq_inclusive(Condition::AllDiff, Condition::LexLe,
                                                       llvm::force_iteration_on_noniterable_enum))
    forEachSeed(150, [&](Random &random) { checkForms(condition, random); });
}

} // namespace
} // namespace cpc::test
