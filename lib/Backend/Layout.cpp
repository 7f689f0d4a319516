#include "Writers.h"
#include "cpc/Support/Text.h"

namespace cpc::backend {
namespace {

/// 1 + the sum of each function's greatest finite cost.
std::optional<ir::Cost> computeUb(const ir::Module &module, Diagnostics &diagnostics) {
  std::vector<ir::Cost> maxByTable;
  for (const ir::Table &table : module.tables)
    maxByTable.push_back(table.maxCost());
  ir::Cost ub = 1;
  bool warned = false;
  for (const ir::Function &function : module.functions) {
    const ir::Cost greatest = function.kind == ir::BodyKind::Table
                                  ? maxByTable[function.body]
                                  : maxCostOf(module.globals[function.body], function.scope.size());
    if (__builtin_add_overflow(ub, greatest, &ub)) {
      diagnostics.error(function.source,
                        "with this function, the sum of the greatest costs does not fit 64 bits; "
                        "give a UB in the header, or scale the costs down");
      return std::nullopt;
    }
    if (ub > ir::solverMaxCost && !std::exchange(warned, true))
      diagnostics.warning(
          function.source,
          "with this function, UB exceeds " + Twine(ir::solverMaxCost) +
              ", toulbar2's greatest cost; a solution that costs more will be missed");
  }
  return ub;
}

void warnOfSolverLimits(const ir::Module &module, Diagnostics &diagnostics) {
  if (module.ub > ir::solverMaxCost)
    diagnostics.warning(
        module.header, "this UB exceeds " + Twine(ir::solverMaxCost) +
                           ", toulbar2's greatest cost; a solution that costs more will be missed");
  for (const ir::Function &function : module.functions) {
    if (function.kind == ir::BodyKind::Table && function.scope.size() > 3 &&
        *llvm::max_element(module.tables[function.body].sizes()) > INT16_MAX)
      diagnostics.warning(function.source,
                          "toulbar2 refuses a table on 4 or more variables if one has more than " +
                              Twine(INT16_MAX) + " values");
    if (function.kind == ir::BodyKind::Global && function.scope.size() <= 3 &&
        module.globals[function.body].keyword->name == "clique")
      diagnostics.warning(function.source,
                          "toulbar2 may ignore a clique on fewer than 4 variables");
    if (function.kind == ir::BodyKind::Global &&
        module.globals[function.body].keyword->name == "gcc") {
      const uint32_t values = *llvm::max_element(module.sizesOf(function.scope));
      if (llvm::any_of(module.globals[function.body].params, [&](const ir::GlobalParam &param) {
            return param.kind == ir::ParamKind::Value && (param.value < 0 || param.value >= values);
          }))
        diagnostics.warning(
            function.source,
            "toulbar2 gives wrong answers if 'gcc' lists a value that no variable has");
    }
  }
}

/// toulbar2 gives some shared functions no number, and reads no reuse on an interval. In cfn it
/// shares only binary and ternary tables.
bool canShare(const ir::Module &module, const ir::Function &function, Format format) {
  const ir::Table &table = module.tables[function.body];
  if (format == Format::Cfn)
    return table.shared && (table.arity() == 2 || table.arity() == 3);
  if (table.arity() <= 1)
    return table.shared && table.arity() == 1 && !module.variables[function.scope[0]].isInterval();
  return table.shared && (table.arity() <= 3 || table.defaultCost() != 0 || table.rowCount() != 0);
}

} // namespace

ir::Global Layout::solverParams(const ir::Function &function) const {
  const ir::Global &global = module->globals[function.body];
  const auto domainOf = [&](ir::VariableId id) -> const ir::Domain & {
    return *module->variables[id].domain;
  };
  ir::Global result = global;
  if (global.keyword->isArithmetic())
    result = shiftToIndices(global, domainOf(function.scope[0]), domainOf(function.scope[1]))
                 .value_or(global);
  else if (global.kind() != ir::GlobalKind::Opaque)
    result =
        lookUpIndices(global, domainOf(std::ranges::max(function.scope, {}, [&](ir::VariableId id) {
                        return domainOf(id).size();
                      })));
  for (ir::GlobalParam &param : result.params) {
    if (param.kind == ir::ParamKind::Member)
      param.value = indexOf[function.scope[param.value]];
    else if (param.kind == ir::ParamKind::Cost) // The reader clamps the costs of tables only.
      param.value = std::min(param.value == ir::forbidden ? ub : param.value, ir::solverMaxCost);
  }
  // toulbar2 adds up the upper bounds in an int.
  constexpr int64_t harmlessBound = 1 << 16;
  if (global.kind() == ir::GlobalKind::Cardinality)
    for (size_t high = 5; high < result.params.size(); high += global.metric() == "wdec" ? 5 : 3)
      if (result[high] > harmlessBound)
        result.params[high].value =
            std::max(result[high - 1], static_cast<int64_t>(function.scope.size()));
  return result;
}

std::optional<Layout> layOut(const ir::Module &module, Format format, Diagnostics &diagnostics) {
  const auto ub = module.ub ? module.ub : computeUb(module, diagnostics);
  if (!ub || (format == Format::Cfn && !checkCfn(module, diagnostics)))
    return std::nullopt;
  warnOfSolverLimits(module, diagnostics);

  // toulbar2 refuses a cfn file whose bound is above its greatest cost.
  Layout layout{&module, format, format == Format::Cfn ? std::min(*ub, ir::solverMaxCost) : *ub,
                {},      {},     {}};
  for (const auto &[id, variable] : llvm::enumerate(module.variables)) {
    layout.indexOf.push_back(static_cast<uint32_t>(layout.variables.size()));
    if (!variable.isConstant())
      layout.variables.push_back(static_cast<ir::VariableId>(id));
  }
  layout.sharers.resize(module.tables.size());
  std::vector<bool> isBarred(module.tables.size());
  for (const ir::Function &function : module.functions) {
    if (function.kind != ir::BodyKind::Table)
      continue;
    ++layout.sharers[function.body];
    if (!canShare(module, function, format))
      isBarred[function.body] = true;
  }
  for (const auto [table, sharers] : llvm::enumerate(layout.sharers))
    sharers = sharers > 1 && !isBarred[table] ? sharers : 0;
  return layout;
}

void write(const Layout &layout, Sink &sink, const WriteOptions &options) {
  (layout.format == Format::Cfn ? writeCfn : writeWcsp)(layout, sink, options);
}

} // namespace cpc::backend
