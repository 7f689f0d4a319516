// What the hard conditions of a model say about the order of its variables. After `a < b` and
// `b < c`, a variable for `c - a` needs no value below 2.
#pragma once

#include "cpc/IR/Module.h"

#include <llvm/ADT/DenseMap.h>

namespace cpc::passes {

class Precedences {
public:
  explicit Precedences(const ir::Module &module) : module(module) {}

  /// In every solution, `later - earlier` is at least this, which may be minus infinity.
  double leastGap(ir::VariableId earlier, ir::VariableId later);

private:
  using Gaps = llvm::DenseMap<ir::VariableId, double>;

  void findEdges();
  Gaps gapsFrom(ir::VariableId start) const;

  const ir::Module &module;
  /// For each variable, those that one function puts after it, and by how much.
  std::vector<std::vector<std::pair<ir::VariableId, double>>> edges;
  llvm::DenseMap<ir::VariableId, Gaps> known;
};

} // namespace cpc::passes
