// The new process of a SolverProcess, and what it reports before it becomes the solver.
#pragma once

#include "cpc/Solve/SolverProcess.h"

namespace cpc::solve {

/// A report is one of these, the length of a text as a size_t, and the text.
enum class Report : char {
  /// A diagnostic that starts with its place, or is JSON; and one that has no place.
  Diagnostic,
  BareDiagnostic,
  /// The module's legend, as numbers: how to read costs, and then what each domain has skipped.
  Legend,
  /// A value index for each variable.
  Suggestion,
  /// A cost below which there is no solution.
  Bound,
  /// A byte for each field of target::CostHazards.
  Hazards,
  // One of these comes last.
  Compiled,
  Refused,
  Rejected,
  /// With the message of an internal error.
  Crashed,
};

constexpr int cannotExecute = 127;

[[noreturn]] void runChild(const Launch &launch, int output, int reports);

} // namespace cpc::solve
