// The functions that every formula can call.
#pragma once

#include "Formulas/Arithmetic.h"
#include "Formulas/Form.h"

namespace cpc::frontend {

struct Builtin {
  static constexpr unsigned any = UINT32_MAX;

  StringRef name;
  /// An array or a comprehension counts as enough arguments.
  unsigned minArguments;
  unsigned maxArguments;
  /// The Form of a call.
  FormKind kind;
  ir::Op op = ir::Op::Constant;
  /// For FormKind::Builtin. The arguments have no scale, so it computes in doubles.
  Value (*expand)(Arithmetic &arithmetic, ArrayRef<Value> arguments) = nullptr;

  /// Those that only the prelude sees are described there.
  bool isPrivate() const { return name.front() == '_'; }
  bool takesItems() const { return kind == FormKind::Aggregate || kind == FormKind::Count; }
};

ArrayRef<Builtin> allBuiltins();
const Builtin *findBuiltin(StringRef name);

/// Whether libraries for cp2wcsp.awk define this built-in. Only then may it stand in for a library
/// function of its name.
bool isClassicBuiltin(StringRef name);

} // namespace cpc::frontend
