// The statements of a library function.
#pragma once

#include "Common/SyntaxError.h"
#include "Syntax/Tree.h"

namespace cpc::frontend {

struct Statement {
  enum class Kind : uint8_t {
    Block,
    /// Evaluates `value`, and stores it to each of `stores` from the last to the first.
    Simple,
    If,
    While,
    DoWhile,
    Return,
    Break,
    Continue,
  };

  /// `local = ...`, or with an operator, `local += ...`.
  struct Store {
    uint32_t local;
    std::optional<ir::Op> op;
  };

  Kind kind = Kind::Block;
  /// Its expression or condition as written. It may be empty.
  Span text;
  /// Of a Block, its statements. Of an If, both branches. Of a loop, its body and then its step.
  std::vector<Statement> children = {};
  ExprId value = noExpr;
  std::vector<Store> stores = {};
  /// What is wrong with `text`. That is an error only if the statement is reached.
  std::optional<SyntaxError> mistake = std::nullopt;
};

/// Parses `{ ... }`, and adds its expressions to `tree`. Throws SyntaxError.
Statement parseBody(Span body, ArrayRef<Span> locals, Tree &tree);

} // namespace cpc::frontend
