// The three stages of Analysis/Expansion.h, as passes.
#include "Support/Affordable.h"
#include "Support/Bodies.h"
#include "cpc/Analysis/Expansion.h"

namespace cpc::passes {
namespace {

using analysis::Stage;

void refuse(const ir::Function &function, const ir::Formula &formula, Stage stage,
            Context &context) {
  static constexpr std::array<StringRef, 3> results{"its parts", "its steps", "pairs"};
  static constexpr std::array<StringRef, 3> advice{
      "make it a hard line of its own, or ", "",
      "try -O3, use a global keyword such as salldiff, or "};
  const ir::Node &node = *llvm::find_if(
      formula.nodes, [&](const ir::Node &each) { return isExpandedBy(stage, each); });
  context.diagnostics.refuse(
      function.source, "with '" + infoOf(node.call->condition).name + "' expanded to " +
                           results.at(llvm::to_underlying(stage)) +
                           ", this formula has more than " + Twine(context.limits.formulaSize) +
                           " operations; " + advice.at(llvm::to_underlying(stage)) +
                           "raise --max-formula-size");
}

void expandInPlace(ir::Module &module, Context &context, Stage stage) {
  if (llvm::none_of(module.formulas,
                    [](const ir::Formula &formula) { return formula.has(ir::Op::Call); }))
    return;
  std::vector<char> isTooLarge(module.formulas.size());
  forEachFormula(module, context, [&](ir::Formula &formula, size_t index) {
    isTooLarge[index] = !expandCalls(stage, formula, context.limits.formulaSize);
  });
  for (const ir::Function &function : module.functions)
    if (function.kind == ir::BodyKind::Formula && isTooLarge[function.body])
      refuse(function, module.formulas[function.body], stage, context);
}

std::vector<double> operationsByFunction(const ir::Module &module,
                                         const std::vector<bool> &isNamed) {
  // The functions of a formula share its parts, and add only their scopes.
  constexpr double shareOfRepeat = 0.1;
  std::vector<std::optional<double>> byFormula(isNamed.size());
  std::vector<double> operations(module.functions.size());
  for (auto [function, own] : llvm::zip_equal(module.functions, operations)) {
    if (function.kind != ir::BodyKind::Formula || !isNamed[function.body])
      continue;
    std::optional<double> &size = byFormula[function.body];
    own = size ? shareOfRepeat * *size
               : size.emplace(analysis::sizeOfSplit(module.formulas[function.body]));
  }
  return operations;
}

} // namespace

void expandConditions(ir::Module &module, Context &context) {
  std::vector<bool> isNamed;
  for (const ir::Formula &formula : module.formulas)
    isNamed.push_back(hasNamedCondition(formula));
  if (!llvm::is_contained(isNamed, true) ||
      !isAffordable(module, operationsByFunction(module, isNamed), "its named conditions", context))
    return;

  // Of each formula: the number of each part among `parts`, and its parameters.
  std::vector<std::vector<std::pair<uint32_t, Positions>>> plans(isNamed.size());
  std::vector<bool> isPlanned(isNamed.size());
  ir::FormulaSet parts;
  for (const ir::Function &function : module.functions) {
    if (function.kind != ir::BodyKind::Formula || !isNamed[function.body])
      continue;
    const ir::Formula &formula = module.formulas[function.body];
    if ((formula.has(ir::Condition::NoOverlap) || formula.has(ir::Condition::Cumulative)) &&
        module.hasOwnDomains(function))
      appendResources(structure::Shape::ofCost(formula, module.ub), function.scope, function.source,
                      context.expandedResources);
    const auto take = [&](ir::Formula part, ArrayRef<uint32_t> params) {
      plans[function.body].emplace_back(parts.intern(std::move(part)), params);
    };
    if (!isPlanned[function.body] &&
        !analysis::splitAtCalls(formula, context.limits.formulaSize, take)) {
      refuse(function, formula, Stage::Parts, context);
      return;
    }
    isPlanned[function.body] = true;
  }

  const auto first = static_cast<uint32_t>(module.formulas.size());
  std::ranges::move(parts.take(), std::back_inserter(module.formulas));
  module.replaceFunctions(
      ir::BodyKind::Formula,
      [&](const ir::Function &function, std::vector<ir::Function> &out) -> bool {
        for (const auto &[part, params] : plans[function.body])
          out.push_back(
              {ir::BodyKind::Formula, first + part, pick(function.scope, params), function.source});
        return isNamed[function.body];
      });
}

void expandCircuit(ir::Module &module, Context &context) {
  expandInPlace(module, context, Stage::Walks);
}

void expandAlldiff(ir::Module &module, Context &context) {
  expandInPlace(module, context, Stage::Pairs);
}

} // namespace cpc::passes
