// toulbar2's `knapsack` forbids a weighted sum of bits that is below a capacity. `knapsackp` does
// the same with a weight for each value of any domain.
#include "Reformulate/Chains/Chain.h"

#include "cpc/IR/TableBuilder.h"

#include <numeric>

namespace cpc::passes {
namespace {

using analysis::Slope;
using ir::NodeId;

/// The greatest step that reaches all the values of `link` from its least; 0 if they are equal.
int64_t stepOf(const Link &link) {
  const double least = link.min();
  int64_t step = 0;
  for (const double value : link.values)
    step = std::gcd(step, static_cast<int64_t>(value - least));
  return step;
}

/// A sum whose links the solver can weigh.
class WeighedSum {
public:
  WeighedSum(Sketch &sketch, const Chain &chain)
      : sketch(&sketch), base(static_cast<int64_t>(chain.start)) {
    // A link that is added later weighs no more than all of these.
    double span = 0;
    for (const Link &link : chain.links)
      span += link.max() - link.min();
    weighsValues = sketch.solver.weighsValues() && span < target::Solver::maxValueWeight;
  }

  void add(const Link &link) {
    const double least = link.min();
    base += static_cast<int64_t>(least);
    if (least == link.max())
      return;
    if (link.values.size() <= (weighsValues ? target::Solver::maxTupleValues : 2)) {
      for (double &value : links.emplace_back(link).values)
        value -= least;
      return;
    }
    // Any solver can weigh bits, so the term is written in binary.
    const int64_t step = stepOf(link);
    for (int64_t place = step; static_cast<double>(place) <= link.max() - least; place *= 2) {
      const uint32_t bit = sketch->dag[sketch->addVariable({0, 2}, "bit")].param();
      IntArray costs;
      for (const double value : link.values)
        for (const int64_t digit : {0, 1})
          costs.append(static_cast<int64_t>(value - least) / place % 2 == digit ? 0
                                                                                : ir::forbidden);
      sketch->add({ir::Table::fromCosts({static_cast<uint32_t>(link.values.size()), 2},
                                        std::move(costs), 0),
                   {link.params.front(), bit}});
      links.push_back({{bit}, {0, static_cast<double>(place)}});
    }
  }

  WeighedSum plus(uint32_t bit, int64_t weight) const {
    WeighedSum longer = *this;
    longer.add({{bit}, {0, static_cast<double>(weight)}});
    return longer;
  }

  void requireAtLeast(int64_t bound) const { require(1, bound); }
  void requireAtMost(int64_t bound) const { require(-1, bound); }

private:
  void require(int64_t sign, int64_t bound) const {
    const bool areBits =
        llvm::all_of(links, [](const Link &link) { return link.values.size() == 2; });
    ir::Global global{ir::findKeyword(areBits ? "knapsack" : "knapsackp"), {{}}};
    const auto append = [&](ir::ParamKind kind, double value) {
      global.params.push_back({kind, static_cast<int64_t>(value), {}});
    };
    Positions scope;
    int64_t capacity = sign * (bound - base);
    for (const Link &link : links) {
      scope.push_back(link.params.front());
      if (areBits) {
        capacity -= sign * static_cast<int64_t>(link.values[0]);
        append(ir::ParamKind::Number,
               static_cast<double>(sign) * (link.values[1] - link.values[0]));
        continue;
      }
      append(ir::ParamKind::Number,
             static_cast<double>(link.values.size() - llvm::count(link.values, 0)));
      for (const auto [index, value] : llvm::enumerate(link.values)) {
        if (value != 0) {
          append(ir::ParamKind::Value, static_cast<double>(index));
          append(ir::ParamKind::Number, static_cast<double>(sign) * value);
        }
      }
    }
    global.params.front().value = capacity;
    sketch->add({std::move(global), std::move(scope)});
  }

