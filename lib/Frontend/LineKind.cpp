#include "LineKind.h"

#include <bit>
#include <cstring>

namespace cpc::frontend {
namespace {

/// Made only of what numbers, ranges and lists of them are made of.
bool isNumeric(StringRef word) {
  if (looksLikeInteger(word) || (isDigit(word.front()) && word.contains("..")))
    return true;
  const bool hasNumberChars = word.find_first_not_of("0123456789+-.,;eE") == StringRef::npos;
  return hasNumberChars && !startsName(word.front()) &&
         (word.contains("..") || word.contains(',') || word.contains(';') || parseReal(word));
}

struct Numbers {
  size_t count = 0;
  bool allNumeric = true;
  bool allPlain = true;
  /// All but the first have a sign, so that they also read as a sum.
  bool readAsSum = true;
  bool hasRange = false;
};

Numbers scanNumbers(StringRef text) {
  Numbers numbers;
  for (StringRef word = takeWord(text); !word.empty() && numbers.allNumeric;
       word = takeWord(text)) {
    numbers.allNumeric = isNumeric(word);
    numbers.allPlain &= looksLikeInteger(word) && word.front() != '+' && !word.contains('.');
    numbers.readAsSum &= numbers.count++ == 0 || word.front() == '+' || word.front() == '-';
    numbers.hasRange |= word.contains("..");
  }
  return numbers;
}

LineKind classifyNumbers(Span line, bool isTableOpen) {
  const Numbers numbers = scanNumbers(line);
  if (!numbers.allNumeric)
    return LineKind::Formula;
  if (isTableOpen)
    return numbers.count > 1 || numbers.allPlain || line.contains(',') || line.contains(';')
               ? LineKind::Tuple
               : LineKind::Formula;
  return numbers.count > 1 && (numbers.allPlain || !numbers.readAsSum) ? LineKind::Tuple
                                                                       : LineKind::Formula;
}

LineKind classifyNamed(Span line, const Symbols &symbols) {
  SmallVector<StringRef, 8> names;
  StringRef rest = line;
  for (StringRef ahead = rest; isName(names.emplace_back(takeWord(ahead)));)
    rest = ahead;
  names.pop_back();
  StringRef afterFirst = rest;
  const StringRef first = takeWord(afterFirst);
  const StringRef second = takeWord(afterFirst);
  if (names.empty() || first.empty())
    return LineKind::Formula;
  if (ArrayRef(names).take_back(2) == ArrayRef<StringRef>{"defined", "by"} && second.empty())
    return LineKind::Reuse;
  // `x -1 < y` is a formula: a comparison keyword needs two variables.
  const bool isComparison = !second.empty() && second.find_first_not_of("<>=!") == StringRef::npos;
  if (parseInteger(first) == -1 && (isName(second) || (isComparison && names.size() > 1)))
    return LineKind::Global;

  const Numbers numbers = scanNumbers(rest);
  if (!numbers.allNumeric)
    return LineKind::Formula;
  if (names.size() > 1)
    return numbers.count == 1 ? LineKind::Table : LineKind::Formula;
  if (!symbols.find(names.front()) || numbers.hasRange)
    return LineKind::Variable;
  // To the script, `x +1` and `x -1.0` are sums, and they stay so.
  if (!numbers.allPlain && numbers.readAsSum && (first.front() == '+' || first.front() == '-'))
    return LineKind::Formula;
  return numbers.count == 1 ? LineKind::Table : LineKind::Variable;
}

/// Whether the bracket after `shared` closes at the end of the line.
bool isWhollyShared(Span line) {
  if (!line.consume_front("shared") || !line.ltrim().starts_with("(") || !line.ends_with(")"))
    return false;
  int64_t depth = 0;
  return llvm::all_of(line.ltrim().drop_back(),
                      [&](char c) { return (depth += (c == '(') - (c == ')')) > 0; });
}

/// Written as vectors, because GCC does not vectorise the loop over bytes.
using Bytes = signed char __attribute__((vector_size(16)));

Bytes load(const char *at) {
  Bytes bytes;
  std::memcpy(&bytes, at, sizeof bytes);
  return bytes;
}

/// Whether 64 bytes are all digits, separators and signs. It also reads their two neighbours.
bool isPlainBlock(const char *block) {
  const auto separates = [](Bytes c) { return (c == ' ') | (c == '\n') | (c == '\t'); };
  const auto digit = [](Bytes c) { return (c >= '0') & (c <= '9'); };
  const auto holdsFor = [&](auto isPlain) {
    const Bytes all =
        isPlain(block) & isPlain(block + 16) & isPlain(block + 32) & isPlain(block + 48);
    const auto halves = std::bit_cast<std::array<uint64_t, 2>>(all);
    return (halves[0] & halves[1]) == UINT64_MAX;
  };
  const auto isUnsigned = [&](const char *at) { return digit(load(at)) | separates(load(at)); };
  return holdsFor(isUnsigned) || holdsFor([&](const char *at) {
           return isUnsigned(at) |
                  ((load(at) == '-') & separates(load(at - 1)) & digit(load(at + 1)));
         });
}

} // namespace

LineKind classify(Span line, const Symbols &symbols, bool isTableOpen) {
  if (!startsName(line.front()))
    return classifyNumbers(line, isTableOpen);
  if (isWhollyShared(line))
    return LineKind::SharedFormula;
  const char *nameEnd = std::find_if_not(line.begin(), line.end(), continuesName);
  return nameEnd != line.end() && isBlank(*nameEnd) ? classifyNamed(line, symbols)
                                                    : LineKind::Formula;
}

Span sharedBody(Span line) { return line.split('(').second.drop_back(); }

size_t plainTupleLines(StringRef text) {
  constexpr size_t block = 64;
  size_t length = 0;
  while (length + block <= text.size() && isPlainBlock(text.data() + length))
    length += block;
  return text.take_front(length).rfind('\n') + 1;
}

} // namespace cpc::frontend
