// Shows on a terminal how far the solver has come, once it has run for half a second.
#pragma once

#include "../common/Terminal.h"
#include "cpc/IR/Objective.h"

namespace cpc::tools {

class SearchStatus {
public:
  /// `clock` has run since the command began.
  SearchStatus(const ir::Objective &objective, const Timer &clock)
      : objective(objective), clock(clock) {}

  /// `output` is all that the solver has printed.
  void update(StringRef output);

private:
  const ir::Objective &objective;
  const Timer &clock;
  StatusLine line;
  size_t bytesRead = 0;
  double nextDraw = 0.5;
  std::optional<ir::Cost> best;
  std::optional<ir::Cost> bound;
};

} // namespace cpc::tools
