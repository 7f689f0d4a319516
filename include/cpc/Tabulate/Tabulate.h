// Turns every formula of a module into a table. The tables never depend on the options.
#pragma once

#include "cpc/IR/Module.h"
#include "cpc/Support/Diagnostics.h"
#include "cpc/Support/Progress.h"

namespace cpc::tabulate {

enum class Engine : uint8_t { Auto, Jit, Interpreter };

enum class Strategy : uint8_t {
  Fastest,
  /// Prune, narrow and reorder even where that cannot pay, so that small tests reach that code.
  AlwaysSearch,
  /// The same, and solve any equation that there is.
  AlwaysSolve,
  /// The same, with any sieve that there is.
  AlwaysSieve,
};

struct Options {
  Engine engine = Engine::Auto;
  unsigned threads = 1;
  Limits limits;
  ProgressCallback progress;
  /// Gets the rows that each formula has or is expected to have, before the slow ones are
  /// enumerated. If it returns false, they are not, and the module keeps its formulas.
  std::function<bool(ArrayRef<double> rowsByFormula)> forecast = nullptr;
  /// Gets each formula's first line and its plan as text, at the same time.
  std::function<void(Span line, StringRef plan)> showPlan = nullptr;
  Strategy strategy = Strategy::Fastest;
};

/// What one distinct formula took.
struct Record {
  /// The first line that uses it.
  Origin source;
  double seconds = 0;
  Engine engine = Engine::Interpreter;
};

/// After an error, the module keeps its formulas.
std::vector<Record> tabulateFormulas(ir::Module &module, const Options &options,
                                     Diagnostics &diagnostics);

/// About how many rows the table of `formula` would have, found in milliseconds. It is infinite if
/// tabulating would be refused, and nothing if even planning would take long.
std::optional<double> estimateRows(ir::Formula formula, std::optional<ir::Cost> ub,
                                   const Limits &limits);

/// The LLVM IR of the kernels that the JIT would run, as one text.
std::string printKernels(const ir::Module &module, const Options &options);

} // namespace cpc::tabulate
