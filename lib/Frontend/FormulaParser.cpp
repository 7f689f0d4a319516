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
  }
  return context.builder.param(paramOf[id]);
}

void FormulaParser::noteUnguardedDivisor(ir::NodeId divisor, Span text) {
  constexpr size_t maxWork = 100'000'000;
  const ir::Node &node = context.builder[divisor];
  if ((node.isConstant() && node.value != 0) || substitutes || divisorWork > maxWork)
    return;
  SmallVector<uint32_t> used;
  const ir::Formula part =
      extractor.extract(context.builder.nodes(), divisor, context.params, used);
  divisorWork +=
      part.nodes.size() * static_cast<size_t>(std::min(ir::spaceOf(ir::sizesOf(part.params)), 1e3));
  if (analysis::mayBeZero(part))
    warn(text,
         "this divisor can be zero, which gives infinity or NaN; guard it with '?:', '&&' or '||'");
}

void FormulaParser::warn(Span span, const Twine &message) {
  if (!substitutes)
    diagnostics.warning(span, message);
}

} // namespace cpc::frontend
