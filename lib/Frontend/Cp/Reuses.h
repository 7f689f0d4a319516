// `shared(...)` lines, and the `defined by` lines that reuse them.
#pragma once

#include "Model/Expander.h"
#include "cpc/Frontend/Frontend.h"

namespace cpc::frontend {

class Reuses {
public:
  Reuses(ir::Module &module, Expander &expander, DefinedBy mode, Diagnostics &diagnostics)
      : module(module), expander(expander), mode(mode), diagnostics(diagnostics) {}

  /// Both throw SyntaxError. A definition takes its number even then.
  ir::Function define(Span line, Visible visible);
  ir::Function reuse(Span line, Visible visible);

private:
  /// How a reuse compares with cp2wcsp.awk's, which takes the table position by position.
  enum class Agreement : uint8_t { Same, Differs, Unknown };

  /// A formula that some reuses of a definition come to.
  struct Instance {
    uint32_t body;
    Agreement agreement;
  };
  /// What a parameter stands for, as far as the formula can tell.
  struct Argument {
    const ir::Domain *domain;
    /// The first parameter with the same variable.
    uint32_t first;
    /// A library call is inlined for the pinned value.
    std::optional<uint32_t> pin;
    auto operator<=>(const Argument &) const = default;
  };
  using Shape = std::vector<Argument>;

  struct Definition {
    ExprId root;
    Visible visible;
    /// Nothing if the line has an error.
    std::optional<ir::Function> function;
    std::map<Shape, Instance> instances;
  };

  bool isDeclaredConstant(ir::VariableId id) const {
    return module.variables[id].domain->size() == 1;
  }
  ir::Scope bind(const ir::Function &shared, ArrayRef<Span> names, ArrayRef<ir::VariableId> named,
                 Span line);
  Agreement compareWithPosition(const ir::Function &shared, ArrayRef<ir::VariableId> arguments,
                                const ir::Formula &formula, ArrayRef<ir::VariableId> scope) const;

  ir::Module &module;
  Expander &expander;
  /// Of all definitions.
  Tree tree;
  DefinedBy mode;
  Diagnostics &diagnostics;
  std::vector<Definition> definitions;
};

} // namespace cpc::frontend
