// Runs the clauses of a loop or a comprehension.
#pragma once

#include "Model/Expand/SparseLoops.h"
#include "cpc/Support/Random.h"

namespace cpc::frontend {

class Loops {
public:
  explicit Loops(Expander &expander);

  /// Runs `body` for each binding that passes the clauses.
  void forEachBinding(ArrayRef<Form> clauses, function_ref<void()> body);
  /// Fails at once if the clauses have far more bindings than the limit. It gives no warnings.
  void refuseIfHopeless(ArrayRef<Form> clauses);

private:
  void runFiltered(const ir::Set &values, ArrayRef<Form> clauses, function_ref<void()> body);
  double probeBindings(ArrayRef<Form> clauses, Random &random);

  Expander &expander;
  OpenLoops &open;
  const Limits &limits;
  SparseLoops sparse;
};

} // namespace cpc::frontend
