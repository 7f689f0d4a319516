// The statements that stand for any number of cost functions: loops, objectives, and the globals of
// a model with arrays.
#pragma once

#include "Model/Portion.h"

namespace cpc::frontend {

/// What one part of a statement has made. Bodies and bindings are numbered within it.
struct Expansion {
  /// Each function is its body, binding and arity, and then its scope. That takes a third of the
  /// memory of an ir::Function, which is made only once its place is known.
  std::deque<uint32_t> words;
  /// Set in a body that is one of `globals`.
  static constexpr uint32_t globalBit = 1U << 31;
  /// The number of each batch that has functions, and how many.
  std::vector<std::pair<uint64_t, size_t>> batches;
  std::vector<ir::Formula> formulas;
  /// For each of `formulas`, how many functions it has.
  std::vector<uint32_t> uses;
  std::vector<ir::Global> globals;
  ir::Bindings bindings;
  Span statement;
  /// If it is an objective: its keyword, and the sense of that.
  Span keyword;
  std::optional<ir::Sense> sense;
  /// How many bindings it tried.
  uint64_t spent = 0;
};

/// The parts of one statement.
using Parts = SmallVector<Expansion, 1>;

/// Throws SyntaxError.
Expansion expandStatement(Span statement, LineKind kind, Visible visible, const Model &model,
                          Portion portion, Diagnostics &diagnostics);

} // namespace cpc::frontend
