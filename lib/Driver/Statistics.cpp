#include "cpc/Driver/Statistics.h"

#include "cpc/Support/Text.h"

#include <llvm/ADT/MapVector.h>
#include <llvm/Support/FormatVariadic.h>

namespace cpc::driver {
namespace {

struct Line {
  Origin source;
  double seconds = 0;
  double space = 0;
  uint64_t rows = 0;
  uint64_t bytes = 0;
  StringRef engine = "-";

  /// Writing takes about a nanosecond a byte.
  double weight() const { return seconds + (1e-9 * static_cast<double>(bytes)); }
};

} // namespace

std::string Statistics::report(const ir::Module &module, const SourceManager &sources) const {
  std::string text = llvm::formatv("{0,-20} {1,10}\n", "stage", "ms");
  double total = 0;
  for (const auto &[step, seconds] : secondsByStep) {
    text += llvm::formatv("{0,-20} {1,10:f2}\n", step, 1e3 * seconds);
    total += seconds;
  }
  text += llvm::formatv("{0,-20} {1,10:f2}\n", "total", 1e3 * total);

  // A row is one line, or in a loop, one binding of it.
  llvm::MapVector<std::pair<const char *, uint32_t>, Line> bySource;
  for (const tabulate::Record &record : formulas) {
    Line &line = bySource[{record.source.text().data(), record.source.binding}];
    line.source = record.source;
    line.seconds += record.seconds;
    line.engine = record.engine == tabulate::Engine::Jit || line.engine == "jit" ? "jit" : "interp";
  }
  for (const auto &[index, function] : llvm::enumerate(module.functions)) {
    Line &line = bySource[{function.source.text().data(), function.source.binding}];
    line.source = function.source;
    line.bytes += index < bytesByFunction.size() ? bytesByFunction[index] : 0;
    if (function.kind == ir::BodyKind::Table) {
      line.space += ir::spaceOf(module.tables[function.body].sizes());
      line.rows += module.tables[function.body].rowCount();
    }
  }

  constexpr size_t shown = 10;
  constexpr const char *layout = "{0,10} {1,12} {2,12} {3,12}  {4,-6}  {5}\n";
  auto lines = bySource.takeVector();
  llvm::stable_sort(
      lines, [](const auto &a, const auto &b) { return a.second.weight() > b.second.weight(); });
  text += "\n" + llvm::formatv(layout, "ms", "tuples", "written", "bytes", "engine", "line").str();
  for (const auto &[key, line] : ArrayRef(lines).take_front(shown))
    text += llvm::formatv(layout, llvm::formatv("{0:f2}", 1e3 * line.seconds).str(),
                          formatCount(line.space), line.rows, line.bytes, line.engine,
                          escapeControls(sources.describe(line.source.text()) +
                                         (line.source.binding == 0 ? "" : " with ") +
                                         module.constants->bindings.describe(line.source.binding)));
  return text;
}

} // namespace cpc::driver
