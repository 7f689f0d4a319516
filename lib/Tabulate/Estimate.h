// How much work a Program is: by random probes where guards prune, and in seconds on each engine.
#pragma once

#include "Expression.h"
#include "cpc/JIT/Program.h"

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
Estimate probe(const jit::Program &program, ArrayRef<Axis> axes, unsigned probes);

/// Exact, for a program without guards.
Estimate estimateUnpruned(const jit::Program &program);

/// Steps on single lanes, in all.
double operations(const jit::Program &program, const Estimate &estimate);

/// On one thread. The constants come from a Zen 5; only their ratios steer a choice.
double interpreterSeconds(const jit::Program &program, const Estimate &estimate);
double kernelSeconds(const jit::Program &program, const Estimate &estimate);
double compileSeconds(const jit::Program &program);

} // namespace cpc::tabulate
