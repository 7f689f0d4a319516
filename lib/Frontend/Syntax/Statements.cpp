#include "Syntax/Statements.h"

#include "Common/SyntaxError.h"

namespace cpc::frontend {
namespace {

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
