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

// The cost model, in seconds on one thread. Its constants come from a Zen 5; only their ratios
// steer a choice.

/// One run of a stage.
double interpreterSeconds(const jit::Program &program, const jit::Stage &stage);
double kernelSeconds(const jit::Program &program, const jit::Stage &stage);
double compileSeconds(const jit::Stage &stage);
/// Starting LLVM, and bringing its code into memory.
constexpr double jitStartSeconds = 8e-3;

/// One probe at most.
double probeSeconds(const jit::Program &program);

} // namespace cpc::tabulate
