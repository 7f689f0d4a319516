#include "Support/Bodies.h"
#include "cpc/IR/Builder.h"
#include "cpc/IR/TableBuilder.h"

#include <map>

namespace cpc::passes {

static ir::Formula substitute(const ir::Formula &formula, ArrayRef<ir::Column> columns) {
  ir::Formula result{{}, {}, formula.shared, formula.clamped};
  for (const auto [column, domain] : llvm::zip_equal(columns, formula.params))
    if (!column.isFixed)
      result.params.push_back(domain);
  ir::Builder builder;
  const std::vector<ir::NodeId> newIds = builder.copy(formula, [&](uint32_t param) {
    const ir::Column column = columns[param];
    return column.isFixed
               ? builder.constant(static_cast<double>((*formula.params[param])[column.index]))
               : builder.param(column.index);
  });
  ir::Extractor().extract(builder.nodes(), newIds.back(), result.nodes);
  return result;
}

void removeSingletons(ir::Module &module, Context &) {
  if (llvm::none_of(module.variables, std::mem_fn(&ir::Variable::isConstant)))
    return;
  const auto isConstant = [&](ir::VariableId id) { return module.variables[id].isConstant(); };
  std::map<std::tuple<ir::BodyKind, uint32_t, SmallVector<ir::Column>>, uint32_t> narrowed;
  for (ir::Function &function : module.functions) {
    if (function.kind == ir::BodyKind::Global || llvm::none_of(function.scope, isConstant))
      continue;
    SmallVector<ir::Column> columns;
    uint32_t free = 0;
    for (const ir::VariableId id : function.scope)
      columns.push_back(
          {isConstant(id), isConstant(id) ? module.variables[id].pin.value_or(0) : free++});
    llvm::erase_if(function.scope, isConstant);

    const auto [entry, isNew] = narrowed.try_emplace({function.kind, function.body, columns});
    if (isNew && function.kind == ir::BodyKind::Formula)
      entry->second =
          module.addBody(substitute(module.formulas[function.body], columns), {}, {}).body;
    else if (isNew)
      entry->second = module
                          .addBody(project(module.tables[function.body], columns,
                                           module.sizesOf(function.scope)),
                                   {}, {})
                          .body;
    function.body = entry->second;
  }
  module.removeUnusedBodies();
}

} // namespace cpc::passes
