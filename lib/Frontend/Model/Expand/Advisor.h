// Speaks up where a model is legal, and almost surely not what was meant.
#pragma once

#include "Formulas/Arithmetic.h"
#include "Formulas/Form.h"
#include "Model/Expand/OpenLoops.h"
#include "cpc/Support/Diagnostics.h"

#include <set>

namespace cpc::frontend {

/// What is being expanded counts only if `condition` has this truth value.
struct Guard {
  ir::NodeId condition;
  bool holds;
};

class Advisor {
public:
  Advisor(FormulaBuilder &builder, const OpenLoops &open, const std::vector<Guard> &guards,
          Diagnostics &diagnostics)
      : builder(builder), open(open), guards(guards), diagnostics(diagnostics) {}

  /// A loop gives each message once for each place.
  void advise(Severity severity, Span place, const Twine &message);
  /// For a value that is taken as true or false, and for one that is computed with.
  void checkTruth(Span place, const Value &value) {
    if (value.labels)
      adviseOnTruth(place, *value.labels);
  }
  void checkNumber(Span place, const Value &value) {
    if (value.labels)
      adviseOnNumber(place, *value.labels);
  }
  void adviseOnProduct(Span place, const Value &left, const Value &right);
  /// `before` is the place of `left`.
  void checkOperands(Span before, const Form &operand, const Value &left, const Value &right);

  Span wholeStatement;
  /// With either, it gives no advice.
  bool isQuiet = false;
  bool isInLibrary = false;
  bool isGuarded = false;
  /// The present formula looks something up in an array that has an infinity.
  bool hasInfiniteEntry = false;

private:
  void adviseOnTruth(Span place, const ir::Labels &labels);
  void adviseOnNumber(Span place, const ir::Labels &labels);
  bool mayBeInfinite(const Value &value);

  FormulaBuilder &builder;
  const OpenLoops &open;
  const std::vector<Guard> &guards;
  Diagnostics &diagnostics;
  /// The places that have had advice, each with what it was.
  std::set<std::pair<const char *, std::string>> advised;
};

} // namespace cpc::frontend
