#include "Plan/Estimate.h"

#include "Enumerate/Frame.h"
#include "cpc/Support/Random.h"

namespace cpc::tabulate {

Estimate probe(const staged::Program &program, ArrayRef<Axis> axes, unsigned probes) {
  const size_t stages = program.stages.size();
  Estimate estimate{std::vector<double>(stages), std::vector<double>(stages), 0};
  std::vector<double> passedWeight(stages);
  Frame frame(program, axes, {});
  Random random;
  SmallVector<uint32_t, staged::laneGroup> passed;
  for (unsigned probe = 0; probe < probes; ++probe) {
    double weight = 1.0 / probes;
    for (size_t stage = 0; stage < stages && weight > 0; ++stage) {
      const uint64_t slices = program.stages[stage].slices();
      weight *= static_cast<double>(slices);
      estimate.runs[stage] += weight;
      passed.clear();
      if (frame.run(stage, random.below(slices)))
        frame.forEachPassed(stage, [&](uint32_t lane) { passed.push_back(lane); });
      weight = passed.empty() ? 0 : weight * static_cast<double>(passed.size());
      passedWeight[stage] += weight;
      if (!passed.empty())
        frame.currentLane(stage) = passed[random.below(passed.size())];
    }
  }
  for (size_t stage = 0; stage < stages; ++stage)
    if (estimate.runs[stage] > 0 && estimate.runs[stage] < ir::infinity)
      estimate.passRates[stage] =
          passedWeight[stage] / estimate.runs[stage] / program.stages[stage].lanes;
  estimate.rows = passedWeight.back();
  return estimate;
}

Estimate estimateUnpruned(const staged::Program &program) {
  Estimate estimate{{}, std::vector<double>(program.stages.size(), 1), 1};
  for (const staged::Stage &stage : program.stages) {
    estimate.runs.push_back(estimate.rows * static_cast<double>(stage.slices()));
    estimate.rows *= static_cast<double>(stage.tuples);
  }
  return estimate;
}

} // namespace cpc::tabulate
