// Tasks that exclude each other need the sum of their lengths. No pair of them shows that.
#pragma once

#include "Reformulate/Narrow/Propagator.h"

namespace cpc::passes {

class Tasks {
public:
  /// Finds sets of variables of which each two have a hard `x + a <= y || y + b <= x`.
  Tasks(const ir::Module &module, const Propagator &propagator, Budget &budget);

  /// The source of some tasks that do not fit between their first start and their last end.
  std::optional<Origin> findOverload(const Box &box) const;

private:
  struct Task {
    ir::VariableId start;
    double length;
  };
  struct Machine {
    std::vector<Task> tasks;
    Origin source;
  };

  const ir::Module &module;
  Budget &budget;
  std::vector<Machine> machines;
};

} // namespace cpc::passes
