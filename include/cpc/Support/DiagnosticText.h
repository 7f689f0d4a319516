// Diagnostics as users see them: in source order, capped, with the source line and a caret.
#pragma once

#include "cpc/Support/Diagnostics.h"

namespace cpc {

struct DiagnosticStyle {
  bool showWarnings = true;
  bool warningsAreErrors = false;
  bool showRemarks = false;
  bool colour = false;

  bool fails(const Diagnostics &diagnostics) const {
    return diagnostics.hasErrors() ||
           (showWarnings && warningsAreErrors && diagnostics.count(Severity::Warning) != 0);
  }
};

struct RenderedDiagnostic {
  Severity severity;
  std::string file;
  size_t line;
  size_t column;
  std::string message;
  /// All of the above, and the excerpt. Control characters from the input are escaped.
  std::string text;
};

/// When there are too many, errors go before warnings, and a last remark says so.
std::vector<RenderedDiagnostic> render(const Diagnostics &diagnostics, const SourceManager &sources,
                                       const DiagnosticStyle &style);

} // namespace cpc
