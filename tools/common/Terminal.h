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

/// A line on a terminal that is drawn again and again, and leaves no trace.
class StatusLine {
public:
  StatusLine() = default;
  StatusLine(const StatusLine &) = delete;
  StatusLine &operator=(const StatusLine &) = delete;
  ~StatusLine() { erase(); }

  /// False unless standard error is a terminal.
  static bool isPossible();
  void show(const Twine &text);
  void erase();

private:
  bool isShown = false;
};

/// Appears on a terminal once work has lasted a second, and leaves no trace.
class ProgressBar {
public:
  explicit ProgressBar(const SourceManager &sources) : sources(sources) {}

  /// Empty unless standard error is a terminal.
  ProgressCallback callback();
  void erase() { status.erase(); }

private:
  void update(Span line, double fraction);

  const SourceManager &sources;
  std::mutex mutex;
  Timer timer;
  double nextDraw = 1;
  /// When the current piece of work began, and how far it has come.
  double startedAt = 0;
  double done = 1;
  StatusLine status;
};

} // namespace cpc::tools
