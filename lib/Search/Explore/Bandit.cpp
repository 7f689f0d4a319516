#include "Explore/Bandit.h"

#include <cmath>

namespace cpc::search {

void Bandit::rebalance() {
  constexpr double places = 512;
  // This share of the work goes evenly to all, since what pays changes as the search goes on.
  constexpr double evenShare = 0.1;
  constexpr double memory = 0.98;
  // Small moves gain most for their work, but alone they lead nowhere, so the rates are flattened.
  const auto meritOf = [](const Arm &arm) { return std::sqrt(arm.gain / arm.work); };
  double merits = 1e-300;
  for (const Arm &arm : arms)
    merits += meritOf(arm);
  const auto oddsOf = [&](const Arm &arm) {
    const double share = (meritOf(arm) / merits) + (evenShare / static_cast<double>(arms.size()));
    return share * arm.draws / arm.work;
  };
  double total = 0;
  for (const Arm &arm : arms)
    total += oddsOf(arm);
  wheel.clear();
  for (auto [number, arm] : llvm::enumerate(arms)) {
    for (arm.credit += places * oddsOf(arm) / total; arm.credit >= 1; arm.credit -= 1)
      wheel.push_back(static_cast<uint16_t>(number));
    // An arm that is hardly drawn keeps what it knows.
    if (arm.draws > 10)
      arm = {arm.draws * memory, arm.work * memory, arm.gain * memory, arm.credit};
  }
}

} // namespace cpc::search
