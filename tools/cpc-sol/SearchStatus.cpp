#include "SearchStatus.h"

#include "cpc/Solution/SolverLog.h"
#include "cpc/Support/Text.h"

#include <llvm/Support/FormatVariadic.h>

namespace cpc::tools {

void SearchStatus::update(StringRef output) {
  const double now = clock.seconds();
  if (now < nextDraw || !StatusLine::isPossible())
    return;
  nextDraw = now + 0.1;
  StringRef whole = output.slice(bytesRead, output.rfind('\n') + 1);
  bytesRead += whole.size();
  while (!whole.empty()) {
    StringRef text = takeLine(whole);
    if (const auto stated = solution::boundIn(text))
      bound = std::max(bound.value_or(0), stated->cost);
    if (text.consume_front("New solution:"))
      best = parseInteger(takeWord(text));
  }
  const auto shown = [&](std::optional<ir::Cost> cost) {
    return cost ? objective.valueAt(*cost) : "none yet";
  };
  line.show(llvm::formatv("best {0}, bound {1}, {2:f1} s", shown(best), shown(bound), now).str());
}

} // namespace cpc::tools
