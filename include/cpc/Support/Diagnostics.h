// Collects what is wrong with an input. Only tools print it.
#pragma once

#include "cpc/Support/Source.h"

#include <array>
#include <set>
#include <string>
#include <vector>

namespace cpc {

/// A hint is about a model that is legal, and almost surely not what was meant. Unlike a warning,
/// it does not fail under -Werror, so a release may add hints.
enum class Severity : uint8_t { Remark, Hint, Warning, Error };

/// Another place that explains a diagnostic.
struct Note {
  Span span;
  std::string message;
};

struct Diagnostic {
  Severity severity;
  Span span;
  std::string message;
  std::vector<Note> notes = {};
  /// As in Origin.
  uint32_t binding = 0;
};

/// Not thread-safe: each worker fills its own, and they are merged.
class Diagnostics {
public:
  /// How many errors, warnings and hints a run shows.
  static constexpr size_t maxShown = 20;

  /// Of those at one place in a loop, only the first is kept.
  void report(Severity severity, Origin place, const Twine &message, ArrayRef<Note> notes = {});
  void error(Origin place, const Twine &message) { report(Severity::Error, place, message); }
  /// An error for a model that is right, and only too large to compile.
  void refuse(Origin place, const Twine &message);
  void warning(Origin place, const Twine &message) { report(Severity::Warning, place, message); }
  void hint(Origin place, const Twine &message) { report(Severity::Hint, place, message); }
  void remark(Origin place, const Twine &message) { report(Severity::Remark, place, message); }
  /// An error without a location, such as a failure to open a file.
  void error(llvm::Error failure) { error({}, llvm::toString(std::move(failure))); }

  void merge(const Diagnostics &other);

  size_t count(Severity severity) const { return counts[static_cast<size_t>(severity)]; }
  bool hasErrors() const { return count(Severity::Error) != 0; }
  bool hasOnlyRefusals() const { return hasErrors() && refusals == count(Severity::Error); }
  /// True when further ones will only be counted, so that costly wording can be skipped.
  bool isFull(Severity severity) const { return count(severity) >= maxShown; }
  ArrayRef<Diagnostic> kept() const { return diagnostics; }

private:
  std::vector<Diagnostic> diagnostics;
  std::array<size_t, 4> counts{};
  size_t refusals = 0;
  std::set<std::pair<const char *, Severity>> seenInLoops;
};

} // namespace cpc
