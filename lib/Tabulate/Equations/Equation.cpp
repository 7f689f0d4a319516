#include "Equations/Equation.h"

#include "Equations/Bands.h"
#include "cpc/Support/Random.h"

#include <numeric>

namespace cpc::tabulate {
namespace {

using analysis::Term;
using ir::NodeId;
using ir::Op;

class EquationFinder {
public:
  EquationFinder(const ir::Formula &formula, std::optional<ir::Cost> ub, ir::Cost background)
      : formula(formula), background(background), loops(formula, ub, naturalAxes(formula), false),
        dag(loops.dag), paramsOf(dag), bands(findBands(dag, loops.differsFrom(background))) {}

  std::optional<Equation> find() {
    constexpr size_t maxBands = 16;
    std::optional<Equation> best;
    for (const Candidate &band : ArrayRef(bands.candidates).take_front(maxBands)) {
      const auto indexed = chooseIndexed(band);
      auto equation = indexed ? split(band, *indexed) : std::nullopt;
      if (equation && (!best || workOf(*equation) < workOf(*best)))
        best = std::move(equation);
    }
    return best;
  }

private:
  static double workOf(const Equation &equation) {
    // Trying the other conditions on a match takes about as long as finding it.
    const double matches = equation.matches * (equation.rest ? 2 : 1);
    return equation.probed.space() + (indexWeight * (equation.indexed.space() + matches));
  }

  double spaceOf(Params some) const {
    double space = 1;
    for (; some != 0; some &= some - 1)
      space *= formula.params[std::countr_zero(some)]->size();
    return space;
  }

  /// Terms that share a variable stay on one side. The index takes groups of them until the two
  /// sides are about as much work, and the last parameters if it can, which spares a sort.
  std::optional<Params> chooseIndexed(const Band &band) {
    SmallVector<Params> groups;
    for (const Term &term : band.terms) {
      Params joined = paramsOf(term.node);
      llvm::erase_if(groups, [&](Params group) {
        const bool overlaps = (group & paramsOf(term.node)) != 0;
        joined |= overlaps ? group : 0;
        return overlaps;
      });
      groups.push_back(joined);
    }
    const Params inBand = std::accumulate(groups.begin(), groups.end(), Params{0}, std::bit_or());
    const double space = ir::spaceOf(ir::sizesOf(formula.params));
    std::optional<std::pair<double, Params>> best;
    const auto considerPrefixes = [&](double handicap) {
      Params indexed = 0;
      for (const Params group : groups) {
        if (spaceOf(indexed | group) > maxIndexedTuples || (indexed | group) == inBand)
          continue;
        indexed |= group;
        const std::pair work(
            handicap * ((space / spaceOf(indexed)) + (indexWeight * spaceOf(indexed))), indexed);
        best = best ? std::min(*best, work) : work;
      }
    };
    llvm::sort(groups, std::greater());
    considerPrefixes(1);
    constexpr double sorting = 1.5;
    llvm::stable_sort(groups, [&](Params a, Params b) { return spaceOf(a) < spaceOf(b); });
    considerPrefixes(sorting);
    std::ranges::reverse(groups);
    considerPrefixes(sorting);
    return best ? std::optional(best->second) : std::nullopt;
  }

  /// The formula of `root` over exactly these parameters.
  Side sideOf(NodeId root, Params own) {
    Side side;
    for (Params left = own; left != 0; left &= left - 1) {
      side.params.push_back(std::countr_zero(left));
      side.key.params.push_back(formula.params[side.params.back()]);
    }
    ir::Extractor().extract(dag.nodes(), root, side.key.nodes);
    for (ir::Node &node : side.key.nodes)
      if (node.op == Op::Param)
        node.value = std::popcount(own & ((Params{1} << node.param()) - 1));
    return side;
  }

  /// The remainder of `sum` that is not negative, or with no modulus, `sum`.
  NodeId reduced(NodeId sum, double modulus) {
    if (modulus == 0 || !dag.isInteger(sum))
      return sum;
    const NodeId divisor = dag.constant(modulus);
    const NodeId remainder = dag.make(Op::Mod, sum, divisor);
    return dag.range(remainder).lo >= 0
               ? remainder
               : dag.make(Op::Mod, dag.make(Op::Add, remainder, divisor), divisor);
  }

