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

} // namespace

std::optional<Layout> layOut(const ir::Module &module, Format format, target::Solver solver,
                             Diagnostics &diagnostics) {
  const auto ub = module.ub ? module.ub : computeUb(module, diagnostics);
  if (!ub || !checkLimits(module, format, diagnostics))
    return std::nullopt;

  const ir::Cost readable =
      format == Format::Cfn ? target::readableCfnBound(*ub, module.objective) : *ub;
  if (module.ub && readable != *ub) {
    diagnostics.error(module.header,
                      "toulbar2 misreads a UB between -1 and 0 in the cfn format; write "
                      "wcsp instead, or say it with 'hard'");
    return std::nullopt;
  }

  Layout layout{&module, format, solver, writtenBound(readable, format), {}, {}, {}};
  for (const auto &[id, variable] : llvm::enumerate(module.variables)) {
    layout.indexOf.push_back(static_cast<uint32_t>(layout.variables.size()));
    if (!variable.isConstant())
      layout.variables.push_back(static_cast<ir::VariableId>(id));
  }
  layout.sharers.resize(module.tables.size());
  const bool hasIntervals = llvm::any_of(module.variables, std::mem_fn(&ir::Variable::isInterval));
  std::vector<bool> isBarred(module.tables.size());
  for (const ir::Function &function : module.functions) {
    if (function.kind != ir::BodyKind::Table)
      continue;
    // Only for a unary table does it matter which variable it is on.
    const bool isNew = layout.sharers[function.body]++ == 0;
    if ((isNew || (hasIntervals && function.scope.size() == 1)) &&
        (!module.tables[function.body].shared || !canShare(module, function, format)))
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
