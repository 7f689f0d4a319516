// `shared(...)` lines, and the `defined by` lines that reuse them.
#pragma once

#include "Cp/Outline.h"
#include "Model/Costs/Statement.h"

namespace cpc::frontend {

class Reuses {
public:
  Reuses(const Outline &outline, StatementExpander &statements)
      : lines(outline.sharedLines), statements(statements), model(statements.model),
        module(model.module) {}

  /// Both add a function, or throw SyntaxError. `above` counts the shared lines before this one.
  void define(uint32_t above);
  void reuse(const FunctionLine &written, uint32_t above);

private:
  /// How a reuse compares with cp2wcsp.awk's, which takes the table position by position.
  enum class Agreement : uint8_t { Same, Differs, Unknown };

  struct Definition {
    /// Shared lines count from 1.
    uint32_t number = 0;
    Form form;
    ir::Scope named;
    uint32_t formula = 0;
    ir::Scope scope;
  };

  const Definition &read(uint32_t number, Diagnostics &diagnostics);
  const Definition &definitionOf(uint32_t number);
  uint32_t build(const Definition &definition, const Substitution *substitution);
  bool isDeclaredConstant(ir::VariableId id) const {
    return module.variables[id].domain->size() == 1;
  }
  ir::Scope bind(const Definition &shared, ArrayRef<Span> names, ArrayRef<ir::VariableId> named,
                 Span line);
  Agreement compareWithPosition(const Definition &shared, ArrayRef<ir::VariableId> arguments,
                                const ir::Formula &formula, ArrayRef<ir::VariableId> scope) const;

  ArrayRef<FunctionLine> lines;
  StatementExpander &statements;
  const Model &model;
  const ir::Module &module;
  std::map<uint32_t, Definition> definitions;
  /// By the formula of a reuse.
  llvm::DenseMap<uint32_t, Agreement> agreements;
};

} // namespace cpc::frontend
