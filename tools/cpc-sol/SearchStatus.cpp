#include "SearchStatus.h"

#include <llvm/Support/FormatVariadic.h>

namespace cpc::tools {

using solve::Event;

void SearchStatus::update(std::optional<ir::Cost> best, ir::Cost bound) {
  const double now = clock.seconds();
  if (now < nextDraw || !StatusLine::isPossible())
    return;
  nextDraw = now + 0.1;
  line.show(llvm::formatv("best {0}, bound {1}, {2:f1} s",
                          best ? objective.valueAt(*best) : "none yet", objective.valueAt(bound),
                          now)
                .str());
}

static std::string describe(const Event &event, const ir::Objective &objective) {
  const std::string finder = event.finder.description.str();
  switch (event.kind) {
  case Event::Kind::Solution: return objective.valueAt(event.cost) + " from " + finder;
  case Event::Kind::Bound: return "a bound of " + objective.valueAt(event.cost) + " from " + finder;
  case Event::Kind::Compiled: return "compiled";
  case Event::Kind::Restarted:
    return finder + " starts again, to beat " + objective.valueAt(event.cost);
  case Event::Kind::GaveUp: return "too large for " + finder;
  case Event::Kind::Proved: break;
  }
  return "proved";
}

std::string describeEvents(ArrayRef<Event> events, const ir::Objective &objective) {
  constexpr double spacing = 1.2;
  std::string text;
  double shownAt = 0;
  for (const auto &[index, event] : llvm::enumerate(events)) {
    const auto isAlike = [&, &event = event](size_t other) {
      return other < events.size() && event.kind <= Event::Kind::Bound &&
             events[other].kind == event.kind && events[other].finder == event.finder;
    };
    if (isAlike(index - 1) && isAlike(index) && isAlike(index + 1) &&
        event.seconds < spacing * shownAt)
      continue;
    shownAt = event.seconds;
    text += llvm::formatv("{0,8:f3} s  {1}\n", event.seconds, describe(event, objective));
  }
  return text;
}

} // namespace cpc::tools
