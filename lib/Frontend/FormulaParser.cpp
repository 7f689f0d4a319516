#include "FormulaParser.h"

#include "cpc/Analysis/Values.h"

namespace cpc::frontend {

const ir::Formula &FormulaParser::parse(Span text, size_t visibleVariables,
                                        const Substitution *substitution) {
  for (const ir::VariableId id : variables)
    paramOf[id] = noParam;
  variables.clear();
  context.clear();
  visible = visibleVariables;
  substitutes = substitution;
  divisorWork = 0;
  lastCost = ir::noNode;

  const ir::NodeId root = parseExpression(text, context.builder, *this, context.depth);
  context.spend(text, 0);
  if (isCondition(root) && root != lastCost && !substitutes)
    diagnostics.hint(text, "a bare condition costs 1 when it is true; write 'hard(...)' to require "
                           "it, or '1 * (...)' to charge for it");
  formula.params = context.params;
  extractor.extract(context.builder.nodes(), root, formula.nodes);
  return formula;
}

bool FormulaParser::isCondition(ir::NodeId id) const {
  const ir::Op op = context.builder[id].op;
  return infoOf(op).rule == ir::TypeRule::Compare || op == ir::Op::And || op == ir::Op::Or;
}

ir::NodeId FormulaParser::call(Span name, ArrayRef<ir::NodeId> arguments) {
  const ir::NodeId result = context.call(name, arguments);
  if (name == "obj" || context.library.find(name))
    lastCost = result;
  if (name == "soft" && arguments.size() == 2 && isCondition(arguments[0]) &&
      !isCondition(arguments[1]) && context.constantValue(arguments[1]) && !substitutes)
    diagnostics.hint(name, "'soft' takes the cost first and then the condition; swap them, as in "
                           "'soft(5, x < y)'");
  return result;
}

ir::NodeId FormulaParser::valueOf(Span name) {
  if (name == "ub" && symbols.find(name).value_or(visible) >= visible)
    return context.valueOfUb(name);
  const ir::VariableId written = symbols.resolve(name, visible, diagnostics);
  const auto [id, domain] = substitutes ? substitutes->at(written)
                                        : Substitute{written, module.variables[written].domain};
  if (paramOf[id] == noParam) {
    paramOf[id] = static_cast<uint32_t>(variables.size());
    variables.push_back(id);
    context.params.push_back(domain);
    const ir::Variable &variable = module.variables[id];
    context.fixedValues.push_back(
        variable.isConstant() ? std::optional((*domain)[variable.pin.value_or(0)]) : std::nullopt);
  }
  return context.builder.param(paramOf[id]);
}

void FormulaParser::noteUnguardedDivisor(ir::NodeId divisor, Span text) {
  constexpr size_t maxWork = 10'000'000;
  const ir::Node &node = context.builder[divisor];
  if ((node.isConstant() && node.value != 0) || substitutes || divisorWork > maxWork)
    return;
  SmallVector<uint32_t> used;
  ir::Formula part = extractor.extract(context.builder.nodes(), divisor, context.params, used);
  for (ir::Node &leaf : part.nodes)
    if (const auto fixed =
            leaf.op == ir::Op::Param ? context.fixedValues[used[leaf.param()]] : std::nullopt)
      leaf = {ir::Op::Constant, {}, static_cast<double>(*fixed)};
  // Counted whether or not it is known, so that the warnings do not depend on the thread.
  divisorWork += part.nodes.size();
  const uint32_t known = divisors.intern(part);
  if (known == mayBeZero.size())
    mayBeZero.push_back(analysis::mayBeZero(part));
  if (mayBeZero[known])
    warn(text,
         "this divisor can be zero, which gives infinity or NaN; guard it with '?:', '&&' or '||'");
}

void FormulaParser::warn(Span span, const Twine &message) {
  if (!substitutes)
    diagnostics.warning(span, message);
}

} // namespace cpc::frontend
