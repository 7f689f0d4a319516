// Finds the sums of integers that a condition holds within narrow bounds. Each may serve as an
// Equation.
#pragma once

#include "Equations/Relax.h"

namespace cpc::tabulate {

/// A bit for each parameter.
using Params = uint64_t;

/// The parameters that each node reads.
class ParamSets {
public:
  explicit ParamSets(const analysis::Simplifier &dag) : dag(dag) {}
  Params operator()(ir::NodeId id);

private:
  const analysis::Simplifier &dag;
  std::vector<Params> known;
};

struct Candidate : Band {
  /// If it is not 0, the sum is only congruent to `least`, which is then `greatest` too.
  double modulus = 0;
  /// The conjuncts that it stands for, which need not be tried again.
  SmallVector<ir::NodeId, 2> conjuncts;
};

struct Bands {
  /// Together, they are the condition.
  SmallVector<ir::NodeId> conjuncts;
  /// Each holds wherever the condition does.
  std::vector<Candidate> candidates;
};

Bands findBands(analysis::Simplifier &dag, ir::NodeId condition);

} // namespace cpc::tabulate
