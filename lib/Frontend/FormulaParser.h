// One formula line to a Formula and its scope. Each thread has a parser, which reuses its memory.
#pragma once

#include "Calls.h"
#include "Symbols.h"

namespace cpc::frontend {

/// What stands for a variable when a shared formula is read again for a reuse.
struct Substitute {
  ir::VariableId variable;
  const ir::Domain *domain;
};
using Substitution = llvm::SmallDenseMap<ir::VariableId, Substitute>;

class FormulaParser final : private Environment {
public:
  FormulaParser(const ir::Module &module, const Symbols &symbols, const Library &library,
                const Limits &limits, Diagnostics &diagnostics)
      : module(module), symbols(symbols), diagnostics(diagnostics),
        context(library, module.ub, limits, diagnostics),
        paramOf(module.variables.size(), noParam) {}

  /// Throws SyntaxError. The result is valid until the next call. With a substitution, there are
  /// no warnings: the shared line has had them.
  const ir::Formula &parse(Span text, size_t visibleVariables,
                           const Substitution *substitution = nullptr);

  /// The variables of the last formula, in order of first appearance.
  const ir::Scope &scope() const { return variables; }

private:
  static constexpr uint32_t noParam = UINT32_MAX;

  ir::NodeId valueOf(Span name) override;
  ir::NodeId call(Span name, ArrayRef<ir::NodeId> arguments) override;
  bool isCondition(ir::NodeId id) const;
  void noteUnguardedDivisor(ir::NodeId divisor, Span text) override;
  void warn(Span span, const Twine &message) override;

  const ir::Module &module;
  const Symbols &symbols;
  Diagnostics &diagnostics;
  FormulaContext context;
  ir::Extractor extractor;
  ir::Formula formula;
  ir::Scope variables;
  std::vector<uint32_t> paramOf;
  size_t visible = 0;
  /// The result of the last call of `obj` or a library function, which may well be a cost of 1.
  ir::NodeId lastCost = ir::noNode;
  const Substitution *substitutes = nullptr;
  /// Nodes that checking this formula's divisors has visited.
  size_t divisorWork = 0;
  /// Generated models have one divisor on thousands of lines, and it is tried only once.
  ir::FormulaSet divisors;
  std::vector<bool> mayBeZero;
};

} // namespace cpc::frontend
