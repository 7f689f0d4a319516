// Turns statements into cost functions: formulas, globals, objectives, and loops of them. A line
// without a loop is one with a single binding.
#pragma once

#include "Model/Costs/FormulaCache.h"
#include "Model/Costs/Portion.h"
#include "Model/Resolve/Resolver.h"

namespace cpc::frontend {

/// What one thread has made of a *passage*, which is a loop, an objective, or the lines between two
/// of those. Bodies and bindings are numbered within it.
struct Expansion {
  std::deque<ir::Function> functions;
  /// The number of each batch that has functions, and how many.
  std::vector<std::pair<uint64_t, size_t>> batches;
  std::vector<ir::Formula> formulas;
  /// As in FormulaCache.
  std::vector<uint32_t> groups;
  std::vector<ir::Table> tables;
  std::vector<ir::Global> globals;
  ir::Bindings bindings;
  /// The loop or the objective, if it is one.
  Span statement;
  /// If it is an objective: its keyword, and the sense of that.
  Span keyword;
  std::optional<ir::Sense> sense;
  /// It is an objective that starts with `then`.
  bool startsPriority = false;
  /// How many bindings it tried.
  uint64_t spent = 0;
};

/// The parts of one passage.
using Parts = SmallVector<Expansion, 1>;

/// All that may fail throws SyntaxError.
class StatementExpander {
public:
  StatementExpander(const Model &model, Portion portion, Diagnostics &diagnostics)
      : model(model), diagnostics(diagnostics), expander(model, model.input.limits, diagnostics),
        cache(model), portion(portion) {}

  /// Of any kind that has no tuples and no number.
  void expand(Span text, LineKind kind, Visible visible);

  /// The variables that the words at the head of a table or a reuse name.
  ir::Scope variablesOf(ArrayRef<Span> words, Visible visible);

  void addFunction(ir::BodyKind kind, uint32_t body, ArrayRef<ir::VariableId> scope, Span source);
  void addTable(ir::Table table, ArrayRef<ir::VariableId> scope, Span source);

  Expansion finish();

  const Model &model;
  Diagnostics &diagnostics;
  Expander expander;
  FormulaCache cache;
  Portion portion;

private:
  size_t messageCount() const {
    return diagnostics.count(Severity::Hint) + diagnostics.count(Severity::Warning);
  }
  bool makeKey(Span line, Visible visible);
  bool makeKey(ArrayRef<Form> operands, ArrayRef<double> numbers);
  /// False if the formula of the key has yet to be built.
  bool addKnownFormula();
  /// Adds the formula of the key, if `hasKey` and that is known, and else what `build` makes.
  void addFormula(bool hasKey, function_ref<ir::NodeId()> build);
  void addTerm(ArrayRef<Form> operands, ArrayRef<double> numbers, function_ref<ir::NodeId()> build);
  void addIndexCondition();
  void expandLine(Visible visible);
  void expandLoop(LineKind kind, Visible visible);

  Span statement;
  Tree tree;
  ir::Scope named;
  /// For the bodies of the present statement: a number that no other body has had, and the leaves.
  llvm::DenseMap<std::pair<const Form *, size_t>, std::pair<uint64_t, std::vector<const Form *>>>
      bodies;
  uint64_t bodyCount = 0;
  Expansion result;
};

} // namespace cpc::frontend
