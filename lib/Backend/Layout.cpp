#include "Writers.h"
#include "cpc/Support/Text.h"

#include <llvm/Support/MathExtras.h>

namespace cpc::backend {
namespace {

/// 1 + the sum of each function's greatest finite cost.
std::optional<ir::Cost> computeUb(const ir::Module &module, ArrayRef<uint32_t> usesByTable,
                                  Diagnostics &diagnostics) {
  std::vector<ir::Cost> maxByTable;
  uint64_t total = 1;
  for (const auto &[table, uses] : llvm::zip_equal(module.tables, usesByTable))
    total = llvm::SaturatingMultiplyAdd<uint64_t>(maxByTable.emplace_back(table.maxCost()), uses,
                                                  total);
  // Only a message, or a global, needs a look at each function.
  if (module.globals.empty() && total <= static_cast<uint64_t>(ir::solverMaxCost))
    return static_cast<ir::Cost>(total);
  ir::Cost ub = 1;
  bool warned = false;
  for (const ir::Function &function : module.functions) {
    const ir::Cost greatest = function.kind == ir::BodyKind::Table
                                  ? maxByTable[function.body]
                                  : maxCostOf(module.globals[function.body], function.scope.size());
    if (__builtin_add_overflow(ub, greatest, &ub)) {
      diagnostics.refuse(function.source,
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
  const std::vector<uint32_t> uses = module.countUses(ir::BodyKind::Table);
  auto ub = module.ub ? module.ub : computeUb(module, uses, diagnostics);
  if (!ub || !checkLimits(module, format, solver, diagnostics))
    return std::nullopt;
  // 1.1.1 reads it as a double, which must not be lower.
  if (!module.ub && *ub < ir::solverMaxCost)
    ub = static_cast<ir::Cost>(ir::boundAsReal(*ub));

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
  for (const auto &[table, count] : llvm::zip_equal(module.tables, uses))
    layout.sharers.push_back(count > 1 && table.shared && target::canShare(table, format) ? count
                                                                                          : 0);
  if (llvm::any_of(module.variables, std::mem_fn(&ir::Variable::isInterval)))
    for (const ir::Function &function : module.functions)
      if (function.kind == ir::BodyKind::Table && target::needsOwnTable(module, function))
        layout.sharers[function.body] = 0;
  return layout;
}

void write(const Layout &layout, Sink &sink, const WriteOptions &options) {
  (layout.format == Format::Cfn ? writeCfn : writeWcsp)(layout, sink, options);
}

} // namespace cpc::backend
