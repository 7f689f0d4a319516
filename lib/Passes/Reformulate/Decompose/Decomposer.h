// Takes a formula apart into functions that the solver handles well.
//
// First come rewrites that need no variable (Split.cpp, Cases.cpp): a sum is a cost for each term,
// `max(a, b) <= z` is a conjunction, and `x[i] == 7` is a condition for each i. What is still large
// is cut (Cuts.cpp): a subexpression with few values becomes a variable, and "the variable equals
// it" is a new condition, which is taken apart in turn. A long sum or product is not cut term by
// term, but becomes a decision diagram or knapsack constraints (Chain.h).
//
//   hard(implies(b, x1 + ... + x12 >= 30))
//     the sum's comparison has two values, so it becomes a variable c
//     a table on (b, c) says implies(b, c)
//     a diagram on x1 ... x12 ends in c
//
// Where only the optimum is to be kept, a variable need not equal its node. Here the cost never
// rises with c, so "c implies the comparison" is enough. That is the variable's *side*: the slope
// of the cost in the node. Rising lets it be an upper bound, Falling a lower one, and Mixed means
// that it must be equal.
#pragma once

#include "Reformulate/Chains/Chain.h"

#include <llvm/ADT/SetVector.h>

#include <map>

namespace cpc::passes {

class Decomposer {
public:
  struct Options {
    bool mayAddVariables;
    /// Every function that applies the formula has the domains of its parameters.
    bool hasOwnDomains;
    /// By how much the rest of the model puts one parameter after another, at least.
    function_ref<double(uint32_t earlier, uint32_t later)> leastGap;
  };

  Decomposer(const ir::Formula &formula, ir::Module &module, const Context &context,
             Options options);

  /// No parts, if the formula is best left whole.
  Reformulation run();

private:
  using NodeId = ir::NodeId;
  using Nodes = SmallVector<NodeId>;
  using Slope = analysis::Slope;

  /// Where a choice stands in a formula, and when each of its branches is taken.
  struct Case {
    NodeId when;
    /// The formula, with the branch in place of the choice.
    NodeId then;
  };

  // Decomposer.cpp.
  /// Each states its node in full, or throws Resistance.
  void charge(NodeId value);
  void require(NodeId condition);
  /// Runs `cut`. If that fails, or the solver would pay more for it, `value` becomes one table.
  void cutOrKeep(NodeId value, function_ref<void()> cut);
  void addCheckedCost(NodeId value);
  bool isBetterWhole(ArrayRef<Part> parts) const;
  bool isHarmless(NodeId value);
  void keepSiblingsWithStubbornParts();
  void note(const Twine &step);

  // Split.cpp.
  std::optional<std::pair<NodeId, NodeId>> matchHard(NodeId id);
  /// Conditions that all hold exactly when `condition` does; just itself if there are no others.
  Nodes conjunctsOf(NodeId condition);
  Nodes splitExtreme(NodeId comparison);
  Nodes splitZeroSum(NodeId comparison);
  Nodes splitDisjunction(NodeId condition);
  std::optional<analysis::LinearForm> expandedForm(NodeId sum);
  bool splitSum(NodeId value);

  // Cases.cpp.
  std::vector<Case> casesOf(NodeId root);
  /// The same choice, by a variable that stands for its index, if that reads many.
  NodeId nameIndex(NodeId choice);
  /// An equal choice with fewer branches, or the same one if it is short.
  NodeId shortenChoice(NodeId choice);

  // Cuts.cpp.
  /// What a node is wanted for: as a cost, or as the value of a variable with this side.
  struct Use {
    Chain::Goal goal = Chain::Goal::Cost;
    Slope side = Slope::Mixed;
  };
  /// The side that is enough for a variable that stands for `inner` in `root`.
  Slope sideFor(NodeId root, NodeId inner, Use use) const;
  /// A parameter, or a constant, that can equal the integer `node`. For a Rising side it may also
  /// be greater, and for a Falling one, less. If it is a new one, it gets `domain`, which must have
  /// the values that `domainFor` gives.
  NodeId variableFor(NodeId node, Slope side, const ir::Domain *domain = nullptr);
  NodeId defineVariable(NodeId node, Slope side, const ir::Domain *domain);
  NodeId defineExtreme(NodeId node, Slope side);
  ir::Domain domainFor(NodeId node);
  void dropUnreachable(const Support &support, std::vector<double> &values);
  /// `root` with variables for its largest subexpressions, so that it fits. Of a cost, some or
  /// all may be stated at once, and the rest is returned.
  NodeId shrink(NodeId root, Use use);
  NodeId shrinkOperands(NodeId root, NodeId dominator, Use use);
  /// Whether one table can hold it; for a Value, together with its variable.
  bool fits(NodeId node, Chain::Goal goal);

  // FindChain.cpp.
  /// A dominator seen as a chain: its terms, and how its value follows from their total.
  struct ChainShape {
    Chain chain;
    Nodes terms;
    /// Applied to the total and `operand`, if there is one.
    std::optional<ir::Op> last = std::nullopt;
    NodeId operand = 0;
  };
  std::optional<ChainShape> chainAt(NodeId dominator);
  NodeId shrinkChain(NodeId root, NodeId dominator, ChainShape shape, Use use);
  Nodes linkTerms(ArrayRef<NodeId> terms, ir::Op op, Slope side);

  // ListedTuples.cpp.
  /// False unless the condition lists the tuples that some expressions may take.
  bool requireSomeRow(NodeId condition);

  // AllDiff.cpp.
  void requireAllDiff(NodeId node);
  std::optional<ir::Domain> commonDomainOf(ArrayRef<NodeId> members);

  const ir::Formula &formula;
  const Context &context;
  bool mayAddVariables;
  bool hasOwnDomains;
  function_ref<double(uint32_t, uint32_t)> leastGap;
  Sketch sketch;
  analysis::Simplifier &dag;
  std::map<std::pair<NodeId, Slope>, NodeId> variables;
  /// The conditions that are stated for good. Shared nodes lead to one by many ways.
  llvm::SetVector<NodeId> required;
  /// How many definitions of variables are open. Inside one, no large part may be kept.
  unsigned definitions = 0;
  unsigned depth = 0;
  std::vector<std::string> steps;
  /// The conditions that have been added as they are, with the numbers of their parts.
  std::vector<std::pair<NodeId, size_t>> conditions;
};

} // namespace cpc::passes
