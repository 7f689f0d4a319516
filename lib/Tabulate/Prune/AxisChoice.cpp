#include "Prune/AxisChoice.h"

#include "cpc/Analysis/Linear.h"

#include <llvm/ADT/MapVector.h>

namespace cpc::tabulate {
namespace {

using analysis::Range;
using ir::NodeId;
using ir::Op;

/// Nodes that one analysis may visit: about a tenth of a second.
constexpr size_t budget = 5'000'000;

class Shaver {
public:
  Shaver(const LoopFormula &loops, NodeId condition, ArrayRef<Axis> axes) {
    ir::Extractor().extract(loops.dag.nodes(), condition, nodes);
    for (const Axis &axis : axes)
      params.push_back(axis.range());
  }

  /// The axis has its subset in order of value. Returns whether it shrank.
  bool shave(size_t number, Axis &axis) {
    ArrayRef<uint32_t> kept = axis.subset;
    const auto valueOf = [&](uint32_t index) { return static_cast<double>((*axis.domain)[index]); };
    const auto isHopeless = [&](ArrayRef<uint32_t> part) {
      params[number] = Range::integers(valueOf(part.front()), valueOf(part.back()));
      return !mayHold();
    };
    // Galloping, so that a wide domain costs few analyses.
    for (const bool fromTop : {false, true}) {
      for (size_t step = 1; step != 0 && !kept.empty();) {
        step = std::min(step, kept.size());
        const bool dropped = isHopeless(fromTop ? kept.take_back(step) : kept.take_front(step));
        if (dropped)
          kept = fromTop ? kept.drop_back(step) : kept.drop_front(step);
        step = dropped ? 2 * step : step / 2;
      }
    }
    if (!kept.empty())
      params[number] = Range::integers(valueOf(kept.front()), valueOf(kept.back()));
    const bool shrank = kept.size() < axis.subset.size();
    axis.subset = kept.vec();
    return shrank;
  }

private:
  bool mayHold() {
    visited += nodes.size();
    if (visited > budget)
      return true;
    computeRanges(nodes, params, ranges);
    return ranges.back().mayBeTrue();
  }

