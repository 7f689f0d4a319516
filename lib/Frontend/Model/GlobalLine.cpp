#include "Model/GlobalLine.h"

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

GlobalLine::GlobalLine(Span line, Tree &tree, Resolver &resolver, const Model &model,
                       Diagnostics &diagnostics)
    : model(model) {
  const auto parse = [&](Span word) -> const Expr & {
    const ExprId root = parseExpression(word, tree, diagnostics);
    return tree[root];
  };
  auto [names, rest] = splitAfterNames(line);
  for (const Span name : names)
    variables.push_back(resolver.variables(parse(name)));
  takeWord(rest); // The -1.
  keyword = takeWord(rest);
  text = rest;
  for (Span word = takeBracketedWord(rest); !word.empty(); word = takeBracketedWord(rest)) {
    Parameter &parameter = parameters.emplace_back(Parameter{word, std::nullopt});
    const Span name = firstNameOf(word);
    if (keyword == "wcsp" || parseReal(word) || isChoiceOf(keyword, word))
      continue;
    const auto single = model.symbols.find(name);
    const bool isNumber =
        single && keyword != "ssame" && model.module.variables[*single].domain->size() == 1;
    const bool namesVariable = model.kindOf(name) == NameKind::Variable && !isNumber;
    parameter.form = namesVariable ? resolver.variables(parse(word))
                                   : resolver.constant(parse(word), "a keyword's parameter");
  }
}

ir::Global GlobalLine::expand(Expander &expander, ir::Scope &scope) const {
  for (const Form &form : variables)
    expander.appendVariables(form, scope);
  // The parameters are written out, so that one parser checks them all.
  std::string written;
  std::vector<size_t> starts;
  for (const auto &[word, form] : parameters) {
    starts.push_back(written.size());
    ir::Scope members;
    if (!form)
      written += word;
    else if (form->isConstant)
      written += formatReal(expander.value(*form).number);
    else
      expander.appendVariables(*form, members);
    for (const ir::VariableId id : members)
      written += model.module.variables[id].name + " ";
    written += ' ';
  }
  try {
    ir::Global global = parseGlobal(keyword, written, scope, model.module, Dialect::Cp);
    if (global.kind() == ir::GlobalKind::Opaque)
      warnOfOpaque(keyword, scope, model, [&](Span place, const Twine &message) {
        expander.advise(Severity::Warning, place, message);
      });
    return global;
  } catch (SyntaxError &error) {
    const auto offset = reinterpret_cast<uintptr_t>(error.span.data()) -
                        reinterpret_cast<uintptr_t>(written.data());
    if (offset <= written.size())
      error.span = starts.empty()
                       ? text
                       : parameters[llvm::upper_bound(starts, offset) - starts.begin() - 1].word;
    throw;
  }
}

std::optional<ir::NodeId> GlobalLine::asFormula(const ir::Global &global,
                                                ArrayRef<ir::VariableId> scope,
                                                Expander &expander) const {
  if (!global.keyword->isComparison() || model.module.objective.decimals.value_or(0) == 0 ||
      ir::Comparison::of(global).delta == 0)
    return std::nullopt;
  const auto [kind, constant, delta] = ir::Comparison::of(global);
  Arithmetic &arithmetic = expander.arithmetic;
  expander.startFormula();
  const auto valueOf = [&](ir::VariableId id) {
    return Value{.node = expander.builder.variable(id, model.module.variables[id].domain)};
  };
  const Value x = valueOf(scope[0]);
  const Value y = valueOf(scope[1]);
  Value gap =
      arithmetic.apply(Op::Sub, arithmetic.apply(Op::Add, y, {static_cast<double>(constant)}), x);
  if (kind == ir::GlobalKind::Equal)
    gap = arithmetic.apply(Op::Abs, gap);
  else if (kind == ir::GlobalKind::LessEqual || kind == ir::GlobalKind::Less)
    gap = arithmetic.apply(Op::Neg, gap);
  if (kind == ir::GlobalKind::Greater || kind == ir::GlobalKind::Less)
    gap = arithmetic.apply(Op::Add, gap, {1});
  const Value isNear = arithmetic.apply(Op::Le, gap, {static_cast<double>(delta)});
  return arithmetic.cost(
      arithmetic.select(isNear, arithmetic.apply(Op::Max, gap, {0}), {ir::forbidden}), false);
}

void warnOfOpaque(Span keyword, ArrayRef<ir::VariableId> scope, const Model &model,
                  function_ref<void(Span, const Twine &)> warn) {
  const std::vector<ir::Variable> &variables = model.module.variables;
  const auto *shifted = llvm::find_if(scope, [&](ir::VariableId id) {
    return !variables[id].domain->isRange() || variables[id].domain->min() != 0;
  });
  if (shifted != scope.end())
    warn(keyword,
         quote(keyword) +
             " is passed through as written, so toulbar2 sees value indices, but the domain of " +
             quote(variables[*shifted].name) + " is not 0..n-1");
  if (!model.writtenUb || *model.writtenUb < 0)
    warn(keyword, quote(keyword) + " is passed through as written, so its costs do not count "
                                   "towards UB; give a UB in the header");
}

} // namespace cpc::frontend
