#include "cpc/Analysis/Knapsacks.h"

#include "cpc/IR/Builder.h"

#include <cmath>

namespace cpc::analysis {
namespace {

using ir::NodeId;
using ir::Op;

/// The weight counts if the variable at `position` in the scope takes the value with `index`.
struct Item {
  int64_t position;
  int64_t index;
  int64_t weight;
};

/// Nothing for another keyword, or for one that a formula cannot state exactly.
std::optional<std::vector<Item>> itemsOf(const ir::Global &global, const ir::Sizes &sizes) {
  std::vector<Item> items;
  if (global.keyword->name == "knapsackv")
    for (size_t at = 2; at < global.params.size(); at += 3)
      items.push_back({global[at], global[at + 1], global[at + 2]});
  else if (global.keyword->name == "knapsack" && std::ranges::max(sizes) == 2)
    for (const size_t position : llvm::seq(sizes.size()))
      items.push_back({static_cast<int64_t>(position), 1, global[position + 1]});
  else
    return std::nullopt;
  double span = std::abs(static_cast<double>(global[0]));
  for (const auto [position, index, weight] : items) {
    span += std::abs(static_cast<double>(weight));
    if (index < 0 || index >= sizes[position] || span >= ir::maxExact)
      return std::nullopt;
  }
  return items;
}

} // namespace

void openKnapsacks(ir::Module &module) {
  for (ir::Function &function : module.functions) {
    const auto items = function.kind == ir::BodyKind::Global
                           ? itemsOf(module.globals[function.body], module.sizesOf(function.scope))
                           : std::nullopt;
    if (!items)
      continue;
    const auto params = module.domainsOf(function.scope);
    ir::Formula formula = ir::hardFormula(params, [&](ir::Builder &builder) {
      const auto constant = [&](int64_t n) { return builder.constant(static_cast<double>(n)); };
      NodeId sum = constant(0);
      for (const auto [position, index, weight] : *items) {
        const NodeId isTaken =
            builder.make(Op::Eq, builder.param(static_cast<uint32_t>(position)),
                         constant((*params[position])[static_cast<uint32_t>(index)]));
        sum = builder.make(Op::Add, sum, builder.make(Op::Mul, isTaken, constant(weight)));
      }
      return builder.make(Op::Le, constant(module.globals[function.body][0]), sum);
    });
    function = module.addBody(std::move(formula), function.scope, function.source);
  }
  module.removeUnusedBodies();
}

} // namespace cpc::analysis
