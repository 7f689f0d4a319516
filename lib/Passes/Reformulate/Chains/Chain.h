// A function of one long sum or product, and the two ways to give that to toulbar2.
#pragma once

#include "Reformulate/Sketch/Sketch.h"

namespace cpc::passes {

/// A term of the chain.
struct Link {
  /// At most one, until a diagram fuses links.
  Positions params;
  /// For each tuple of `params`.
  std::vector<double> values;

  double min() const { return *llvm::min_element(values); }
  double max() const { return *llvm::max_element(values); }
};

struct Chain {
  /// The result is a cost, or the value of a variable that is to be added.
  enum class Goal : uint8_t { Cost, Value };

  Goal goal = Goal::Cost;
  /// Add or Mul.
  ir::Op op = ir::Op::Add;
  /// If not 0, the result depends only on the total modulo this.
  double modulus = 0;
  /// The terms are reals, whose sum depends on their order.
  bool isOrdered = false;
  /// Rising if it is enough to treat the total as at least what it is, and Falling if at most.
  analysis::Slope sideOfTotal = analysis::Slope::Mixed;
  double start = 0;
  std::vector<Link> links = {};
  /// The result, from the one parameter: the total.
  std::vector<ir::Node> outer = {};

  /// The one result of all totals in `totals`, if range analysis proves one. For a cost, that may
  /// be `forbidden`, but never invalidCost.
  std::optional<int64_t> resultOver(const analysis::Range &totals, double ub) const;
};

struct ChainOutcome {
  /// If not empty, nothing was added, and this is a Resistance's reason.
  StringRef obstacle = {};
  std::string remark = {};
  /// The result in terms of added variables; of a cost, the part that is not yet stated.
  ir::NodeId value = ir::noNode;
  /// Or else a variable for the total, whose outer function is left to the caller.
  ir::NodeId total = ir::noNode;
};

/// Adds `chain` to the sketch in the form that suits the solver. `meaning` is the chain's result.
ChainOutcome stateChain(Sketch &sketch, Chain chain, ir::NodeId meaning);

/// As small tables through variables for the partial results, if they have at most `maxCells`.
ChainOutcome stateAsDiagram(Sketch &sketch, Chain chain, ir::NodeId meaning, double maxCells);

/// Consecutive totals with one result.
struct Band {
  int64_t least;
  int64_t greatest;
  int64_t result;
};

/// As `knapsack` constraints. `bands` cover all totals of the integer sum; without any, the total
/// gets a variable.
ChainOutcome stateAsKnapsacks(Sketch &sketch, const Chain &chain, ArrayRef<Band> bands);

} // namespace cpc::passes
