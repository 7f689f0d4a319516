// How often each stage of a Program will run.
#pragma once

#include "Loops/Axis.h"
#include "cpc/Staged/Program.h"

namespace cpc::tabulate {

struct Estimate {
  /// How often each stage runs, slices counted.
  std::vector<double> runs;
  /// The share of each stage's lanes that pass its guard.
  std::vector<double> passRates;
  /// The lanes that pass the last stage.
  double rows = 0;
};

/// Knuth's estimator: each probe follows one random lane that passes down the stages. The probes
/// are the same at every run.
Estimate probe(const staged::Program &program, ArrayRef<Axis> axes, unsigned probes);

/// Exact, for a program without guards.
Estimate estimateUnpruned(const staged::Program &program);

} // namespace cpc::tabulate
