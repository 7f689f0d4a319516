// Collects what is wrong with an input. Only tools print it.
#pragma once

#include "cpc/Support/Source.h"

#include <array>
#include <string>
#include <vector>

namespace cpc {

enum class Severity : uint8_t { Remark, Warning, Error };

struct Diagnostic {
  Severity severity;
  Span span;
  std::string message;
};

/// Not thread-safe: each worker fills its own, and they are merged.
class Diagnostics {
public:
  /// How many errors and warnings a run shows.
  static constexpr size_t maxShown = 20;

  void report(Severity severity, Span span, const Twine &message);
  void error(Span span, const Twine &message) { report(Severity::Error, span, message); }
  void warning(Span span, const Twine &message) { report(Severity::Warning, span, message); }
  void remark(Span span, const Twine &message) { report(Severity::Remark, span, message); }
  /// An error without a location, such as a failure to open a file.
  void error(llvm::Error failure) { error({}, llvm::toString(std::move(failure))); }

  void merge(const Diagnostics &other);

  size_t count(Severity severity) const { return counts[static_cast<size_t>(severity)]; }
  bool hasErrors() const { return count(Severity::Error) != 0; }
  /// True when further ones will only be counted, so that costly wording can be skipped.
  bool isFull(Severity severity) const { return count(severity) >= maxShown; }
  ArrayRef<Diagnostic> kept() const { return diagnostics; }

private:
  std::vector<Diagnostic> diagnostics;
  std::array<size_t, 3> counts{};
};

} // namespace cpc
