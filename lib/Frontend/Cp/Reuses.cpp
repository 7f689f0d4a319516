#include "Cp/Reuses.h"

#include "Syntax/ExpressionParser.h"
#include "Syntax/LineParser.h"
#include "cpc/Support/Random.h"

namespace cpc::frontend {

using ir::VariableId;

uint32_t Reuses::build(const Definition &definition, const Substitution *substitution) {
  Expander &expander = statements.expander;
  const llvm::SaveAndRestore substituted(expander.substitutes, substitution);
  ir::Formula formula;
  expander.inStatement(definition.form.text, [&] {
    Value cost{.node = expander.costLine(definition.form, definition.named)};
    if (expander.checker.indicesFit != ir::noNode)
      cost =
          expander.arithmetic.select({.node = expander.checker.indicesFit}, cost, {ir::forbidden});
    formula = expander.builder.finish(cost.node);
  });
  formula.shared = true;
  return statements.cache.add(formula, definition.number);
}

const Reuses::Definition &Reuses::read(uint32_t number, Diagnostics &diagnostics) {
  const FunctionLine &line = lines[number - 1];
  Tree tree;
  const ExprId root = parseExpression(sharedBody(line.text), tree, diagnostics);
  Definition definition;
  definition.number = number;
  definition.form =
      Resolver(model, tree, line.visible(), diagnostics).line(tree[root], true, definition.named);
  definition.formula = build(definition, nullptr);
  definition.scope = statements.expander.builder.scope();
  return definitions[number] = std::move(definition);
}

void Reuses::define(uint32_t above) {
  const Definition &definition = read(above + 1, statements.diagnostics);
  statements.addFunction(ir::BodyKind::Formula, definition.formula, definition.scope,
                         lines[above].text);
}

/// Its line may be another thread's, which then has the messages.
const Reuses::Definition &Reuses::definitionOf(uint32_t number) {
  Diagnostics unshown;
  if (!definitions.contains(number) && !attempt(unshown, [&] { read(number, unshown); }))
    failSilently();
  return definitions[number];
}

/// The variable for each parameter of `shared`.
ir::Scope Reuses::bind(const Definition &shared, ArrayRef<Span> names, ArrayRef<VariableId> named,
                       Span line) {
  if (model.input.definedBy == DefinedBy::Formula && named.size() == shared.scope.size())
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
      statements.diagnostics.warning(
          name,
          "the constant " + quote(name) +
              " is ignored, and the shared formula keeps its own; to replace constants, name all " +
              plural(shared.scope.size(), "parameter"));
  }
  return arguments;
}

Reuses::Agreement Reuses::compareWithPosition(const Definition &shared,
                                              ArrayRef<VariableId> arguments,
                                              const ir::Formula &formula,
                                              ArrayRef<VariableId> scope) const {
  // By position, cp2wcsp.awk pairs the non-constant parameters with the non-constant names.
  const ir::Formula &original = statements.cache.formulas[shared.formula];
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

void Reuses::reuse(const FunctionLine &written, uint32_t above) {
  const Span line = written.text;
  const NamedLine split = splitAfterNames(line);
  const ArrayRef<Span> names = ArrayRef(split.names).drop_back(2);
  const int64_t number = expectInteger(split.rest.trim(), "the number of a shared formula");
  if (number < 1 || number > above)
    fail(split.rest.trim(), "there is no shared formula " + Twine(number) +
                                ": the lines above have " + Twine(above) + ", numbered from 1");
  const ir::Scope named = statements.variablesOf(names, written.visible());
  const llvm::SaveAndRestore quiet(statements.expander.advisor.isQuiet, true);
  const Definition &shared = definitionOf(static_cast<uint32_t>(number));
  const ir::Scope arguments = bind(shared, names, named, line);

  FormulaCache &cache = statements.cache;
  cache.startKey();
  cache.addWord(number << 8);
  Substitution substitution;
  llvm::SmallDenseMap<VariableId, const ir::Domain *, 8> domains;
  bool keepsDomains = true;
  for (const auto [parameter, argument] : llvm::zip_equal(shared.scope, arguments)) {
    const ir::Variable &own = module.variables[parameter];
    const ir::Variable &variable = module.variables[argument];
    const ir::Domain *domain =
        model.input.definedBy == DefinedBy::Position ? own.domain : variable.domain;
    if (domain->size() != variable.domain->size() ||
        domains.try_emplace(argument, domain).first->second != domain)
      fail(line, "by position, " + quote(variable.name) + " cannot stand for " + quote(own.name) +
                     ": their domains do not match");
    substitution[parameter] = {argument, domain};
    keepsDomains &= domain == own.domain;
    cache.addVariable(argument);
  }

  std::optional<uint32_t> formula = cache.find();
  if (!formula) {
    // It is expanded again, because a library call may unroll differently on other constants.
    try {
      formula = build(shared, &substitution);
    } catch (SyntaxError &error) {
      error.notes.insert(error.notes.begin(), {error.span, "here, in the shared formula"});
      fail(line, error.message, error.notes);
    }
    cache.remember(*formula, cache.scope());
  }
  if (!keepsDomains && !agreements.contains(*formula))
    agreements[*formula] =
        compareWithPosition(shared, arguments, cache.formulas[*formula], cache.scope());
  if (const Agreement agreement = keepsDomains ? Agreement::Same : agreements[*formula];
      agreement != Agreement::Same)
    statements.diagnostics.warning(
        line, Twine("this is the shared formula with these names put in, which ") +
                  (agreement == Agreement::Differs ? "differs" : "may differ") +
                  " from cp2wcsp.awk's reuse of its table; --defined-by=position chooses that");
  statements.addFunction(ir::BodyKind::Formula, *formula, cache.scope(), line);
}

} // namespace cpc::frontend
