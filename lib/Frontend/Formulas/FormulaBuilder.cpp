#include "Formulas/FormulaBuilder.h"

#include "Common/SyntaxError.h"
#include "cpc/Analysis/Exhaustive.h"

namespace cpc::frontend {

using analysis::Range;
using ir::NodeId;

void FormulaBuilder::clear() {
  Builder::clear();
  for (const ir::VariableId id : variables)
    paramOf[id] = noParam;
  variables.clear();
  domains.clear();
  ranges.clear();
  spent = zeroWork = 0;
  offset = 0;
}

std::optional<double> FormulaBuilder::fixedValueOf(uint32_t param) const {
  const ir::Variable &own = module.variables[variables[param]];
  if (!own.isConstant())
    return std::nullopt;
  return static_cast<double>((*domains[param])[own.pin.value_or(0)]);
}

const Range &FormulaBuilder::range(NodeId id) {
  while (ranges.size() <= id) {
    const ir::Node &node = (*this)[static_cast<NodeId>(ranges.size())];
    if (node.op != ir::Op::Param)
      ranges.push_back(rangeOf(node, ranges, {}));
    else if (const auto fixed = fixedValueOf(node.param()))
      ranges.push_back(Range::of(*fixed));
    else
      ranges.push_back(Range::of(*domains[node.param()]));
  }
  return ranges[id];
}

ir::Formula FormulaBuilder::part(NodeId id, SmallVectorImpl<uint32_t> &used) {
  ir::Formula result = extractor.extract(nodes(), id, domains, used);
  for (ir::Node &leaf : result.nodes)
    if (const auto fixed =
            leaf.op == ir::Op::Param ? fixedValueOf(used[leaf.param()]) : std::nullopt)
      leaf = {ir::Op::Constant, {}, *fixed};
  return result;
}

std::optional<double> FormulaBuilder::constantValue(NodeId id) {
  const Range own = range(id);
  const ir::Node &node = (*this)[id];
  if (node.isConstant())
    return node.value;
  // A range cannot say "NaN" or "-0", but constant operands can.
  if (node.op != ir::Op::Param &&
      llvm::all_of(node.inputs(), [&](NodeId input) { return (*this)[input].isConstant(); }))
    return node.evaluate([&](NodeId input) { return (*this)[input].value; });
  return own.isPoint() && !own.mayBeNegativeZero ? std::optional(own.lo + 0.0) : std::nullopt;
}

bool FormulaBuilder::mayBeZero(NodeId id) {
  constexpr size_t maxWork = 10'000'000;
  if ((*this)[id].isConstant() || zeroWork > maxWork)
    return (*this)[id].is(0);
  SmallVector<uint32_t> used;
  const ir::Formula divisor = part(id, used);
  // Counted whether or not it is known, so that the answers do not depend on the thread.
  zeroWork += divisor.nodes.size();
  const uint32_t known = tried.intern(divisor);
  if (known == triedMayBeZero.size())
    triedMayBeZero.push_back(analysis::mayBeZero(divisor));
  return triedMayBeZero[known];
}

bool FormulaBuilder::isCondition(NodeId id) const {
  const ir::Op op = (*this)[id].op;
  return infoOf(op).rule == ir::TypeRule::Compare || op == ir::Op::And || op == ir::Op::Or ||
         infoOf(op).rule == ir::TypeRule::Variadic;
}

std::optional<Range> FormulaBuilder::requirePlainInteger(NodeId root) {
  if (!readsDefined())
    return std::nullopt;
  const ir::Formula &whole = finish(root);
  const auto seesZeroSign = [&](const ir::Node &node) {
    const ir::Node &right = whole.nodes[node.operands[1]];
    return node.op == ir::Op::Atan2 || (node.op == ir::Op::Div && !right.isConstant()) ||
           (node.op == ir::Op::Pow && !(right.isConstant() && right.value >= 0));
  };
  const Range range = analysis::FormulaRanges(whole)[whole.root()];
  if (!range.isExactInteger() || llvm::any_of(whole.nodes, seesZeroSign))
    throw NeedsWritingOut();
  return range;
}

void FormulaBuilder::spend(Span where, uint64_t steps) {
  spent += steps;
  if (std::max<uint64_t>(spent, nodes().size()) > limits.formulaSize)
    fail(where, "with its calls expanded, this formula has more than " + Twine(limits.formulaSize) +
                    " operations; use a global keyword, or raise --max-formula-size");
}

const ir::Formula &FormulaBuilder::finish(NodeId root) {
  formula.params = domains;
  formula.offset = offset;
  extractor.extractMost(nodes(), root, formula.nodes);
  return formula;
}

} // namespace cpc::frontend
