// What toulbar2 printed, or wrote with -w, before it is matched with a model.
#pragma once

#include "cpc/IR/Cost.h"
#include "cpc/Support/Source.h"

namespace cpc::solution {

struct LoggedSolution {
  /// The words of its values.
  Span values;
  /// A -w file has none.
  std::optional<ir::Cost> cost;
  /// Nothing follows, so the solver may have been stopped in the middle of it.
  bool endsLog = false;
};

struct SolverLog {
  /// It has a line that only toulbar2 writes, or nothing but solutions.
  bool isRecognised = false;
  bool isOfCfn = false;
  /// The count in "Read N variables".
  Span variableCount;
  std::vector<LoggedSolution> solutions;
  /// A solution announced without its values, as happens without -s.
  Span bareAnnouncement;
  std::optional<ir::Cost> optimum;
  bool provesNoSolution = false;
  /// An enumeration ran to its end.
  bool hasAllSolutions = false;
};

/// Of several runs in one text, the last counts. Lines that it does not know are passed over.
SolverLog parseSolverLog(Span text);

} // namespace cpc::solution
