// The variables of a model by name. A line sees those that were declared above it.
#pragma once

#include "Common/ShortName.h"
#include "Common/SyntaxError.h"
#include "cpc/IR/Module.h"

#include <llvm/ADT/StringMap.h>

namespace cpc::frontend {

class Symbols {
public:
  /// Starts with the variables that `module` has, but for the defined ones.
  explicit Symbols(const ir::Module &module);

  /// The module's newest variable gets its name.
  void declareLast();

  std::optional<ir::VariableId> find(StringRef name) const {
    const ir::VariableId id = idOf(name);
    return id == undeclared ? std::nullopt : std::optional(id);
  }

  /// For hot loops, in which an optional costs more than the search.
  static constexpr ir::VariableId undeclared = UINT32_MAX;
  [[gnu::always_inline]] ir::VariableId idOf(StringRef name) const {
    if (name.size() > ShortName::maxLength)
      return idOfLong(name);
    const auto found = shortIds.find(ShortName::of(name));
    return found == shortIds.end() ? undeclared : found->second;
  }

  /// The variable `name` among the first `visible`, or a SyntaxError.
  ir::VariableId resolve(Span name, size_t visible, const Diagnostics &diagnostics) const {
    const ir::VariableId id = idOf(name);
    if (id == undeclared || id >= visible)
      throw whyUnknown(name, visible, diagnostics);
    return id;
  }

  /// Why `name` is not among the first `visible`. Searching for a suggestion is slow, so that is
  /// done only while `diagnostics` has room to show it.
  SyntaxError whyUnknown(Span name, size_t visible, const Diagnostics &diagnostics) const;

private:
  void declare(ir::VariableId id);
  ir::VariableId idOfLong(StringRef name) const;

  const ir::Module &module;
  llvm::DenseMap<ShortName, ir::VariableId, ShortName::MapInfo> shortIds;
  llvm::StringMap<ir::VariableId> longIds;
};

} // namespace cpc::frontend
