#include "Cfn/CfnTokens.h"

#include <llvm/ADT/StringExtras.h>

namespace cpc::frontend {

static bool isBrace(char c) { return c == '{' || c == '}' || c == '[' || c == ']'; }
static bool separates(char c) {
  return isBlank(c) || c == '\n' || c == '"' || c == ':' || c == ',';
}

CfnTokens::CfnTokens(Span text, Diagnostics &diagnostics) : rest(text), diagnostics(diagnostics) {
  if (rest.starts_with("#"))
    rest = rest.substr(rest.find('\n'));
  advance();
}

void CfnTokens::advance() {
  const char *const previousEnd = next.end();
  while (!rest.empty() && (separates(rest.front()) || rest.starts_with("//"))) {
    const bool isComment = rest.starts_with("//") || rest.starts_with("\n#");
    if (isQuoted && rest.begin() == previousEnd && isBlank(rest.front()))
      diagnostics.warning(rest.take_front(), "toulbar2 ends a name here, even between quotes");
    isQuoted = rest.front() != '\n' && isQuoted != (rest.front() == '"');
    rest = rest.substr(isComment ? rest.find('\n', 1) : 1);
  }
  size_t size = !rest.empty() && isBrace(rest.front()) ? 1 : 0;
  for (const bool isWord = size == 0; isWord && size < rest.size(); ++size)
    if (separates(rest[size]) || isBrace(rest[size]) || rest.substr(size).starts_with("//"))
      break;
  next = rest.take_front(size);
  rest = rest.drop_front(size);
}

Span CfnTokens::takeAny(bool isRight, const Twine &what) {
  if (next.empty())
    fail(Span(next.begin() - 1, 0), "the file ends early: expected " + what);
  if (!isRight)
    fail(next, "expected " + what + ", found " + quote(next));
  const Span taken = next;
  advance();
  return taken;
}

Span CfnTokens::take(const Twine &what) { return takeAny(!opens() && !closes(), what); }

bool CfnTokens::takeIf(StringRef word) { return next == word && !take(word).empty(); }

void CfnTokens::open() { takeAny(opens(), "'{' or '['"); }

Span CfnTokens::close() { return takeAny(closes(), "'}' or ']'"); }

void CfnTokens::forEachItem(function_ref<void()> readItem) {
  open();
  while (!closes() && !next.empty())
    readItem();
  close();
}

void CfnTokens::takeTag(StringRef tag) {
  if (hasTags)
    takeAny(next == tag, "'" + tag + "' (the fields of cfn have a fixed order)");
}

std::string unescaped(StringRef word) {
  constexpr StringRef start = "\\u00";
  std::string text;
  while (!word.empty()) {
    std::string byte;
    const bool isEscape = word.starts_with(start) && word.size() >= start.size() + 2 &&
                          llvm::tryGetFromHex(word.substr(start.size(), 2), byte) &&
                          llvm::isASCII(byte);
    text += isEscape ? byte.front() : word.front();
    word = word.drop_front(isEscape ? start.size() + 2 : 1);
  }
  return text;
}

} // namespace cpc::frontend
