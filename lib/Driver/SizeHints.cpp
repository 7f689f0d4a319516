#include "SizeHints.h"

#include "cpc/Analysis/Range.h"
#include "cpc/Support/Text.h"
#include "cpc/Target/Toulbar2.h"

#include <llvm/ADT/MapVector.h>

#include <llvm/ADT/BitVector.h>

namespace cpc::driver {
namespace {

using ir::BodyKind;

std::string formatBytes(double bytes) {
  return bytes < 1e9 ? formatCount(bytes / 1e6) + " MB"
                     : formatReal(std::round(bytes / 1e8) / 10) + " GB";
}

/// Calls `hint` if the functions' shares add up to more than `limit`.
void checkTotal(const ir::Module &module, ArrayRef<double> shares, double limit,
                function_ref<void(Span line, const std::string &amounts)> hint) {
  double total = 0;
  for (const double share : shares)
    total += share;
  if (total <= limit)
    return;
  llvm::MapVector<const char *, std::pair<Span, double>> byLine;
  for (const auto [function, share] : llvm::zip_equal(module.functions, shares)) {
    byLine[function.source.text().data()].first = function.source.text();
    byLine[function.source.text().data()].second += share;
  }
  const auto [line, share] =
      *llvm::max_element(llvm::make_second_range(byLine), llvm::less_second());
  hint(line, "about " + formatBytes(total) + ", of which " + formatBytes(share) + " for this line");
}

std::vector<double> outputBytes(const ir::Module &module, ArrayRef<double> rowsByFormula) {
  // Working out a formula's greatest cost is worth it only where it has many rows.
  constexpr double manyRows = 1e5;
  std::vector<double> byFormula;
  for (const auto [formula, rows] : llvm::zip_equal(module.formulas, rowsByFormula))
    byFormula.push_back(
        rows * target::bytesOfRow(
                   ir::sizesOf(formula.params),
                   rows < manyRows ? 1 : analysis::FormulaRanges(formula)[formula.root()].hi));
  std::vector<double> byTable;
  for (const ir::Table &table : module.tables)
    byTable.push_back(static_cast<double>(table.rowCount()) *
                      target::bytesOfRow(table.sizes(), static_cast<double>(table.maxRowCost())));
  std::vector<double> shares(module.functions.size());
  for (auto [function, share] : llvm::zip_equal(module.functions, shares)) {
    if (function.kind == BodyKind::Global)
      continue;
    const bool isTable = function.kind == BodyKind::Table;
    double &bytes = (isTable ? byTable : byFormula)[function.body];
    share = bytes;
    if (isTable ? module.tables[function.body].shared : module.formulas[function.body].shared)
      bytes = 0;
  }
  return shares;
}

/// toulbar2 holds a cost for every tuple of two or three variables, once for each such set.
std::vector<double> solverBytes(const ir::Module &module, double limit) {
  std::vector<double> shares(module.functions.size());
  double total = 0;
  for (auto [function, share] : llvm::zip_equal(module.functions, shares)) {
    const bool isDense =
        function.kind == BodyKind::Global
            ? module.globals[function.body].keyword->isArithmetic() &&
                  module.variables[function.scope[0]].storage == ir::Storage::Enumerated
            : function.scope.size() == 2 || function.scope.size() == 3;
    share = isDense ? sizeof(ir::Cost) : 0;
    for (const ir::VariableId id : isDense ? ArrayRef(function.scope) : std::nullopt)
      share *= module.variables[id].domain->size();
    total += share;
  }
  if (total <= limit)
    return {};
  // Functions on the same variables are stored as one. For a hint, a hash tells them well enough.
  llvm::BitVector seen(
      static_cast<unsigned>(std::clamp<size_t>(64 * shares.size(), 1U << 20, 1U << 30)));
  for (auto [function, share] : llvm::zip_equal(module.functions, shares)) {
    uint64_t hash = 0;
    for (const ir::VariableId id : function.scope)
      hash += llvm::hash_value(id);
    if (share == 0)
      continue;
    const auto bit = static_cast<unsigned>(hash % seen.size());
    share = seen.test(bit) ? 0 : share;
    seen.set(bit);
  }
  return shares;
}

} // namespace

void checkSizes(const ir::Module &module, ArrayRef<double> rowsByFormula,
                std::optional<double> maxBytes, Diagnostics &diagnostics) {
  const double outputLimit = maxBytes ? *maxBytes / 2 : 100e6;
  const double solverLimit = maxBytes.value_or(4e9);
  const StringRef advice = module.reformulated ? "use smaller domains, or a global keyword"
                                               : "try -O3, smaller domains, or a global keyword";
  const auto report = [&](Span line, const Twine &message) {
    maxBytes ? diagnostics.refuse(line, message) : diagnostics.hint(line, message + "; " + advice);
  };
  checkTotal(module, outputBytes(module, rowsByFormula), outputLimit,
             [&](Span line, const std::string &amounts) {
               report(line, "the output will be " + amounts);
             });
  checkTotal(module, solverBytes(module, solverLimit), solverLimit,
             [&](Span line, const std::string &amounts) {
               report(line, "toulbar2 stores every tuple of two or three variables, and "
                            "will need " +
                                amounts);
             });
}

} // namespace cpc::driver
