// From a syntax tree to a Form. It finds every mistake that does not depend on the bindings, so
// those are reported even in a loop over nothing.
//
// A call of a function that is written in cp becomes its body. There, each use of a parameter is
// resolved as the argument, with the caller's names. So `end(t)` gives the Form of
// `start[t] + d[t]`, and all that comes later treats the two alike.
#pragma once

#include "Formulas/Builtins.h"
#include "Model/Model.h"

namespace cpc::frontend {

class Resolver {
public:
  Resolver(const Model &model, const Tree &tree, Visible visible, Diagnostics &diagnostics)
      : model(model), diagnostics(diagnostics), outermost{&tree, visible} {}
  /// For the expressions of a library function, which see only its parameters.
  Resolver(const Model &model, const LibraryFunction &function, Diagnostics &diagnostics)
      : model(model), diagnostics(diagnostics), outermost{&function.tree, {}}, library(&function) {}
  Resolver(const Resolver &) = delete;
  Resolver &operator=(const Resolver &) = delete;

  /// All throw SyntaxError. `role` completes "... must be constant".
  Form any(const Expr &expr);
  Form ofSort(Sort sort, const Expr &expr);
  Form number(const Expr &expr);
  Form constant(const Expr &expr, StringRef role);
  Form set(const Expr &expr);
  /// A variable, an element, a whole array, or a slice of one.
  Form variables(const Expr &expr);

  /// A line that is one formula, and all of the tree. If cp2wcsp.awk could read it, its scope is
  /// as there: every variable that it names, even where a constant rules that one out. Those go to
  /// `named`. In such a line, and in a shared one, a variable of one value stays a variable.
  Form line(const Expr &expr, bool isShared, ir::Scope &named);

  /// Only its calls tell the sorts in a function's body, but its names can be checked at once.
  void checkNamesOf(const Entity &function);

  bool isIndex(StringRef name) const;

  /// Appends the clauses from `first` on. Their indices stay visible.
  void addClauses(ExprId first, std::vector<Form> &clauses);
  /// `name` may be empty, for an index that cannot be used.
  void addIndex(Span name);

  /// With one unknown name, the others in this text are reported. By default, it is the expression.
  Span statement;

private:
  struct Argument {
    const Expr *expr;
    bool isUsed = false;
  };

  /// What names mean in the statement, or in one call of a function.
  struct Scope {
    const Tree *tree;
    Visible visible;
    /// Each with its number among all that are open.
    SmallVector<std::pair<Span, uint32_t>, 0> indices = {};
    const Entity *function = nullptr;
    MutableArrayRef<Argument> arguments = {};
    Scope *caller = nullptr;
    /// How many calls lead to it.
    unsigned calls = 0;
  };

  const Tree &tree() const { return *scope->tree; }
  bool isPrelude() const;

  // Resolver.cpp.
  void hintAtDate(Span date);
  Form resolve(const Expr &expr);
  void requireSort(Sort sort, const Form &form, Span written) const;
  Form parentOf(FormKind kind, const Expr &expr, ir::Op op = ir::Op::Constant);
  Form comprehension(const Expr &expr);
  Form list(const Expr &expr);
  Form name(const Expr &expr);
  Form nameInLibrary(Span text) const;
  Form variable(Span name, ir::VariableId id);
  std::optional<Form> label(Span text, const Entity *declared) const;
  Form element(const Expr &expr);
  Form indexed(const Expr &expr, Form array, ExprId firstIndex);
  const Entity *find(Span name) const;
  void requireConstant(const Form &form, StringRef role) const;

  // ResolveCalls.cpp.
  Argument *argumentFor(StringRef parameter) const;
  Form resolveArgument(Argument &argument);
  const Entity *functionNamed(Span name) const;
  const Builtin *builtinNamed(Span name) const;
  Form call(const Expr &expr);
  Form callFunction(const Entity &function, const Expr &expr);
  Form callCondition(ir::Condition condition, const Expr &expr);
  Form argumentOf(const Builtin &builtin, size_t place, const Expr &expr);
  void finishBuiltin(const Builtin &builtin, Form &form);

  // UnknownNames.cpp.
  bool isKnown(const Expr &expr) const;
  SyntaxError whyUnknown(const Expr &expr) const;
  std::string whyNoFunction(Span name) const;
  [[noreturn]] void failUnknown(const Expr &expr) const;
  [[noreturn]] void failUnknownLabel(Span text) const;

  const Model &model;
  Diagnostics &diagnostics;
  Scope outermost;
  Scope *scope = &outermost;
  const LibraryFunction *library = nullptr;
  /// The function whose arguments are being resolved, for advice.
  StringRef gatherer;
  bool keepsConstants = false;
  ir::Scope *namedVariables = nullptr;
  uint32_t openIndices = 0;
  unsigned depth = 0;
  /// How many expressions have been resolved for the bodies of functions.
  uint64_t expanded = 0;
  unsigned openCalls = 0;
};

} // namespace cpc::frontend
