// What a run of the compiler is asked to do.
#pragma once

#include "cpc/Backend/Backend.h"
#include "cpc/Frontend/Frontend.h"
#include "cpc/Passes/Passes.h"
#include "cpc/Support/Compression.h"
#include "cpc/Support/DiagnosticText.h"
#include "cpc/Tabulate/Tabulate.h"

namespace cpc::driver {

enum class InputFormat : uint8_t { BySuffix, Cp, Wcsp, Cfn, Ir };

struct Options {
  InputFormat from = InputFormat::BySuffix;
  std::vector<std::string> libraries;
  /// Each is `name=value`.
  std::vector<std::string> definitions;
  /// Each is `FILE` or `NAME=FILE`.
  std::vector<std::string> data;
  frontend::DefinedBy definedBy = frontend::DefinedBy::Formula;

  unsigned level = 2;
  target::Solver solver;
  /// It matters only at -O3.
  passes::Keep keep = passes::Keep::Solutions;
  /// The cost of a solution that the caller has. The output then has only better ones.
  std::optional<ir::Cost> knownCost;
  /// Run instead of the level's passes. What a backend needs still runs after them.
  std::optional<std::vector<std::string>> passes;
  tabulate::Engine engine = tabulate::Engine::Auto;
  /// 0 for all cores.
  unsigned threads = 0;
  Limits limits;
  /// A model is refused if its output, or the solver's tables, would take more than this.
  std::optional<double> maxBytes;
  DiagnosticStyle style;
  /// Without it, the output's suffix decides.
  std::optional<Compression> compression;

  ProgressCallback progress;
  /// Gets the hints that announce long work, before it starts. Without it, they join the others.
  std::function<void(ArrayRef<RenderedDiagnostic>)> announce;
  /// Gets a report on the data, once it is read.
  std::function<void(StringRef)> showData;
  /// Gets each formula's first line and its plan as text, before the slow ones are enumerated.
  std::function<void(Span line, StringRef plan)> showPlan;
  /// Gets a cost below which the model has no solution, as soon as -O3 knows one.
  std::function<void(ir::Cost)> reportBound;
  /// Gets a value index for each variable, if -O3 comes upon what may be a good solution.
  std::function<void(ArrayRef<uint32_t>)> suggest;
  /// Gets the module after each step.
  std::function<void(StringRef step, const ir::Module &)> afterStep;
};

} // namespace cpc::driver
