#include "Reformulate/Intervals/IntervalForms.h"

#include "Reformulate/Intervals/Profile.h"
#include "Reformulate/Sketch/Sketch.h"

namespace cpc::passes {
namespace {

using ir::NodeId;
using ir::Op;

/// The variables that are added reach a few times as far, and must still fit a keyword.
constexpr double maxMagnitude = 1 << 26;

/// Adds a variable for the greatest of `terms`, each a variable plus a constant, with conditions on
/// two variables only. That it is at least each term is easy. To say that it equals one, each term
/// has a *witness*: either the maximum itself, if this is the first term to reach it, or else a
/// resting value of its own, far below. A selector ranges over the resting values and must differ
/// from every witness, so not all can rest. For a least, `sign` is -1, and all is mirrored.
NodeId addExtreme(Sketch &sketch, ArrayRef<NodeId> terms, double sign) {
  analysis::Simplifier &dag = sketch.dag;
  const auto count = static_cast<double>(terms.size());
  double floor = ir::infinity;
  double least = -ir::infinity;
  double top = -ir::infinity;
  for (const NodeId term : terms) {
    const auto [low, high] = std::minmax({sign * dag.range(term).lo, sign * dag.range(term).hi});
    floor = std::min(floor, low);
    least = std::max(least, low);
    top = std::max(top, high);
  }
  const auto addRange = [&](double low, double high, StringRef stem) {
    return sketch.addVariable(
        {static_cast<int64_t>(sign > 0 ? low : -high), static_cast<uint32_t>(high - low) + 1},
        stem);
  };
  const auto atLeast = [&](NodeId a, NodeId b, double by) {
    const NodeId shifted = dag.make(Op::Add, b, dag.constant(sign * by));
    return sign > 0 ? dag.make(Op::Le, shifted, a) : dag.make(Op::Le, a, shifted);
  };
  const NodeId extreme = addRange(least, top, sign > 0 ? "max" : "min");
  const double far = top - floor + 1;
  const double firstRest = floor - far - count;
  const NodeId selector = addRange(firstRest, firstRest + count - 1, "which");
  for (const auto [index, term] : llvm::enumerate(terms)) {
    const double rest = firstRest + static_cast<double>(index);
    const NodeId witness = addRange(rest, top, "witness");
    const auto unlessResting = [&](NodeId other, double by) {
      sketch.addHard(dag.make(Op::Or, atLeast(witness, other, by), atLeast(other, witness, far)));
    };
    sketch.addHard(atLeast(extreme, term, 0));
    sketch.addHard(dag.make(Op::Or, dag.make(Op::Eq, witness, dag.constant(sign * rest)),
                            atLeast(witness, dag.constant(0), least)));
    sketch.addHard(atLeast(term, witness, 0));
    unlessResting(extreme, 0);
    for (const NodeId earlier : terms.take_front(index))
      unlessResting(earlier, 1);
    sketch.addHard(dag.make(Op::Ne, selector, witness));
  }
  return extreme;
}

/// Adds the cost `weight * max(0, late - early)`, which is at most `weight * length`, digit by
/// digit. For a length of 4000, a variable `nearer` is up to 255 after `early`. Each 256 by which
/// `late` is after that is a step with a cost, and the rest is the same kind of ramp, but shorter.
/// If `late - early` is never negative, `nearer` is determined: it leaves only whole steps.
void addDigits(Sketch &sketch, NodeId late, NodeId early, const Ramp &ramp) {
  constexpr int64_t base = 16;
  analysis::Simplifier &dag = sketch.dag;
  const auto number = [&](int64_t value) { return dag.constant(static_cast<double>(value)); };
  const auto isAfter = [&](NodeId a, NodeId b, int64_t atLeast) {
    return dag.make(Op::Le, number(atLeast), dag.make(Op::Sub, a, b));
  };
  int64_t step = 1;
  while (step * base <= ramp.length)
    step *= base;
  NodeId nearer = early;
  if (step > 1) {
    const analysis::Range range = dag.range(early);
    nearer =
        sketch.addVariable({static_cast<int64_t>(range.lo),
                            static_cast<uint32_t>(range.hi - range.lo + static_cast<double>(step))},
                           "digit");
    sketch.addHard(dag.make(Op::And, isAfter(nearer, early, 0), isAfter(early, nearer, 1 - step)));
    addDigits(
        sketch, nearer, early,
        {.sign = 1, .point = 0, .weight = ramp.weight, .length = step - 1, .isStraight = true});
    if (ramp.isStraight)
      sketch.addHard(isAfter(late, nearer, 0));
  }
  for (int64_t reached = 0; reached < ramp.length; reached += step) {
    const NodeId passes = isAfter(late, nearer, reached + 1);
    sketch.addCost(dag.make(Op::Mul, passes, number(ramp.weight * step)));
    if (ramp.isStraight && step > 1)
      sketch.addHard(
          dag.make(Op::Or, dag.make(Op::Not, passes), isAfter(late, nearer, reached + step)));
  }
}

/// For a ramp on these parameters. False if its variables would have to be determined, and cannot.
bool addSteepRamp(Sketch &sketch, ArrayRef<uint32_t> scope, Ramp ramp, Keep keep) {
  analysis::Simplifier &dag = sketch.dag;
  NodeId x = dag.param(scope[0]);
  const NodeId y = dag.make(Op::Add, scope.size() == 2 ? dag.param(scope[1]) : dag.constant(0),
                            dag.constant(static_cast<double>(ramp.point)));
  if (std::max(dag.range(x).magnitude(), dag.range(y).magnitude()) > maxMagnitude ||
      static_cast<double>(ramp.weight) * static_cast<double>(ramp.length) >= ir::maxExact)
    return false;
  if (!ramp.isStraight && keep == Keep::Solutions) {
    if (scope.size() == 2)
      return false;
    x = addExtreme(sketch, {x, y}, static_cast<double>(ramp.sign));
    ramp.isStraight = true;
  }
  addDigits(sketch, ramp.sign > 0 ? x : y, ramp.sign > 0 ? y : x, ramp);
  return true;
}

/// Adds the root as parts on one or two variables, if it is a function of a `max` or `min` of them.
bool addFunctionOfExtreme(Sketch &sketch) {
  // A maximum has a condition for each pair of its terms, so a long one is taken in rounds.
  constexpr size_t maxTerms = 12;
  constexpr size_t maxOuterNodes = 100;
  analysis::Simplifier &dag = sketch.dag;
  const NodeId dominator = sketch.dominatorOf(sketch.root);
  const Op op = dag[dominator].op;
  if ((op != Op::Max && op != Op::Min) || !dag.isInteger(dominator) ||
      sketch.root - dominator > maxOuterNodes || dag.range(dominator).magnitude() > maxMagnitude)
    return false;
  SmallVector<NodeId> terms =
      analysis::flatten(dag.nodes(), dominator, op, [](NodeId) { return true; });
  if (llvm::any_of(terms, [&](NodeId term) {
        return sketch.supportOf(term).count > 1 || !dag.isInteger(term) ||
               dag.range(term).magnitude() > maxMagnitude;
      }))
    return false;
  while (terms.size() > 1) {
    SmallVector<NodeId> next;
    for (ArrayRef rest(terms); !rest.empty();
         rest = rest.drop_front(std::min(maxTerms, rest.size())))
      next.push_back(rest.size() == 1
                         ? rest.front()
                         : addExtreme(sketch, rest.take_front(maxTerms), op == Op::Max ? 1 : -1));
    terms = std::move(next);
  }
  sketch.addCost(sketch.substitute(sketch.root, dominator, terms.front()));
  return true;
}

} // namespace

/// The keywords on one variable get an added variable of the one value 0.
std::optional<Reformulation> planForIntervals(const ir::Formula &formula, ir::Module &module,
                                              const Context &context) {
  constexpr size_t maxParts = 5000;
  Sketch sketch(formula, module, context.solver);
  if (asKeywords(formula, module.ub))
    sketch.add(
        {formula, llvm::to_vector<4>(llvm::seq(static_cast<uint32_t>(formula.params.size())))});
  else if (!addFunctionOfExtreme(sketch))
    return std::nullopt;

  // A steep ramp adds parts, which this loop then comes to.
  std::vector<Keywords> byPart;
  while (byPart.size() < sketch.mark().parts) {
    const Part &part = sketch.partsSince({0, 0})[byPart.size()];
    const Positions scope = part.scope;
    auto keywords =
        scope.empty() ? Keywords() : asKeywords(std::get<ir::Formula>(part.body), module.ub);
    const size_t before = sketch.mark().parts;
    if (!keywords || !llvm::all_of(keywords->steepRamps, [&](const Ramp &ramp) {
          return addSteepRamp(sketch, scope, ramp, context.keep) &&
                 sketch.mark().parts < before + maxParts;
        }))
      return std::nullopt;
    byPart.push_back(std::move(*keywords));
  }

  Reformulation pairs = sketch.finish();
  Reformulation plan{{},
                     std::move(pairs.added),
                     "became arithmetic keywords on interval variables, "
                     "since tables on such wide ranges would be slow"};
  std::optional<uint32_t> origin;
  for (auto [part, keywords] : llvm::zip_equal(pairs.parts, byPart)) {
    if (part.scope.empty()) {
      plan.parts.push_back(std::move(part));
      continue;
    }
    if (part.scope.size() == 1 && !origin && !keywords.globals.empty()) {
      origin = formula.params.size() + plan.added.size();
      plan.added.push_back({module.domains.intern(ir::Domain(0, 1)), "zero"});
    }
    for (ir::Global &global : keywords.globals)
      plan.parts.push_back(
          {std::move(global), {part.scope[0], part.scope.size() == 2 ? part.scope[1] : *origin}});
    if (keywords.constant != 0 || plan.parts.empty())
      plan.parts.push_back({ir::Table::constant({}, keywords.constant), {}});
  }
  return plan;
}

} // namespace cpc::passes
