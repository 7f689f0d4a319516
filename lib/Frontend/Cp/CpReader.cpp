// A cp model: its outline first, then its cost functions on all threads, and last their splicing.
#include "Cp/Passages.h"
#include "Cp/Pins.h"
#include "Cp/Splice.h"
#include "cpc/Analysis/Hints.h"

namespace cpc::frontend {

ir::Module readCp(const CpInput &input, Diagnostics &diagnostics) {
  const size_t errors = diagnostics.count(Severity::Error);
  Model model(input, diagnostics);
  if (const auto outline = readOutline(model, diagnostics)) {
    if (outline->ub >= 0)
      model.module.ub = outline->ub;
    std::vector<Parts> passages = expandPassages(model, *outline, diagnostics);
    attempt(diagnostics, [&] { splicePassages(passages, outline->ub, model, diagnostics); });
    if (diagnostics.count(Severity::Error) == errors) {
      addPinFunctions(model);
      model.module.removeUnusedBodies();
      analysis::hintAtSigns(model.module, diagnostics);
    }
  }
  return std::move(model.module);
}

} // namespace cpc::frontend