  std::vector<ir::Node> nodes;
  std::vector<Range> params;
  std::vector<Range> ranges;
  size_t visited = 0;
};

/// A comparison, and how far each axis can move the difference of its sides.
struct Comparison {
  double importance = 0;
  llvm::SmallMapVector<uint32_t, double, 4> spreads;
  double unsettled = 0;
};

std::vector<Comparison> comparisonsIn(const analysis::Simplifier &dag, NodeId condition) {
  std::vector<Comparison> comparisons;
  ir::Extractor extractor;
  std::vector<ir::Node> part;
  size_t visited = 0;
  for (const NodeId id : nodesUnder(dag.nodes(), condition)) {
    const ir::Node &node = dag[id];
    if (infoOf(node.op).rule != ir::TypeRule::Compare || visited >= budget)
      continue;
    const std::array<analysis::Term, 2> sides{{{node.operands[0], 1}, {node.operands[1], -1}}};
    const auto form = linearForm(dag, sides);
    Comparison &comparison = comparisons.emplace_back();
    // An equality rules out nearly all values, an inequality half, and `!=` one.
    comparison.importance = node.op == Op::Eq ? 1 : (node.op == Op::Ne ? 0.01 : 0.3);
    for (const analysis::Term &term : form ? ArrayRef(form->terms) : ArrayRef(sides)) {
      const Range &range = dag.range(term.node);
      const double spread = form ? std::abs(term.weight) * (range.hi - range.lo) : 1;
      extractor.extract(dag.nodes(), term.node, part);
      visited += part.size();
      for (const ir::Node &leaf : part) {
        if (leaf.op == Op::Param) {
          comparison.spreads[leaf.param()] += spread;
          comparison.unsettled += spread;
        }
      }
    }
  }
  return comparisons;
}

} // namespace

bool shave(const LoopFormula &loops, NodeId condition, MutableArrayRef<Axis> axes) {
  constexpr uint32_t maxListed = 1 << 20;
  Shaver shaver(loops, condition, axes);
  std::vector<size_t> order;
  for (auto [number, axis] : llvm::enumerate(axes)) {
    if (axis.size() > maxListed / axes.size())
      continue;
    order.push_back(number);
    // An axis may come with a subset, as a leading digit does.
    std::ranges::sort(axis.subset, {},
                      [&own = axis](uint32_t index) { return (*own.domain)[index]; });
    for (uint32_t rank = axis.subset.empty() ? 0 : UINT32_MAX; rank < axis.domain->size(); ++rank)
      axis.subset.push_back(axis.domain->indexOfRank(rank));
  }
  // Back and forth, so that a bound travels along a chain in one sweep.
  for (bool shrank = true; shrank; std::ranges::reverse(order)) {
    shrank = false;
    for (const size_t number : order) {
      shrank |= shaver.shave(number, axes[number]);
      if (axes[number].subset.empty())
        return false;
    }
  }
  for (Axis &axis : axes)
    llvm::sort(axis.subset);
  return true;
}

bool shaveBySums(LoopFormula &loops, NodeId condition, MutableArrayRef<Axis> axes) {
  constexpr uint32_t maxListed = 1 << 12;
  const analysis::Simplifier &dag = loops.dag;
  for (const NodeId conjunct : operandsOfChain(loops.dag, condition, Op::And)) {
    const ir::Node &node = dag[conjunct];
    const bool negates = node.op == Op::Not;
    const auto form =
        negates
            ? linearForm(dag, analysis::Term{node.operands[0], 1})
            : (node.op == Op::Eq || node.op == Op::Le || node.op == Op::Lt
                   ? linearForm(dag, {analysis::Term{node.operands[0], 1}, {node.operands[1], -1}})
                   : std::nullopt);
    if (!form)
      continue;
    const auto rangeOfTerm = [&](const analysis::Term &term) {
      return std::minmax(
          {term.weight * dag.range(term.node).lo, term.weight * dag.range(term.node).hi});
    };
    // How far all terms together may rise above their least, and fall below their greatest.
    double rise = (node.op == Op::Lt ? -1 : 0) - form->constant;
    double fall = node.op == Op::Eq || negates ? form->constant : ir::infinity;
    for (const analysis::Term &term : form->terms) {
      rise -= rangeOfTerm(term).first;
      fall += rangeOfTerm(term).second;
    }
    for (const analysis::Term &term : form->terms) {
      if (dag[term.node].op != Op::Param || axes[dag[term.node].param()].size() > maxListed)
        continue;
      Axis &axis = axes[dag[term.node].param()];
      std::vector<uint32_t> kept;
      for (uint32_t position = 0; position < axis.size(); ++position)
        if (const double value = term.weight * static_cast<double>(axis.valueAt(position));
            value - rangeOfTerm(term).first <= rise && rangeOfTerm(term).second - value <= fall)
          kept.push_back(axis.indexAt(position));
      if (kept.empty())
        return false;
      if (kept.size() < axis.size())
        axis.subset = std::move(kept);
    }
  }
  return true;
}

std::vector<Axis> decisiveOrder(const LoopFormula &loops, NodeId condition, ArrayRef<Axis> axes) {
  std::vector<Comparison> comparisons = comparisonsIn(loops.dag, condition);
  size_t links = axes.size();
  for (const Comparison &comparison : comparisons)
    links += comparison.spreads.size();
  if (links * axes.size() > 10 * budget)
    return axes;

  std::vector<Axis> ordered;
  std::vector<double> scores(axes.size());
  constexpr double placed = -ir::infinity;
  while (ordered.size() < axes.size()) {
    for (double &score : scores)
      score = score == placed ? placed : 0;
    for (const Comparison &comparison : comparisons)
      for (const auto &[axis, spread] : comparison.spreads)
        if (comparison.unsettled > 0)
          scores[axis] += comparison.importance * std::pow(spread / comparison.unsettled, 2);
    // Among scores that differ only by rounding, the natural order stands.
    const double best = *llvm::max_element(scores);
    const auto next = static_cast<uint32_t>(
        llvm::find_if(scores, [&](double score) { return score >= best * (1 - 1e-9); }) -
        scores.begin());
    scores[next] = placed;
    ordered.push_back(axes[next]);
    for (Comparison &comparison : comparisons)
      comparison.unsettled -= comparison.spreads.lookup(next);
  }
  return ordered;
}

} // namespace cpc::tabulate
