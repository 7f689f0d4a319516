// Gives a plain syntax tree its meaning: resolves names, expands built-ins and inlines library
// functions. One tree may be elaborated many times, for each call of a function or reuse of a
// shared formula. Each thread has its own elaborator.
#pragma once

#include "Formulas/FormulaBuilder.h"
#include "Model/Model.h"

#include <map>

namespace cpc::frontend {

/// What stands for a variable in a reuse of a shared formula.
struct Substitute {
  ir::VariableId variable;
  const ir::Domain *domain;
};
using Substitution = llvm::SmallDenseMap<ir::VariableId, Substitute>;

class Elaborator {
public:
  Elaborator(const Model &model, const Limits &limits, Diagnostics &diagnostics)
      : builder(model.module, limits), model(model), module(model.module), symbols(model.symbols),
        library(model.library), diagnostics(diagnostics) {}

  /// Starts a new formula in `builder`, and returns its root. Throws SyntaxError. With a
  /// substitution, there are no warnings: the shared line has had them.
  ir::NodeId buildFormula(const Tree &tree, ExprId root, size_t visibleVariables,
                          const Substitution *substitution = nullptr);

  /// For the Expander, which builds its own formulas here.
  void startFormula();
  /// A library's function, or a built-in one.
  ir::NodeId call(Span name, ArrayRef<ir::NodeId> arguments);
  bool isCondition(ir::NodeId id) const;

  static constexpr StringRef bareCondition =
      "a bare condition costs 1 when it is true; write 'hard(...)' to require it, or '1 * (...)' "
      "to charge for it";
  static constexpr StringRef zeroDivisor =
      "this divisor can be zero, which gives infinity or NaN; guard it with '?:', '&&' or '||'";
  static constexpr StringRef swappedSoft =
      "'soft' takes the cost first and then the condition; swap them, as in 'soft(5, x < y)'";

  FormulaBuilder builder;

private:
  /// Where an expression stands.
  struct Place {
    const Tree &tree;
    /// Inside a library function: that, and the values of its local variables.
    const LibraryFunction *function = nullptr;
    ArrayRef<ir::NodeId> locals = {};
    /// Some `?:`, `&&` or `||` decides whether the value counts.
    bool isGuarded = false;

    Place guarded() const { return {tree, function, locals, true}; }
  };

  ir::NodeId elaborate(const Expr &expr, const Place &place);
  ir::NodeId elaborateName(Span name, const Place &place);
  ir::NodeId elaborateChain(const Expr &chain, const Place &place);
  ir::NodeId elaborateChoice(const Expr &choice, const Place &place);
  bool wantsAdvice(const Place &place) const { return !place.function && !substitutes; }
  void hintAtBareCondition(const Tree &tree, ExprId root, ir::NodeId result);

  // In Calls.cpp.
  ir::NodeId elaborateCall(const Expr &call, const Place &place);
  ir::NodeId callBuiltin(Span name, ArrayRef<ir::NodeId> arguments);
  ir::NodeId callLibrary(const LibraryFunction &function, Span name,
                         ArrayRef<ir::NodeId> arguments);
  [[noreturn]] void failUnknownFunction(Span name) const;

  const Model &model;
  const ir::Module &module;
  const Symbols &symbols;
  const Library &library;
  Diagnostics &diagnostics;
  size_t visible = 0;
  const Substitution *substitutes = nullptr;
  unsigned depth = 0;
  /// The functions being inlined, each with the name in its call.
  std::vector<std::pair<const LibraryFunction *, Span>> callStack;
  /// Without this, functions that each call the next twice would take exponential time.
  std::map<std::pair<const LibraryFunction *, std::vector<ir::NodeId>>, ir::NodeId> inlined;
  /// The displaced library functions that have had their hint.
  std::vector<const LibraryFunction *> hinted;
};

} // namespace cpc::frontend
