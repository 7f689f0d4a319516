#include "Support/Bodies.h"
#include "cpc/IR/Builder.h"
#include "cpc/IR/TableBuilder.h"

#include <atomic>

namespace cpc::passes {
namespace {

/// If every row keeps its cost at the column's next value, going round, so does every tuple.
bool ignores(const ir::Table &table, size_t column) {
  const uint32_t size = table.sizes()[column];
  ir::Tuple next;
  return table.rowCount() % size == 0 &&
         table.allRows([&](ArrayRef<uint32_t> tuple, ir::Cost cost) {
           next.assign(tuple.begin(), tuple.end());
           next[column] = (next[column] + 1) % size;
           return table.costAt(next) == cost;
         });
}

Positions narrow(ir::Table &table) {
  Positions kept;
  SmallVector<ir::Column> columns;
  for (uint32_t column = 0; column < table.arity(); ++column) {
    const bool isIgnored = ignores(table, column);
    columns.push_back({isIgnored, isIgnored ? 0 : static_cast<uint32_t>(kept.size())});
    if (!isIgnored)
      kept.push_back(column);
  }
  if (kept.size() < table.arity())
    table = project(table, columns, pick(table.sizes(), kept));
  return kept;
}

Positions narrow(ir::Formula &formula) {
  const size_t read =
      llvm::count_if(formula.nodes, [](const ir::Node &node) { return node.op == ir::Op::Param; });
  if (read == formula.params.size())
    return llvm::to_vector<4>(llvm::seq(static_cast<uint32_t>(read)));
  Positions kept;
  ir::Formula narrowed =
      ir::Extractor().extract(formula.nodes, formula.root(), formula.params, kept);
  formula.params = std::move(narrowed.params);
  formula.nodes = std::move(narrowed.nodes);
  return kept;
}

} // namespace

void dropIgnored(ir::Module &module, Context &context) {
  std::vector<Positions> keptByFormula(module.formulas.size());
  std::vector<Positions> keptByTable(module.tables.size());
  std::atomic<bool> anyNarrowed = false;
  forEachFormula(module, context, [&](ir::Formula &formula, size_t index) {
    const size_t arity = formula.params.size();
    keptByFormula[index] = narrow(formula);
    if (formula.params.size() < arity)
      anyNarrowed = true;
  });
  forEachTable(module, context, [&](ir::Table &table, size_t index) {
    const size_t arity = table.arity();
    keptByTable[index] = narrow(table);
    if (table.arity() < arity)
      anyNarrowed = true;
  });
  if (!anyNarrowed)
    return;
  for (ir::Function &function : module.functions) {
    if (function.kind == ir::BodyKind::Global)
      continue;
    const Positions &kept =
        (function.kind == ir::BodyKind::Formula ? keptByFormula : keptByTable)[function.body];
    if (kept.size() < function.scope.size())
      function.scope = pick(function.scope, kept);
  }
}

} // namespace cpc::passes
