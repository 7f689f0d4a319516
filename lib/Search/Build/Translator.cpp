#include "Build/Translator.h"

#include "cpc/Search/Tracker.h"

#include <llvm/ADT/SmallVectorExtras.h>

namespace cpc::search {

using analysis::Range;
using ir::Op;

static bool isComparison(Op op) { return infoOf(op).rule == ir::TypeRule::Compare; }

static SmallVector<NodeId> nodesOf(ArrayRef<Input> parts) {
  return llvm::map_to_vector(parts, std::mem_fn(&Input::node));
}

void Translator::start(const structure::Shape &applied, ArrayRef<NodeId> given) {
  shape = &applied;
  params = given;
  results.assign(3 * applied.dag.nodes().size(), noNode);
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
      if (resultOf(part) == noNode && (*shape)[part.node].op == Op::Param &&
          part.need == Need::Value)
        resultOf(part) = params[(*shape)[part.node].param()];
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

void Translator::require(ir::NodeId condition, Origin source) {
  const NodeId distance = translate({condition, Need::ToTrue});
  builder.require(distance, source);
  // That the successors differ follows from a round, but it tells the search which ones to change.
  if (const ir::Call *call = builder.graph.callAt(distance); call && isRound(call->condition)) {
    const SmallVector<NodeId> next = nodesOf(builder.graph.inputsOf(distance));
    builder.require(builder.clashes(next, call->condition == ir::Condition::Routes
                                              ? builder.constant(0)
                                              : noNode),
                    source);
  }
}

Translator::Parts Translator::termsOf(const analysis::LinearForm &form) {
  Parts parts{{}, form.constant};
  for (const auto [node, weight] : form.terms)
    parts.requests.push_back({node, Need::Value, weight});
  return parts;
}

Translator::Parts Translator::partsOf(Request request) const {
  const ir::NodeId id = request.node;
  const ir::Node &node = (*shape)[id];
  const auto [a, b, c] = node.operands;
  const bool isValue = request.need == Need::Value;
  if (isValue && shape->isSum(id))
    return termsOf(shape->sumOf(analysis::Term{id, 1}, id));
  if (isComparison(node.op) && shape->hasOnlyTerms(node))
    return termsOf(shape->differenceAt(id));
  if (isValue && (node.op == Op::Element || node.op == Op::Abs) && shape->isTerm(a))
    return termsOf(shape->sumOf(analysis::Term{a, 1}, id));
  Parts parts;
  if (node.op == Op::And || node.op == Op::Or ||
      (isValue && (node.op == Op::Min || node.op == Op::Max) && shape->hasOnlyTerms(node))) {
    for (const ir::NodeId operand : shape->chainAt(id))
      parts.requests.push_back({operand, request.need});
    return parts;
  }
  const auto entry = shape->entryAt(id);
  if (isValue && entry) {
    parts.requests = {{entry->index, Need::Value}, {entry->otherwise, Need::Value}};
    for (const auto &[key, option] : entry->options)
      parts.requests.push_back({option, Need::Value, key});
    return parts;
  }
  if (!isValue && node.op == Op::Not)
    return {{{a, request.need == Need::ToTrue ? Need::ToFalse : Need::ToTrue}}};
  if (!isValue && node.op == Op::Select && !entry)
    return {{{a, Need::Value}, {b, request.need}, {c, request.need}}};
  if (!isValue && !isComparison(node.op) && (!node.call || request.need == Need::ToFalse))
    return {{{id, Need::Value}}};
  for (const ir::NodeId operand : node.inputs())
    parts.requests.push_back({operand, Need::Value});
  return parts;
}

NodeId Translator::makeValue(ir::NodeId id, ArrayRef<Input> parts, double constant) {
  const ir::Node &node = (*shape)[id];
  const auto sum = [&](double more = 0) { return builder.affine(parts, constant + more); };
  Range range = shape->dag.range(id);
  range.integral &= shape->isTerm(id);
  if (node.op == Op::Constant || node.op == Op::Param)
    return node.isConstant() ? builder.constant(node.value) : params[node.param()];
  if (shape->isSum(id))
    return builder.apply(Kind::Sum, sum());
  if ((node.op == Op::Lt || node.op == Op::Le) && shape->hasOnlyTerms(node))
    return builder.apply(Kind::AtMostZero, sum(node.op == Op::Lt ? 1 : 0));
  if (isComparison(node.op) && shape->hasOnlyTerms(node)) {
    const NodeId equal = builder.apply(Kind::IsZero, sum());
    return node.op == Op::Eq ? equal : builder.negation(equal);
  }
  if (node.array)
    return builder.element(sum(), *node.array, range);
  if (node.op == Op::Abs && shape->hasOnlyTerms(node))
    return builder.apply(Kind::Magnitude, sum());
  if (node.op == Op::And || node.op == Op::Or) {
    // All hold if none is missing, and some holds if there is at least one.
    Affine missing{node.op == Op::And ? static_cast<double>(parts.size()) : 1};
    for (const Input &part : parts)
      builder.add(missing, builder.truth(part.node), -1);
    return builder.apply(Kind::AtMostZero, std::move(missing));
  }
  if ((node.op == Op::Min || node.op == Op::Max) && shape->hasOnlyTerms(node))
    return node.op == Op::Min ? builder.least(nodesOf(parts)) : builder.greatest(nodesOf(parts));
  if (node.call)
    return builder.apply(Kind::AtMostZero, builder.affine({{makeDistance(id, true, parts, 0)}}));
  return parts.size() > 3 ? builder.pick(parts, range)
                          : builder.operation(node.op, nodesOf(parts), range);
}

NodeId Translator::makeDistance(ir::NodeId id, bool wanted, ArrayRef<Input> parts,
                                double constant) {
  const ir::Node &node = (*shape)[id];
  if (isComparison(node.op) && !shape->hasOnlyTerms(node))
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
  if (node.call && wanted)
    return builder.tracked(node.call, nodesOf(parts), greatestDistanceOf(shape->dag, id));
  if (parts.size() == 3)
    return builder.operation(
        Op::Select, nodesOf(parts),
        Range::integers(0, std::max(builder[parts[1].node].hi, builder[parts[2].node].hi)));
  const NodeId truth = builder.truth(parts.front().node);
  return wanted ? builder.negation(truth) : truth;
}

} // namespace cpc::search
