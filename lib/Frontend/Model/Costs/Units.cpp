#include "Model/Costs/Units.h"

#include "Model/Costs/Terms.h"
#include "cpc/Analysis/Priorities.h"
#include "cpc/Support/Parallel.h"

#include <numeric>

namespace cpc::frontend {
namespace {

using ir::NodeId;
using ir::Op;

/// Of a term from Arithmetic::quotientCost; else 1. With decimals, no other cost ends in a
/// division.
int64_t divisorOf(const ir::Formula &term) {
  const ir::Node &root = term.nodes.back();
  const ir::Node &divisor = term.nodes[root.operands[1]];
  return root.op == Op::Div && divisor.isConstant() && ir::asExactInteger(divisor.value) > 0
             ? static_cast<int64_t>(divisor.value)
             : 1;
}

template <class Visit> void forEachFormula(MutableArrayRef<Parts> passages, Visit visit) {
  for (Parts &parts : passages)
    for (Expansion &part : parts)
      llvm::for_each(part.formulas, visit);
}

/// The least that makes every quotient an integer, unless costs would then grow too large.
int64_t chooseDivisor(MutableArrayRef<Parts> passages, const ir::Module &module) {
  constexpr int64_t maxDivisor = 1'000'000;
  int64_t divisor = 1;
  forEachFormula(passages, [&](const ir::Formula &formula) {
    divisor = std::min(maxDivisor, std::lcm(divisor, std::min(maxDivisor, divisorOf(formula))));
  });
  if (divisor == 1)
    return 1;
  double greatest = static_cast<double>(module.ub.value_or(1));
  const auto measure = [&](const ir::Formula &formula) {
    if (const double size = analysis::FormulaRanges(formula)[formula.root()].magnitude();
        size < ir::infinity)
      greatest = std::max(greatest, size);
  };
  forEachFormula(passages, measure);
  for (const Parts &parts : passages) {
    for (const Expansion &part : parts) {
      for (const ir::Table &table : part.tables)
        greatest = std::max(greatest, static_cast<double>(table.maxCost()));
      if (!llvm::all_of(part.globals, analysis::canScale))
        return 1;
    }
  }
  return static_cast<int64_t>(
      std::clamp(ir::maxExact / 4 / greatest, 1.0, static_cast<double>(divisor)));
}

void scale(ir::Formula &formula, int64_t divisor) {
  const int64_t own = divisorOf(formula);
  formula.offset = -ir::multiplyCost(-formula.offset, divisor);
  // A hard line keeps the shape by which passes know it.
  if (own == 1 && (divisor == 1 || ir::hardConditionOf(formula)))
    return;
  replaceRoot(formula, [&](ir::Builder &builder) {
    const auto apply = [&](Op op, NodeId node, double by) {
      return builder.make(op, node, builder.constant(by));
    };
    const NodeId dividend = own == 1 ? formula.root() : formula.nodes.back().operands[0];
    if (const int64_t times = divisor / own; divisor % own == 0)
      return apply(Op::Mul, dividend, static_cast<double>(times));
    const NodeId finer = apply(Op::Mul, dividend, static_cast<double>(divisor));
    const auto unit = static_cast<double>(own);
    const auto rounded = [&](double nudge) {
      return builder.make(Op::Int, apply(Op::Div, apply(Op::Add, finer, nudge), unit));
    };
    const NodeId isNegative = apply(Op::Lt, finer, 0);
    const NodeId downwards = rounded(-unit / 2);
    return builder.make(Op::Select, isNegative, downwards, rounded(unit / 2));
  });
}

/// If `formula` ends in the rounding that Arithmetic::cost adds: what is rounded, plus a half.
std::optional<NodeId> roundedIn(const ir::Formula &formula) {
  const ArrayRef<ir::Node> nodes = formula.nodes;
  const ir::Node &last =
      nodes.back().op == Op::Select ? nodes[nodes.back().operands[2]] : nodes.back();
  if (last.op != Op::Int)
    return std::nullopt;
  const ir::Node &inner = nodes[last.operands[0]];
  const ir::Node &sum = inner.op == Op::Div ? nodes[inner.operands[0]] : inner;
  const double half =
      inner.op == Op::Div ? nodes[inner.operands[1]].value / 2 : Arithmetic::generousHalf;
  return sum.op == Op::Add && nodes[sum.operands[1]].is(half) ? std::optional(last.operands[0])
                                                              : std::nullopt;
}

/// The most by which rounding moves `formula`, where that is quick to find.
double roundingErrorOf(const ir::Formula &formula, NodeId nudged) {
  constexpr double maxOperations = 1e4;
  const ir::Sizes sizes = ir::sizesOf(formula.params);
  if (ir::spaceOf(sizes) * static_cast<double>(formula.nodes.size()) > maxOperations)
    return 0.5;
  ir::Evaluator evaluate(formula);
  ir::Tuple tuple(sizes.size());
  double worst = 0;
  do {
    evaluate(tuple);
    const double exact = evaluate.valueOf(nudged) - 0.5;
    worst = std::max(worst, std::abs(exact - std::round(exact)));
  } while (ir::nextTuple(tuple, sizes));
  return worst;
}

/// Each function is rounded by itself, and many small errors can outweigh what the functions say.
void hintAtRounding(const Parts &parts, const ir::Objective &objective, Diagnostics &diagnostics) {
  constexpr double harmlessShare = 0.02;
  constexpr double harmlessUnits = 2;
  std::vector<std::pair<const ir::Formula *, double>> used;
  for (const Expansion &part : parts) {
    const size_t first = used.size();
    for (const ir::Formula &formula : part.formulas)
      used.emplace_back(&formula, 0);
    for (const ir::Function &function : part.functions)
      if (function.kind == ir::BodyKind::Formula)
        ++used[first + function.body].second;
  }
  std::vector<std::tuple<const ir::Formula *, NodeId, double>> rounded;
  double count = 0;
  for (const auto &[formula, uses] : used) {
    if (const auto nudged = roundedIn(*formula)) {
      rounded.emplace_back(formula, *nudged, uses);
      count += uses;
    }
  }
  double span = 0;
  for (const auto &[formula, uses] : count / 2 < harmlessUnits ? std::nullopt : ArrayRef(used)) {
    const analysis::Range range =
        analysis::FormulaRanges(*formula)[roundedIn(*formula).value_or(formula->root())];
    span += uses * (range.hi - range.lo);
  }
  const double harmless = std::max(harmlessUnits, harmlessShare * span);
  double error = 0;
  for (const auto &[formula, nudged, uses] :
       count / 2 < harmless ? std::nullopt : ArrayRef(rounded))
    error += uses * roundingErrorOf(*formula, nudged);
  if (!(error >= harmless))
    return;
  const auto units = static_cast<ir::Cost>(std::ceil(error - 1e-6));
  ir::Objective own{ir::Sense::Minimize, objective.decimals, 0, objective.divisor};
  const std::string now = own.format(units);
  own.decimals = std::min(ir::Objective::maxDecimals,
                          *own.decimals + static_cast<unsigned>(std::ceil(std::log10(count))));
  diagnostics.hint(parts.front().statement,
                   "each of these " + formatCount(count) +
                       " costs is rounded by itself, which can move their total by " + now +
                       "; with decimals=" + Twine(*own.decimals) + ", it would be at most " +
                       own.format(static_cast<ir::Cost>(std::ceil(count / 2))));
}

} // namespace

void settleUnits(MutableArrayRef<Parts> passages, ir::Module &module, unsigned threads,
                 Diagnostics &diagnostics) {
  if (module.objective.decimals) {
    const int64_t divisor = module.objective.divisor = chooseDivisor(passages, module);
    forEachFormula(passages, [&](ir::Formula &formula) { scale(formula, divisor); });
    for (Parts &parts : passages) {
      for (Expansion &part : divisor == 1 ? std::nullopt : MutableArrayRef(parts)) {
        for (ir::Table &table : part.tables)
          analysis::scaleCosts(table, divisor);
        for (ir::Global &global : part.globals)
          analysis::scaleCosts(global, divisor);
      }
      if (!parts.front().statement.empty())
        hintAtRounding(parts, module.objective, diagnostics);
    }
  }
  const auto shiftTerms = [](Expansion &part) {
    for (auto [formula, group] : llvm::zip_equal(part.formulas, part.groups))
      if (group != indexConditions)
        shiftTerm(formula, group == readersOfDefined, part.statement);
  };
  for (Parts &parts : passages)
    if (parts.front().sense)
      attempt(diagnostics, [&] {
        parallelFor(threads, parts.size(),
                    [&](size_t number, unsigned) { shiftTerms(parts[number]); });
      });
}

} // namespace cpc::frontend
