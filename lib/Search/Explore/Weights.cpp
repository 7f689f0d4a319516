#include "Explore/Weights.h"

namespace cpc::search {

Weights::Weights(const Graph &graph, Values &values)
    : values(values), timesBroken(graph.constraints.size()) {
  std::vector<double> steps(graph.nodes.size(), 1);
  for (const auto &[id, node] : llvm::enumerate(graph.nodes)) {
    if (node.kind != Kind::Sum && node.kind != Kind::Positive && node.kind != Kind::Magnitude)
      continue;
    steps[id] = 0;
    for (const Input &term : graph.inputsOf(static_cast<NodeId>(id)))
      steps[id] += std::abs(term.weight) * steps[term.node] / node.inputCount;
  }
  for (const Constraint &constraint : graph.constraints)
    units.push_back(1 / steps[constraint.node]);
  values.reweigh([&](MutableArrayRef<double> weights) { llvm::copy(units, weights.begin()); });
}

void Weights::adjust() {
  constexpr uint64_t leastWork = 20'000;
  constexpr uint64_t workPerConstraint = 10;
  constexpr double growth = 1.05;
  constexpr double heaviest = 1e6;
  if (values.work < nextWork)
    return;
  nextWork = values.work + std::max(leastWork, workPerConstraint * units.size());
  const bool isAllowed = std::exchange(hasMetSolution, false) || values.brokenCount() == 0;
  const double drift = hasObjective ? (isAllowed ? 0.96 : 1.03) : 0.99;
  const double lightest = hasObjective ? 1e-3 : 1;
  values.reweigh([&](MutableArrayRef<double> weights) {
    for (const uint32_t number : values.broken())
      weights[number] *= growth;
    for (auto [weight, unit] : llvm::zip_equal(weights, units))
      weight = std::clamp(weight * drift, lightest * unit, heaviest);
  });
  for (const uint32_t number : values.broken())
    timesBroken[number] += 1;
  adjustments += 1;
}

std::vector<double> Weights::brokenShares() const {
  std::vector<double> shares = timesBroken;
  for (double &share : shares)
    share /= std::max(1.0, adjustments);
  return shares;
}

} // namespace cpc::search
