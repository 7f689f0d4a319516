#include "Cp/Reuses.h"

#include "Syntax/ExpressionParser.h"
#include "Syntax/LineParser.h"
#include "cpc/Support/Random.h"

namespace cpc::frontend {

using ir::VariableId;

ir::Function Reuses::define(Span line, Visible visible) {
  Definition &definition = definitions.emplace_back(Definition{noExpr, visible, {}, {}});
  definition.root = parseExpression(sharedBody(line), tree, diagnostics);
  ir::Formula formula =
      expander.builder.finish(expander.buildFormula(tree, definition.root, visible, nullptr, true));
  formula.shared = true;
  Shape shape;
  for (const VariableId id : expander.builder.scope())
    shape.push_back({module.variables[id].domain, static_cast<uint32_t>(shape.size()),
                     module.variables[id].pin});
  const ir::Function function = module.addBody(std::move(formula), expander.builder.scope(), line);
  definition.function = function;
  definition.instances.emplace(std::move(shape), Instance{function.body, Agreement::Same});
  return function;
}

/// The variable for each parameter of `shared`.
ir::Scope Reuses::bind(const ir::Function &shared, ArrayRef<Span> names, ArrayRef<VariableId> named,
                       Span line) {
  if (mode == DefinedBy::Formula && named.size() == shared.scope.size())
    return ir::Scope(named);

  const auto isVariable = [&](VariableId id) { return !isDeclaredConstant(id); };
  const size_t needed = llvm::count_if(shared.scope, isVariable);
  if (const size_t given = llvm::count_if(named, isVariable); given != needed)
    fail(line, "the shared formula has " + plural(needed, "variable") + " and " +
                   plural(shared.scope.size() - needed, "constant") + ", but this line names " +
                   plural(given, "variable"));
  ir::Scope arguments = shared.scope;
  auto next = llvm::make_filter_range(arguments, isVariable).begin();
  for (const auto [name, id] : llvm::zip_equal(names, named)) {
    const ir::Domain *domain = module.variables[id].domain;
    if (isVariable(id))
      *next++ = id;
    else if (llvm::none_of(shared.scope,
                           [&](VariableId own) { return module.variables[own].domain == domain; }))
      diagnostics.warning(
          name,
          "the constant " + quote(name) +
              " is ignored, and the shared formula keeps its own; to replace constants, name all " +
              plural(shared.scope.size(), "parameter"));
  }
  return arguments;
}

Reuses::Agreement Reuses::compareWithPosition(const ir::Function &shared,
                                              ArrayRef<VariableId> arguments,
                                              const ir::Formula &formula,
                                              ArrayRef<VariableId> scope) const {
  // By position, cp2wcsp.awk pairs the non-constant parameters with the non-constant names.
  const ir::Formula &original = module.formulas[shared.body];
  SmallVector<std::pair<size_t, size_t>> pairs;
  const auto *argument = arguments.begin();
  for (const auto [param, domain] : llvm::enumerate(original.params)) {
    if (domain->size() == 1)
      continue;
    argument = std::find_if(argument, arguments.end(),
                            [&](VariableId id) { return !isDeclaredConstant(id); });
    if (argument == arguments.end() || module.variables[*argument].domain->size() != domain->size())
      return Agreement::Differs;
    pairs.emplace_back(param, llvm::find(scope, *argument++) - scope.begin());
  }
  if (std::any_of(argument, arguments.end(),
                  [&](VariableId id) { return !isDeclaredConstant(id); }))
    return Agreement::Differs;

  constexpr double maxOperations = 1e7;
  const ir::Sizes sizes = ir::sizesOf(formula.params);
  const double affordable =
      maxOperations / static_cast<double>(formula.nodes.size() + original.nodes.size());
  const bool isExhaustive = ir::spaceOf(sizes) <= affordable;
  ir::Evaluator ours(formula);
  ir::Evaluator byPosition(original);
  ir::Tuple tuple(sizes.size());
  ir::Tuple positionTuple(original.params.size());
  Random random;
  for (size_t tried = 0; isExhaustive || static_cast<double>(tried) < affordable / 100; ++tried) {
    for (const auto &[param, position] : pairs)
      positionTuple[param] = tuple[position];
    if (ours.cost(tuple, module.ub) != byPosition.cost(positionTuple, module.ub))
      return Agreement::Differs;
    if (!isExhaustive)
      llvm::transform(sizes, tuple.begin(), [&](uint32_t size) { return random.below(size); });
    else if (!ir::nextTuple(tuple, sizes))
      return Agreement::Same;
  }
  return Agreement::Unknown;
}

ir::Function Reuses::reuse(Span line, Visible visible) {
  const NamedLine split = splitAfterNames(line);
  const ArrayRef<Span> names = ArrayRef(split.names).drop_back(2);
  const int64_t number = expectInteger(split.rest.trim(), "the number of a shared formula");
  if (number < 1 || number > static_cast<int64_t>(definitions.size()))
    fail(split.rest.trim(), "there is no shared formula " + Twine(number) +
                                ": the lines above have " + Twine(definitions.size()) +
                                ", numbered from 1");
  const ir::Scope named = expander.resolveAll(names, visible);
  Definition &definition = definitions[number - 1];
  if (!definition.function)
    return {};
  const ir::Function &shared = *definition.function;
  const ir::Scope arguments = bind(shared, names, named, line);

  Substitution substitution;
  Shape shape;
  ir::Scope scope;
  llvm::SmallDenseMap<VariableId, uint32_t, 8> firstParams;
  for (const auto [parameter, argument] : llvm::zip_equal(shared.scope, arguments)) {
    const ir::Variable &variable = module.variables[argument];
    const ir::Domain *domain =
        mode == DefinedBy::Position ? module.variables[parameter].domain : variable.domain;
    const auto [first, isNew] = firstParams.try_emplace(argument, shape.size());
    if (isNew)
      scope.push_back(argument);
    if (domain->size() != variable.domain->size() ||
        (!isNew && shape[first->second].domain != domain))
      fail(line, "by position, " + quote(variable.name) + " cannot stand for " +
                     quote(module.variables[parameter].name) + ": their domains do not match");
    substitution[parameter] = {argument, domain};
    shape.push_back({domain, first->second, variable.pin});
  }

  auto instance = definition.instances.find(shape);
  if (instance == definition.instances.end()) {
    // The tree is elaborated again, because a library call may unroll differently on other
    // constants.
    ir::Formula formula;
    try {
      formula = expander.builder.finish(
          expander.buildFormula(tree, definition.root, definition.visible, &substitution, true));
    } catch (SyntaxError &error) {
      error.notes.insert(error.notes.begin(), {error.span, "here, in the shared formula"});
      fail(line, error.message, error.notes);
    }
    formula.shared = true;
    const bool keepsDomains =
        std::ranges::equal(shape, module.formulas[shared.body].params, {}, &Argument::domain);
    const Agreement agreement =
        keepsDomains ? Agreement::Same : compareWithPosition(shared, arguments, formula, scope);
    instance = definition.instances
                   .emplace(std::move(shape),
                            Instance{module.addBody(std::move(formula), {}, line).body, agreement})
                   .first;
  }
  if (const Agreement agreement = instance->second.agreement; agreement != Agreement::Same)
    diagnostics.warning(
        line, Twine("this is the shared formula with these names put in, which ") +
                  (agreement == Agreement::Differs ? "differs" : "may differ") +
                  " from cp2wcsp.awk's reuse of its table; --defined-by=position chooses that");
  return {ir::BodyKind::Formula, instance->second.body, std::move(scope), line};
}

} // namespace cpc::frontend
