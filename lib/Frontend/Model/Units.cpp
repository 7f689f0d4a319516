#include "Model/Units.h"

#include "Model/Terms.h"
#include "cpc/IR/GlobalViews.h"
#include "cpc/IR/TableBuilder.h"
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
  return root.op == Op::Div ? static_cast<int64_t>(term.nodes[root.operands[1]].value) : 1;
}

template <class Visit> void forEachFormula(MutableArrayRef<Parts> statements, Visit visit) {
  for (Parts &parts : statements)
    for (Expansion &part : parts)
      llvm::for_each(part.formulas, visit);
}

/// A soft comparison costs its gap, and some costs of other keywords are not marked as such.
bool canScale(const ir::Global &global) {
  return global.kind() != ir::GlobalKind::Opaque &&
         (!global.keyword->isComparison() || ir::Comparison::of(global).delta == 0);
}

/// The least that makes every quotient an integer, unless costs would then grow too large.
int64_t chooseDivisor(MutableArrayRef<Parts> statements, const ir::Module &module) {
  constexpr int64_t maxDivisor = 1'000'000;
  int64_t divisor = 1;
  forEachFormula(statements, [&](const ir::Formula &formula) {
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
  forEachFormula(statements, measure);
  llvm::for_each(module.formulas, measure);
  for (const ir::Table &table : module.tables)
    greatest = std::max(greatest, static_cast<double>(table.maxCost()));
  for (const Parts &parts : statements)
    for (const Expansion &part : parts)
      if (!llvm::all_of(part.globals, canScale))
        return 1;
  return static_cast<int64_t>(
      std::clamp(ir::maxExact / 4 / greatest, 1.0, static_cast<double>(divisor)));
}

void scale(ir::Formula &formula, int64_t divisor) {
  const int64_t own = divisorOf(formula);
  // A hard line keeps the shape by which passes know it.
  const auto isHard = [&] {
    const ir::Node &root = formula.nodes.back();
    return root.op == Op::Select && formula.nodes[root.operands[1]].is(0) &&
           formula.nodes[root.operands[2]].is(ir::forbidden);
  };
  if (own == 1 && (divisor == 1 || isHard()))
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

void scale(ir::Table &table, int64_t divisor) {
  ir::TableBuilder scaled(ir::Sizes(table.sizes()), ir::multiplyCost(table.defaultCost(), divisor),
                          table.rowCount());
  table.forEachRow([&](ArrayRef<uint32_t> tuple, ir::Cost cost) {
    scaled.add(tuple, ir::multiplyCost(cost, divisor));
  });
  table.replaceCosts(scaled.finish());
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
  std::vector<std::tuple<const ir::Formula *, NodeId, double>> rounded;
  double count = 0;
  for (const Expansion &part : parts) {
    for (const auto &[formula, uses] : llvm::zip_equal(part.formulas, part.uses)) {
      if (const auto nudged = roundedIn(formula)) {
        rounded.emplace_back(&formula, *nudged, uses);
        count += uses;
      }
    }
  }
  double span = 0;
  for (const Expansion &part : count / 2 < harmlessUnits ? std::nullopt : ArrayRef(parts)) {
    for (const auto &[formula, uses] : llvm::zip_equal(part.formulas, part.uses)) {
      const analysis::Range range =
          analysis::FormulaRanges(formula)[roundedIn(formula).value_or(formula.root())];
      span += uses * (range.hi - range.lo);
    }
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

void settleUnits(MutableArrayRef<Parts> statements, Model &model, Diagnostics &diagnostics) {
  ir::Module &module = model.module;
  if (module.objective.decimals) {
    const int64_t divisor = module.objective.divisor = chooseDivisor(statements, module);
    forEachFormula(statements, [&](ir::Formula &formula) { scale(formula, divisor); });
    for (ir::Formula &formula : module.formulas)
      scale(formula, divisor);
    for (ir::Table &table : divisor == 1 ? std::nullopt : MutableArrayRef(module.tables))
      scale(table, divisor);
    for (Parts &parts : statements) {
      for (Expansion &part : parts)
        for (ir::Global &global : part.globals)
          for (ir::GlobalParam &param : global.params)
            param.value = param.kind == ir::ParamKind::Cost ? ir::multiplyCost(param.value, divisor)
                                                            : param.value;
      hintAtRounding(parts, module.objective, diagnostics);
    }
  }
  for (Parts &parts : statements)
    if (parts.front().sense)
      attempt(diagnostics, [&] {
        parallelFor(model.input.threads, parts.size(), [&](size_t number, unsigned) {
          shiftTerms(parts[number].formulas, parts[number].statement);
        });
      });
}

} // namespace cpc::frontend
