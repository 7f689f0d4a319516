#include "Equations/Sieve.h"

#include "Plan/CostModel.h"
#include "cpc/Support/Random.h"

#include <set>

namespace cpc::tabulate {
namespace {

using ir::NodeId;
using ir::Op;

/// No two share a factor, so each rules out its own share. A set of remainders fits in a word.
constexpr std::array<uint32_t, 16> candidateModuli{64, 63, 55, 13, 17, 19, 23, 29,
                                                   31, 37, 41, 43, 47, 53, 59, 61};
/// The rows of bits take about 80 bytes for each value.
constexpr uint32_t maxInnerValues = 1 << 18;

/// The probed key as sums and products of two nodes: one on the last axis, and one on the others.
class Polynomial {
public:
  static std::optional<Polynomial> of(LoopFormula &loops, NodeId root, uint32_t lastAxis) {
    const analysis::Simplifier &dag = loops.dag;
    Polynomial polynomial(dag, root);
    // The nodes that are not yet accounted for: on the outer axes, on the last, and on both.
    std::array<std::set<NodeId>, 3> open;
    const auto need = [&](NodeId id) {
      const Reach reach = loops.reach(id);
      if (dag[id].isConstant())
        polynomial.steps.insert(id);
      else
        open[reach.end <= lastAxis ? 0 : (reach.first == lastAxis ? 1 : 2)].insert(id);
      return dag.isInteger(id);
    };
    // Takes nodes apart, users first, until only `count` are left.
    const auto reduce = [&](std::set<NodeId> &nodes, size_t count) {
      while (nodes.size() > count) {
        const NodeId id = nodes.extract(*nodes.rbegin()).value();
        polynomial.steps.insert(id);
        if (!llvm::is_contained({Op::Add, Op::Sub, Op::Neg, Op::Mul}, dag[id].op) ||
            !llvm::all_of(dag[id].inputs(), need))
          return false;
      }
      return nodes.size() == count;
    };
    if (!need(root) || !reduce(open[2], 0) || !reduce(open[0], 1) || !reduce(open[1], 1))
      return std::nullopt;
    polynomial.outer = *open[0].begin();
    polynomial.inner = *open[1].begin();
    return polynomial;
  }

  /// Its remainder for each remainder of the inner key. A key is its node less the node's least
  /// value.
  ArrayRef<uint32_t> remainders(uint32_t outerKey, uint32_t modulus) {
    const auto reduced = [&](double value) {
      return static_cast<uint32_t>((static_cast<int64_t>(value) % modulus) + modulus) % modulus;
    };
    values.resize(root + 1);
    values[outer].fill((reduced(dag.range(outer).lo) + outerKey) % modulus);
    for (uint32_t key = 0, least = reduced(dag.range(inner).lo); key < modulus; ++key)
      values[inner][key] = (least + key) % modulus;
    for (const NodeId id : steps) {
      const ir::Node &node = dag[id];
      if (node.isConstant()) {
        values[id].fill(reduced(node.value));
        continue;
      }
      for (uint32_t key = 0; key < modulus; ++key) {
        const uint32_t a = node.op == Op::Neg ? 0 : values[node.operands[0]][key];
        const uint32_t b = values[node.inputs().back()][key];
        values[id][key] =
            (node.op == Op::Mul ? a * b : a + (node.op == Op::Add ? b : modulus - b)) % modulus;
      }
    }
    return ArrayRef(values[root]).take_front(modulus);
  }

  size_t size() const { return steps.size(); }

  NodeId outer = 0;
  NodeId inner = 0;

private:
  Polynomial(const analysis::Simplifier &dag, NodeId root) : dag(dag), root(root) {}

