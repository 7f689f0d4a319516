// From a syntax tree to a Form. It finds every mistake that does not depend on the bindings, so
// those are reported even in a loop over nothing.
#pragma once

#include "Model/Model.h"

namespace cpc::frontend {

class Resolver {
public:
  /// With `keepsConstants`, a variable of one value stays a variable wherever it may, as a shared
  /// formula needs.
  Resolver(const Model &model, const Tree &tree, Visible visible, const Diagnostics &diagnostics,
           bool keepsConstants = false)
      : model(model), tree(tree), visible(visible), diagnostics(diagnostics),
        keepsConstants(keepsConstants) {}

  /// All throw SyntaxError. `role` completes "... must be constant".
  Form number(const Expr &expr);
  Form constant(const Expr &expr, StringRef role);
  Form set(const Expr &expr);
  /// A variable, an element, or a whole array.
  Form variables(const Expr &expr);

  bool isSet(const Expr &expr) const;
  bool isIndex(StringRef name) const { return llvm::is_contained(indices, name); }

  /// Appends the clauses from `first` on. Their indices stay visible.
  void addClauses(ExprId first, std::vector<Form> &clauses);
  /// `name` may be empty, for an index that cannot be used.
  void addIndex(Span name);

private:
  Form resolve(const Expr &expr);
  Form item(const Expr &expr);
  Form parentOf(FormKind kind, const Expr &expr);
  Form name(const Expr &expr);
  Form variable(Span name);
  std::optional<Form> label(Span text, const Entity *declared) const;
  Form element(const Expr &expr, FormKind kind);
  Form call(const Expr &expr);
  const Entity *find(Span name) const;
  [[noreturn]] void failUndeclared(Span name) const;
  void requireConstant(const Form &form, StringRef role) const;

  const Model &model;
  const Tree &tree;
  Visible visible;
  const Diagnostics &diagnostics;
  bool keepsConstants;
  std::vector<Span> indices;
  unsigned depth = 0;
};

} // namespace cpc::frontend
