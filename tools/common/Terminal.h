// What the tools put on standard error.
#pragma once

#include "cpc/Support/DiagnosticText.h"
#include "cpc/Support/Progress.h"
#include "cpc/Support/Timer.h"

#include <mutex>

namespace cpc::tools {

bool standardErrorHasColour();

void printToStandardError(StringRef text);
void printError(StringRef tool, const Twine &message);
void printDiagnostics(StringRef tool, ArrayRef<RenderedDiagnostic> diagnostics);

/// Appears on a terminal once work has lasted a second, and leaves no trace.
class ProgressBar {
public:
  explicit ProgressBar(const SourceManager &sources) : sources(sources) {}
  ProgressBar(const ProgressBar &) = delete;
  ProgressBar &operator=(const ProgressBar &) = delete;
  ~ProgressBar() { erase(); }

  /// Empty unless standard error is a terminal.
  ProgressCallback callback();
  void erase();

private:
  void update(Span line, double fraction);

  const SourceManager &sources;
  std::mutex mutex;
  Timer timer;
  double nextDraw = 1;
  /// When the current piece of work began, and how far it has come.
  double startedAt = 0;
  double done = 1;
  bool isShown = false;
};

} // namespace cpc::tools
