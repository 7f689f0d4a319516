#include "cpc/IR/Module.h"

#include "cpc/IR/Builder.h"
#include "cpc/Support/Text.h"

namespace cpc::ir {

template <class Body>
static Function pushBody(BodyKind kind, std::vector<Body> &bodies, Body body, Scope scope,
                         Origin source) {
  bodies.push_back(std::move(body));
  return {kind, static_cast<uint32_t>(bodies.size() - 1), std::move(scope), source};
}

Function Module::addBody(Formula formula, Scope scope, Origin source) {
  return pushBody(BodyKind::Formula, formulas, std::move(formula), std::move(scope), source);
}

Function Module::addBody(Table table, Scope scope, Origin source) {
  return pushBody(BodyKind::Table, tables, std::move(table), std::move(scope), source);
}

Function Module::addBody(Global global, Scope scope, Origin source) {
  return pushBody(BodyKind::Global, globals, std::move(global), std::move(scope), source);
}

VariableId Module::addVariable(const Twine &stem, const Domain *domain, Origin source) {
  CPC_ASSERT(definitions.empty(), "the defined variables stay the last");
  if (takenNames.empty())
    for (const Variable &variable : variables)
      takenNames.insert(variable.name);
  const auto id = static_cast<VariableId>(variables.size());
  std::string unique = (stem + "_" + Twine(id)).str();
  while (!takenNames.insert(unique).second)
    unique += '_';
  variables.push_back({unique, domain, source, std::nullopt, /*kept=*/true});
  variables.back().isAdded = true;
  return id;
}

void Module::replaceFunctions(
    BodyKind kind, function_ref<bool(const Function &, std::vector<Function> &)> replace) {
  if (bodyCount(kind) == 0 ||
      llvm::none_of(functions, [&](const Function &function) { return function.kind == kind; }))
    return;
  std::vector<Function> replaced;
  replaced.reserve(functions.size());
  for (Function &function : functions)
    if (function.kind != kind || !replace(function, replaced))
      replaced.push_back(std::move(function));
  functions = std::move(replaced);
  removeUnusedBodies();
}

Module Module::clone() const {
  Module copy;
  copy.name = name;
  copy.header = header;
  copy.ub = ub;
  copy.reformulated = reformulated;
  copy.legend = legend;
  copy.domains = domains;
  copy.variables = variables;
  copy.definitions = definitions;
  copy.functions = functions;
  copy.formulas = formulas;
  copy.globals = globals;
  copy.objective = objective;
  copy.variableArrays = variableArrays;
  copy.outputs = outputs;
  copy.priorities = priorities;
  copy.constants = constants;
  for (const Table &table : tables)
    copy.tables.push_back(table.clone());
  return copy;
}

bool Module::hasOwnDomains(const Function &function) const {
  CPC_ASSERT(function.kind == BodyKind::Formula, "only a formula has domains");
  return std::ranges::equal(formulas[function.body].params, function.scope, {}, {},
                            [&](VariableId id) { return variables[id].domain; });
}

SmallVector<const Domain *, 4> Module::domainsOf(ArrayRef<VariableId> scope) const {
  SmallVector<const Domain *, 4> result;
  for (const VariableId id : scope)
    result.push_back(variables[id].domain);
  return result;
}

Sizes Module::sizesOf(ArrayRef<VariableId> scope) const {
  Sizes sizes;
  for (const VariableId id : scope)
    sizes.push_back(variables[id].domain->size());
  return sizes;
}

size_t Module::bodyCount(BodyKind kind) const {
  return std::array{formulas.size(), tables.size(), globals.size()}[static_cast<size_t>(kind)];
}

std::vector<uint32_t> Module::countUses(BodyKind kind) const {
  std::vector<uint32_t> uses(bodyCount(kind));
  for (const Function &function : functions)
    if (function.kind == kind)
      ++uses[function.body];
  return uses;
}

template <class Body>
static void keepUsed(BodyKind kind, std::vector<Body> &bodies, std::vector<Function> &functions) {
  // Mostly they are in order already, which the first few of many functions show.
  size_t seen = 0;
  for (const Function &function : functions) {
    if (seen == bodies.size() || (function.kind == kind && function.body > seen))
      break;
    seen += function.kind == kind && function.body == seen;
  }
  if (seen == bodies.size())
    return;
  constexpr uint32_t unused = UINT32_MAX;
  std::vector<uint32_t> newIndex(bodies.size(), unused);
  std::vector<Body> used;
  used.reserve(bodies.size());
  for (Function &function : functions) {
    if (function.kind != kind)
      continue;
    CPC_ASSERT(function.body < bodies.size(), "every function has a body");
    if (newIndex[function.body] == unused) {
      newIndex[function.body] = static_cast<uint32_t>(used.size());
      used.push_back(std::move(bodies[function.body]));
    }
    function.body = newIndex[function.body];
  }
  bodies = std::move(used);
}

void Module::removeUnusedBodies() {
  keepUsed(BodyKind::Formula, formulas, functions);
  keepUsed(BodyKind::Table, tables, functions);
  keepUsed(BodyKind::Global, globals, functions);
}

std::optional<Cost> costOf(const Module &module, const Function &function,
                           ArrayRef<uint32_t> tuple) {
  if (function.kind == BodyKind::Table)
    return module.tables[function.body].costAt(tuple);
  if (function.kind == BodyKind::Formula)
    return Evaluator(module.formulas[function.body]).cost(tuple, module.ub);
  const Global &global = module.globals[function.body];
  if (global.kind() == GlobalKind::Opaque)
    return std::nullopt;
  SmallVector<int64_t> values;
  for (const auto [id, index] : llvm::zip_equal(function.scope, tuple))
    values.push_back((*module.variables[id].domain)[index]);
  return costOf(global, values);
}

std::string describeTuple(const Module &module, const Function &function,
                          ArrayRef<uint32_t> tuple) {
  const Formula &formula = module.formulas[function.body];
  std::string text = tuple.empty() ? "this formula " : "";
  constexpr size_t maxShown = 40;
  size_t shown = 0;
  for (const auto [variable, domain, index] :
       llvm::zip_equal(function.scope, formula.params, tuple))
    if ((tuple.size() <= maxShown || index != 0) && ++shown <= maxShown)
      text += module.variables[variable].name + "=" +
              spellValue((*domain)[index], module.variables[variable].labels) + " ";
  if (tuple.size() > maxShown)
    text += shown > maxShown ? "... " : "(every variable not named has its first value) ";
  text.pop_back();
  return text;
}

Module moduleOf(const Priority &priority, const Module &module) {
  Module result;
  result.domains = module.domains;
  result.constants = module.constants;
  result.variables = module.variables;
  result.definitions = module.definitions;
  result.objective = priority.objective;
  result.formulas = priority.formulas;
  result.functions = priority.terms;
  return result;
}

std::string describeBadTuple(const Module &module, const Function &function,
                             ArrayRef<uint32_t> tuple) {
  const std::string text = describeTuple(module, function, tuple) + " ";
  const double result = Evaluator(module.formulas[function.body])(tuple);
  if (std::isnan(result))
    return text + "gives NaN, which is not a cost";
  return text + "gives " + formatReal(result) +
         (result > maxExact
              ? ", which is above 2^53 and may not be exact; scale the costs down, or give a UB"
              : ", which is not an integer; use int() or scale the costs, or put 'decimals=2' last "
                "in the header");
}

std::string describeHugeDomain(const Variable &variable, const Limits &limits) {
  return quote(variable.name) + " cannot be an interval variable, and has " +
         std::to_string(variable.domain->size()) + " values where the limit is " +
         std::to_string(limits.domainSize) +
         "; use it only in global keywords such as '>=' and 'disj', or raise --max-domain-size";
}

void computeDefined(const Module &module, MutableArrayRef<uint32_t> indices) {
  CPC_ASSERT(indices.size() == module.variables.size(), "each variable has an index");
  VariableId id = module.firstDefined();
  for (const auto &[formula, scope] : module.definitions) {
    const auto tuple = llvm::map_to_vector(scope, [&](VariableId read) { return indices[read]; });
    const auto index =
        module.variables[id].domain->indexOf(static_cast<int64_t>(Evaluator(formula)(tuple)));
    CPC_ASSERT(index.has_value(), "the domain has every value of its definition");
    indices[id++] = *index;
  }
}

} // namespace cpc::ir