  Sketch *sketch;
  /// Each link starts at 0, and this is what they leave out.
  int64_t base;
  bool weighsValues;
  std::vector<Link> links;
};

/// Gives the total a variable, for an outer function that is not just a few thresholds.
ChainOutcome equateWithVariable(Sketch &sketch, const Chain &chain, WeighedSum sum) {
  constexpr int64_t maxValues = 100'000;
  double least = chain.start;
  double greatest = chain.start;
  int64_t step = 0;
  for (const Link &link : chain.links) {
    least += link.min();
    greatest += link.max();
    step = std::gcd(step, stepOf(link));
  }
  if (step == 0 || (greatest - least) / static_cast<double>(step) > maxValues)
    return {"has too many values to be a variable; use smaller weights, or coarser units"};
  std::vector<int64_t> totals;
  Link negated;
  for (auto total = static_cast<int64_t>(least); static_cast<double>(total) <= greatest;
       total += step) {
    totals.push_back(total);
    negated.values.push_back(static_cast<double>(-total));
  }
  for (const Link &link : chain.links)
    sum.add(link);
  const NodeId total = sketch.addVariable(ir::Domain(std::move(totals)), "sum");
  negated.params = {sketch.dag[total].param()};
  sum.add(negated);
  if (chain.sideOfTotal != Slope::Rising)
    sum.requireAtLeast(0);
  if (chain.sideOfTotal != Slope::Falling)
    sum.requireAtMost(0);
  return {.remark = "a sum became a variable and knapsack constraints, since it has too many "
                    "partial sums for a chain of tables",
          .total = total};
}

/// Adds a bit that is 1 when the total reaches `threshold`, and only then; or one side of that. A
/// knapsack cannot say "if", so the bit gets a weight just large enough to switch the constraint
/// off. For a total from 0 to 100 and a threshold of 30:
///    total - 30 * bit >= 0      with the bit, total >= 30; without, no constraint
///    total - 71 * bit <= 29     without the bit, total <= 29; with it, no constraint
NodeId addThresholdBit(Sketch &sketch, const WeighedSum &sum, ArrayRef<Band> bands,
                       int64_t threshold, Slope side) {
  const NodeId node = sketch.addVariable({0, 2}, "reached");
  const uint32_t bit = sketch.dag[node].param();
  const int64_t least = bands.front().least;
  if (side != Slope::Rising)
    sum.plus(bit, least - threshold).requireAtLeast(least);
  if (side != Slope::Falling)
    sum.plus(bit, threshold - 1 - bands.back().greatest).requireAtMost(threshold - 1);
  return node;
}

} // namespace

ChainOutcome stateAsKnapsacks(Sketch &sketch, const Chain &chain, ArrayRef<Band> bands) {
  WeighedSum sum(sketch, chain);
  if (bands.empty())
    return equateWithVariable(sketch, chain, sum);
  for (const Link &link : bands.size() > 1 ? ArrayRef(chain.links) : std::nullopt)
    sum.add(link);

  // Forbidden totals at either end need no bit.
  const auto isForbidden = [&](const Band &band) {
    return chain.goal == Chain::Goal::Cost && band.result == ir::forbidden;
  };
  ArrayRef<Band> allowed = bands;
  if (allowed.size() > 1 && isForbidden(allowed.front())) {
    allowed = allowed.drop_front();
    sum.requireAtLeast(allowed.front().least);
  }
  if (allowed.size() > 1 && isForbidden(allowed.back())) {
    allowed = allowed.drop_back();
    sum.requireAtMost(allowed.back().greatest);
  }
  analysis::Simplifier &dag = sketch.dag;
  NodeId result = dag.constant(static_cast<double>(allowed.front().result));
  for (const Band &band : allowed.drop_front()) {
    const NodeId bit = addThresholdBit(sketch, sum, bands, band.least, chain.sideOfTotal);
    result = dag.make(ir::Op::Select, bit, dag.constant(static_cast<double>(band.result)), result);
  }
  return {.remark = sketch.solver.weighsValues()
                        ? "a sum became knapsack constraints, which this solver bounds well"
                        : "a sum became knapsack constraints, since it has too many partial sums "
                          "for a chain of tables",
          .value = result};
}

} // namespace cpc::passes
