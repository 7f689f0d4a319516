#include "Syntax/Statements.h"

#include "Common/SyntaxError.h"

#include <cstring>

namespace cpc::frontend {
namespace {

/// True for nearly every line of a generated model: as many brackets open as close, and there are
/// no quotes and no comment. This is on the path of every line, so it looks at sixteen bytes at
/// once.
bool isSurelyBalanced(Span line) {
  using Bytes [[gnu::vector_size(16)]] = signed char;
  constexpr size_t width = sizeof(Bytes);
  // The lanes count in bytes, and must add up in one.
  constexpr size_t maxLength = 7 * width;
  if (line.size() < width || line.size() > maxLength)
    return false;
  const auto weigh = [](const char *at) {
    Bytes bytes;
    std::memcpy(&bytes, at, width);
    const Bytes folded = bytes | 0x20;
    const Bytes opens = (bytes == '(') | (folded == '{');
    const Bytes closes = (bytes == ')') | (folded == '}');
    return std::pair<Bytes, Bytes>(closes - opens, (bytes | 1) == '#'); // Or '"'.
  };
  constexpr Bytes lanes{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
  auto [depths, marked] = weigh(line.end() - width);
  depths &= lanes >= static_cast<signed char>(width - (line.size() % width));
  for (size_t at = 0; at + width <= line.size(); at += width) {
    const auto [moreDepths, moreMarked] = weigh(line.begin() + at);
    depths += moreDepths;
    marked |= moreMarked;
  }
  // With 8 added, no lane is negative, so a multiplication adds up eight of them.
  const auto halves = std::bit_cast<std::array<uint64_t, 2>>(Bytes(depths + 8));
  const auto marks = std::bit_cast<std::array<uint64_t, 2>>(marked);
  return (marks[0] | marks[1]) == 0 &&
         ((halves[0] + halves[1]) * 0x0101010101010101) >> 56 == 8 * width;
}

int64_t depthChangeOf(Span line) {
  int64_t change = 0;
  const auto count = [&](Span part) {
    // In blocks that a byte can count, so that the loop is vectorised on bytes.
    constexpr size_t block = 112;
    for (; !part.empty(); part = part.substr(block)) {
      int8_t own = 0;
      for (const char c : part.take_front(block)) {
        const auto folded = static_cast<char>(c | 0x20);
        own = static_cast<int8_t>(own + ((c == '(') | (folded == '{')) -
                                  ((c == ')') | (folded == '}')));
      }
      change += own;
    }
  };
  for (size_t quote = line.find('"'); quote != Span::npos; quote = line.find('"')) {
    count(line.take_front(quote));
    line = line.drop_front(quote + quotedLength(line.drop_front(quote)));
  }
  count(line);
  return change;
}

bool endsInOperator(Span line) {
  constexpr auto isOperator = [] {
    std::array<bool, 256> table{};
    for (const char c : std::string_view("+-*/%^<>=&|?:,"))
      table[static_cast<unsigned char>(c)] = true;
    return table;
  };
  static constexpr std::array<bool, 256> operators = isOperator();
  return operators[static_cast<unsigned char>(line.back())] && !line.ends_with("++") &&
         !line.ends_with("--");
}

} // namespace

Span StatementSplitter::take(Span &text) {
  if (const Span line = text.take_front(text.find('\n'));
      isSurelyBalanced(line) && !isBlank(line.front()) && !isBlank(line.back()) &&
      !endsInOperator(line)) {
    text = text.substr(line.size() + 1);
    return line;
  }
  Span rest = text;
  Span first = takeLine(text);
  if (first.empty())
    return first;
  if (first.contains('"'))
    first = takeLineWithLabels(rest);
  rest = text;
  Span last = first;
  for (int64_t depth = depthChangeOf(first); depth > 0 || endsInOperator(last);) {
    // The first line alone gives the better error.
    if (rest.empty() || unclosedLeft == 0) {
      unclosedLeft -= unclosedLeft > 0 ? 1 : 0;
      return first;
    }
    if (const Span next = takeLineWithLabels(rest); !next.empty()) {
      last = next;
      depth += depthChangeOf(next);
    }
  }
  text = rest;
  return spanning(first, last);
}

} // namespace cpc::frontend
