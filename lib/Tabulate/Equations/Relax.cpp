#include "Equations/Relax.h"

#include <numeric>

namespace cpc::tabulate {
namespace {

using analysis::Term;
using ir::NodeId;
using ir::Op;

/// A real expression as it would be without rounding.
struct Expansion {
  SmallVector<Term> terms;
  double constant = 0;
  /// Bounds on all terms together, and on the constants.
  double magnitude = 0;
  double constantMagnitude = 0;
  size_t operations = 0;
  /// A multiple of the whole numbers that it divides by, if they are small.
  int64_t denominator = 1;
};

std::optional<Expansion> expand(const analysis::Simplifier &dag, ArrayRef<Term> parts) {
  constexpr size_t maxOperations = 512;
  constexpr double maxWeight = 1e15;
  constexpr int64_t maxDenominator = 1 << 20;
  Expansion sum;
  for (SmallVector<Term> pending(parts); !pending.empty(); ++sum.operations) {
    const auto [id, weight] = pending.pop_back_val();
    const ir::Node &node = dag[id];
    const auto [a, b, unused] = node.operands;
    const double magnitude = std::abs(weight) * dag.range(id).magnitude();
    // Within these, nothing overflows, and what underflows is too small to count.
    if (sum.operations > maxOperations || !std::isfinite(magnitude) ||
        !(std::abs(weight) < maxWeight && std::abs(weight) > 1 / maxWeight))
      return std::nullopt;
    const bool isReal = !dag.isInteger(id);
    if (node.isConstant()) {
      sum.constant += weight * node.value;
      sum.constantMagnitude += magnitude;
    } else if (isReal && (node.op == Op::Add || node.op == Op::Sub)) {
      pending.append({{b, node.op == Op::Add ? weight : -weight}, {a, weight}});
    } else if (isReal && node.op == Op::Neg) {
      pending.push_back({a, -weight});
    } else if (isReal && (node.op == Op::Mul || node.op == Op::Div) && dag[b].isConstant()) {
      pending.push_back({a, ir::compute(node.op, weight, dag[b].value, 0.0)});
      if (node.op == Op::Div && dag.isInteger(b) && !dag[b].is(0) &&
          std::abs(dag[b].value) < maxDenominator && sum.denominator < maxDenominator)
        sum.denominator = std::lcm(sum.denominator, static_cast<int64_t>(dag[b].value));
    } else {
      sum.terms.push_back({id, weight});
      sum.magnitude += magnitude;
    }
  }
  return sum;
}

/// How far a scaled term can be from the same with a whole weight.
double errorOfWholeWeight(const analysis::Simplifier &dag, Term term, double scale) {
  const double weight = term.weight * scale;
  return dag.isInteger(term.node)
             ? std::abs(weight - std::round(weight)) * dag.range(term.node).magnitude()
             : ir::infinity;
}

/// The least scale that makes every weight whole, or else one that keeps most digits of each term.
double chooseScale(const analysis::Simplifier &dag, const Expansion &sum) {
  constexpr double greatestSum = int64_t{1} << 44;
  constexpr double negligibleError = 1e-3;
  const double greatest = std::exp2(std::floor(std::log2(greatestSum / sum.magnitude)));
  for (int decimals = 0; decimals <= 6; ++decimals) {
    const double scale = static_cast<double>(sum.denominator) * std::pow(10, decimals);
    if (scale < greatest &&
        llvm::all_of(
            sum.terms,
            [&](Term term) { return errorOfWholeWeight(dag, term, scale) < negligibleError; }))
      return scale;
  }
  return greatest;
}

/// `factor` times node `id`, cut to an integer. Where the node is NaN, it is any integer.
NodeId wholePart(analysis::Simplifier &dag, NodeId id, double factor) {
  const analysis::Range range = dag.range(id);
  // `max(NaN, c)` is c only with the constant second, so no NaN gets through.
  const NodeId number = range.mayBeNaN ? dag.make(Op::Max, id, dag.constant(range.lo)) : id;
  const NodeId whole = dag.make(Op::Int, dag.make(Op::Mul, number, dag.constant(factor)));
  if (!dag.isInteger(whole))
    dag.narrow(whole, std::trunc(range.lo * factor), std::trunc(range.hi * factor));
  return whole;
}

} // namespace

std::optional<Band> relax(analysis::Simplifier &dag, const Band &band) {
  constexpr double leastMagnitude = 1e-100;
  const std::optional<Expansion> sum = expand(dag, band.terms);
  if (!sum || sum->magnitude < leastMagnitude ||
      !std::isfinite(sum->magnitude + sum->constantMagnitude))
    return std::nullopt;
  const double scale = chooseScale(dag, *sum);

  // Each operation rounds twice, in the formula and in the weights, and so do the few here. No
  // partial result exceeds the magnitudes.
  constexpr double perOperation = 4 * std::numeric_limits<double>::epsilon();
  const double rounding = static_cast<double>(sum->operations + 4) * perOperation * scale;
  double error = rounding * (sum->magnitude + sum->constantMagnitude);
  Band relaxed;
  for (const Term &term : sum->terms) {
    const double own = errorOfWholeWeight(dag, term, scale);
    error += std::min(own, 1.0);
    if (own < 1)
      relaxed.terms.push_back({term.node, std::round(term.weight * scale)});
    else
      relaxed.terms.push_back({wholePart(dag, term.node, std::abs(term.weight) * scale),
                               std::copysign(1.0, term.weight)});
  }
  const auto loosened = [&](double bound, double direction) {
    return std::isinf(bound) ? bound
                             : ((bound - sum->constant) * scale) +
                                   (direction * (error + (rounding * std::abs(bound))));
  };
  relaxed.least = std::ceil(loosened(band.least, -1));
  relaxed.greatest = std::floor(loosened(band.greatest, 1));
  const auto isExact = [](double bound, double original) {
    return std::abs(bound) < ir::maxExact / 4 || std::isinf(original);
  };
  if (!isExact(relaxed.least, band.least) || !isExact(relaxed.greatest, band.greatest))
    return std::nullopt;
  return relaxed;
}

} // namespace cpc::tabulate
