// A formula rebuilt for enumeration: parameters in the order of the loops, and sums and
// conditions grouped so that the part over outer loops is a subexpression of its own.
#pragma once

#include "cpc/Analysis/Linear.h"

namespace cpc::tabulate {

/// One loop: a parameter of the formula, or one digit of its index, and the values that it tries.
struct Axis {
  uint32_t param = 0;
  const ir::Domain *domain = nullptr;
  /// The indices to try, in increasing order; empty for all.
  std::vector<uint32_t> subset;
  /// For a digit, its place value, and `domain` has the digits; else 0.
  uint32_t place = 0;

  uint32_t size() const {
    return subset.empty() ? domain->size() : static_cast<uint32_t>(subset.size());
  }
  uint32_t indexAt(uint32_t position) const { return subset.empty() ? position : subset[position]; }
  int64_t valueAt(uint32_t position) const { return (*domain)[indexAt(position)]; }
  analysis::Range range() const;
  /// Sorts in tuple order.
  std::pair<uint32_t, uint32_t> rank() const { return {param, ~place}; }
};

/// All values of all parameters, in tuple order.
std::vector<Axis> naturalAxes(const ir::Formula &formula);

/// The same with each wide range cut into digits, so that parts of it can be pruned. The digits may
/// make an index beyond the domain, which Expression::isInDomain rules out.
std::vector<Axis> digitAxes(const ir::Formula &formula);

/// The axes that a node reads lie in [first, end). A constant has end 0.
struct Reach {
  uint32_t first = UINT32_MAX;
  uint32_t end = 0;
};

class Expression {
public:
  /// Regrouping pays only where there are outer loops.
  Expression(const ir::Formula &formula, std::optional<ir::Cost> bound, ArrayRef<Axis> axes,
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
  std::vector<ir::NodeId> paramsFromAxes(const ir::Formula &formula, ArrayRef<Axis> axes);
  ir::NodeId regroup(ir::NodeId root);
  ir::NodeId chain(ir::Op op, MutableArrayRef<ir::NodeId> operands);
  ir::NodeId comparison(ir::Op op, analysis::LinearForm difference);
  ir::NodeId costOf(ir::NodeId value);
  ir::NodeId differsFrom(ir::NodeId value, ir::Cost other, unsigned &selectsLeft);

  double ub;
  bool clamped;
  std::vector<Reach> reaches;
};

} // namespace cpc::tabulate
