// Cutting thousands of formulas on wide domains takes minutes and gigabytes. If their tables will
// be refused afterwards, that should be said after the first few.
#pragma once

#include "Reformulate/Support/Reformulation.h"

#include <llvm/ADT/DenseSet.h>

namespace cpc::passes {

class SizeWatch {
public:
  SizeWatch(const ir::Module &module, Context &context);

  /// The formulas that are in use, with those of the most crowded statements first.
  std::vector<uint32_t> order() const;

  /// Counts the plan for a formula. Returns false after it has refused the model.
  bool add(uint32_t formula, const Reformulation &plan);

private:
  /// The distinct formulas of a statement.
  struct Tally {
    double formulas = 0;
    double planned = 0;
    double rows = 0;
  };

  double rowsOf(const ir::Formula &formula);

  const ir::Module &module;
  Context &context;
  /// For each formula, that of its first function.
  std::vector<std::optional<Span>> statements;
  llvm::DenseMap<const char *, Tally> byStatement;
  llvm::DenseSet<uint64_t> seen;
};

} // namespace cpc::passes
