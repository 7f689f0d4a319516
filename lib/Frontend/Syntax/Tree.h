// The syntax tree of expressions, in models and libraries alike. docs/grammar.md has the grammar.
// A tree says only what was written: names are not resolved, and nothing is computed.
#pragma once

#include "cpc/IR/Op.h"
#include "cpc/Support/Source.h"

#include <llvm/ADT/iterator.h>

namespace cpc::frontend {

using ExprId = uint32_t;
constexpr ExprId noExpr = UINT32_MAX;

enum class ExprKind : uint8_t {
  /// `value`.
  Number,
  Name,
  /// A name and its arguments, which are the children.
  Call,
  /// One child in brackets, or after a `+`.
  Group,
  Not,
  Negation,
  /// Children joined from the left by their `joiner`s. `a * b + c < d` is one chain, so that the
  /// depth of a tree follows its brackets, never its length.
  Chain,
  /// `c1 ? v1 : c2 ? v2 : v3`: conditions and values by turns, and then the last value.
  Choice,

  // The forms of modelling follow.

  /// In double quotes.
  Label,
  /// A name and its indices, which are the children.
  Element,
  /// A call or a list, and then its indices.
  Subscript,
  /// `a..b` and `e in S`, each with two children.
  Range,
  Membership,
  /// `{...}` and `[...]`.
  SetList,
  ArrayList,
  /// An expression, and then the clauses after its `for`.
  Comprehension,
  /// The clause `i in S`. Its text is the name, and its child the set.
  Generator,
  /// The clause `if c`.
  Filter,
};

struct Expr {
  ExprKind kind;
  /// In a Chain: the operator between this child and those before it.
  ir::Op joiner = ir::Op::Constant;
  /// The joiner takes this child as its first operand, as in `a > b`.
  bool isMirrored = false;
  ExprId firstChild = noExpr;
  ExprId nextSibling = noExpr;
  Span text;
  double value = 0;

  bool hasName() const {
    return kind == ExprKind::Name || kind == ExprKind::Call || kind == ExprKind::Element;
  }
  Span name() const;
};

class Tree {
public:
  class ChildIterator
      : public llvm::iterator_facade_base<ChildIterator, std::forward_iterator_tag, const Expr> {
  public:
    ChildIterator(const Tree &tree, ExprId id) : tree(&tree), id(id) {}
    const Expr &operator*() const { return (*tree)[id]; }
    bool operator==(const ChildIterator &other) const { return id == other.id; }
    ChildIterator &operator++() {
      id = (*tree)[id].nextSibling;
      return *this;
    }

  private:
    const Tree *tree;
    ExprId id;
  };

  const Expr &operator[](ExprId id) const { return exprs[id]; }
  Expr &operator[](ExprId id) { return exprs[id]; }

  /// Children come before their parents, so names come in the order of the text.
  ArrayRef<Expr> all() const { return exprs; }

  /// Whether some clause has an index of this name.
  bool hasIndex(StringRef name) const {
    return llvm::any_of(exprs, [&](const Expr &expr) {
      return expr.kind == ExprKind::Generator && expr.text == name;
    });
  }

  llvm::iterator_range<ChildIterator> children(const Expr &parent) const {
    return {{*this, parent.firstChild}, {*this, noExpr}};
  }

  ExprId add(ExprKind kind, Span text, ExprId firstChild = noExpr) {
    isPlain &= kind <= ExprKind::Choice;
    exprs.push_back({.kind = kind, .firstChild = firstChild, .text = text});
    return static_cast<ExprId>(exprs.size() - 1);
  }

  /// Forgets the expressions and keeps the memory.
  void clear() {
    exprs.clear();
    isPlain = true;
  }

  /// It has only what AWK has.
  bool isPlain = true;

private:
  std::vector<Expr> exprs;
};

} // namespace cpc::frontend
