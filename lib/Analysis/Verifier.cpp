#include "cpc/Analysis/Verifier.h"
#include "cpc/Analysis/Range.h"

namespace cpc::analysis {
namespace {

using ir::BodyKind;

StringRef whyNotForIntervals(const ir::Module &module, const ir::Function &function) {
  const size_t intervals = llvm::count_if(
      function.scope, [&](ir::VariableId id) { return module.variables[id].isInterval(); });
  if (intervals == 0)
    return "";
  if (function.kind == BodyKind::Global && module.globals[function.body].keyword->isArithmetic())
    return intervals == 2 ? "" : "an interval variable cannot be mixed with an enumerated one";
  if (function.kind != BodyKind::Table || function.scope.size() != 1)
    return "an interval variable can only be in an arithmetic keyword or a unary table";
  const ir::Table &table = module.tables[function.body];
  if (table.defaultCost() == 0 || !table.allRows([](auto, ir::Cost cost) { return cost == 0; }))
    return "a table on an interval variable needs a default above 0, and tuples that cost 0";
  return "";
}

bool isWellFormed(const ir::Formula &formula) {
  for (ir::NodeId id = 0; id < formula.nodes.size(); ++id) {
    const ir::Node &node = formula.nodes[id];
    if (node.op == ir::Op::ToCost ||
        (node.call && (node.inputs().empty() || !node.call->whatIsWrong().empty())) ||
        (node.op == ir::Op::Param && node.param() >= formula.params.size()) ||
        llvm::any_of(node.inputs(), [&](ir::NodeId input) { return input >= id; }))
      return false;
  }
  return !formula.nodes.empty();
}

StringRef whatIsWrong(const ir::Module &module, const ir::Function &function) {
  const std::array bodyCounts{module.formulas.size(), module.tables.size(), module.globals.size()};
  if (function.body >= bodyCounts[static_cast<size_t>(function.kind)])
    return "its body does not exist";
  ir::Scope sorted = function.scope;
  llvm::sort(sorted);
  if (!sorted.empty() && sorted.back() >= module.variables.size())
    return "its scope has a variable that does not exist";
  if (!sorted.empty() && module.isDefined(sorted.back()) &&
      (function.kind != BodyKind::Formula || !module.hasOwnDomains(function)))
    return "only a formula on the domains of its scope can read a defined variable";

  if (function.kind != BodyKind::Global) {
    if (std::ranges::adjacent_find(sorted) != sorted.end())
      return "its scope has a variable twice";
    const bool isFormula = function.kind == BodyKind::Formula;
    const ir::Sizes sizes = isFormula ? ir::sizesOf(module.formulas[function.body].params)
                                      : ir::Sizes(module.tables[function.body].sizes());
    if (sizes != module.sizesOf(function.scope))
      return "the domain sizes of its scope are not those of its body";
  }
  return whyNotForIntervals(module, function);
}

StringRef whatIsWrong(const ir::Module &module, ir::VariableId id) {
  const ir::Variable &variable = module.variables[id];
  const auto &[formula, scope] = module.definitions[id - module.firstDefined()];
  const auto isUnfit = [&](ir::VariableId read) {
    return read >= id || module.variables[read].isInterval();
  };
  if (!isWellFormed(formula) || llvm::any_of(scope, isUnfit) ||
      formula.params != module.domainsOf(scope))
    return "its formula must be on earlier variables, with their domains";
  const Range range = FormulaRanges(formula)[formula.root()];
  const Range domain = Range::of(*variable.domain);
  if (!variable.domain->isRange() || !range.isExactInteger() || !domain.contains(range.lo) ||
      !domain.contains(range.hi) || range.magnitude() > ir::maxExactTerm)
    return "its domain must be a range with all values of its formula, which are integers up to "
           "2^50";
  return variable.pin || variable.kept || variable.storage != ir::Storage::Enumerated
             ? "it can have no pin and no mark"
             : "";
}

} // namespace

void checkIntervals(const ir::Module &module, Diagnostics &diagnostics) {
  for (const ir::Function &function : module.functions)
    if (const StringRef reason = whyNotForIntervals(module, function); !reason.empty())
      diagnostics.error(function.source, reason);
}

void checkPriorities(const ir::Module &module, Diagnostics &diagnostics) {
  for (const ir::Function &function :
       module.priorities.empty() ? std::nullopt : ArrayRef(module.functions))
    if (function.kind == BodyKind::Global &&
        module.globals[function.body].kind() == ir::GlobalKind::Opaque)
      diagnostics.error(function.source, "only toulbar2 knows the cost of this keyword, so the "
                                         "model cannot have priorities; write it as a formula");
}

bool verify(const ir::Module &module, Diagnostics &diagnostics) {
  const size_t before = diagnostics.count(Severity::Error);
  for (const ir::Variable &variable : module.variables) {
    if (variable.pin && (*variable.pin >= variable.domain->size() || variable.kept))
      diagnostics.error(variable.source,
                        "invalid variable: its pin is outside its domain, or it is also kept");
    if ((variable.storage != ir::Storage::Enumerated && !variable.domain->isRange()) ||
        (variable.isInterval() && variable.isConstant()))
      diagnostics.error(variable.source,
                        "invalid variable: an interval is a range, and no constant");
  }
  for (ir::VariableId id = module.firstDefined(); id < module.variables.size(); ++id)
    if (const StringRef reason = whatIsWrong(module, id); !reason.empty())
      diagnostics.error(module.variables[id].source, "invalid definition: " + reason);
  if (!llvm::all_of(module.formulas, isWellFormed))
    diagnostics.error({}, "invalid formula: an operand or a parameter does not exist");
  for (const ir::Function &function : module.functions)
    if (const StringRef reason = whatIsWrong(module, function); !reason.empty())
      diagnostics.error(function.source, "invalid function: " + reason);
  checkPriorities(module, diagnostics);
  for (const ir::Priority &priority : module.priorities)
    if (diagnostics.count(Severity::Error) == before)
      verify(moduleOf(priority, module), diagnostics);
  return diagnostics.count(Severity::Error) == before;
}

} // namespace cpc::analysis
