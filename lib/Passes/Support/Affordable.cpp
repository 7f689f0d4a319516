#include "Support/Affordable.h"

#include "cpc/Support/Text.h"

#include <llvm/ADT/MapVector.h>

namespace cpc::passes {

bool isAffordable(const ir::Module &module, ArrayRef<double> operations, StringRef what,
                  Context &context) {
  // At least: the passes hold a few copies of a node, and the solver far more for its tables.
  constexpr double bytesPerOperation = 100;
  const auto limit = static_cast<double>(context.limits.bindings);
  double total = 0;
  llvm::MapVector<const char *, std::pair<Span, double>> byStatement;
  for (const auto [function, own] : llvm::zip_equal(module.functions, operations)) {
    if (own == 0)
      continue;
    total += own;
    auto &[statement, share] = byStatement[function.source.text().data()];
    statement = function.source.text();
    share += own;
  }
  const double bytes = bytesPerOperation * total;
  if (total <= limit && bytes <= context.maxBytes.value_or(bytes))
    return true;
  const std::string size = "with " + what.str() +
                           " written out for toulbar2, the model has about " +
                           formatCount(std::round(total)) + " operations";
  context.diagnostics.refuse(
      llvm::max_element(llvm::make_second_range(byStatement), llvm::less_second())->first,
      size + (total <= limit ? ", which take over " + formatCount(std::round(bytes / 1e6)) +
                                   " MB; a longer time limit allows more"
                             : ", and the limit is " + formatCount(limit) +
                                   "; make it smaller, or raise --max-bindings"));
  return false;
}

} // namespace cpc::passes
