#include "Model/Expand/OpenLoops.h"

#include "Common/SyntaxError.h"
#include "cpc/Support/Text.h"

#include <cmath>

namespace cpc::frontend {

std::string OpenLoops::describe() const {
  // An array that uses its own entries may have thousands open.
  constexpr size_t maxShown = 12;
  size_t shown = 0;
  std::string text;
  for (const Index &index : indices)
    if (!index.name.empty() && shown++ < maxShown)
      text += (text.empty() ? "" : ", ") + index.name.str() + " = " +
              spellValue(index.value, index.labels);
  return shown > maxShown ? text + ", ..." : text;
}

uint32_t OpenLoops::record(ir::Bindings &bindings) {
  uint32_t outer = ir::Bindings::none;
  for (Index &index : indices) {
    if (index.recorded == ir::Bindings::none)
      index.recorded =
          index.name.empty() ? outer : bindings.add(outer, {index.name, index.labels}, index.value);
    outer = index.recorded;
  }
  return outer;
}

void OpenLoops::spend(Span place, uint64_t count) {
  // Now and then, the share of the open loops that is done tells how many are to come.
  constexpr unsigned checkpointBits = 18;
  const bool isCheckpoint = (spent + count) >> checkpointBits != spent >> checkpointBits;
  spent += count;
  if (!isCheckpoint && spent <= limits.bindings)
    return;
  double done = 0;
  double share = 1;
  for (const Index &index : indices) {
    share /= static_cast<double>(index.size);
    done += share * static_cast<double>(index.position);
  }
  const double expected = static_cast<double>(spent) / (done + share);
  // A filter may pass the first bindings and no others, so then more of them must have been seen.
  constexpr uint64_t seenShare = 16;
  const bool isTypical = !hasFiltered || spent > limits.bindings / seenShare;
  if (spent > limits.bindings ||
      (isTypical && expected > estimateMargin * static_cast<double>(limits.bindings)))
    failTooManyBindings(place, expected);
}

void OpenLoops::failTooManyBindings(Span place, double expected) {
  indices.clear();
  fail(place, "this statement has about " + formatCount(std::round(expected)) +
                  " bindings, and the limit is " +
                  formatCount(static_cast<double>(limits.bindings)) +
                  "; make its sets smaller, or raise --max-bindings");
}

} // namespace cpc::frontend
