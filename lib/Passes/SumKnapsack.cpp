// toulbar2's `knapsack` forbids a weighted sum of 0/1 indices that is below a capacity.
#include "SumFunction.h"
#include "cpc/IR/TableBuilder.h"
#include "cpc/Support/Text.h"

namespace cpc::passes {
namespace {

/// The sum of weight * index is at least `capacity`.
Part knapsack(Positions scope, ArrayRef<int64_t> weights, int64_t sign, int64_t capacity) {
  ir::Global global{ir::findKeyword("knapsack"), {{ir::ParamKind::Number, sign * capacity, {}}}};
  for (const int64_t weight : weights)
    global.params.push_back({ir::ParamKind::Number, sign * weight, {}});
  return {std::move(global), std::move(scope)};
}

/// Consecutive totals with one cost.
struct Band {
  int64_t least;
  int64_t greatest;
  ir::Cost cost;
};

/// The bands from `least` to `greatest`; nothing if there are over three.
std::optional<SmallVector<Band, 3>> bandsOf(const SumFunction &sum, int64_t least,
                                            int64_t greatest) {
  SmallVector<Band, 3> bands;
  while (least <= greatest) {
    const auto cost = sum.costOver(least, least);
    if (!cost || bands.size() == 3)
      return std::nullopt;
    const int64_t end = *llvm::partition_point(llvm::seq(least, greatest + 1), [&](int64_t last) {
      return sum.costOver(least, last) == cost;
    });
    bands.push_back({least, end - 1, *cost});
    least = end;
  }
  return bands;
}

} // namespace

std::optional<Reformulation> asKnapsacks(const SumFunction &sum, bool allowSoft,
                                         ir::DomainPool &domains) {
  // toulbar2 computes with knapsack weights in floating point.
  constexpr int64_t maxSpan = int64_t{1} << 40;
  Positions scope;
  std::vector<int64_t> weights;
  int64_t base = 0;
  int64_t least = 0;
  int64_t greatest = 0;
  for (const Addend &addend : sum.addends) {
    if (addend.values.size() != 2 || addend.params.size() != 1)
      return std::nullopt;
    base += addend.values[0];
    least += addend.min();
    greatest += addend.max();
    if (addend.min() != addend.max()) {
      scope.push_back(addend.params[0]);
      weights.push_back(addend.values[1] - addend.values[0]);
    }
  }
  const auto bands =
      scope.size() > 3 && greatest - least < maxSpan ? bandsOf(sum, least, greatest) : std::nullopt;
  if (!bands || bands->size() == 1)
    return std::nullopt;

  Reformulation result;
  const auto isAllowed = [](const Band &band) { return band.cost != ir::forbidden; };
  if (llvm::count_if(*bands, isAllowed) == 1) {
    const Band &allowed = *llvm::find_if(*bands, isAllowed);
    if (allowed.least > least)
      result.parts.push_back(knapsack(scope, weights, 1, allowed.least - base));
    if (allowed.greatest < greatest)
      result.parts.push_back(knapsack(scope, weights, -1, allowed.greatest - base));
    result.remark = "sum turned into " + plural(result.parts.size(), "knapsack constraint");
    result.parts.push_back({ir::Table::constant({}, allowed.cost), {}});
    return result;
  }
  if (!allowSoft || bands->size() != 2)
    return std::nullopt;

  // The added variable is 1 exactly when the total reaches the upper band.
  const int64_t threshold = bands->back().least;
  result.added.push_back(domains.intern(ir::Domain(0, 2)));
  scope.push_back(sum.arity);
  weights.push_back(least - threshold);
  result.parts.push_back(knapsack(scope, weights, 1, least - base));
  weights.back() = threshold - 1 - greatest;
  result.parts.push_back(knapsack(scope, weights, -1, threshold - 1 - base));
  ir::TableBuilder costs({2}, bands->front().cost, 1);
  costs.add({1}, bands->back().cost);
  result.parts.push_back({costs.finish(), {sum.arity}});
  result.remark = "soft inequality turned into 2 knapsack constraints and a variable that tells "
                  "whether it holds";
  return result;
}

} // namespace cpc::passes
