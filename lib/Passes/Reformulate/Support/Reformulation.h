// What the -O3 passes share. Each works out once what stands for a formula, and that is then put
// in for every function that applies it.
#pragma once

#include "Support/Bodies.h"
#include "cpc/Analysis/Linear.h"

#include <variant>

namespace cpc::passes {

// NOLINTNEXTLINE(bugprone-exception-escape): the check misjudges the move of a std::variant.
struct Part {
  std::variant<ir::Formula, ir::Table, ir::Global> body;
  /// The formula's parameters, and after them the added variables.
  Positions scope;
};

struct Reformulation {
  /// Without any, the formula stays.
  std::vector<Part> parts;
  /// The parts determine these variables from the formula's own.
  std::vector<const ir::Domain *> added;
  /// What was done, or why not; it may be empty.
  std::string remark;
};

inline Reformulation leftWhole(const Twine &reason) {
  return {{}, {}, ("left whole: " + reason).str()};
}

/// Added variables are named after `stem`.
void reformulate(ir::Module &module, Context &context, StringRef stem,
                 function_ref<Reformulation(const ir::Formula &)> plan);

/// toulbar2 propagates on up to three variables, and a small table is harmless in any case.
bool isLarge(const ir::Formula &formula);

/// A formula, folded, that parts can be cut from.
class FormulaCutter {
public:
  FormulaCutter(const ir::Formula &formula, std::optional<ir::Cost> ub);

  /// The part that costs `value`.
  Part cut(ir::NodeId value);
  /// The part that forbids what `condition` does not hold for.
  Part cutHard(ir::NodeId condition);

  /// The cost of a constant node, which may be invalidCost.
  std::optional<ir::Cost> constantCost(ir::NodeId id) const;

  /// For `condition ? value : -1` and its mirror, with an integer value: those two.
  std::optional<std::pair<ir::NodeId, ir::NodeId>> matchHard(ir::NodeId id);

  /// Conditions that all hold exactly when `condition` does.
  SmallVector<ir::NodeId> conjuncts(ir::NodeId condition);

  /// Makes one more parameter, for an added variable.
  ir::NodeId addParam(const ir::Domain *domain);

  analysis::Simplifier dag;
  ir::NodeId root = 0;
  /// As toCost takes it; infinite unless the formula is clamped.
  double ub;
  /// The nodes of all parts so far.
  size_t nodesCut = 0;

private:
  ir::NodeId copyWithExactRanges(const ir::Formula &formula);
  SmallVector<const ir::Domain *, 4> params;
  ir::Extractor extractor;
};

} // namespace cpc::passes
