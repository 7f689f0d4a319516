// What toulbar2 printed, or wrote with -w, before it is matched with a model.
#pragma once

#include "cpc/IR/Objective.h"
#include "cpc/Support/Source.h"

namespace cpc::solution {

struct LoggedSolution {
  /// The words of its values.
  Span values;
  /// A -w file has none.
  std::optional<ir::Cost> cost;
  /// The log ends here, or the message of a time limit falls here, so values may be missing.
  bool mayBeCut = false;
  /// The values after such a message.
  Span moreValues = {};
};

/// Which of a run's closing claims hold for the model. Some flags make toulbar2 solve a smaller
/// problem, and it words the result just the same.
struct Trust {
  bool optimum = true;
  bool noSolution = true;
  bool count = true;
  /// The bounds after the first. An enumeration, or a search that stops within a gap, drops parts
  /// of the problem that may hold better solutions than its later bounds allow.
  bool laterBounds = true;

  /// The search saw only solutions below some bound. The best of those is the best of all.
  void limitToBound() { noSolution = count = false; }
  void limitToPart() { optimum = noSolution = count = false; }
  void limitByFlags(ArrayRef<StringRef> flags);
};

struct SolverLog {
  /// It has a line that only toulbar2 writes, or nothing but solutions.
  bool isRecognised = false;
  bool isOfCfn = false;
  /// A time limit or a signal has stopped the search.
  bool wasStopped = false;
  /// The count in "Read N variables".
  Span variableCount;
  /// Each once.
  std::vector<LoggedSolution> solutions;
  /// A solution announced without its values, as happens without -s.
  Span bareAnnouncement;
  /// No solution costs less than this. It and the next three are set only where they hold for the
  /// whole model.
  std::optional<ir::Cost> bound;
  std::optional<ir::Cost> optimum;
  bool provesNoSolution = false;
  /// An enumeration ran to its end.
  bool hasAllSolutions = false;
  /// The solver found nothing in the part that it was told to search.
  bool partHasNoSolution = false;
};

struct StatedBound {
  ir::Cost cost;
  /// It is from before the search.
  bool isInitial;
};

/// The lower bound that a line of a wcsp file's log states, if it states one.
std::optional<StatedBound> boundIn(Span line);

/// Of several runs in one text, the last counts. Lines that it does not know are passed over.
/// `flags` are the solver's, where they are known: 1.1.1 does not print them. The log of a cfn file
/// has its costs in the units of `objective`.
SolverLog parseSolverLog(Span text, ArrayRef<StringRef> flags, const ir::Objective &objective);

} // namespace cpc::solution
