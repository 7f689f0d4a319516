// The pipeline: inputs, IR, passes, tables, output. Each step returns whether the run can go on;
// why not is in the diagnostics.
#pragma once

#include "cpc/Driver/Options.h"
#include "cpc/Driver/Statistics.h"
#include "cpc/Passes/Pipeline.h"

namespace cpc::driver {

enum class Product : uint8_t { Wcsp, Cfn, Ir, Structure, Llvm };

/// By the suffix, .cfn or .cpir, under any for compression; else Wcsp.
Product productOfPath(StringRef path);

/// What compileSeparably has taken out of a module.
struct Separation {
  std::optional<ir::Cost> ub;
  /// The origins of the tables that stand for pins.
  std::vector<Origin> pins;
  /// Each pin that has stayed fixed, once with each function's origin that read its variable.
  std::vector<std::pair<Origin, Origin>> fixedPins;
};

class Compilation {
public:
  explicit Compilation(Options options);

  /// The suffix of a name chooses how it is read. "-" is standard input.
  bool addFile(StringRef path);
  bool addText(StringRef name, StringRef text);

  /// The suffix of `path` gives the format. With a name, all of it is that array.
  bool addDataFile(StringRef path, StringRef name);
  bool addDataText(StringRef path, StringRef text, StringRef name);

  /// Reads a file that is not part of the model, such as a log. Null after an error.
  const Source *load(StringRef path, bool isData = false);

  /// The same for an earlier result, which the output may replace.
  const Source *loadOlder(StringRef path);

  /// Reads the inputs to IR.
  bool read();

  /// Runs the passes that come before tabulation.
  bool transform();

  /// Reads and tabulates the model so that any of its lines, pins and UB may be left out. The
  /// module then has no UB, and its pins are tables, but for those that it needs to compile.
  bool compileSeparably(Separation &separation, function_ref<void()> afterReading);

  /// After read(): does all that can fail on the model.
  bool prepare(Product product);

  /// After prepare(). It does not commit `sink`.
  void write(Sink &sink, bool countBytes = false);

  /// read(), prepare() and write() to a file, or to standard output for "-".
  bool compileTo(StringRef path, Product product, bool countBytes = false);

  bool failed() const { return options.style.fails(diagnostics); }

  /// The diagnostics since the last call.
  std::vector<RenderedDiagnostic> takeDiagnostics();

  /// The paths that have been read, which an output must not replace.
  ArrayRef<std::string> inputPaths() const { return paths; }

  Options options;
  SourceManager sources;
  Diagnostics diagnostics;
  ir::Module module;
  Statistics statistics;

private:
  const Source *keep(llvm::Expected<const Source &> source);
  InputFormat formatOf(const Source &source) const;
  ir::Module readInputs();
  bool step(StringRef name, function_ref<void()> work);
  bool runPasses(ArrayRef<const passes::Pass *> list);
  tabulate::Options tabulateOptions();
  bool announceSizes(ArrayRef<double> rowsByFormula);

  std::vector<RenderedDiagnostic> render(const Diagnostics &some) const;

  bool writesCfn = false;
  bool writesTables = true;
  std::vector<std::string> paths;
  std::vector<const Source *> inputs;
  frontend::CpInput cpInput;
  /// What prepare() has made: a layout, or else text.
  std::optional<backend::Layout> layout;
  std::string text;
};

} // namespace cpc::driver
