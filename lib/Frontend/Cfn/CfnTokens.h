// The words of a cfn file. It looks like JSON, but toulbar2 takes quotes, colons and commas for
// blanks, and brackets for braces. Either all fields have their tags, or none has.
#pragma once

#include "Common/SyntaxError.h"

namespace cpc::frontend {

class CfnTokens {
public:
  CfnTokens(Span text, Diagnostics &diagnostics);

  /// Empty at the end of the file.
  Span peek() const { return next; }
  /// All below throw SyntaxError. `what` is what was expected.
  Span take(const Twine &what);
  bool takeIf(StringRef word);

  bool opens() const { return next == "{" || next == "["; }
  bool closes() const { return next == "}" || next == "]"; }
  void open();
  Span close();
  /// Runs `readItem` for each item between two braces.
  void forEachItem(function_ref<void()> readItem);

  void takeTag(StringRef tag);

  bool hasTags = false;

private:
  void advance();
  Span takeAny(bool isRight, const Twine &what);

  Span rest;
  Span next;
  bool isQuoted = false;
  Diagnostics &diagnostics;
};

/// `word` without the `\u002c` escapes that cpc writes for punctuation.
std::string unescaped(StringRef word);

} // namespace cpc::frontend
