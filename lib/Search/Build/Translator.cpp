#include "Build/Translator.h"

#include <llvm/ADT/SmallVectorExtras.h>

namespace cpc::search {

using analysis::Range;
using ir::Op;

static bool isComparison(Op op) { return infoOf(op).rule == ir::TypeRule::Compare; }

static SmallVector<NodeId> nodesOf(ArrayRef<Input> parts) {
  return llvm::map_to_vector(parts, std::mem_fn(&Input::node));
}

void Translator::start(const Recipe &applied, ArrayRef<NodeId> given) {
  recipe = &applied;
  params = given;
  results.assign(3 * applied.nodes.size(), noNode);
}

/// With a stack of its own, because a formula may be a million nodes deep.
NodeId Translator::translate(Request root) {
  for (SmallVector<Request> pending{root}; !pending.empty();) {
    builder.tick();
    const Request request = pending.back();
    if (resultOf(request) != noNode) {
      pending.pop_back();
      continue;
    }
    const Parts parts = partsOf(request);
    SmallVector<Input, 4> ready;
    for (const Request &part : parts.requests) {
      if (resultOf(part) == noNode && recipe->nodes[part.node].op == Op::Param &&
          part.need == Need::Value)
        resultOf(part) = params[recipe->nodes[part.node].param()];
      if (resultOf(part) == noNode)
        pending.push_back(part);
      else
        ready.push_back({resultOf(part), part.weight});
    }
    if (ready.size() == parts.requests.size())
      resultOf(request) =
          request.need == Need::Value
              ? makeValue(request.node, ready, parts.constant)
              : makeDistance(request.node, request.need == Need::ToTrue, ready, parts.constant);
  }
  return resultOf(root);
}

bool Translator::areIntegers(const ir::Node &node) const {
  return llvm::all_of(node.inputs(), [&](ir::NodeId input) { return recipe->isInteger[input]; });
}

/// `c ? 5 : 2` is linear too: it is 2 + 3 * c.
bool Translator::isLinear(ir::NodeId id) const {
  const ir::Node &node = recipe->nodes[id];
  const auto isConstant = [&](size_t place) {
    return recipe->nodes[node.operands[place]].isConstant();
  };
  const auto isBit = [&](size_t place) {
    const Range &range = recipe->ranges[node.operands[place]];
    return range.lo >= 0 && range.hi <= 1;
  };
  if (!recipe->isInteger[id] || !areIntegers(node))
    return false;
  return node.op == Op::Add || node.op == Op::Sub || node.op == Op::Neg ||
         (node.op == Op::Not && isBit(0)) ||
         (node.op == Op::Mul && (isConstant(0) || isConstant(1))) ||
         (node.op == Op::Select && isBit(0) && isConstant(1) && isConstant(2));
}

/// The sum of `sides`, which `root` reads or is, opened as far as it goes.
Translator::Parts Translator::termsOf(ArrayRef<Request> sides, ir::NodeId root) const {
  Parts parts;
  const auto massOf = [&](ir::NodeId id) { return std::max(recipe->ranges[id].magnitude(), 1.0); };
  // By how much opening has raised the mass of the sum.
  double growth = 0;
  for (const Request &side : sides) {
    for (SmallVector<Request> pending{side}; !pending.empty();) {
      const auto [id, need, weight] = pending.pop_back_val();
      const ir::Node &node = recipe->nodes[id];
      const auto [a, b, c] = node.operands;
      const auto valueOf = [&](ir::NodeId constant) { return recipe->nodes[constant].value; };
      const bool mayOpen = isLinear(id) && (!recipe->isShared[id] || id == root);
      const double more =
          mayOpen && (node.op == Op::Add || node.op == Op::Sub || node.op == Op::Select)
              ? std::abs(weight) * (massOf(node.op == Op::Select ? c : a) + massOf(b) - massOf(id))
              : 0;
      const bool opens = mayOpen && growth + more <= maxMass;
      growth += opens ? more : 0;
      if (node.isConstant()) {
        parts.constant += weight * node.value;
      } else if (!opens) {
        parts.requests.push_back({id, Need::Value, weight});
      } else if (node.op == Op::Add || node.op == Op::Sub) {
        pending.append(
            {{a, Need::Value, weight}, {b, Need::Value, node.op == Op::Add ? weight : -weight}});
      } else if (node.op == Op::Mul) {
        const bool isLeft = recipe->nodes[a].isConstant();
        pending.push_back({isLeft ? b : a, Need::Value, weight * valueOf(isLeft ? a : b)});
      } else if (node.op == Op::Select) {
        parts.constant += weight * valueOf(c);
        pending.push_back({a, Need::Value, weight * (valueOf(b) - valueOf(c))});
      } else {
        parts.constant += node.op == Op::Not ? weight : 0;
        pending.push_back({a, Need::Value, -weight});
      }
    }
  }
  return parts;
}

/// The operands of the tree of one operator at `root`.
Translator::Parts Translator::chainAt(ir::NodeId root, Need need) const {
  Parts parts;
  for (SmallVector<ir::NodeId> pending{root}; !pending.empty();) {
    const ir::NodeId id = pending.pop_back_val();
    const ir::Node &node = recipe->nodes[id];
    if (id == root ||
        (node.op == recipe->nodes[root].op && !recipe->isShared[id] && areIntegers(node)))
      pending.append({node.operands[1], node.operands[0]});
    else
      parts.requests.push_back({id, need});
  }
  return parts;
}

/// `i == 1 ? a : i == 2 ? b : ...`, which is how an index into variables is read.
std::optional<Translator::Parts> Translator::optionsAt(ir::NodeId root) const {
  constexpr size_t leastOptions = 3;
  Parts parts{{{ir::noNode, Need::Value}, {root, Need::Value}}};
  while (true) {
    const ir::NodeId rest = parts.requests[1].node;
    const auto [test, ifTrue, ifFalse] = recipe->nodes[rest].operands;
    if (recipe->nodes[rest].op != Op::Select || (rest != root && recipe->isShared[rest]))
      break;
    const auto [index, key, unused] = recipe->nodes[test].operands;
    if (recipe->nodes[test].op != Op::Eq || !areIntegers(recipe->nodes[test]) ||
        !recipe->nodes[key].isConstant() || (rest != root && index != parts.requests[0].node))
      break;
    parts.requests[0].node = index;
    parts.requests[1].node = ifFalse;
    parts.requests.push_back({ifTrue, Need::Value, recipe->nodes[key].value});
  }
  return parts.requests.size() < 2 + leastOptions ? std::nullopt : std::optional(parts);
}

Translator::Parts Translator::partsOf(Request request) const {
  const ir::NodeId id = request.node;
  const ir::Node &node = recipe->nodes[id];
  const auto [a, b, c] = node.operands;
  const bool isValue = request.need == Need::Value;
  if (isValue && isLinear(id))
    return termsOf({{id, Need::Value}}, id);
  if (isComparison(node.op) && areIntegers(node))
    return termsOf({{a, Need::Value, 1}, {b, Need::Value, -1}}, id);
  if (isValue && (node.op == Op::Element || node.op == Op::Abs) && recipe->isInteger[a])
    return termsOf({{a, Need::Value}}, id);
  if (node.op == Op::And || node.op == Op::Or ||
      (isValue && (node.op == Op::Min || node.op == Op::Max) && areIntegers(node)))
    return chainAt(id, request.need);
  if (auto options = isValue ? optionsAt(id) : std::nullopt)
    return std::move(*options);
  if (!isValue && node.op == Op::Not)
    return {{{a, request.need == Need::ToTrue ? Need::ToFalse : Need::ToTrue}}};
  if (!isValue && node.op == Op::Select && !optionsAt(id))
    return {{{a, Need::Value}, {b, request.need}, {c, request.need}}};
  if (!isValue && !isComparison(node.op) && (!node.items || request.need == Need::ToFalse))
    return {{{id, Need::Value}}};
  Parts parts;
  for (const ir::NodeId operand : node.inputs())
    parts.requests.push_back({operand, Need::Value});
  return parts;
}

NodeId Translator::makeValue(ir::NodeId id, ArrayRef<Input> parts, double constant) {
  const ir::Node &node = recipe->nodes[id];
  const auto sum = [&](double more = 0) { return builder.affine(parts, constant + more); };
  Range range = recipe->ranges[id];
  range.integral &= recipe->isInteger[id];
  if (node.op == Op::Constant || node.op == Op::Param)
    return node.isConstant() ? builder.constant(node.value) : params[node.param()];
  if (isLinear(id))
    return builder.apply(Kind::Sum, sum());
  if ((node.op == Op::Lt || node.op == Op::Le) && areIntegers(node))
    return builder.apply(Kind::AtMostZero, sum(node.op == Op::Lt ? 1 : 0));
  if (isComparison(node.op) && areIntegers(node)) {
    const NodeId equal = builder.apply(Kind::IsZero, sum());
    return node.op == Op::Eq ? equal : builder.negation(equal);
  }
  if (node.array)
    return builder.element(sum(), *node.array, range);
  if (node.op == Op::Abs && areIntegers(node))
    return builder.apply(Kind::Magnitude, sum());
  if (node.op == Op::And || node.op == Op::Or) {
    // All hold if none is missing, and some holds if there is at least one.
    Affine missing{node.op == Op::And ? static_cast<double>(parts.size()) : 1};
    for (const Input &part : parts)
      builder.add(missing, builder.truth(part.node), -1);
    return builder.apply(Kind::AtMostZero, std::move(missing));
  }
  if ((node.op == Op::Min || node.op == Op::Max) && areIntegers(node))
    return node.op == Op::Min ? builder.least(nodesOf(parts)) : builder.greatest(nodesOf(parts));
  if (node.items)
    return builder.apply(Kind::AtMostZero, builder.affine({{makeDistance(id, true, parts, 0)}}));
  return parts.size() > 3 ? builder.pick(parts, range)
                          : builder.operation(node.op, nodesOf(parts), range);
}

NodeId Translator::makeDistance(ir::NodeId id, bool wanted, ArrayRef<Input> parts,
                                double constant) {
  const ir::Node &node = recipe->nodes[id];
  if (isComparison(node.op) && !areIntegers(node))
    return builder.shortfall(node.op, parts[0].node, parts[1].node, wanted);
  if (node.op == Op::Lt || node.op == Op::Le) {
    // The condition is that a sum is at most 0, and its opposite is that 1 minus the sum is.
    const double offset = constant + (node.op == Op::Lt ? 1 : 0);
    Affine excess{wanted ? offset : 1 - offset};
    for (const Input &part : parts)
      builder.add(excess, part.node, wanted ? part.weight : -part.weight);
    return builder.apply(Kind::Positive, std::move(excess));
  }
  if (isComparison(node.op)) {
    const Affine difference = builder.affine(parts, constant);
    const NodeId equal = builder.apply(Kind::IsZero, difference);
    if ((node.op == Op::Eq) != wanted)
      return equal;
    // Values that a variable is compared with are mostly names, of which none is nearer than
    // another.
    return builder[equal].kind == Kind::IsZero ? builder.apply(Kind::Magnitude, difference)
                                               : builder.negation(equal);
  }
  if (node.op == Op::And || node.op == Op::Or) {
    if ((node.op == Op::And) != wanted)
      return builder.least(nodesOf(parts));
    // A shared condition counts once for each way to it, and there may be exponentially many.
    const Affine all = builder.affine(parts);
    return all.mass <= maxMass ? builder.apply(Kind::Sum, all) : builder.greatest(nodesOf(parts));
  }
  if (node.op == Op::Not)
    return parts.front().node;
  if (node.op == Op::AllDiff && wanted)
    return builder.clashes(nodesOf(parts));
  if (node.op == Op::Circuit && wanted)
    return builder.round(builder[parts.front().node].constant, nodesOf(parts.drop_front()));
  if (parts.size() == 3)
    return builder.operation(
        Op::Select, nodesOf(parts),
        Range::integers(0, std::max(builder[parts[1].node].hi, builder[parts[2].node].hi)));
  const NodeId truth = builder.truth(parts.front().node);
  return wanted ? builder.negation(truth) : truth;
}

} // namespace cpc::search
