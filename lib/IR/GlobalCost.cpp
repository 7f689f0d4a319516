// What the eleven keywords of the cp format cost, as toulbar2 defines it.
#include "cpc/IR/GlobalViews.h"

#include <map>
#include <queue>
#include <set>

namespace cpc::ir {
namespace {

using Counts = std::map<int64_t, int64_t>;

Counts countValues(ArrayRef<int64_t> values) {
  Counts counts;
  for (const int64_t value : values)
    ++counts[value];
  return counts;
}

Cost costOf(const Comparison &comparison, int64_t x, int64_t y) {
  const int64_t slack = y + comparison.constant - x;
  const auto cost = [&](int64_t gap) {
    return gap > comparison.delta ? forbidden : std::max<Cost>(gap, 0);
  };
  switch (comparison.kind) {
  case GlobalKind::GreaterEqual: return cost(slack);
  case GlobalKind::Greater: return cost(slack + 1);
  case GlobalKind::LessEqual: return cost(-slack);
  case GlobalKind::Less: return cost(1 - slack);
  default: return cost(std::abs(slack));
  }
}

bool areDisjoint(const std::array<int64_t, 2> &lengths, int64_t x, int64_t y) {
  return x >= y + lengths[1] || y >= x + lengths[0];
}

Cost costOf(const Disjunction &tasks, int64_t x, int64_t y) {
  return areDisjoint(tasks.lengths, x, y) ? 0 : tasks.penalty;
}

Cost costOf(const SpecialDisjunction &tasks, int64_t x, int64_t y) {
  const auto [xEnd, yEnd] = tasks.limits;
  if (x > xEnd || y > yEnd || (x < xEnd && y < yEnd && !areDisjoint(tasks.lengths, x, y)))
    return forbidden;
  return addCosts(x == xEnd ? tasks.costs[0] : 0, y == yEnd ? tasks.costs[1] : 0);
}

Cost costOf(const AllDifferent &different, ArrayRef<int64_t> values) {
  int64_t violations = 0;
  for (const auto &[value, count] : countValues(values))
    violations += different.countsVariables ? count - 1 : count * (count - 1) / 2;
  return multiplyCost(different.cost, violations);
}

Cost costOf(const Cardinality &cardinality, ArrayRef<int64_t> values) {
  Counts counts = countValues(values);
  Cost shortage = 0;
  Cost excess = 0;
  for (const Cardinality::Quota &quota : cardinality.quotas) {
    const int64_t count = counts[quota.value];
    shortage = addCosts(shortage,
                        multiplyCost(quota.shortageCost, std::max<int64_t>(quota.low - count, 0)));
    excess =
        addCosts(excess, multiplyCost(quota.excessCost, std::max<int64_t>(count - quota.high, 0)));
  }
  const Cost sum = addCosts(shortage, excess);
  return cardinality.countsVariables && sum != forbidden ? std::max(shortage, excess) : sum;
}

Cost costOf(const Same &same, ArrayRef<int64_t> values) {
  Counts surplus;
  for (const auto [first, second] : llvm::zip_equal(same.lists[0], same.lists[1])) {
    ++surplus[values[first]];
    --surplus[values[second]];
  }
  int64_t changes = 0;
  for (const auto &[value, count] : surplus)
    changes += std::max<int64_t>(count, 0);
  return multiplyCost(same.cost, changes);
}

/// The fewest edits that bring `word` into the automaton's language, by Dijkstra's algorithm.
Cost costOf(const Regular &automaton, ArrayRef<int64_t> word) {
  std::multimap<int64_t, Regular::Transition> byState;
  for (const Regular::Transition &transition : automaton.transitions)
    byState.emplace(transition.from, transition);
  // As in toulbar2, which takes a cost of 0 for `var`, and inserts nothing after the last letter.
  const bool mayResize = !automaton.onlySubstitutes && automaton.cost != 0;

  using Visit = std::tuple<int64_t, size_t, int64_t>;
  std::priority_queue<Visit, std::vector<Visit>, std::greater<>> queue;
  std::set<std::pair<size_t, int64_t>> settled;
  for (const int64_t start : automaton.starts)
    queue.emplace(0, 0, start);
  while (!queue.empty()) {
    const auto [edits, read, state] = queue.top();
    queue.pop();
    if (!settled.emplace(read, state).second)
      continue;
    const bool hasMore = read < word.size();
    if (!hasMore && llvm::is_contained(automaton.ends, state))
      return multiplyCost(automaton.cost, edits);
    if (!hasMore)
      continue;
    if (mayResize)
      queue.emplace(edits + 1, read + 1, state);
    for (const auto &[from, transition] : llvm::make_range(byState.equal_range(state))) {
      queue.emplace(edits + (transition.symbol != word[read]), read + 1, transition.to);
      if (mayResize)
        queue.emplace(edits + 1, read, transition.to);
    }
  }
  return forbidden;
}

Cost finite(Cost cost) { return std::max<Cost>(cost, 0); }

Cost maxCostOf(const Cardinality &cardinality, int64_t arity) {
  Cost shortage = 0;
  Cost costliestExcess = 0;
  for (const Cardinality::Quota &quota : cardinality.quotas) {
    shortage = addCosts(shortage, multiplyCost(finite(quota.shortageCost), quota.low));
    costliestExcess = std::max(costliestExcess, quota.excessCost);
  }
  const Cost excess = multiplyCost(costliestExcess, arity);
  return cardinality.countsVariables ? std::max(shortage, excess) : addCosts(shortage, excess);
}

} // namespace

Cost costOf(const Global &global, ArrayRef<int64_t> values) {
  switch (global.kind()) {
  case GlobalKind::GreaterEqual:
  case GlobalKind::Greater:
  case GlobalKind::LessEqual:
  case GlobalKind::Less:
  case GlobalKind::Equal: return costOf(Comparison::of(global), values[0], values[1]);
  case GlobalKind::Disjunction: return costOf(Disjunction::of(global), values[0], values[1]);
  case GlobalKind::SpecialDisjunction:
    return costOf(SpecialDisjunction::of(global), values[0], values[1]);
  case GlobalKind::AllDifferent: return costOf(AllDifferent::of(global), values);
  case GlobalKind::Cardinality: return costOf(Cardinality::of(global), values);
  case GlobalKind::Same: return costOf(Same::of(global), values);
  case GlobalKind::Regular: return costOf(Regular::of(global), values);
  case GlobalKind::Opaque: break;
  }
  failAssertion("only a known keyword is asked for its cost", __func__);
}

Cost maxCostOf(const Global &global, size_t arity) {
  const auto n = static_cast<int64_t>(arity);
  switch (global.kind()) {
  case GlobalKind::GreaterEqual:
  case GlobalKind::Greater:
  case GlobalKind::LessEqual:
  case GlobalKind::Less:
  case GlobalKind::Equal: return finite(Comparison::of(global).delta);
  case GlobalKind::Disjunction: return finite(Disjunction::of(global).penalty);
  case GlobalKind::SpecialDisjunction: {
    const auto [x, y] = SpecialDisjunction::of(global).costs;
    return addCosts(finite(x), finite(y));
  }
  case GlobalKind::AllDifferent: {
    const auto [countsVariables, cost] = AllDifferent::of(global);
    return multiplyCost(finite(cost), countsVariables ? n : n * (n - 1) / 2);
  }
  case GlobalKind::Cardinality: return maxCostOf(Cardinality::of(global), n);
  case GlobalKind::Same: {
    const Same same = Same::of(global);
    return multiplyCost(finite(same.cost), static_cast<int64_t>(same.lists[0].size()));
  }
  case GlobalKind::Regular: {
    // The shortest accepted word has fewer letters than there are states.
    const Regular automaton = Regular::of(global);
    return multiplyCost(finite(automaton.cost),
                        automaton.onlySubstitutes ? n : std::max(n, automaton.states));
  }
  case GlobalKind::Opaque: break;
  }
  return 0;
}

} // namespace cpc::ir
