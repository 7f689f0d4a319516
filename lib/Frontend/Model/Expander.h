// Expands Forms: runs their loops, looks up their arrays, folds their constants, and builds nodes
// for what is left. Each thread has its own.
#pragma once

#include "Model/Arithmetic.h"
#include "Model/Elaborator.h"

#include "cpc/Support/Random.h"
#include <llvm/ADT/DenseSet.h>

namespace cpc::frontend {

class Expander {
public:
  Expander(const Model &model, const Limits &limits, Diagnostics &diagnostics)
      : elaborator(model, limits, diagnostics), builder(elaborator.builder),
        arithmetic(builder, model.module.objective.decimals), model(model), limits(limits),
        diagnostics(diagnostics), scratch(model, limits, diagnostics) {}

  /// Everything below is called inside this, which adds the bindings to an error.
  void inStatement(Span statement, function_ref<void()> work);

  /// The formula of a cost line, with any syntax. As Elaborator::buildFormula.
  ir::NodeId buildFormula(const Tree &tree, ExprId root, Visible visible,
                          const Substitution *substitution = nullptr, bool isShared = false);

  /// The variables that the words at the head of a table or a reuse name.
  ir::Scope resolveAll(ArrayRef<Span> words, Visible visible);

  // Expander.cpp.
  void startFormula();
  /// `expected` settles a label that several sets have.
  Value value(const Form &form, const ir::Labels *expected = nullptr);
  /// The first operands of a Chain.
  Value chain(ArrayRef<Form> operands);
  /// Starts a formula, and returns the root of its cost.
  ir::NodeId costLine(const Form &form);
  /// Once for each place.
  void advise(Severity severity, Span place, const Twine &message);

  // Loops.cpp.
  ir::Set set(const Form &form, const ir::Labels *expected = nullptr);
  int64_t integer(const Form &form, const Value &constant, StringRef role) const;
  /// Runs `body` for each binding that passes the clauses.
  void forEachBinding(ArrayRef<Form> clauses, function_ref<void()> body);
  /// Runs `body` where the indices of `entity` are those of its entry at `offset`.
  void inEntry(const Entity &entity, uint64_t offset, function_ref<void()> body);
  /// Fails at once if the clauses have far more bindings than the limit. It gives no warnings.
  void refuseIfHopeless(ArrayRef<Form> clauses);
  /// Counts bindings against their limit.
  void spend(Span place, uint64_t count);
  uint64_t bindingsTried() const { return spent; }
  /// Adds the present indices to `bindings`, which must be the same for a whole statement.
  uint32_t record(ir::Bindings &bindings);

  // Elements.cpp.
  Value entry(const Entity &entity, uint64_t offset);
  /// Of an Element or a NamedSet whose indices are constant.
  uint64_t offsetOf(const Form &element);
  void appendVariables(const Form &form, ir::Scope &scope);

  Elaborator elaborator;
  FormulaBuilder &builder;
  Arithmetic arithmetic;
  bool isInObjective = false;

private:
  struct Index {
    Span name;
    const ir::Labels *labels;
    int64_t value;
    /// How far its loop has come.
    uint64_t position;
    uint64_t size;
    uint32_t recorded;
  };

  /// An index that depends on variables.
  struct Subscript {
    size_t axis;
    uint64_t stride;
    ir::NodeId node;
    /// It takes no other values, and all of these are on its axis.
    ir::Set values;
  };

  Value variable(ir::VariableId id);
  Value label(const Form &form, const ir::Labels *expected) const;
  Value guarded(const Form &form, const ir::Labels *expected = nullptr);
  Value choice(ArrayRef<Form> parts, const ir::Labels *expected);
  Value call(const Form &form);
  Value penalty(const Form &form);
  Value aggregate(const Form &form);
  Value membership(const Form &form);
  void checkOperand(const Form &operand, const Value &left, const Value &right);

  void forEachItem(const Form &form, const ir::Labels *expected,
                   function_ref<void(const Value &)> visit);
  void runFiltered(const ir::Set &values, ArrayRef<Form> clauses, function_ref<void()> body);
  [[noreturn]] void failTooManyBindings(Span place, double expected);
  double probeBindings(ArrayRef<Form> clauses, Random &random);
  void runLanes(const Form &form, ArrayRef<double> lastIndex, double *results) const;
  std::string describeIndices() const;

  Value element(const Form &form);
  Value indexOn(const Form &element, size_t axis);
  uint64_t positionOf(const Form &element, size_t axis, double index, const Twine &when) const;
  ir::Set reachOf(const Form &element, size_t axis, ir::NodeId index);
  ir::NodeId positionNode(const ir::Set &axis, const Subscript &subscript);
  Value lookUp(const Entity &entity, uint64_t offset, ArrayRef<Subscript> subscripts);
  Value choose(const Entity &entity, uint64_t offset, ArrayRef<Subscript> subscripts);

  const Model &model;
  const Limits &limits;
  Diagnostics &diagnostics;
  /// For calls on constants, which must leave nothing in the formula.
  Elaborator scratch;
  const Substitution *substitutes = nullptr;
  std::vector<Index> indices;
  bool hasFiltered = false;
  /// Where the indices of the present statement or definition start.
  size_t frame = 0;
  uint64_t spent = 0;
  unsigned depth = 0;
  bool isGuarded = false;
  llvm::DenseSet<const char *> advised;
  /// The named expressions that the present formula has used.
  llvm::DenseMap<std::pair<const Entity *, uint64_t>, Value> expanded;
  /// By an array, the offset of its constant indices, and the axes of the others.
  std::map<std::tuple<const Entity *, uint64_t, SmallVector<size_t, 2>>,
           std::pair<const ir::Array *, unsigned>>
      slices;
};

} // namespace cpc::frontend
