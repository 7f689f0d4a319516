#include "Build/GraphBuilder.h"

namespace cpc::search {
namespace {

/// A sum of up to this many terms is copied into its users. A longer one is shared.
constexpr size_t shortSum = 2;
/// A comparison of two short sums.
constexpr size_t shortComparison = 2 * shortSum;

/// Each node once, in order.
void tidy(Affine &sum) {
  std::ranges::sort(sum.terms, {}, &Input::node);
  size_t kept = 0;
  for (const Input term : sum.terms) {
    if (kept > 0 && sum.terms[kept - 1].node == term.node)
      sum.terms[kept - 1].weight += term.weight;
    else
      sum.terms[kept++] = term;
  }
  sum.terms.truncate(kept);
  llvm::erase_if(sum.terms, [](const Input &term) { return term.weight == 0; });
}

void negate(Affine &sum) {
  sum.constant = 0 - sum.constant;
  for (Input &term : sum.terms)
    term.weight = -term.weight;
}

Node withRange(Node node, const analysis::Range &range) {
  node.lo = range.lo;
  node.hi = range.hi;
  node.isInteger = range.isExactInteger();
  return node;
}

SmallVector<Input> asInputs(ArrayRef<NodeId> nodes) {
  SmallVector<Input> inputs;
  for (const NodeId id : nodes)
    inputs.push_back({id});
  return inputs;
}

double magnitudeOf(const Node &node) { return std::max({-node.lo, node.hi, 1.0}); }

} // namespace

double massOf(const Graph &graph, NodeId id) {
  double mass = std::abs(graph.nodes[id].constant);
  for (const auto &[input, weight] : graph.inputsOf(id))
    mass += std::abs(weight) * magnitudeOf(graph.nodes[input]);
  return mass;
}

uint64_t GraphBuilder::hashOf(const Node &node, ArrayRef<Input> inputs) const {
  uint64_t hash = (static_cast<uint64_t>(node.kind) << 8) + static_cast<uint64_t>(node.op);
  const auto mix = [&](uint64_t word) {
    hash = (hash ^ word ^ (word >> 32)) * 0x9E3779B97F4A7C15;
    hash ^= hash >> 29;
  };
  mix(std::bit_cast<uint64_t>(node.constant));
  mix(reinterpret_cast<uintptr_t>(node.array) + node.detail);
  for (const Input &input : inputs)
    mix(input.node + std::bit_cast<uint64_t>(input.weight));
  return hash;
}

NodeId GraphBuilder::intern(Node node, ArrayRef<Input> inputs) {
  tick();
  const auto slotFor = [&](const Node &wanted, ArrayRef<Input> own) -> NodeId & {
    for (uint64_t at = hashOf(wanted, own);; ++at) {
      NodeId &slot = slots[at & (slots.size() - 1)];
      if (slot == noNode)
        return slot;
      const Node &other = graph.nodes[slot];
      if (other.kind == wanted.kind && other.op == wanted.op && other.array == wanted.array &&
          other.detail == wanted.detail && graph.inputsOf(slot) == own &&
          std::bit_cast<uint64_t>(other.constant) == std::bit_cast<uint64_t>(wanted.constant))
        return slot;
    }
  };
  if (2 * graph.nodes.size() >= slots.size()) {
    slots.assign(4 * slots.size(), noNode);
    for (NodeId id = 0; id < graph.nodes.size(); ++id)
      slotFor(graph.nodes[id], graph.inputsOf(id)) = id;
  }
  NodeId &slot = slotFor(node, inputs);
  if (slot == noNode) {
    slot = static_cast<NodeId>(graph.nodes.size());
    node.firstInput = static_cast<uint32_t>(graph.allInputs.size());
    node.inputCount = static_cast<uint32_t>(inputs.size());
    graph.nodes.push_back(node);
    llvm::append_range(graph.allInputs, inputs);
  }
  return slot;
}

NodeId GraphBuilder::constant(double value) {
  return intern(withRange({.kind = Kind::Constant, .constant = value}, analysis::Range::of(value)),
                {});
}

NodeId GraphBuilder::variable(const ir::Domain *domain, double lo, double hi) {
  const auto number = static_cast<uint32_t>(graph.variables.size());
  const NodeId id = intern({.kind = Kind::Variable, .detail = number, .lo = lo, .hi = hi}, {});
  graph.variables.push_back({id, domain, domain != nullptr});
  return id;
}

void GraphBuilder::add(Affine &sum, NodeId node, double weight) const {
  const Node &own = graph.nodes[node];
  const bool isShort = own.kind == Kind::Sum && own.inputCount <= shortSum;
  const double opened = isShort ? std::abs(weight) * massOf(graph, node) : ir::infinity;
  const bool opens = sum.mass + opened <= maxMass;
  sum.mass += opens ? opened : std::abs(weight) * magnitudeOf(own);
  if (own.kind != Kind::Constant && !opens) {
    sum.terms.push_back({node, weight});
    return;
  }
  sum.constant += weight * own.constant;
  for (const Input &term : graph.inputsOf(node))
    sum.terms.push_back({term.node, weight * term.weight});
}

Affine GraphBuilder::affine(ArrayRef<Input> terms, double constant) const {
  Affine sum{.constant = constant, .mass = std::abs(constant)};
  for (const Input &term : terms)
    add(sum, term.node, term.weight);
  return sum;
}

std::pair<double, double> GraphBuilder::boundsOf(const Affine &sum) const {
  double lo = sum.constant;
  double hi = sum.constant;
  for (const auto &[id, weight] : sum.terms) {
    lo += weight * (weight > 0 ? graph.nodes[id].lo : graph.nodes[id].hi);
    hi += weight * (weight > 0 ? graph.nodes[id].hi : graph.nodes[id].lo);
  }
  return {lo, hi};
}

/// Makes a long sum a node of its own, which `load <= 9` and `max(load)` then share.
void GraphBuilder::shorten(Affine &sum) {
  if (sum.terms.size() <= shortComparison)
    return;
  Affine inner{0, std::move(sum.terms)};
  const double sign = inner.terms.front().weight < 0 ? -1 : 1;
  if (sign < 0)
    negate(inner);
  sum.terms = {{apply(Kind::Sum, std::move(inner)), sign}};
}

NodeId GraphBuilder::apply(Kind kind, Affine sum) {
  CPC_ASSERT(kind < Kind::Element, "the kind is a function of a sum");
  tidy(sum);
  const bool isEven = kind == Kind::Magnitude || kind == Kind::IsZero;
  if (isEven && !sum.terms.empty() && sum.terms.front().weight < 0)
    negate(sum);
  auto [lo, hi] = boundsOf(sum);
  if ((kind == Kind::Positive || kind == Kind::Magnitude) && lo >= 0)
    kind = Kind::Sum;
  if (kind == Kind::Positive)
    std::tie(lo, hi) = std::pair(0.0, std::max(hi, 0.0));
  else if (kind == Kind::Magnitude)
    std::tie(lo, hi) = std::pair(std::max(0.0, -hi), std::max(-lo, hi));
  else if (kind == Kind::AtMostZero)
    std::tie(lo, hi) = std::pair(hi <= 0 ? 1.0 : 0.0, lo <= 0 ? 1.0 : 0.0);
  else if (kind == Kind::IsZero)
    std::tie(lo, hi) = std::pair(lo == 0 && hi == 0 ? 1.0 : 0.0, lo <= 0 && hi >= 0 ? 1.0 : 0.0);
  if (lo == hi)
    return constant(lo + 0.0);

  const Input first = sum.terms.front();
  const bool isPlain = sum.terms.size() == 1 && first.weight == 1;
  if (kind == Kind::Sum && isPlain && sum.constant == 0)
    return first.node;
  if (const Variable *variable = graph.variableAt(first.node);
      kind == Kind::IsZero && isPlain && variable)
    return variable->domain->indexOf(static_cast<int64_t>(-sum.constant))
               ? intern({.kind = Kind::Is, .constant = 0 - sum.constant, .hi = 1}, first)
               : constant(0);
  if (kind != Kind::Sum)
    shorten(sum);
  return intern({.kind = kind, .constant = sum.constant, .lo = lo, .hi = hi}, sum.terms);
}

NodeId GraphBuilder::element(Affine index, const ir::Array &array, const analysis::Range &range) {
  tidy(index);
  if (index.terms.empty())
    return constant(array.at(index.constant));
  shorten(index);
  return intern(
      withRange({.kind = Kind::Element, .constant = index.constant, .array = &array}, range),
      index.terms);
}

NodeId GraphBuilder::truth(NodeId id) {
  const Node node = graph.nodes[id];
  if (!node.isInteger)
    return operation(ir::Op::Ne, {id, constant(0)}, analysis::Range::integers(0, 1));
  return node.lo >= 0 && node.hi <= 1 ? id : negation(apply(Kind::IsZero, affine({{id}})));
}

NodeId GraphBuilder::extreme(ArrayRef<NodeId> items, double sign) {
  const auto worstOf = [&](NodeId id) {
    return sign > 0 ? graph.nodes[id].lo : -graph.nodes[id].hi;
  };
  const auto bestOf = [&](NodeId id) {
    return sign > 0 ? graph.nodes[id].hi : -graph.nodes[id].lo;
  };
  // What can never pass the surest item does not count.
  const NodeId surest = std::ranges::max(items, {}, worstOf);
  SmallVector<NodeId> kept{surest};
  llvm::copy_if(items, std::back_inserter(kept),
                [&](NodeId id) { return bestOf(id) > worstOf(surest); });
  llvm::sort(kept);
  kept.erase(llvm::unique(kept), kept.end());
  if (kept.size() == 1)
    return surest;
  const auto [lo, hi] =
      std::minmax({sign * worstOf(surest), sign * bestOf(std::ranges::max(kept, {}, bestOf))});
  return intern({.kind = Kind::Extreme, .constant = sign, .lo = lo, .hi = hi}, asInputs(kept));
}

NodeId GraphBuilder::tracked(llvm::IntrusiveRefCntPtr<const ir::Call> call, ArrayRef<NodeId> inputs,
                             std::optional<double> greatestDistance) {
  const auto number = static_cast<uint32_t>(graph.calls.size());
  graph.calls.push_back({std::move(call), greatestDistance.has_value()});
  return intern({.kind = Kind::Tracked, .detail = number, .hi = greatestDistance.value_or(1)},
                asInputs(inputs));
}

NodeId GraphBuilder::clashes(ArrayRef<NodeId> members, NodeId spared) {
  if (members.size() < 2)
    return constant(0);
  ir::Call call(spared == noNode ? ir::Condition::AllDiff : ir::Condition::AllDiffExcept);
  call.add(members);
  if (spared != noNode)
    call.add(spared);
  const auto shared = llvm::makeIntrusiveRefCnt<const ir::Call>(std::move(call));
  return tracked(shared, shared->inputs, static_cast<double>(members.size() - 1));
}

NodeId GraphBuilder::pick(ArrayRef<Input> inputs, const analysis::Range &range) {
  SmallVector<Input> sorted(inputs);
  std::ranges::stable_sort(llvm::drop_begin(sorted, 2), {}, &Input::weight);
  return intern(withRange({.kind = Kind::Pick}, range), sorted);
}

NodeId GraphBuilder::operation(ir::Op op, ArrayRef<NodeId> operands, const analysis::Range &range) {
  const auto isConstant = [&](NodeId id) { return graph.nodes[id].kind == Kind::Constant; };
  const auto valueOf = [&](size_t place) {
    return place < operands.size() ? graph.nodes[operands[place]].constant : 0;
  };
  if (llvm::all_of(operands, isConstant))
    return constant(ir::compute(op, valueOf(0), valueOf(1), valueOf(2)));
  if (op == ir::Op::Select && isConstant(operands[0]))
    return operands[valueOf(0) != 0 ? 1 : 2];
  return intern(withRange({.kind = Kind::Operator, .op = op}, range), asInputs(operands));
}

NodeId GraphBuilder::shortfall(ir::Op op, NodeId a, NodeId b, bool wanted) {
  return intern(
      {.kind = Kind::Shortfall, .op = op, .constant = wanted ? 1.0 : 0.0, .hi = INT32_MAX},
      {{a}, {b}});
}

NodeId GraphBuilder::lookup(Lookup lookup, ArrayRef<NodeId> scope, double lo, double hi) {
  const auto number = static_cast<uint32_t>(graph.lookups.size());
  graph.lookups.push_back(std::move(lookup));
  return intern({.kind = Kind::Lookup, .detail = number, .lo = lo, .hi = hi}, asInputs(scope));
}

void GraphBuilder::require(NodeId distance, Origin source) {
  isRequired.resize(graph.nodes.size());
  if (graph.nodes[distance].hi > 0 && !isRequired[distance])
    graph.constraints.push_back({distance, source});
  isRequired[distance] = true;
}

} // namespace cpc::search
