#include "Bounds/Propagator.h"

#include "cpc/Analysis/Exhaustive.h"

namespace cpc::structure {

using analysis::Range;

/// One look at one function.
class Propagator::Revision {
public:
  Revision(Propagator &owner, Box &box, uint32_t number)
      : owner(owner), box(box), scope(owner.module.functions[number].scope),
        formula(owner.module.formulas[owner.module.functions[number].body]),
        leastCost(box.leastCosts[number]),
        greatestCost(box.greatestTotal - box.leastTotal + leastCost) {}

  /// False if the function cannot hold.
  bool run() {
    owner.params.resize(scope.size());
    for (const size_t position : llvm::seq(scope.size()))
      restore(position);
    const Range whole = evaluate();
    if (rulesOut(whole))
      return false;
    if (!whole.mayBeNaN && whole.lo > leastCost && whole.lo < ir::maxExact)
      box.leastTotal += std::floor(whole.lo) - std::exchange(leastCost, std::floor(whole.lo));
    if (whole.lo >= 0 && whole.hi <= greatestCost)
      return true;
    return scope.empty() || (shave(0, scope.size(), false) && shave(0, scope.size(), true));
  }

private:
  Range evaluate() {
    owner.budget.spend(formula.nodes.size());
    computeRanges(formula.nodes, owner.params, owner.ranges);
    return owner.ranges.back();
  }

  bool rulesOut(const Range &result) const {
    return !result.mayBeNaN &&
           (result.hi < -ir::costTolerance || result.lo - ir::costTolerance > greatestCost);
  }

  /// Leaves a variable only the first `count` values from one end.
  void assume(size_t position, uint32_t count, bool atTop) {
    const auto [first, last] = box.extents[scope[position]];
    const ir::Domain &domain = *formula.params[position];
    owner.params[position] = Range::integers(valueOfRank(domain, atTop ? last - count + 1 : first),
                                             valueOfRank(domain, atTop ? last : first + count - 1));
  }
  void restore(size_t position) { assume(position, box.extents[scope[position]].size(), false); }

  /// If some variables can be at their ends together, then each can. So in a long sum that is far
  /// from its limit, a few tests clear them all.
  bool shave(size_t begin, size_t end, bool atTop) {
    if (owner.budget.isSpent())
      return true;
    for (const size_t position : llvm::seq(begin, end))
      assume(position, 1, atTop);
    const bool isRuledOut = rulesOut(evaluate());
    for (const size_t position : llvm::seq(begin, end))
      restore(position);
    if (!isRuledOut)
      return true;
    const size_t middle = (begin + end) / 2;
    return begin + 1 == end ? shaveOne(begin, atTop)
                            : shave(begin, middle, atTop) && shave(middle, end, atTop);
  }

  bool shaveOne(size_t position, bool atTop) {
    Extent &extent = box.extents[scope[position]];
    const auto isRuledOut = [&](uint32_t count) {
      assume(position, count, atTop);
      return rulesOut(evaluate());
    };
    const uint32_t lost = *llvm::partition_point(llvm::seq(2U, extent.size() + 1), isRuledOut) - 1;
    if (lost == extent.size())
      return false;
    atTop ? extent.last -= lost : extent.first += lost;
    restore(position);
    for (const uint32_t function : owner.functionsOf[scope[position]])
      owner.wake(function);
    return true;
  }

  Propagator &owner;
  Box &box;
  ArrayRef<ir::VariableId> scope;
  const ir::Formula &formula;
  double &leastCost;
  double greatestCost;
};

Propagator::Propagator(const ir::Module &module, Budget &budget)
    : module(module), budget(budget), functionsOf(module.variables.size()),
      isQueued(module.functions.size()) {
  std::vector<bool> isSound;
  for (const ir::Formula &formula : module.formulas)
    isSound.push_back(!analysis::mayGiveNoCost(formula, module.ub));
  for (const auto &[number, function] : llvm::enumerate(module.functions)) {
    isRead.push_back(function.kind == ir::BodyKind::Formula && isSound[function.body] &&
                     module.hasOwnDomains(function));
    if (!isRead.back())
      continue;
    for (const ir::VariableId id : function.scope)
      functionsOf[id].push_back(number);
    if (!ir::hardConditionOf(module.formulas[function.body]))
      softFunctions.push_back(number);
  }
}

Box Propagator::wholeBox() const {
  Box box{{}, std::vector<double>(module.functions.size())};
  for (const ir::Variable &variable : module.variables)
    box.extents.push_back({0, variable.domain->size() - 1});
  for (const ir::Function &function : module.functions)
    if (function.kind == ir::BodyKind::Table && function.scope.empty())
      box.leastTotal += static_cast<double>(
          std::min(module.tables[function.body].maxCost(), ir::maxExactInteger));
  if (module.ub && *module.ub <= ir::maxExactInteger)
    box.greatestTotal = static_cast<double>(*module.ub - 1);
  return box;
}

void Propagator::wake(uint32_t function) {
  constexpr size_t shortFormula = 32;
  budget.spend(1);
  if (!isQueued[function])
    queues[module.formulas[module.functions[function].body].nodes.size() > shortFormula].push_back(
        function);
  isQueued[function] = true;
}

const ir::Function *Propagator::settle(Box &box) {
  for (uint32_t function = 0; function < isRead.size(); ++function)
    if (isRead[function])
      wake(function);
  return resettle(box, std::nullopt);
}

const ir::Function *Propagator::resettle(Box &box, std::optional<ir::VariableId> changed) {
  const auto wakeAll = [&](ArrayRef<uint32_t> functions) {
    for (const uint32_t function : functions)
      wake(function);
  };
  wakeAll(changed ? functionsOf[*changed] : ArrayRef(softFunctions));

  const ir::Function *broken = nullptr;
  double sharedTotal = box.leastTotal;
  while (!queues[0].empty() || !queues[1].empty()) {
    std::deque<uint32_t> &queue = queues[queues[0].empty()];
    const uint32_t function = queue.front();
    queue.pop_front();
    isQueued[function] = false;
    if (broken || budget.isSpent())
      continue;
    if (!Revision(*this, box, function).run())
      broken = &module.functions[function];
    // What one function must cost, the others may not.
    if (queue.empty() && box.greatestTotal < ir::infinity &&
        std::exchange(sharedTotal, box.leastTotal) < box.leastTotal)
      wakeAll(softFunctions);
  }
  return broken;
}

} // namespace cpc::structure
