// A cp model: its outline first, then its cost functions on all threads, and last their splicing.
#include "Cp/Passages.h"
#include "Cp/Pins.h"
#include "Cp/Splice.h"
#include "Model/Costs/SharedEntries.h"
#include "cpc/Analysis/Hints.h"

namespace cpc::frontend {

static void readFunctions(const Outline &outline, Model &model, Diagnostics &diagnostics) {
  if (outline.ub >= 0)
    model.module.ub = outline.ub;
  shareRecursiveEntries(model);
  std::vector<Parts> passages = expandPassages(model, outline, diagnostics);
  attempt(diagnostics, [&] { splicePassages(passages, outline.ub, model, diagnostics); });
  if (diagnostics.hasErrors())
    return;
  addPinFunctions(model);
  model.module.removeUnusedBodies();
  analysis::hintAtSigns(model.module, diagnostics);
}

ir::Module readCp(const CpInput &input, Diagnostics &diagnostics) {
  for (LaterLabels laterLabels;;) {
    Diagnostics own;
    if (input.dataReport)
      input.dataReport->text.clear();
    Model model(input, laterLabels, own);
    const auto outline = readOutline(model, own);
    if (std::exchange(laterLabels.haveGrown, false))
      continue;
    if (outline)
      readFunctions(*outline, model, own);
    diagnostics.merge(own);
    return std::move(model.module);
  }
}

} // namespace cpc::frontend
