#include "Model/Costs/GlobalLine.h"

#include "Common/GlobalParser.h"
#include "Syntax/ExpressionParser.h"
#include "cpc/IR/GlobalViews.h"

#include <llvm/ADT/StringExtras.h>

namespace cpc::frontend {

using ir::Op;

/// Such as `var` or `dec`, which a model may also have as names.
static bool isChoiceOf(Span keyword, Span word) {
  const ir::Keyword *known = ir::findKeyword(keyword);
  return known && llvm::any_of(fieldsOf(*known, ""), [&](const ir::SignatureField &field) {
           return llvm::is_contained(llvm::split(field.choices, '|'), word);
         });
}

GlobalLine::GlobalLine(Span line, Tree &tree, const Model &model, Diagnostics &diagnostics)
    : model(model), tree(tree), diagnostics(diagnostics) {
  auto [names, rest] = splitAfterNames(line);
  for (const Span name : names)
    variables.push_back(parseExpression(name, tree, diagnostics));
  takeWord(rest); // The -1.
  keyword = takeWord(rest);
  text = rest;
  // With these in the tree, one unknown name reports them too.
  for (Span word = takeBracketedWord(rest); !word.empty(); word = takeBracketedWord(rest))
    if (startsName(word.front()) && keyword != "wcsp" && !isChoiceOf(keyword, word))
      parameterAt(word);
}

GlobalLine::Parameter &GlobalLine::parameterAt(Span word) {
  Parameter &parameter = parameters[word.data()];
  if (parameter.root == noExpr)
    parameter.root = parseExpression(word, tree, diagnostics);
  return parameter;
}

Form GlobalLine::resolveScope(Resolver &resolver) const {
  Form list{FormKind::SetList, text};
  for (const ExprId root : variables)
    list.children.push_back(resolver.variables(tree[root]));
  return list;
}

ir::Global GlobalLine::expand(ArrayRef<ir::VariableId> scope, Resolver &resolver,
                              Expander &expander) {
  const auto numberOf = [&](Span word) {
    auto &[root, form] = parameterAt(word);
    if (!form || !form->isConstant)
      form = resolver.constant(tree[root], "a keyword's parameter");
    return expander.value(*form).number;
  };
  const auto variablesOf = [&](Span word) {
    ir::Scope members;
    if (auto &[root, form] = parameterAt(word);
        model.kindOf(firstNameOf(word)) == NameKind::Variable)
      expander.arrays.appendVariables(form.emplace(resolver.variables(tree[root])), members);
    return members;
  };
  ir::Global global =
      parseGlobal(keyword, text, scope, model.module, Dialect::Cp, {numberOf, variablesOf});
  if (global.kind() == ir::GlobalKind::Opaque)
    warnOfOpaque(scope, expander);
  return global;
}

std::optional<ir::NodeId> GlobalLine::asFormula(const ir::Global &global,
                                                ArrayRef<ir::VariableId> scope,
                                                Expander &expander) const {
  if (!global.keyword->isComparison() || model.module.objective.decimals.value_or(0) == 0 ||
      ir::Comparison::of(global).delta == 0)
    return std::nullopt;
  const ir::Comparison comparison = ir::Comparison::of(global);
  Arithmetic &arithmetic = expander.arithmetic;
  expander.startFormula();
  const Value x = expander.variable(scope[0]);
  const Value y = expander.variable(scope[1]);
  const Value gap{.node = comparison.makeGap(expander.builder, x.node, y.node)};
  const Value isNear = arithmetic.apply(Op::Le, gap, {static_cast<double>(comparison.delta)});
  return arithmetic.cost(
      arithmetic.select(isNear, arithmetic.apply(Op::Max, gap, {0}), {ir::forbidden}), false);
}

/// What users should know of a keyword that cpc passes through.
void GlobalLine::warnOfOpaque(ArrayRef<ir::VariableId> scope, Expander &expander) const {
  const std::vector<ir::Variable> &variables = model.module.variables;
  const auto *shifted = llvm::find_if(scope, [&](ir::VariableId id) {
    return !variables[id].domain->isRange() || variables[id].domain->min() != 0;
  });
  if (shifted != scope.end())
    expander.advisor.advise(
        Severity::Warning, keyword,
        quote(keyword) +
            " is passed through as written, so toulbar2 sees value indices, but the domain of " +
            quote(variables[*shifted].name) + " is not 0..n-1");
  if (!model.writtenUb || *model.writtenUb < 0)
    expander.advisor.advise(Severity::Warning, keyword,
                            quote(keyword) +
                                " is passed through as written, so its costs do not count "
                                "towards UB; give a UB in the header");
}

} // namespace cpc::frontend
