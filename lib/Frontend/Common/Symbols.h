// The variables of a model by name. A line sees those that were declared above it.
#pragma once

#include "Common/SyntaxError.h"
#include "cpc/IR/Module.h"

#include <llvm/ADT/StringMap.h>

namespace cpc::frontend {

class Symbols {
public:
  /// Starts with the variables that `module` has.
  explicit Symbols(const ir::Module &module);

  /// The module's newest variable gets its name.
  void declareLast();

  std::optional<ir::VariableId> find(StringRef name) const {
    const auto found = ids.find(name);
    return found == ids.end() ? std::nullopt : std::optional(found->second);
  }

  /// The variable `name` among the first `visible`, or a SyntaxError. Searching for a suggestion
  /// is slow, so that is done only while `diagnostics` has room to show it.
  ir::VariableId resolve(Span name, size_t visible, const Diagnostics &diagnostics) const;

  ir::Scope resolveAll(ArrayRef<Span> names, size_t visible, const Diagnostics &diagnostics) const;

private:
  const ir::Module &module;
  llvm::StringMap<ir::VariableId> ids;
};

} // namespace cpc::frontend
