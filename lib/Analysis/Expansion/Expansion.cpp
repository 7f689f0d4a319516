#include "Expansion/Writer.h"

#include "cpc/Analysis/Linear.h"
#include "cpc/IR/Hard.h"

namespace cpc::analysis {

using ir::Condition;
using ir::NodeId;
using ir::Op;

bool isExpandedBy(Stage stage, const ir::Node &node) {
  if (!node.call)
    return false;
  return stage == Stage::Walks ? isRound(node.call->condition)
                               : (stage == Stage::Pairs) == node.calls(Condition::AllDiff);
}

double sizeOfParts(const Simplifier &dag, ArrayRef<const ir::Domain *> params, NodeId id) {
  const ir::Call &call = *dag[id].call;
  const auto sizeOf = [&](size_t argument) {
    return static_cast<double>(call.arguments[argument].size);
  };
  // Two items that are both constant need no part.
  const auto open = static_cast<double>(
      llvm::count_if(call.inputs, [&](NodeId input) { return !dag[input].isConstant(); }));
  const double orderedPairs = sizeOf(0) * std::min(sizeOf(0), 2 * open);
  switch (call.condition) {
  case Condition::AllDiffExcept:
  case Condition::Routes:
    if (const auto values = valuesToCount(dag, params, call.nodesOf(0)))
      return 2 * sizeOf(0) * static_cast<double>(values->size());
    return 2 * orderedPairs;
  case Condition::Inverse: return 4 * sizeOf(2) * std::min(sizeOf(0), open);
  case Condition::NoOverlap: return 3 * orderedPairs;
  case Condition::NoOverlap2d: return 6 * orderedPairs;
  case Condition::Cumulative: return 5 * orderedPairs;
  case Condition::Table: return 2 * sizeOf(1);
  case Condition::Regular:
    return sizeOf(0) * (7 + (2 * static_cast<double>(call.nodesOf(3).size())));
  case Condition::LexLe: return 10 * sizeOf(0);
  case Condition::AllDiff:
  case Condition::Circuit:
  case Condition::Subcircuit:
  case Condition::Increasing: break;
  }
  return 2 * sizeOf(0);
}

/// Conditions that all hold exactly where the call `id` does.
static void forEachPart(Simplifier &dag, ArrayRef<const ir::Domain *> params, NodeId id,
                        TakePart take) {
  Writer writer(dag, params, id, take);
  switch (writer.call.condition) {
  case Condition::AllDiff: take([&] { return id; }); break;
  case Condition::AllDiffExcept: allDifferBut(writer, writer.list(0), writer.number(1)); break;
  case Condition::Inverse: expandInverse(writer); break;
  case Condition::Circuit:
  case Condition::Subcircuit:
  case Condition::Routes: expandRound(writer); break;
  case Condition::NoOverlap: expandNoOverlap(writer, 1); break;
  case Condition::NoOverlap2d: expandNoOverlap(writer, 2); break;
  case Condition::Cumulative: expandCumulative(writer); break;
  case Condition::Table: expandTable(writer); break;
  case Condition::Regular: expandRegular(writer); break;
  case Condition::Increasing: expandIncreasing(writer); break;
  case Condition::LexLe: expandLexLe(writer); break;
  }
}

NodeId expandCall(Stage stage, Simplifier &dag, ArrayRef<const ir::Domain *> params, NodeId id) {
  CPC_ASSERT(isExpandedBy(stage, dag[id]), "the call is for this stage");
  Writer writer(dag, params, id);
  if (stage != Stage::Parts)
    return stage == Stage::Walks ? makeWalk(writer) : ir::makePairsDiffer(dag, writer.call.inputs);
  NodeId all = dag.constant(1);
  forEachPart(dag, params, id,
              [&](function_ref<NodeId()> build) { all = dag.make(Op::And, all, build()); });
  return all;
}

static double sizeOf(Stage stage, const Simplifier &dag, ArrayRef<const ir::Domain *> params,
                     NodeId id) {
  const auto items = static_cast<double>(dag[id].inputs().size());
  if (stage != Stage::Walks)
    return stage == Stage::Parts ? sizeOfParts(dag, params, id) : items * items;
  return 2 * items * items * (dag[id].calls(Condition::Routes) ? 1 + std::log2(items) : 1);
}

/// Copies `formula` with its calls expanded, and returns its root, or noNode if that is too large.
/// Those that are `required` become 1, and each is replaced there by its copy.
static NodeId copyExpanded(Stage stage, const ir::Formula &formula, uint64_t maxNodes,
                           Simplifier &dag, MutableArrayRef<NodeId> required) {
  std::vector<NodeId> newIds;
  double size = 0;
  for (const auto &[old, node] : llvm::enumerate(formula.nodes)) {
    NodeId id = dag.copy(node, newIds);
    if (!required.empty() && required.front() == old) {
      required.front() = std::exchange(id, dag.constant(1));
      required = required.drop_front();
    } else if (isExpandedBy(stage, node)) {
      size += sizeOf(stage, dag, formula.params, id);
      if (size > static_cast<double>(maxNodes))
        return ir::noNode;
      id = expandCall(stage, dag, formula.params, id);
    }
    newIds.push_back(id);
  }
  return newIds.back();
}

bool expandCalls(Stage stage, ir::Formula &formula, uint64_t maxNodes) {
  if (llvm::none_of(formula.nodes, [&](const ir::Node &node) { return isExpandedBy(stage, node); }))
    return true;
  Simplifier dag(formula);
  const NodeId root = copyExpanded(stage, formula, maxNodes, dag, {});
  if (root != ir::noNode)
    ir::Extractor().extract(dag.nodes(), root, formula.nodes);
  return root != ir::noNode;
}

SmallVector<NodeId, 1> requiredCallsOf(const ir::Formula &formula) {
  const auto condition = ir::hardConditionOf(formula);
  if (!condition)
    return {};
  SmallVector<NodeId, 1> calls{*condition};
  if (formula.nodes[*condition].op == Op::And)
    calls = flatten(formula.nodes, *condition, Op::And, [](NodeId) { return true; });
  llvm::erase_if(calls, [&](NodeId id) { return !isExpandedBy(Stage::Parts, formula.nodes[id]); });
  llvm::sort(calls);
  return calls;
}

bool splitAtCalls(const ir::Formula &formula, uint64_t maxNodes, TakeFormula take) {
  Simplifier dag(formula);
  SmallVector<NodeId, 1> required = requiredCallsOf(formula);
  const NodeId rest = copyExpanded(Stage::Parts, formula, maxNodes, dag, required);
  if (rest == ir::noNode)
    return false;
  ir::Extractor extractor;
  SmallVector<uint32_t> used;
  const auto takeCost = [&](NodeId cost) {
    if (dag[cost].is(0))
      return;
    ir::Formula part = extractor.extract(dag.nodes(), cost, formula.params, used);
    part.shared = formula.shared;
    part.clamped = formula.clamped;
    take(std::move(part), used);
  };
  for (const NodeId call : required) {
    forEachPart(dag, formula.params, call, [&](function_ref<NodeId()> build) {
      const size_t before = dag.nodes().size();
      takeCost(ir::makeHard(dag, build()));
      dag.truncate(before);
    });
  }
  takeCost(rest);
  return true;
}

double sizeOfSplit(const ir::Formula &formula) {
  Simplifier dag(formula);
  dag.copy(formula.nodes);
  double size = 0;
  for (const NodeId id : llvm::seq(static_cast<NodeId>(dag.nodes().size())))
    size += isExpandedBy(Stage::Parts, dag[id]) ? sizeOfParts(dag, formula.params, id) : 0;
  return size;
}

} // namespace cpc::analysis
