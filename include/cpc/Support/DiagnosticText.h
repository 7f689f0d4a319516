// Diagnostics as users see them: in source order, capped, with the source line and a caret.
#pragma once

#include "cpc/Support/Diagnostics.h"

namespace cpc {

struct DiagnosticStyle {
  /// And hints.
  bool showWarnings = true;
  bool warningsAreErrors = false;
  bool hintsAreErrors = false;
  bool showRemarks = false;
  bool colour = false;
  /// The text of each diagnostic is one line of JSON.
  bool json = false;

  /// For a second run on a model, which would only repeat the first.
  void silenceAdvice() { showWarnings = showRemarks = warningsAreErrors = hintsAreErrors = false; }

  bool shows(Severity severity) const {
    return severity == Severity::Error ||
           (severity == Severity::Remark ? showRemarks : showWarnings);
  }

  bool isError(Severity severity) const {
    return severity == Severity::Error ||
           (showWarnings && severity == Severity::Warning && warningsAreErrors) ||
           (showWarnings && severity == Severity::Hint && hintsAreErrors);
  }

  bool fails(const Diagnostics &diagnostics) const {
    return llvm::any_of(
        std::array{Severity::Hint, Severity::Warning, Severity::Error},
        [&](Severity each) { return isError(each) && diagnostics.count(each) != 0; });
  }
};

struct RenderedDiagnostic {
  Severity severity;
  std::string file;
  size_t line;
  size_t column;
  std::string message;
  /// All of the above, the excerpt and the notes. Control characters from the input are escaped.
  std::string text;
  bool isJson = false;
};

/// When there are too many, the gravest go first, and a last remark says so. `describe` gives the
/// text of a binding.
std::vector<RenderedDiagnostic> render(const Diagnostics &diagnostics, const SourceManager &sources,
                                       const DiagnosticStyle &style,
                                       function_ref<std::string(uint32_t)> describe = nullptr);

} // namespace cpc
