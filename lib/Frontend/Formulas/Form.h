// An expression whose names have been resolved. A statement is resolved once, and then expanded for
// each binding of its loops.
#pragma once

#include "cpc/IR/Module.h"

namespace cpc::frontend {

struct Entity;

/// What an expression stands for.
enum class Sort : uint8_t {
  Number,
  Set,
  Array,
  /// A comprehension without brackets of its own, or a clause of one.
  Items,
};

enum class FormKind : uint8_t {
  /// The function `entity`. The child is its body, with the arguments put in. It has any sort.
  Call,

  // Numbers.

  /// `number`, which may be one of `labels`.
  Constant,
  /// A label that several sets have. Where nothing tells which is meant, it is `number`, if any.
  Label,
  /// The loop index, the local of a library function, or the variable with the number `id`.
  Index,
  Local,
  Variable,
  /// An entry of `entity`, whose indices are the children.
  Element,
  /// An entry of the last child, which is any other array. The other children are its indices.
  Entry,
  /// `op` is Not, Neg or Abs.
  Unary,
  Chain,
  Choice,
  Membership,
  LibraryCall,
  /// The built-in with the number `id`, which expands itself.
  Builtin,
  Hard,
  Soft,
  Implies,
  Size,
  /// `op` over items: Add, Mul, Min, Max, And, Or, or Call for an alldiff. Each child is one or
  /// several.
  Aggregate,
  Count,
  /// The prelude's `_need` or `_advise`.
  Need,
  /// The ir::Condition with the number `id`. The children are its arguments.
  Condition,

  // Arrays.

  WholeArray,
  /// As an Entry, but some of the indices are sets.
  Slice,
  /// Its items, or one Comprehension.
  List,
  /// The prelude's `_list`.
  Flat,

  // Items.

  /// Its clauses, and then its expression.
  Comprehension,
  Generator,
  Filter,

  // Sets.

  /// An entry of `entity`, as for Element.
  NamedSet,
  Range,
  SetList,
  /// An axis of the first child. The second, if there is one, is its number.
  Indices,
  /// The prelude's `_values`.
  Values,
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
  Sort sort = Sort::Number;
  /// Of an array: how many indices it takes.
  uint16_t rank = 0;
  uint32_t id = 0;
  double number = 0;
  const ir::Labels *labels = nullptr;
  const Entity *entity = nullptr;

  void adopt(Form &&child) {
    isConstant &= child.isConstant;
    children.push_back(std::move(child));
  }
};

/// The operands of a Chain in runs that all must hold: one run, unless its last joiner is `&&`.
SmallVector<ArrayRef<Form>, 2> conjunctsOf(ArrayRef<Form> operands);

/// Visits `root`, and the children of each form for which `visit` returns true.
void forEachForm(const Form &root, function_ref<bool(const Form &)> visit);

} // namespace cpc::frontend
