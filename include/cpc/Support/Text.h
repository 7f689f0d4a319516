// Words and numbers, as every reader takes them and every message gives them. No locale applies.
#pragma once

#include "cpc/Support/LLVM.h"

#include <optional>
#include <string>

namespace cpc {

constexpr bool isDigit(char c) { return c >= '0' && c <= '9'; }
constexpr bool isBlank(char c) { return c == ' ' || c == '\t' || c == '\f' || c == '\v'; }
constexpr bool startsName(char c) { return ((c | 0x20) >= 'a' && (c | 0x20) <= 'z') || c == '_'; }
constexpr bool continuesName(char c) { return startsName(c) || isDigit(c); }
/// In UTF-8.
constexpr bool continuesCharacter(char byte) { return (byte & 0xC0) == 0x80; }

bool isName(StringRef word);

/// Takes one line from `text`, and returns it without its comment and outer blanks.
StringRef takeLine(StringRef &text);

/// Takes blanks, line ends and one word from `text`. At its end, the word is empty.
inline StringRef takeWord(StringRef &text) {
  const auto separates = [](char c) { return isBlank(c) || c == '\n'; };
  const char *begin = text.begin();
  while (begin != text.end() && separates(*begin))
    ++begin;
  const char *end = begin;
  while (end != text.end() && !separates(*end))
    ++end;
  text = StringRef(end, text.end() - end);
  return {begin, static_cast<size_t>(end - begin)};
}

/// As takeLine, but a `#` between double quotes starts no comment.
StringRef takeLineWithLabels(StringRef &text);

/// The length of the quoted text that `text` starts with. One that is not closed ends with its
/// line.
size_t quotedLength(StringRef text);

/// As takeWord, but blanks inside brackets or double quotes belong to the word, as in `x[i, j]`.
StringRef takeBracketedWord(StringRef &text);

/// The length of the brackets that `text` starts with, or npos if they are not closed.
size_t bracketedLength(StringRef text);

SmallVector<StringRef, 8> splitWords(StringRef text);

/// True for `7`, `-7`, `+7` and `7.0`, of any length.
bool looksLikeInteger(StringRef word);

/// The value of a word that looks like an integer, if it fits.
std::optional<int64_t> parseInteger(StringRef word);

/// Why parseInteger refused `word`, which should have been `what` ("a cost").
std::string whyNotInteger(StringRef word, const Twine &what);

/// The nearest double to a decimal number that is all of `word`.
std::optional<double> parseReal(StringRef word);

/// The shortest text that reads back as `value`; integers have no exponent.
std::string formatReal(double value);

/// A count that may be an estimate: "4096", "1.1e+12".
std::string formatCount(double count);

/// "1 value", "2 values".
std::string plural(uint64_t count, StringRef noun);

/// A word of the input in quotes, shortened if it is long.
std::string quote(StringRef word);

/// Writes control characters, and bytes that are not UTF-8, as \xNN.
std::string escapeControls(StringRef text);

/// `text` as JSON can hold it: with U+FFFD for the bytes that are not UTF-8.
std::string asUtf8(StringRef text);

/// Finds the known word that a misspelt one most likely meant.
class Suggester {
public:
  /// With `always`, even a distant word is suggested.
  explicit Suggester(StringRef word, bool always = false);
  void consider(StringRef candidate);
  /// "; did you mean 'x'?", or nothing.
  std::string suggestion() const;

private:
  StringRef word;
  StringRef best;
  unsigned bestDistance;
};

} // namespace cpc
