// The hard conditions that bound a sum, in a form that can be added up.
#pragma once

#include "Bounds/Propagator.h"

namespace cpc::structure {

/// A function of one variable: a multiple of its value, plus an entry for its rank.
struct RowTerm {
  ir::VariableId variable = 0;
  double weight = 0;
  /// From the first rank of the box that the row was made for; or empty.
  std::vector<double> table = {};
};

/// `term`, of a row that was made for `box`, at one rank of its variable.
double valueAt(const RowTerm &term, uint32_t rank, const ir::Module &module, const Box &box);

/// The terms, each on a variable of its own, add up to at most `limit`.
struct Row {
  std::vector<RowTerm> terms;
  double limit = 0;
  /// The number of the function that says so, and of the conjunct of its condition.
  size_t function = SIZE_MAX;
  size_t conjunct = 0;
  /// The condition has the sum on its greater side.
  bool isMirrored = false;
  /// It says just what its conjunct says, as one side of an equation does not.
  bool isAsWritten = false;
};

struct Rows {
  std::vector<Row> hard;
  /// The costs on one variable. It holds once a greatest total is added to its limit.
  Row costs;
};

/// They hold for each solution within `box`.
Rows findRows(Structure &structure, const Propagator &propagator, const Box &box, Budget &budget);

} // namespace cpc::structure
