// What the eleven keywords of the cp format cost, as toulbar2 defines it.
#include "cpc/IR/Global.h"

#include <map>
#include <queue>
#include <set>

namespace cpc::ir {
namespace {

using enum GlobalKind;
using Counts = std::map<int64_t, int64_t>;

Counts countValues(ArrayRef<int64_t> values) {
  Counts counts;
  for (const int64_t value : values)
    ++counts[value];
  return counts;
}

Cost comparisonCost(const Global &global, int64_t x, int64_t y) {
  const int64_t slack = y + global[0] - x;
  const auto cost = [&](int64_t gap) {
    return gap > global[1] ? forbidden : std::max<Cost>(gap, 0);
  };
  switch (global.kind()) {
  case GreaterEqual: return cost(slack);
  case Greater: return cost(slack + 1);
  case LessEqual: return cost(-slack);
  case Less: return cost(1 - slack);
  default: return cost(std::abs(slack));
  }
}

bool areDisjoint(const Global &global, int64_t x, int64_t y) {
  return x >= y + global[1] || y >= x + global[0];
}

Cost specialDisjunctionCost(const Global &global, int64_t x, int64_t y) {
  const int64_t xEnd = global[2];
  const int64_t yEnd = global[3];
  if (x > xEnd || y > yEnd || (x < xEnd && y < yEnd && !areDisjoint(global, x, y)))
    return forbidden;
  return addCosts(x == xEnd ? global[4] : 0, y == yEnd ? global[5] : 0);
}

Cost allDifferentCost(const Global &global, ArrayRef<int64_t> values) {
  int64_t violations = 0;
  for (const auto &[value, count] : countValues(values))
    violations += global.metric() == "var" ? count - 1 : count * (count - 1) / 2;
  return multiplyCost(global[1], violations);
}

struct Quota {
  int64_t value;
  int64_t low;
  int64_t high;
  Cost shortageCost;
  Cost excessCost;
};

std::vector<Quota> quotasOf(const Global &global) {
  const bool weighted = global.metric() == "wdec";
  std::vector<Quota> quotas;
  for (size_t i = 3; i < global.params.size(); i += weighted ? 5 : 3)
    quotas.push_back({global[i], global[i + 1], global[i + 2], global[weighted ? i + 3 : 1],
                      global[weighted ? i + 4 : 1]});
  return quotas;
}

Cost cardinalityCost(const Global &global, ArrayRef<int64_t> values) {
  Counts counts = countValues(values);
  Cost shortage = 0;
  Cost excess = 0;
  for (const Quota &quota : quotasOf(global)) {
    const int64_t count = counts[quota.value];
    shortage = addCosts(shortage,
                        multiplyCost(quota.shortageCost, std::max<int64_t>(quota.low - count, 0)));
    excess =
        addCosts(excess, multiplyCost(quota.excessCost, std::max<int64_t>(count - quota.high, 0)));
  }
  const Cost sum = addCosts(shortage, excess);
  return global.metric() == "var" && sum != forbidden ? std::max(shortage, excess) : sum;
}

Cost sameCost(const Global &global, ArrayRef<int64_t> values) {
  Counts surplus;
  for (int64_t i = 0; i < 2 * global[1]; ++i)
    surplus[values[global[3 + i]]] += i < global[1] ? 1 : -1;
  int64_t changes = 0;
  for (const auto &[value, count] : surplus)
    changes += std::max<int64_t>(count, 0);
  return multiplyCost(global[0], changes);
}

/// The fewest edits that bring `word` into the automaton's language, by Dijkstra's algorithm.
Cost regularCost(const Global &global, ArrayRef<int64_t> word) {
  const ArrayRef<GlobalParam> starts = ArrayRef(global.params).slice(4, global[3]);
  const ArrayRef<GlobalParam> ends =
      ArrayRef(global.params).slice(5 + starts.size(), global[4 + starts.size()]);
  std::multimap<int64_t, std::pair<int64_t, int64_t>> transitions;
  for (size_t i = 6 + starts.size() + ends.size(); i < global.params.size(); i += 3)
    transitions.emplace(global[i], std::pair(global[i + 1], global[i + 2]));
  // As in toulbar2, which takes a cost of 0 for `var`, and inserts nothing after the last letter.
  const bool mayResize = global.metric() == "edit" && global[1] != 0;

  using Visit = std::tuple<int64_t, size_t, int64_t>;
  std::priority_queue<Visit, std::vector<Visit>, std::greater<>> queue;
  std::set<std::pair<size_t, int64_t>> settled;
  for (const GlobalParam &start : starts)
    queue.emplace(0, 0, start.value);
  while (!queue.empty()) {
    const auto [edits, read, state] = queue.top();
    queue.pop();
    if (!settled.emplace(read, state).second)
      continue;
    const bool hasMore = read < word.size();
    if (!hasMore &&
        llvm::any_of(ends, [s = state](const GlobalParam &end) { return end.value == s; }))
      return multiplyCost(global[1], edits);
    if (!hasMore)
      continue;
    if (mayResize)
      queue.emplace(edits + 1, read + 1, state);
    for (const auto &transition : llvm::make_range(transitions.equal_range(state))) {
      const auto [symbol, next] = transition.second;
      queue.emplace(edits + (symbol != word[read]), read + 1, next);
      if (mayResize)
        queue.emplace(edits + 1, read, next);
    }
  }
  return forbidden;
}

Cost finite(Cost cost) { return std::max<Cost>(cost, 0); }

Cost maxCardinalityCost(const Global &global, int64_t arity) {
  Cost shortage = 0;
  Cost costliestExcess = 0;
  for (const Quota &quota : quotasOf(global)) {
    shortage = addCosts(shortage, multiplyCost(finite(quota.shortageCost), quota.low));
    costliestExcess = std::max(costliestExcess, quota.excessCost);
  }
  const Cost excess = multiplyCost(costliestExcess, arity);
  return global.metric() == "var" ? std::max(shortage, excess) : addCosts(shortage, excess);
}

} // namespace

Cost costOf(const Global &global, ArrayRef<int64_t> values) {
  switch (global.kind()) {
  case GreaterEqual:
  case Greater:
  case LessEqual:
  case Less:
  case Equal: return comparisonCost(global, values[0], values[1]);
  case Disjunction: return areDisjoint(global, values[0], values[1]) ? 0 : global[2];
  case SpecialDisjunction: return specialDisjunctionCost(global, values[0], values[1]);
  case AllDifferent: return allDifferentCost(global, values);
  case Cardinality: return cardinalityCost(global, values);
  case Same: return sameCost(global, values);
  case Regular: return regularCost(global, values);
  case Opaque: break;
  }
  llvm_unreachable("an opaque global has no known cost");
}

Cost maxCostOf(const Global &global, size_t arity) {
  const auto n = static_cast<int64_t>(arity);
  switch (global.kind()) {
  case GreaterEqual:
  case Greater:
  case LessEqual:
  case Less:
  case Equal: return finite(global[1]);
  case Disjunction: return finite(global[2]);
  case SpecialDisjunction: return addCosts(finite(global[4]), finite(global[5]));
  case AllDifferent:
    return multiplyCost(finite(global[1]), global.metric() == "var" ? n : n * (n - 1) / 2);
  case Cardinality: return maxCardinalityCost(global, n);
  case Same: return multiplyCost(finite(global[0]), global[1]);
  case Regular:
    // The shortest accepted word has fewer letters than there are states.
    return multiplyCost(finite(global[1]), global.metric() == "var" ? n : std::max(n, global[2]));
  case Opaque: break;
  }
  return 0;
}

} // namespace cpc::ir
