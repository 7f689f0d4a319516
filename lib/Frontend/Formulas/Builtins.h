// The functions that every formula can call, in terms of the IR's operators.
#pragma once

#include "cpc/IR/Builder.h"

namespace cpc::frontend {

struct Builtin {
  static constexpr unsigned any = UINT32_MAX;

  StringRef name;
  unsigned minArguments;
  unsigned maxArguments;
  ir::NodeId (*build)(ir::Builder &builder, ArrayRef<ir::NodeId> arguments);
};

ArrayRef<Builtin> allBuiltins();
const Builtin *findBuiltin(StringRef name);

} // namespace cpc::frontend
