#include "Model/Expand/IndexChecker.h"

#include <llvm/ADT/DenseSet.h>

namespace cpc::frontend {

using ir::NodeId;
using ir::Op;

/// That the guards from `first` on hold: all, or only the parts of them that read no other
/// parameters than these.
NodeId IndexChecker::guardsWithin(std::optional<ArrayRef<uint32_t>> params, size_t first) {
  NodeId all = builder.constant(1);
  llvm::SmallDenseSet<uint64_t, 8> seen;
  for (std::vector<Guard> pending = ArrayRef(guards).drop_front(first).vec(); !pending.empty();) {
    const auto [condition, holds] = pending.back();
    pending.pop_back();
    const ir::Node node = builder[condition];
    if (!seen.insert((2 * uint64_t{condition}) + (holds ? 1 : 0)).second)
      continue;
    if (params && (node.op == Op::Not || node.op == (holds ? Op::And : Op::Or))) {
      for (const NodeId input : node.inputs())
        pending.push_back({input, holds != (node.op == Op::Not)});
      continue;
    }
    SmallVector<uint32_t> used;
    if (params)
      builder.part(condition, used);
    if (!params || std::ranges::includes(*params, used))
      all = builder.make(Op::And, all, holds ? condition : builder.make(Op::Not, condition));
  }
  return all;
}

/// The values of `index` where `counts` is true. Nothing if there are too many tuples, or if one is
/// outside the axis; with `mayFail`, that is an error.
std::optional<ir::Set> IndexChecker::tryEachValue(const Indexed &indexed, size_t axis, NodeId index,
                                                  NodeId counts, bool mayFail) {
  constexpr double maxOperations = 1e8;
  const ir::Set &own = indexed.axes[axis];
  SmallVector<uint32_t> used;
  const ir::Formula both = builder.part(builder.make(Op::And, counts, index), used);
  const ir::Sizes sizes = ir::sizesOf(both.params);
  if (ir::spaceOf(sizes) * static_cast<double>(both.nodes.size()) > maxOperations)
    return std::nullopt;
  std::vector<bool> isReached(own.size());
  ir::Evaluator evaluate(both);
  ir::Tuple tuple(sizes.size());
  do {
    evaluate(tuple);
    if (evaluate.valueOf(both.nodes.back().operands[0]) == 0)
      continue;
    const double result = evaluate.valueOf(both.nodes.back().operands[1]);
    const auto whole = ir::asExactInteger(result);
    const auto position = whole ? own.positionOf(*whole) : std::nullopt;
    if (!position && !mayFail)
      return std::nullopt;
    std::string when;
    for (size_t i = 0; !position && i < used.size(); ++i) {
      const ir::Variable &variable = module.variables[builder.scope()[used[i]]];
      when += (i == 0 ? " when " : " ") + variable.name + "=" +
              spellValue(variable.pin ? variable.constantValue() : (*both.params[i])[tuple[i]],
                         variable.labels);
    }
    isReached[position ? *position : indexed.positionOf(axis, result, when)] = true;
  } while (ir::nextTuple(tuple, sizes));
  std::vector<int64_t> values;
  for (uint64_t position = 0; position < own.size(); ++position)
    if (isReached[position])
      values.push_back(own[position]);
  return ir::Set::of(std::move(values));
}

ir::Set IndexChecker::reachOf(const Indexed &indexed, size_t axis, NodeId index) {
  constexpr size_t maxCheckedVariables = 2;
  const ir::Set &own = indexed.axes[axis];
  const analysis::Range range = builder.range(index);
  const bool hasGaps =
      builder[index].op == Op::Param && !builder.params()[builder[index].param()]->isRange();
  if (own.isRange() && !hasGaps && range.isExactInteger() &&
      range.lo >= static_cast<double>(own.min()) && range.hi <= static_cast<double>(own.max()))
    return ir::Set::range(static_cast<int64_t>(range.lo), static_cast<int64_t>(range.hi));

  builder.requireWrittenOut();
  SmallVector<uint32_t> params;
  builder.part(index, params);
  // An entry that guards its own indices is the same wherever it is used, and is expanded once.
  if (const auto reach =
          guardsOutsideEntry == 0
              ? std::nullopt
              : tryEachValue(indexed, axis, index, guardsWithin(params, guardsOutsideEntry), false))
    return *reach;
  guardedChecks += guards.empty() ? 0 : 1;
  const bool mayFail = params.size() <= maxCheckedVariables && !leavesIndicesUnchecked;
  // Guards on other variables multiply the tuples, and rarely matter.
  if (const auto reach =
          tryEachValue(indexed, axis, index, guardsWithin(params), mayFail && guards.empty()))
    return *reach;
  const NodeId counts = guardsWithin(std::nullopt);
  if (const auto reach =
          guards.empty() ? std::nullopt : tryEachValue(indexed, axis, index, counts, mayFail))
    return *reach;

  const NodeId isInside = arithmetic.plain(arithmetic.isIn({.node = index}, own));
  const NodeId fits =
      guards.empty() ? isInside : builder.make(Op::Or, builder.make(Op::Not, counts), isInside);
  indicesFit = indicesFit == ir::noNode ? fits : builder.make(Op::And, indicesFit, fits);
  if (!leavesIndicesUnchecked)
    advisor.advise(
        Severity::Hint, indexed.written[axis].text,
        "an index on more than two variables is not checked, so the assignments that take it "
        "outside " +
            own.describe() + " are forbidden; to allow them, keep it inside with 'min' and 'max'");
  std::vector<int64_t> values;
  for (uint64_t position = 0; position < own.size(); ++position)
    if (range.contains(static_cast<double>(own[position])))
      values.push_back(own[position]);
  return ir::Set::of(std::move(values));
}

} // namespace cpc::frontend
