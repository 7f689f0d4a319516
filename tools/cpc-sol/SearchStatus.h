// What cpc-sol tells of a search on standard error: a live line, and the report of --stats.
#pragma once

#include "../common/Terminal.h"
#include "cpc/Solve/Race.h"

namespace cpc::tools {

/// Appears on a terminal after half a second.
class SearchStatus {
public:
  /// `clock` has run since the command began.
  SearchStatus(const ir::Objective &objective, const Timer &clock)
      : objective(objective), clock(clock) {}

  void update(std::optional<ir::Cost> best, ir::Cost bound);
  void erase() { line.erase(); }

private:
  ir::Objective objective;
  const Timer &clock;
  StatusLine line;
  double nextDraw = 0.5;
};

/// Who found what, and when. A quick run of solutions by one finder shows only as its ends.
std::string describeEvents(ArrayRef<solve::Event> events, const ir::Objective &objective);

} // namespace cpc::tools
