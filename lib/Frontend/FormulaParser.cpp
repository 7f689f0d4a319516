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

  const ir::NodeId root = parseExpression(text, context.builder, *this, context.depth);
  context.spend(text, 0);
  formula.params = context.params;
  extractor.extract(context.builder.nodes(), root, formula.nodes);
  return formula;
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
