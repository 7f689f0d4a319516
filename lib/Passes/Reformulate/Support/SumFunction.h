// A formula seen as a function of one long sum, and the two ways to give that to toulbar2.
#pragma once

#include "Reformulate/Support/Reformulation.h"

namespace cpc::passes {

/// The terms of the sum that are on the same few parameters.
struct Addend {
  Positions params;
  ir::Sizes sizes;
  /// One for each tuple of `params`.
  std::vector<int64_t> values;

  int64_t min() const { return *llvm::min_element(values); }
  int64_t max() const { return *llvm::max_element(values); }
};

struct SumFunction {
  std::vector<Addend> addends;
  /// The formula's result, from parameter 0: the total of the addends.
  std::vector<ir::Node> outer;
  double ub;
  uint32_t arity;

  /// The one cost of all totals from `least` to `greatest`, if range analysis proves one.
  std::optional<ir::Cost> costOver(int64_t least, int64_t greatest) const;
};

/// `knapsack` constraints, where the cost changes at one or two totals. Only `mayAddVariables`
/// allows soft costs, or addends with more than two values.
std::optional<Reformulation> asKnapsacks(const SumFunction &sum, bool mayAddVariables,
                                         ir::DomainPool &domains);

/// A chain of small tables through partial-sum variables, or the reason why not.
Reformulation asChain(SumFunction sum, ir::DomainPool &domains);

/// Whichever of the two suits `formula`, or the reason why neither does.
Reformulation reformulateSum(const ir::Formula &formula, std::optional<ir::Cost> ub,
                             ir::DomainPool &domains);

/// True for a large part that no later pass will make smaller. Cut away from its siblings, it may
/// have more tuples than the whole, so it must keep them.
bool isStubborn(const Part &part, std::optional<ir::Cost> ub);

} // namespace cpc::passes
