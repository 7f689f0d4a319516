// Answers and checks as text for people, or as JSON for scripts. docs/solutions.md has both forms.
#pragma once

#include "cpc/Solution/Answer.h"
#include "cpc/Solution/Conflict.h"

namespace cpc::solution {

/// A .sol file. With `all`, each solution is numbered.
std::string answerAsSol(const Answer &answer, const ir::Module &module, bool all);
/// The same for people, with arrays of one or two dimensions as aligned tables.
std::string answerAsGrid(const Answer &answer, const ir::Module &module, bool all);

struct SheetStyle {
  char delimiter;
  /// Arrays are tables, as in answerAsGrid.
  bool isGrid;
};

/// CSV, with a row for each variable. With `all`, a first column numbers the solutions.
std::string answerAsSheet(const Answer &answer, const ir::Module &module, bool all,
                          SheetStyle style);
std::string answerAsJson(const Answer &answer, const ir::Module &module, bool all);

/// The start of a statement, on one line.
std::string excerptOf(Span statement);

struct Check {
  const ir::Module &module;
  const SourceManager &sources;
  const Assignment &assignment;
  const Evaluation &evaluation;
};

struct Explanation {
  const ir::Module &module;
  const SourceManager &sources;
  Feasibility status;
  /// Empty unless the model is infeasible.
  Conflict conflict;
};

std::string conflictAsText(const Explanation &explanation);
std::string conflictAsJson(const Explanation &explanation);

std::string checkAsText(const Check &check);
std::string checkAsJson(const Check &check);

} // namespace cpc::solution
