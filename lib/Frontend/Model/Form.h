// An expression whose names have been resolved. A statement is resolved once, and then expanded for
// each binding of its loops.
#pragma once

#include "cpc/IR/Module.h"

namespace cpc::frontend {

struct Entity;

enum class FormKind : uint8_t {
  // Numbers.

  /// `number`, which may be one of `labels`.
  Constant,
  /// A label that several sets have. Where nothing tells which is meant, it is `number`, if any.
  Label,
  /// The loop index, or the variable, with the number `id`.
  Index,
  Variable,
  /// An entry of `entity`, whose indices are the children.
  Element,
  Not,
  Negation,
  Chain,
  Choice,
  Membership,
  /// A call that only the Elaborator knows.
  Call,
  Hard,
  Soft,
  Implies,
  Abs,
  Size,
  /// `op` over items: Add, Min, Max, And, Or or AllDiff. Each child is a number, or several.
  Aggregate,
  Count,

  // Several numbers.

  WholeArray,
  /// Its clauses, and then its expression.
  Comprehension,

  // Clauses.

  Generator,
  Filter,

  // Sets.

  /// An entry of `entity`, as for Element.
  NamedSet,
  Range,
  SetList,
};

struct Form {
  FormKind kind = FormKind::Constant;
  Span text;
  std::vector<Form> children = {};
  /// It depends on no variable.
  bool isConstant = true;
  /// As in Expr, for a child of a Chain.
  ir::Op joiner = ir::Op::Constant;
  bool isMirrored = false;
  ir::Op op = ir::Op::Constant;
  /// Of a Filter: it is only integer arithmetic on indices, and so can be run on many at once.
  bool isArithmetic = false;
  uint32_t id = 0;
  double number = 0;
  const ir::Labels *labels = nullptr;
  const Entity *entity = nullptr;
};

} // namespace cpc::frontend