  const analysis::Simplifier &dag;
  NodeId root;
  std::set<NodeId> steps;
  std::vector<std::array<uint32_t, 64>> values;
};

/// The probed side's axes, with the widest that suits a row of bits last.
std::optional<std::vector<Axis>> axesFor(const ir::Formula &probed) {
  std::vector<Axis> axes = naturalAxes(probed);
  const auto inner = std::ranges::max_element(axes.rbegin(), axes.rend(), {}, [](const Axis &axis) {
    return axis.size() <= maxInnerValues ? axis.size() : 0;
  });
  std::rotate(std::prev(inner.base()), inner.base(), axes.end());
  const uint32_t values = axes.back().size();
  if (axes.size() < 2 || values > maxInnerValues ||
      ir::spaceOf(ir::sizesOf(probed.params)) > maxIndexedTuples * values)
    return std::nullopt;
  return axes;
}

/// The key of node `id`, which reads only `axes`, of which the first has the number `firstAxis`.
Side sideOf(analysis::Simplifier &dag, NodeId id, ArrayRef<Axis> axes, uint32_t firstAxis) {
  Side side;
  for (const Axis &axis : axes) {
    side.params.push_back(axis.param);
    side.key.params.push_back(axis.domain);
  }
  const NodeId key = dag.make(Op::Sub, id, dag.constant(dag.range(id).lo));
  ir::Extractor().extract(dag.nodes(), key, side.key.nodes);
  for (ir::Node &node : side.key.nodes)
    if (node.op == Op::Param)
      node.value -= firstAxis;
  return side;
}

/// A bit for each remainder that a probed key with a match may have.
uint64_t remaindersThatMatch(const IntArray &indexedKeys, int64_t slack, uint32_t modulus) {
  const uint64_t all = ~uint64_t{0} >> (64 - modulus);
  uint64_t found = 0;
  indexedKeys.visit([&](const auto *keys) {
    for (size_t i = 0; i < indexedKeys.size() && found != all; ++i)
      if (keys[i] >= 0)
        found |= uint64_t{1} << (static_cast<std::make_unsigned_t<decltype(+keys[i])>>(keys[i]) %
                                 modulus);
  });
  for (int64_t step = 0; step < std::min<int64_t>(slack, modulus); ++step)
    found |= (found >> 1) | ((found & 1) << (modulus - 1));
  return found;
}

/// Keeps the moduli that save more look-ups than their rows cost, the best first.
void chooseModuli(Sieve &sieve, double space, bool always) {
  Random random;
  constexpr size_t samples = 256;
  const auto outerKeys = llvm::to_vector_of<uint64_t>(sieve.outer.sampleKeys(samples, random));
  const auto innerKeys = llvm::to_vector_of<uint64_t>(sieve.inner.sampleKeys(samples, random));
  std::vector<std::pair<double, Sieve::Modulus>> rated;
  for (const Sieve::Modulus &modulus : std::exchange(sieve.moduli, {})) {
    size_t passed = 1;
    for (const auto [outer, inner] : llvm::zip_equal(outerKeys, innerKeys))
      passed += (modulus.allowed[outer % modulus.value] >> (inner % modulus.value)) & 1;
    rated.emplace_back(static_cast<double>(passed) / static_cast<double>(outerKeys.size() + 1),
                       modulus);
  }
  llvm::stable_sort(rated, llvm::less_first());

  const double values = sieve.inner.key.params.front()->size();
  const double perModulus = (space / values * cost::sieveRowSeconds) +
                            (space * cost::sieveLaneSeconds) + (values * cost::sieveValueSeconds);
  for (const auto &[rate, modulus] : rated) {
    if (!always && space * sieve.passRate * (1 - rate) * cost::siftedKeySeconds < perModulus)
      break;
    sieve.moduli.push_back(modulus);
    sieve.passRate *= rate;
    sieve.seconds += perModulus;
  }
  sieve.seconds += space * sieve.passRate * cost::siftedKeySeconds;
}

} // namespace

std::optional<Sieve> findSieve(const Equation &equation, function_ref<IntArray()> indexedKeys,
                               bool always) {
  constexpr size_t maxSteps = 100;
  const auto axes = axesFor(equation.probed.key);
  if (!axes)
    return std::nullopt;
  const auto lastAxis = static_cast<uint32_t>(axes->size() - 1);
  LoopFormula loops(equation.probed.key, std::nullopt, *axes, true);
  // The side's conditions are left to the look-up.
  const ir::Node result = loops.dag[loops.result];
  const bool hasConditions =
      result.op == Op::Select && loops.dag[result.operands[2]].is(ir::forbidden);
  auto polynomial =
      Polynomial::of(loops, hasConditions ? result.operands[1] : loops.result, lastAxis);
  const auto hasExactKeys = [&](NodeId id) {
    return loops.dag.range(id).hi - loops.dag.range(id).lo < ir::maxExact / 2;
  };
  if (!polynomial || polynomial->size() > maxSteps || !hasExactKeys(polynomial->outer) ||
      !hasExactKeys(polynomial->inner))
    return std::nullopt;

  Sieve sieve{sideOf(loops.dag, polynomial->outer, ArrayRef(*axes).drop_back(), 0),
              sideOf(loops.dag, polynomial->inner, axes->back(), lastAxis),
              {}};
  sieve.indexedKeys = std::make_shared<IntArray>(indexedKeys());
  for (const uint32_t value : candidateModuli) {
    const uint64_t matching = remaindersThatMatch(*sieve.indexedKeys, equation.slack, value);
    if (std::popcount(matching) == static_cast<int>(value))
      continue;
    Sieve::Modulus &modulus = sieve.moduli.emplace_back(Sieve::Modulus{value});
    for (uint32_t outer = 0; outer < value; ++outer)
      for (const auto [inner, key] : llvm::enumerate(polynomial->remainders(outer, value)))
        modulus.allowed[outer] |= ((matching >> key) & 1) << inner;
  }
  chooseModuli(sieve, equation.probed.space(), always);
  return sieve.moduli.empty() ? std::nullopt : std::optional(std::move(sieve));
}

} // namespace cpc::tabulate
