// A formula rebuilt for enumeration: parameters in the order of the loops, and sums and
// conditions grouped so that the part over outer loops is a subexpression of its own.
#pragma once

#include "Loops/Axis.h"
#include "cpc/Analysis/Linear.h"

namespace cpc::tabulate {

/// The axes that a node reads lie in [first, end). A constant has end 0.
struct Reach {
  uint32_t first = UINT32_MAX;
  uint32_t end = 0;
};

class LoopFormula {
public:
  /// Regrouping pays only where there are outer loops.
  LoopFormula(const ir::Formula &formula, std::optional<ir::Cost> bound, ArrayRef<Axis> axes,
              bool regrouped);

  /// Its parameters are numbered like the axes.
  analysis::Simplifier dag;
  /// The formula's result, and that result as a cost.
  ir::NodeId result = 0;
  ir::NodeId cost = 0;
  ir::NodeId isInDomain = 0;

  /// A condition for "the cost is not `other`", in a form that bounds can decide.
  ir::NodeId differsFrom(ir::Cost other);

  Reach reach(ir::NodeId id);

private:
  ir::NodeId valueOfRank(ir::NodeId rank, const ir::Domain &domain);
  std::vector<ir::NodeId> paramsFromAxes(const ir::Formula &formula, ArrayRef<Axis> axes);
  ir::NodeId regroup(ir::NodeId root);
  ir::NodeId chain(ir::Op op, MutableArrayRef<ir::NodeId> operands);
  ir::NodeId comparison(ir::Op op, analysis::LinearForm difference);
  ir::NodeId costOf(ir::NodeId value);
  ir::NodeId differsFrom(ir::NodeId value, ir::Cost other, unsigned &selectsLeft);

  double ub;
  bool clamped;
  std::vector<Reach> reaches;
  /// The sorted values of domains that are cut into digits.
  ir::ArrayPool arrays;
};

} // namespace cpc::tabulate
