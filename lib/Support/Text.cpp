#include "cpc/Support/Text.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/ConvertUTF.h>
#include <llvm/Support/JSON.h>

#include <array>
#include <charconv>
#include <cmath>

namespace cpc {

static constexpr size_t longestQuotedWord = 60;

bool isName(StringRef word) {
  return !word.empty() && startsName(word.front()) && llvm::all_of(word, continuesName);
}

StringRef takeLine(StringRef &text) {
  StringRef line = text.substr(0, text.find('\n'));
  text = text.substr(line.size() + 1);
  line = line.substr(0, line.find('#'));
  while (!line.empty() && isBlank(line.back()))
    line = line.drop_back();
  while (!line.empty() && isBlank(line.front()))
    line = line.drop_front();
  return line;
}

size_t quotedLength(StringRef text) {
  size_t at = 1;
  while (at < text.size() && text[at] != '"' && text[at] != '\n')
    at += text[at] == '\\' && at + 1 < text.size() && text[at + 1] != '\n' ? 2 : 1;
  return at < text.size() && text[at] == '"' ? at + 1 : at;
}

StringRef takeLineWithLabels(StringRef &text) {
  const StringRef line = text.substr(0, text.find('\n'));
  text = text.substr(line.size() + 1);
  size_t end = 0;
  while (end < line.size() && line[end] != '#')
    end += line[end] == '"' ? quotedLength(line.substr(end)) : 1;
  return line.take_front(end).trim(" \t\f\v");
}

size_t bracketedLength(StringRef text) {
  size_t depth = 0;
  for (size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    if (c == '"')
      at += quotedLength(text.substr(at)) - 1;
    else if (c == '#')
      at = std::min(text.find('\n', at), text.size());
    else if (c == '(' || c == '[' || c == '{')
      ++depth;
    else if ((c == ')' || c == ']' || c == '}') && --depth == 0)
      return at + 1;
  }
  return StringRef::npos;
}

StringRef takeBracketedWord(StringRef &text) {
  text = text.ltrim(" \t\f\v\n");
  size_t end = 0;
  while (end < text.size() && !isBlank(text[end]) && text[end] != '\n') {
    const StringRef rest = text.substr(end);
    if (rest.front() == '[' || rest.front() == '(')
      end += std::min(bracketedLength(rest), rest.size());
    else
      end += rest.front() == '"' ? quotedLength(rest) : 1;
  }
  return std::exchange(text, text.drop_front(end)).take_front(end);
}

SmallVector<StringRef, 8> splitWords(StringRef text) {
  SmallVector<StringRef, 8> words;
  for (StringRef word = takeWord(text); !word.empty(); word = takeWord(text))
    words.push_back(word);
  return words;
}

bool looksLikeInteger(StringRef word) {
  const char *next = word.begin();
  if (next != word.end() && (*next == '-' || *next == '+'))
    ++next;
  const char *digitsEnd = std::find_if_not(next, word.end(), isDigit);
  if (digitsEnd == next)
    return false;
  return digitsEnd == word.end() ||
         (*digitsEnd == '.' &&
          std::all_of(digitsEnd + 1, word.end(), [](char c) { return c == '0'; }));
}

std::optional<int64_t> parseInteger(StringRef word) {
  if (!looksLikeInteger(word))
    return std::nullopt;
  word.consume_front("+");
  int64_t value = 0;
  if (std::from_chars(word.begin(), word.end(), value).ec != std::errc())
    return std::nullopt;
  return value;
}

std::string whyNotInteger(StringRef word, const Twine &what) {
  if (word.empty())
    return ("expected " + what).str();
  if (looksLikeInteger(word))
    return quote(word) + " does not fit 64 bits";
  const std::string expected = ("expected " + what + ", found " + quote(word)).str();
  if (word.contains(',') || word.contains(';'))
    return expected + "; separate integers with blanks, and use no comma or semicolon";
  return parseReal(word) ? expected + "; it must be an integer, written in full" : expected;
}

std::optional<double> parseReal(StringRef word) {
  double value = 0;
  const auto [end, error] = std::from_chars(word.begin(), word.end(), value);
  if (end != word.end() || error == std::errc::invalid_argument)
    return std::nullopt;
  // from_chars gives nothing where strtod, and so AWK, gives zero or infinity.
  if (error == std::errc::result_out_of_range) {
    const auto [digits, exponent] = StringRef(word).split(word.contains('E') ? 'E' : 'e');
    const bool negative = digits.starts_with("-");
    // Only the sign of the number's order of magnitude matters.
    const StringRef significant = digits.ltrim("-0");
    const double order = significant.starts_with(".")
                             ? -static_cast<double>(significant.find_first_not_of(".0"))
                             : static_cast<double>(significant.split('.').first.size());
    const bool tiny = order + parseReal(exponent.ltrim('+')).value_or(0) < 0;
    return std::copysign(tiny ? 0.0 : HUGE_VAL, negative ? -1.0 : 1.0);
  }
  return value;
}

template <class... Format> static std::string toChars(double value, Format... format) {
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value, format...).ptr};
}

std::string formatReal(double value) {
  if (std::isnan(value))
    return "nan";
  if (value == std::trunc(value) && std::abs(value) < 1e19)
    return toChars(value, std::chars_format::fixed);
  return toChars(value);
}

std::string formatCount(double count) {
  if (std::isinf(count))
    return "over 1e+308";
  return count < 1e10 ? formatReal(std::round(count))
                      : toChars(count, std::chars_format::scientific, 1);
}

std::string plural(uint64_t count, StringRef noun) {
  return (Twine(count) + " " + noun + (count == 1 ? "" : "s")).str();
}

std::string quote(StringRef word) {
  return ("'" + word.take_front(longestQuotedWord) +
          (word.size() > longestQuotedWord ? "...'" : "'"))
      .str();
}

std::string escapeControls(StringRef text) {
  std::string result;
  while (!text.empty()) {
    const llvm::UTF8 *end = text.bytes_begin();
    llvm::UTF32 character = 0;
    const bool printable =
        llvm::convertUTF8Sequence(&end, text.bytes_end(), &character, llvm::strictConversion) ==
            llvm::conversionOK &&
        character >= ' ' && (character < 0x7F || character > 0x9F);
    const StringRef bytes = text.take_front(printable ? end - text.bytes_begin() : 1);
    result += printable ? bytes.str() : "\\x" + llvm::toHex(bytes, /*LowerCase=*/true);
    text = text.drop_front(bytes.size());
  }
  return result;
}

std::string asUtf8(StringRef text) {
  return llvm::json::isUTF8(text) ? text.str() : llvm::json::fixUTF8(text);
}

Suggester::Suggester(StringRef word, bool always)
    : word(word.take_front(longestQuotedWord)),
      bestDistance(always ? UINT16_MAX : 1 + static_cast<unsigned>(this->word.size() + 1) / 3) {}

void Suggester::consider(StringRef candidate) {
  if (bestDistance == 0)
    return;
  const unsigned distance = word.edit_distance_insensitive(candidate, true, bestDistance);
  if (distance < bestDistance) {
    best = candidate;
    bestDistance = distance;
  }
}

std::string Suggester::suggestion() const {
  return best.empty() ? "" : "; did you mean " + quote(best) + "?";
}

} // namespace cpc
