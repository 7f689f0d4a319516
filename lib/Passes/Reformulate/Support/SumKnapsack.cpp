// toulbar2's `knapsack` forbids a weighted sum of 0/1 indices that is below a capacity.
#include "Reformulate/Support/SumFunction.h"
#include "cpc/IR/TableBuilder.h"
#include "cpc/Support/Text.h"

#include <numeric>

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

/// Writes `addend`, less its minimum, in binary: a 0/1 variable for each digit.
void addDigits(const Addend &addend, uint32_t firstAdded, const ir::Domain *bit,
               Reformulation &result, Positions &scope, std::vector<int64_t> &weights) {
  const int64_t least = addend.min();
  int64_t unit = 0;
  for (const int64_t value : addend.values)
    unit = std::gcd(unit, value - least);
  for (int64_t place = unit; place <= addend.max() - least; place *= 2) {
    scope.push_back(firstAdded + static_cast<uint32_t>(result.added.size()));
    weights.push_back(place);
    result.added.push_back(bit);
    IntArray costs;
    for (const int64_t value : addend.values)
      for (const int64_t digit : {0, 1})
        costs.append((value - least) / place % 2 == digit ? 0 : ir::forbidden);
    Positions channel = addend.params;
    channel.push_back(scope.back());
    ir::Sizes sizes = addend.sizes;
    sizes.push_back(2);
    result.parts.push_back({ir::Table::fromCosts(sizes, std::move(costs), 0), channel});
  }
}

} // namespace

std::optional<Reformulation> asKnapsacks(const SumFunction &sum, bool mayAddVariables,
                                         ir::DomainPool &domains) {
  // toulbar2 computes with knapsack weights in floating point.
  constexpr int64_t maxSpan = int64_t{1} << 40;
  Positions scope;
  std::vector<int64_t> weights;
  int64_t base = 0;
  int64_t least = 0;
  int64_t greatest = 0;
  Reformulation result;
  const ir::Domain *bit = domains.intern(ir::Domain(0, 2));
  for (const Addend &addend : sum.addends) {
    const bool isBinary = addend.values.size() == 2 && addend.params.size() == 1;
    if (!isBinary && !mayAddVariables)
      return std::nullopt;
    base += isBinary ? addend.values[0] : addend.min();
    least += addend.min();
    greatest += addend.max();
    if (addend.min() == addend.max())
      continue;
    if (isBinary) {
      scope.push_back(addend.params[0]);
      weights.push_back(addend.values[1] - addend.values[0]);
    } else {
      addDigits(addend, sum.arity, bit, result, scope, weights);
    }
  }
  const size_t digits = result.parts.size();
  const auto bands =
      scope.size() > 3 && greatest - least < maxSpan ? bandsOf(sum, least, greatest) : std::nullopt;
  if (!bands || bands->size() == 1)
    return std::nullopt;

  const auto isAllowed = [](const Band &band) { return band.cost != ir::forbidden; };
  if (llvm::count_if(*bands, isAllowed) == 1) {
    const Band &allowed = *llvm::find_if(*bands, isAllowed);
    if (allowed.least > least)
      result.parts.push_back(knapsack(scope, weights, 1, allowed.least - base));
    if (allowed.greatest < greatest)
      result.parts.push_back(knapsack(scope, weights, -1, allowed.greatest - base));
    result.remark = "sum turned into " +
                    plural(result.parts.size() - digits, "knapsack constraint") +
                    (digits == 0 ? "" : " on the binary digits of its terms");
    result.parts.push_back({ir::Table::constant({}, allowed.cost), {}});
    return result;
  }
  if (!mayAddVariables)
    return std::nullopt;

  // Each added flag is 1 exactly when the total reaches the start of a band. A knapsack cannot say
  // "if", so the flag gets a weight just large enough to switch the constraint off. For a total
  // from 0 to 100 and a band that starts at 30:
  //    total - 30 * flag >= 0      with the flag, total >= 30; without, no constraint
  //    total - 71 * flag <= 29     without the flag, total <= 29; with it, no constraint
  Positions flags;
  scope.emplace_back();
  weights.emplace_back();
  for (const Band &band : llvm::drop_begin(*bands)) {
    scope.back() = flags.emplace_back(sum.arity + result.added.size());
    result.added.push_back(bit);
    weights.back() = least - band.least;
    result.parts.push_back(knapsack(scope, weights, 1, least - base));
    weights.back() = band.least - 1 - greatest;
    result.parts.push_back(knapsack(scope, weights, -1, band.least - 1 - base));
  }
  ir::TableBuilder costs(ir::Sizes(flags.size(), 2), ir::forbidden, bands->size());
  for (size_t band = 0; band < bands->size(); ++band) {
    ir::Tuple reached(band, 1);
    reached.resize(flags.size());
    costs.add(reached, (*bands)[band].cost);
  }
  result.parts.push_back({costs.finish(), flags});
  result.remark = "sum turned into " + plural(2 * flags.size(), "knapsack constraint") + " and " +
                  plural(flags.size(), "variable") + " for its thresholds";
  return result;
}

} // namespace cpc::passes
