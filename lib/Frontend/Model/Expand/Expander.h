// Expands Forms: folds their constants, and builds nodes for what is left. It has a part for each
// of loops, arrays, their elements and calls, which call it back. Each thread has its own.
#pragma once

#include "Model/Expand/Arrays.h"
#include "Model/Expand/Calls.h"
#include "Model/Expand/Elements.h"
#include "Model/Expand/IndexChecker.h"
#include "Model/Expand/Loops.h"
#include "Model/Functions.h"

namespace cpc::frontend {

/// What stands for a variable in a reuse of a shared formula.
struct Substitute {
  ir::VariableId variable;
  const ir::Domain *domain;
};
using Substitution = llvm::SmallDenseMap<ir::VariableId, Substitute>;

/// Returns `work()`, which expands the body of `call`.
template <class Work> auto inCall(const Form &call, Work work) {
  try {
    return work();
  } catch (SyntaxError &error) {
    traceToCall(error, *call.entity, call.text);
    throw;
  }
}

class Expander {
public:
  Expander(const Model &model, const Limits &limits, Diagnostics &diagnostics)
      : model(model), limits(limits), builder(model.module, limits),
        arithmetic(builder, model.module.objective.decimals), open(limits),
        advisor(builder, open, guards, diagnostics),
        checker(model.module, arithmetic, guards, advisor), loops(*this), elements(*this),
        arrays(*this), calls(*this, diagnostics) {}
  Expander(const Expander &) = delete;
  Expander &operator=(const Expander &) = delete;

  /// Everything below is called inside this, which adds the bindings to an error.
  void inStatement(Span statement, function_ref<void()> work);
  /// Runs `work`, and returns false instead of its error.
  bool succeeds(function_ref<void()> work);
  /// Runs `build`, which makes a formula, with variables for the shared entries. If that formula
  /// turns out to need them written out, it returns false.
  bool tryWithSharedEntries(function_ref<void()> build);

  void startFormula();
  /// Starts a formula whose scope begins with `named`, and returns the root of its cost.
  ir::NodeId costLine(const Form &form, ArrayRef<ir::VariableId> named = {});

  /// `expected` settles a label that several sets have.
  Value value(const Form &form, const ir::Labels *expected = nullptr);
  /// The same, where only its truth counts.
  Value condition(const Form &form);
  /// The first operands of a Chain.
  Value chain(ArrayRef<Form> operands);
  Value variable(ir::VariableId id);
  Value product(Span place, const Value &left, const Value &right);
  ir::Set set(const Form &form, const ir::Labels *expected = nullptr);
  /// For a number, an array or a comprehension; and for a set, its two ends.
  void forEachItem(const Form &form, const ir::Labels *expected,
                   function_ref<void(const Value &)> visit);

  const Model &model;
  const Limits &limits;
  FormulaBuilder builder;
  Arithmetic arithmetic;
  OpenLoops open;
  std::vector<Guard> guards;
  Advisor advisor;
  IndexChecker checker;
  Loops loops;
  Elements elements;
  Arrays arrays;
  Calls calls;

  bool isInObjective = false;
  const Substitution *substitutes = nullptr;
  /// How far its recursion has gone.
  unsigned depth = 0;

private:
  uint32_t addToScope(ir::VariableId id);
  Value compound(const Form &form, const ir::Labels *expected);
  Value label(const Form &form, const ir::Labels *expected) const;
  Value guarded(const Form &form, const Value &condition, bool holds,
                const ir::Labels *expected = nullptr);
  Value choice(ArrayRef<Form> parts, const ir::Labels *expected);
  Value penalty(const Form &form);
  Value aggregate(const Form &form);
  Value constantAggregate(const Form &form);
  Value membership(const Form &form);
  Value need(const Form &form);
  int64_t integer(const Form &form, const Value &constant, StringRef role) const;
  ir::Set valuesOf(const Form &form);

  /// For the present statement, its aggregates of whole arrays of numbers.
  llvm::DenseMap<const Form *, Value> totals;
};

} // namespace cpc::frontend
