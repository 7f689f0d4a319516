// What each kind of node means. Values.cpp must agree with this.
#include "cpc/Search/Values.h"

namespace cpc::search {
namespace {

using ValueOf = function_ref<double(NodeId)>;

/// A whole number, so that sums of distances stay exact.
double shortfall(const Node &node, double a, double b) {
  constexpr double stepsPerUnit = 100;
  if (ir::compute(node.op, a, b, 0.0) == node.constant)
    return 0;
  const double steps = std::ceil(stepsPerUnit * std::abs(a - b));
  return steps >= 1 ? std::min(steps, node.hi) : 1;
}

double lookUp(const Graph &graph, NodeId id, ValueOf valueOf) {
  const ir::Module &module = *graph.module;
  const auto &[function, counting] = graph.lookups[graph.nodes[id].detail];
  if (counting) {
    SmallVector<int64_t, 16> values;
    for (const Input &input : graph.inputsOf(id))
      values.push_back(static_cast<int64_t>(valueOf(input.node)));
    const ir::Cost violations = costOf(*counting, values);
    return std::max(graph.nodes[id].lo,
                    violations < 0 ? -ir::infinity : 0 - static_cast<double>(violations));
  }
  ir::Tuple tuple;
  for (const auto [input, variable] : llvm::zip_equal(graph.inputsOf(id), function->scope))
    tuple.push_back(
        *module.variables[variable].domain->indexOf(static_cast<int64_t>(valueOf(input.node))));
  const ir::Cost cost = *costOf(module, *function, tuple);
  return cost < 0 || module.forbids(cost) ? -1 : static_cast<double>(cost);
}

} // namespace

const Input &pickedBy(ArrayRef<Input> inputs, double index) {
  const auto *found =
      std::ranges::lower_bound(inputs.begin() + 2, inputs.end(), index, {}, &Input::weight);
  return found != inputs.end() && found->weight == index ? *found : inputs[1];
}

double computeNode(const Graph &graph, NodeId id, ValueOf valueOf) {
  const Node &node = graph.nodes[id];
  const ArrayRef<Input> inputs = graph.inputsOf(id);
  const auto at = [&](size_t place) {
    return place < inputs.size() ? valueOf(inputs[place].node) : 0;
  };
  switch (node.kind) {
  case Kind::Constant: return node.constant;
  case Kind::Variable: return valueOf(id);
  case Kind::Is: return at(0) == node.constant ? 1 : 0;
  case Kind::Extreme: {
    double best = -ir::infinity;
    for (const Input &input : inputs)
      best = std::max(best, node.constant * valueOf(input.node));
    return node.constant * best;
  }
  case Kind::Tracked: return Tracker::of(graph, id, valueOf)->distance();
  case Kind::Pick: return valueOf(pickedBy(inputs, at(0)).node);
  case Kind::Operator: return ir::compute(node.op, at(0), at(1), at(2));
  case Kind::Shortfall: return shortfall(node, at(0), at(1));
  case Kind::Lookup: return lookUp(graph, id, valueOf);
  case Kind::Sum:
  case Kind::Positive:
  case Kind::Magnitude:
  case Kind::AtMostZero:
  case Kind::IsZero:
  case Kind::Element: break;
  }
  double sum = node.constant;
  for (const Input &term : inputs)
    sum += term.weight * valueOf(term.node);
  return applyToSum(node.kind, node, sum);
}

} // namespace cpc::search