  std::optional<Equation> split(const Candidate &band, Params indexed) {
    const Params all = ~Params{0} >> (64 - formula.params.size());
    // With G the indexed terms and F the others, G is from `least - F` up to `greatest - F`.
    std::array<SmallVector<Term>, 2> terms;
    for (const auto &[node, weight] : band.terms) {
      const bool isIndexed = (paramsOf(node) & indexed) != 0;
      terms[isIndexed].push_back({node, isIndexed ? weight : -weight});
    }
    const double slack = band.greatest - band.least;
    const std::array sums{reduced(buildSum(dag, terms[0], band.least), band.modulus),
                          reduced(buildSum(dag, terms[1], 0), band.modulus)};
    const double first = std::max(dag.range(sums[0]).lo, dag.range(sums[1]).lo - slack);
    const double last = std::min(dag.range(sums[0]).hi + slack, dag.range(sums[1]).hi);
    if (slack < 0 || first > last || !dag.isInteger(sums[0]) || !dag.isInteger(sums[1]) ||
        last - first + slack >= ir::maxExact / 2)
      return std::nullopt;

    // The conditions of the probed side, those of the indexed one, and the rest.
    std::array<NodeId, 3> holds{dag.constant(1), dag.constant(1), dag.constant(1)};
    for (const NodeId condition : bands.conjuncts) {
      const Params own = paramsOf(condition);
      NodeId &place = holds[(own & indexed) == 0 ? 0 : ((own & ~indexed) == 0 ? 1 : 2)];
      if (!llvm::is_contained(band.conjuncts, condition))
        place = dag.make(Op::And, place, condition);
    }
    const auto keyOf = [&](size_t side) {
      const NodeId isInside = dag.make(Op::And, dag.make(Op::Le, dag.constant(first), sums[side]),
                                       dag.make(Op::Le, sums[side], dag.constant(last)));
      const NodeId key = dag.make(Op::Sub, sums[side], dag.constant(first));
      return dag.make(Op::Select, dag.make(Op::And, holds[side], isInside), key,
                      dag.constant(ir::forbidden));
    };
    Equation equation{sideOf(keyOf(0), all & ~indexed), sideOf(keyOf(1), indexed),
                      static_cast<int64_t>(slack), std::nullopt, rowCost()};
    if (!dag[holds[2]].is(1))
      equation.rest = sideOf(holds[2], all).key;
    equation.matches = estimateMatches(equation, last - first + 1);
    return equation;
  }

  std::optional<ir::Cost> rowCost() const {
    const auto [condition, a, b] = dag[loops.cost].operands;
    if (dag[loops.cost].op != Op::Select || !dag[a].isConstant() || !dag[b].isConstant() ||
        (!dag[a].is(static_cast<double>(background)) &&
         !dag[b].is(static_cast<double>(background))))
      return std::nullopt;
    return static_cast<ir::Cost>(dag[a].is(static_cast<double>(background)) ? dag[b].value
                                                                            : dag[a].value);
  }

  /// From a sample of each side, and if that has few matches, as if the keys were spread evenly.
  static double estimateMatches(Equation &equation, double span) {
    constexpr size_t samples = 300;
    constexpr double significant = 4;
    Random random;
    const auto sampleOf = [&](Side &side) {
      std::vector<double> keys = side.sampleKeys(samples, random);
      std::erase_if(keys, [](double key) { return !(key >= 0); });
      if (static_cast<double>(keys.size()) < significant)
        side.supposedKeys = static_cast<double>(keys.size() + 1) / samples * side.space();
      llvm::sort(keys);
      return keys;
    };
    const std::vector<double> probed = sampleOf(equation.probed);
    const std::vector<double> indexed = sampleOf(equation.indexed);
    const auto slack = static_cast<double>(equation.slack);
    double hits = 0;
    for (const double key : probed)
      hits += static_cast<double>(llvm::upper_bound(indexed, key + slack) -
                                  llvm::lower_bound(indexed, key));
    if (hits < significant)
      hits = std::min(significant, static_cast<double>((probed.size() + 1) * (indexed.size() + 1)) *
                                       (slack + 1) / span);
    return hits / samples / samples * equation.probed.space() * equation.indexed.space();
  }

  /// A tuple of the index, or a match, is about this many times the work of a probe.
  static constexpr double indexWeight = 4;

  const ir::Formula &formula;
  ir::Cost background;
  LoopFormula loops;
  analysis::Simplifier &dag;
  ParamSets paramsOf;
  Bands bands;
};

} // namespace

std::vector<double> Side::sampleKeys(size_t count, Random &random) const {
  ir::Evaluator evaluate(key);
  ir::Tuple tuple(params.size());
  std::vector<double> keys;
  while (keys.size() < count) {
    for (auto [index, domain] : llvm::zip_equal(tuple, key.params))
      index = static_cast<uint32_t>(random.below(domain->size()));
    keys.push_back(evaluate(tuple));
  }
  return keys;
}

std::optional<Equation> findEquation(const ir::Formula &formula, std::optional<ir::Cost> ub,
                                     ir::Cost background) {
  constexpr size_t maxNodes = 5000;
  if (formula.params.size() < 2 || formula.params.size() > 64 || formula.nodes.size() > maxNodes ||
      analysis::zeroSignMatters(formula))
    return std::nullopt;
  return EquationFinder(formula, ub, background).find();
}

} // namespace cpc::tabulate
