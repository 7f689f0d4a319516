#include "Reformulate/Decompose/Decomposer.h"

#include "cpc/Support/Text.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/SaveAndRestore.h>

namespace cpc::passes {

using ir::NodeId;
using ir::Op;
using target::Solver;

/// Each level of recursion takes about a kilobyte of stack.
static constexpr unsigned maxDepth = 1500;

Decomposer::Decomposer(const ir::Formula &formula, ir::Module &module, const Context &context,
                       Options options)
    : formula(formula), context(context), mayAddVariables(options.mayAddVariables),
      hasOwnDomains(options.hasOwnDomains), leastGap(options.leastGap),
      sketch(formula, module, context.solver), dag(sketch.dag) {}

void Decomposer::note(const Twine &step) {
  constexpr size_t maxSteps = 4;
  if (context.wantsRemarks && steps.size() < maxSteps && !llvm::is_contained(steps, step.str()))
    steps.push_back(step.str());
}

Reformulation Decomposer::run() {
  const Sketch::Mark start = sketch.mark();
  try {
    charge(sketch.root);
  } catch (const Resistance &resistance) {
    if (!mayAddVariables || isHarmless(sketch.root))
      return {};
    return {{},
            {},
            ("left whole, because " + sketch.describe(resistance.node) + " " + resistance.reason)
                .str()};
  }
  keepSiblingsWithStubbornParts();

  const ArrayRef<Part> parts = sketch.partsSince(start);
  const auto isWhole = [&](const Part &part) {
    return std::holds_alternative<ir::Formula>(part.body) &&
           llvm::count_if(part.scope, [&](uint32_t param) { return param < start.params; }) ==
               static_cast<ptrdiff_t>(start.params);
  };
  // A part on all the variables is no gain, unless a later pass takes it on.
  if (llvm::any_of(parts, isWhole) &&
      (parts.size() == 1 || mayAddVariables || isHarmless(sketch.root)))
    return {{}, {}, parts.size() == 1 ? llvm::join(steps, "; ") : ""};
  if (isBetterWhole(parts))
    return {{}, {}, "left whole, because its table is small, and solves faster than its parts"};
  if (parts.empty())
    sketch.add({ir::Table::constant({}, 0), {}});

  Reformulation result = sketch.finish();
  size_t widest = 0;
  for (const Part &part : result.parts)
    widest = std::max(widest, part.scope.size());
  result.remark =
      (result.added.empty() ? "split" : "cut") +
      (" into " + plural(result.parts.size(), "function")) + " of at most " +
      plural(widest, "variable") +
      (result.added.empty() ? "" : ", adding " + plural(result.added.size(), "variable")) +
      (steps.empty() ? "" : ": ") + llvm::join(steps, "; ");
  return result;
}

void Decomposer::charge(NodeId value) {
  const llvm::SaveAndRestore deeper(depth, depth + 1);
  while (const auto guarded = matchHard(value)) {
    require(guarded->first);
    value = guarded->second;
  }
  if (depth < maxDepth && splitSum(value))
    return;
  if (sketch.isSmall(value)) {
    addCheckedCost(value);
    return;
  }
  if (const std::vector<Case> cases = depth < maxDepth ? casesOf(value) : std::vector<Case>();
      !cases.empty()) {
    for (const auto &[when, then] : cases)
      charge(dag.make(Op::Select, when, then, dag.constant(0)));
    return;
  }
  cutOrKeep(value, [&] { addCheckedCost(shrink(value, Use())); });
}

void Decomposer::require(NodeId condition) {
  const llvm::SaveAndRestore deeper(depth, depth + 1);
  if (depth > maxDepth)
    throw Resistance{condition, "is nested too deeply; give its parts variables of their own"};
  if (sketch.nodesCut > 4 * context.limits.formulaSize)
    throw Resistance{sketch.root, "would be repeated in too many parts; give what they share a "
                                  "variable of its own"};
  // The parts of a definition may be dropped later.
  if (definitions == 0 && !required.insert(condition))
    return;
  if (const Nodes parts = conjunctsOf(condition); parts.size() != 1 || parts.front() != condition) {
    for (const NodeId part : parts)
      require(part);
    return;
  }
  const size_t before = sketch.mark().parts;
  if (dag[condition].calls(ir::Condition::AllDiff) && mayAddVariables)
    cutOrKeep(sketch.hard(condition), [&] { requireAllDiff(condition); });
  else if (sketch.isSmall(condition))
    sketch.addHard(condition);
  else
    cutOrKeep(sketch.hard(condition), [&] {
      if (!requireSomeRow(condition))
        sketch.addCost(shrink(sketch.hard(condition), Use()));
    });
  if (definitions == 0 && sketch.mark().parts == before + 1)
    conditions.emplace_back(condition, before);
}

/// A part over new variables may have tuples that no assignment reaches. If one of them gave no
/// cost, the error would be false, and if a real one did, the error would name the wrong variables.
void Decomposer::addCheckedCost(NodeId value) {
  const NodeId cost = dag.make(Op::ToCost, value, dag.constant(sketch.ub), dag.constant(1));
  if (value != sketch.root && dag.range(cost).lo == ir::invalidCost) {
    const auto costs = sketch.valuesOf(cost);
    if (!costs || llvm::is_contained(*costs, ir::invalidCost))
      throw Resistance{value, "may not be an integer; round it with int(), or scale it"};
  }
  sketch.addCost(value);
}

/// A function of one sum has parts that read each variable once. Other logic on a few bits, such as
/// the rule of the Game of Life, falls into sums over the same variables that know nothing of each
/// other, and then the one table is faster.
bool Decomposer::isBetterWhole(ArrayRef<Part> parts) const {
  const size_t arity = formula.params.size();
  if (arity <= 3 || ir::spaceOf(ir::sizesOf(formula.params)) > Solver::shortRuleTuples)
    return false;
  size_t readings = 0;
  bool isPlain = true;
  for (const Part &part : parts) {
    const size_t own = llvm::count_if(part.scope, [&](uint32_t param) { return param < arity; });
    readings += own;
    isPlain &=
        own == part.scope.size() && (own <= 3 || !std::holds_alternative<ir::Formula>(part.body));
  }
  return !isPlain && 2 * readings > 3 * arity;
}

bool Decomposer::isHarmless(NodeId value) {
  if (sketch.isSmall(value))
    return true;
  // Cutting out a long formula just to count its variables would take quadratic time.
  const Support support = sketch.supportOf(value);
  if (support.isMany() && value != sketch.root)
    return false;
  const double space =
      support.isMany() ? ir::spaceOf(ir::sizesOf(formula.params)) : sketch.cellsOf(support);
  if (space <= Solver::harmlessTuples)
    return true;
  const bool isRefused = llvm::any_of(support.list(), [&](uint32_t param) {
    return sketch.domainOf(param).size() > Solver::maxTupleValues;
  });
  const auto costs = support.count > 3 && !isRefused ? sketch.valuesOf(value) : std::nullopt;
  if (!costs)
    return false;
  const auto rows = static_cast<double>(costs->size() - llvm::count(*costs, 0));
  return rows <= Solver::harmlessTuples && 16 * rows <= space;
}

void Decomposer::cutOrKeep(NodeId value, function_ref<void()> cut) {
  const auto keep = [&] { addCheckedCost(value); };
  const bool isAllDiff =
      dag[value].op == Op::Select && dag[dag[value].operands[0]].calls(ir::Condition::AllDiff);
  if (!mayAddVariables || (!isAllDiff && isHarmless(value))) {
    keep();
    return;
  }
  const Sketch::Mark mark = sketch.mark();
  const size_t stepCount = steps.size();
  const size_t requiredCount = required.size();
  const auto rewind = [&] {
    while (required.size() > requiredCount)
      required.pop_back();
    sketch.rewind(mark);
    steps.resize(stepCount);
    llvm::erase_if(conditions, [&](const auto &entry) { return entry.second >= mark.parts; });
    std::erase_if(variables, [&](const auto &entry) {
      return dag[entry.second].isConstant() || dag[entry.second].param() >= mark.params;
    });
  };
  const Support support = sketch.supportOf(value);
  const double wholeCells = support.count <= 3 ? sketch.cellsOf(support) : ir::infinity;
  try {
    if (dag.zeroSignMatters())
      throw Resistance{value, "may depend on the sign of a zero; guard its divisors"};
    cut();
    if (isAllDiff || sketch.cellsSince(mark) < wholeCells)
      return;
    rewind();
  } catch (const Resistance &resistance) {
    rewind();
    if (wholeCells > Solver::maxCells) {
      if (definitions > 0 || value == sketch.root)
        throw;
      note("a part is left whole, because " + sketch.describe(resistance.node) + " " +
           resistance.reason);
    }
  }
  keep();
}

/// Cut away from its siblings, a large condition may have more tuples than the whole. Saying a hard
/// condition twice changes nothing, so it takes along those on its own variables.
void Decomposer::keepSiblingsWithStubbornParts() {
  constexpr size_t maxComparisons = 10'000'000;
  const MutableArrayRef<Part> parts = sketch.partsSince({0, 0});
  size_t comparisons = 0;
  for (const auto &[condition, index] : conditions) {
    if (!mayAddVariables || sketch.isSmall(condition) ||
        !std::holds_alternative<ir::Formula>(parts[index].body) || comparisons > maxComparisons)
      continue;
    comparisons += conditions.size();
    NodeId all = condition;
    for (const auto &[sibling, siblingIndex] : conditions)
      if (sketch.isSmall(sibling) &&
          std::ranges::includes(parts[index].scope, parts[siblingIndex].scope))
        all = dag.make(Op::And, all, sibling);
    if (all != condition)
      parts[index] = sketch.cut(sketch.hard(all));
  }
}

} // namespace cpc::passes
