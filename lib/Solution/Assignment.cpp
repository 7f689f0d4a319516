#include "cpc/Solution/Assignment.h"

#include "cpc/Analysis/Expansion.h"
#include "cpc/Frontend/Frontend.h"
#include "cpc/Support/Compression.h"
#include "cpc/Support/Text.h"

namespace cpc::solution {

/// The constants have their values, and so do the variables that the file names. A value that is
/// not in its domain becomes `wrong`.
static Assignment readSettings(const Source &source, const ir::Module &module, uint32_t wrong,
                               Diagnostics &diagnostics) {
  Assignment assignment;
  for (const ir::Variable &variable : module.variables)
    assignment.push_back(variable.isConstant() ? variable.pin.value_or(0) : unset);
  const bool isJson = withoutCompressionSuffix(source.name).ends_with_insensitive(".json");
  for (const frontend::Setting &setting :
       isJson ? frontend::readJsonSolution(source, module, diagnostics)
              : frontend::readSolutions(&source, module, diagnostics)) {
    const ir::Variable &variable = module.variables[setting.variable];
    const auto index = indexOfSetting(setting, module, diagnostics);
    if (index && variable.pin && index != variable.pin)
      diagnostics.error(setting.source, quote(variable.name) + " is pinned to " +
                                            spellValue(variable.constantValue(), variable.labels));
    else if (!variable.isConstant())
      assignment[setting.variable] = index.value_or(wrong);
  }
  if (!llvm::is_contained(ArrayRef(assignment).take_front(module.firstDefined()), unset))
    computeDefined(module, assignment);
  return assignment;
}

std::optional<Assignment> readAssignment(const Source &source, const ir::Module &module,
                                         Diagnostics &diagnostics) {
  const size_t errors = diagnostics.count(Severity::Error);
  const Assignment assignment = readSettings(source, module, 0, diagnostics);
  for (const auto [variable, index] :
       llvm::zip(module.variables, ArrayRef(assignment).take_front(module.firstDefined())))
    if (index == unset)
      diagnostics.error(variable.source, "the assignment is incomplete: " + quote(variable.name) +
                                             " has no value in " + source.name);
  return diagnostics.count(Severity::Error) == errors ? std::optional(assignment) : std::nullopt;
}

Assignment readPlan(const Source &source, const ir::Module &module, Diagnostics &diagnostics) {
  Diagnostics problems;
  Assignment assignment = readSettings(source, module, unset, problems);
  for (const Diagnostic &each : problems.kept())
    diagnostics.hint(each.span, each.message + "; the search starts without it");
  return assignment;
}

static ir::Cost offsetOf(const ir::Function &function, const ir::Module &module) {
  if (function.kind == ir::BodyKind::Formula)
    return module.formulas[function.body].offset;
  return function.kind == ir::BodyKind::Table ? module.tables[function.body].offset : 0;
}

void splitBrokenConditions(ir::Module &module, const Assignment &assignment, const Limits &limits) {
  const auto tupleOf = [&](ArrayRef<ir::VariableId> scope) {
    return llvm::map_to_vector(scope, [&](ir::VariableId id) { return assignment[id]; });
  };
  module.replaceFunctions(
      ir::BodyKind::Formula, [&](const ir::Function &function, std::vector<ir::Function> &out) {
        if (analysis::requiredCallsOf(module.formulas[function.body]).empty() ||
            costOf(module, function, tupleOf(function.scope)) == 0)
          return false;
        const ir::Formula whole = module.formulas[function.body];
        const size_t before = out.size();
        const auto keepIfBroken = [&](ir::Formula part, ArrayRef<uint32_t> params) {
          const ir::Scope scope =
              llvm::map_to_vector(params, [&](uint32_t param) { return function.scope[param]; });
          if (ir::Evaluator(part)(tupleOf(scope)) != 0)
            out.push_back(module.addBody(std::move(part), scope, function.source));
        };
        if (analysis::sizeOfSplit(whole) <= static_cast<double>(limits.bindings))
          analysis::splitAtCalls(whole, limits.formulaSize, keepIfBroken);
        // The verdict is the definition's, whatever the parts say.
        return out.size() > before;
      });
}

std::optional<Evaluation> evaluate(const ir::Module &module, Assignment &assignment,
                                   Diagnostics &diagnostics) {
  CPC_ASSERT(assignment.size() >= module.firstDefined() &&
                 assignment.size() <= module.variables.size(),
             "only defined variables may be missing");
  assignment.resize(module.variables.size());
  computeDefined(module, assignment);
  Evaluation evaluation;
  ir::Tuple tuple;
  for (const ir::Function &function : module.functions) {
    tuple.clear();
    for (const ir::VariableId id : function.scope)
      tuple.push_back(assignment[id]);
    const auto known = costOf(module, function, tuple);
    if (known == ir::invalidCost) {
      diagnostics.error(function.source, describeBadTuple(module, function, tuple));
      return std::nullopt;
    }
    if (!known && !evaluation.unknown)
      evaluation.unknown = &function;
    const ir::Cost cost = known.value_or(0);
    const ir::Cost offset = offsetOf(function, module);
    const ir::Cost own = cost + offset;
    if (own != 0 || (cost != 0 && module.forbids(cost)))
      evaluation.charges.push_back({&function,
                                    module.forbids(cost) ? std::nullopt : std::optional(own),
                                    offset, &module.objective});
    evaluation.total = ir::addCosts(evaluation.total, module.forbids(cost) ? ir::forbidden : cost);
    if (evaluation.total == INT64_MAX && !module.ub) {
      diagnostics.error(function.source, "with this function, the total cost does not fit 64 bits");
      return std::nullopt;
    }
  }
  for (const ir::Priority &priority :
       module.forbids(evaluation.total) ? std::nullopt : ArrayRef(module.priorities)) {
    const ir::Module alone = moduleOf(priority, module);
    const auto own = evaluate(alone, assignment, diagnostics);
    if (!own)
      return std::nullopt;
    evaluation.later.push_back(own->total);
    for (const Charge &charge : own->charges)
      evaluation.charges.push_back({&priority.terms[charge.function - alone.functions.data()],
                                    charge.cost, charge.offset, &priority.objective,
                                    evaluation.later.size() + 1});
  }
  return evaluation;
}

} // namespace cpc::solution
