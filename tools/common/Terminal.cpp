#include "Terminal.h"

#include "cpc/Support/Output.h"
#include "cpc/Support/Text.h"

#include <llvm/Support/FormatVariadic.h>
#include <llvm/Support/Process.h>

#include <cmath>
#include <cstdio>

namespace cpc::tools {

using llvm::sys::Process;

static bool isCapableTerminal() {
  return Process::StandardErrIsDisplayed() && Process::GetEnv("TERM") != "dumb";
}

bool standardErrorHasColour() {
  return isCapableTerminal() && Process::GetEnv("NO_COLOR").value_or("").empty();
}

void printToStandardError(StringRef text) { std::fwrite(text.data(), 1, text.size(), stderr); }

void printError(StringRef tool, const Twine &message) {
  printToStandardError((tool + ": error: " + escapeControls(message.str()) + "\n").str());
}

void printDiagnostics(StringRef tool, ArrayRef<RenderedDiagnostic> diagnostics) {
  std::string text;
  for (const RenderedDiagnostic &diagnostic : diagnostics)
    text +=
        (diagnostic.file.empty() && !diagnostic.isJson ? tool.str() + ": " : "") + diagnostic.text;
  printToStandardError(text);
}

ProgressCallback ProgressBar::callback() {
  if (!isCapableTerminal())
    return nullptr;
  return [this](Span line, double fraction) { update(line, fraction); };
}

void ProgressBar::update(Span line, double fraction) {
  const std::unique_lock lock(mutex, std::try_to_lock);
  if (!lock)
    return;
  const double now = timer.seconds();
  // Threads report slightly out of order; a real step back is the start of other work.
  if (fraction < done - 0.25)
    startedAt = now;
  done = std::clamp(fraction, 1e-6, 1.0);
  if (now < nextDraw)
    return;
  nextDraw = now + 0.1;

  constexpr size_t width = 24;
  constexpr size_t placeWidth = 30;
  const auto left = static_cast<uint64_t>(std::ceil((now - startedAt) * (1 - done) / done));
  const std::string time =
      left < 120 ? std::to_string(left) + " s" : std::to_string(left / 60) + " min";
  status.show(llvm::formatv(
                  "[{0,-24}] {1,3}% {2}, {3} left",
                  std::string(static_cast<size_t>(done * width), '#'), static_cast<int>(100 * done),
                  escapeControls(StringRef(sources.describe(line)).take_back(placeWidth)), time)
                  .str());
}

bool StatusLine::isPossible() { return isCapableTerminal(); }

void StatusLine::show(const Twine &text) {
  printToStandardError(("\r" + text + "\033[K").str());
  isShown = true;
}

void StatusLine::erase() {
  if (std::exchange(isShown, false))
    printToStandardError("\r\033[K");
}

} // namespace cpc::tools
