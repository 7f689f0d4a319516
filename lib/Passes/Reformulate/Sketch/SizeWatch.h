// Cutting thousands of formulas on wide domains takes minutes and gigabytes. If their tables will
// be refused afterwards, that should be said after the first few.
#pragma once

#include "Reformulate/Sketch/Reformulation.h"

#include <unordered_set>

namespace cpc::passes {

class SizeWatch {
public:
  SizeWatch(const ir::Module &module, Context &context);

  /// The formulas that are in use. The statement with the most of them comes first, and its own are
  /// shuffled, so that the first few are a fair sample.
  std::vector<uint32_t> order() const;

  /// Counts the plan for a formula. Returns false after it has refused the model.
  bool add(uint32_t formula, const Reformulation &plan);

private:
  /// The distinct formulas of a statement.
  struct Tally {
    double formulas = 0;
    double planned = 0;
    double rows = 0;
    /// Those planned that, if all were like them, would be far past the limit.
    double heavy = 0;
  };

  /// 0 if it is small, cannot be estimated, or has been counted.
  double rowsOf(const ir::Formula &formula);

  const ir::Module &module;
  Context &context;
  /// For each formula, that of its first function.
  std::vector<std::optional<Span>> statements;
  llvm::DenseMap<const char *, Tally> byStatement;
  std::unordered_set<uint64_t> seen;
};

} // namespace cpc::passes
