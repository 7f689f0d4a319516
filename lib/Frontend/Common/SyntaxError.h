// How the readers leave a construct that they cannot read. It never leaves the frontend.
#pragma once

#include "cpc/Support/Diagnostics.h"
#include "cpc/Support/Text.h"

namespace cpc::frontend {

struct SyntaxError {
  Span span;
  std::string message;
  std::vector<Note> notes = {};
  /// The last call of a model's function that it has come out of.
  std::optional<Span> outermostCall = std::nullopt;
  /// More of its kind, later in the same statement.
  std::vector<SyntaxError> others = {};
};

[[noreturn]] inline void fail(Span span, const Twine &message, ArrayRef<Note> notes = {}) {
  throw SyntaxError{span, message.str(), notes};
}

/// For a use of something whose declaration has had its own error.
[[noreturn]] inline void failSilently() { throw SyntaxError{}; }

/// Runs `read`, and reports its error if it has one. Returns whether it had none.
template <class Read> bool attempt(Diagnostics &diagnostics, Read read) {
  try {
    read();
    return true;
  } catch (const SyntaxError &error) {
    if (!error.message.empty())
      diagnostics.report(Severity::Error, error.span, error.message, error.notes);
    for (const SyntaxError &other : error.others)
      diagnostics.report(Severity::Error, other.span, other.message, other.notes);
    return false;
  }
}

inline bool isWithin(Span part, Span whole) {
  return !std::less<>()(part.begin(), whole.begin()) && !std::less<>()(whole.end(), part.end());
}

/// From the start of `first` to the end of `last`.
inline Span spanning(Span first, Span last) {
  return {first.begin(), static_cast<size_t>(last.end() - first.begin())};
}

inline int64_t expectInteger(Span word, const Twine &what) {
  const auto value = parseInteger(word);
  if (!value)
    fail(word, whyNotInteger(word, what));
  return *value;
}

/// `value` is what `word` stands for.
inline int64_t requireBetween(Span word, int64_t value, const Twine &what, int64_t least,
                              int64_t greatest) {
  if (value < least && greatest == INT64_MAX)
    fail(word, what + " must be at least " + Twine(least) + ", not " + Twine(value));
  if (value < least || value > greatest)
    fail(word, what + " must be from " + Twine(least) + " to " + Twine(greatest) + ", not " +
                   Twine(value));
  return value;
}

inline int64_t expectInteger(Span word, const Twine &what, int64_t least, int64_t greatest) {
  return requireBetween(word, expectInteger(word, what), what, least, greatest);
}

} // namespace cpc::frontend
