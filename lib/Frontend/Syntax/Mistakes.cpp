#include "Syntax/Mistakes.h"

#include "Common/SyntaxError.h"

namespace cpc::frontend {

using enum TokenKind;

/// Why `token` can be in no formula at all; empty if it can.
static std::string whyRefused(const Token &token) {
  const StringRef text = token.text;
  if (text == "=" && *text.end() == '<')
    return "'=<' is not an operator; did you mean '<='?";
  if (text == "=" && *text.end() == '>')
    return "'=>' is not an operator; did you mean '>=', or 'implies(a, b)'?";
  if (token.is(Assign))
    return text == "=" ? "'=' assigns, and a formula has no side effects; did you mean '=='?"
                       : quote(text) + " assigns, and a formula has no side effects";
  if (token.is(Step))
    return quote(text) + " changes a variable, and a formula has no side effects; for two signs, "
                         "put a blank between";
  if (token.is(String))
    return "a formula computes with numbers, not strings";
  if (token.is(LeftBracket))
    return "only the name of an array can have an index; use ( ) to group";
  if (!token.is(Other))
    return "";
  if (text == "$")
    return "'$' reads an AWK input field, which a formula does not have";
  if (text == "&" || text == "|")
    return "unexpected " + quote(text) + "; did you mean '" + text.str() + text.str() + "'?";
  if (text.size() > 1)
    return "unexpected " + quote(text) +
           "; names are made of unaccented letters, digits and '_', and operators are ASCII";
  return "unexpected " + quote(text);
}

void refuseForeignOperator(Span symbol) {
  static constexpr auto foreign = std::to_array<std::pair<StringRef, StringRef>>({
      {"<>", "'!='"},
      {"<=>", "'equiv(a, b)'"},
      {"<->", "'equiv(a, b)'"},
      {"->", "'implies(a, b)'"},
      {"==>", "'implies(a, b)'"},
      {"//", "'int(x / y)', or '#' for a comment"},
  });
  // Every line ends in a newline, at which the comparison stops.
  for (const auto &[spelling, advice] : foreign)
    if (std::mismatch(spelling.begin(), spelling.end(), symbol.begin()).first == spelling.end())
      fail(Span(symbol.begin(), spelling.size()),
           quote(spelling) + " is not an operator; did you mean " + advice + "?");
}

void failAt(const Token &token, StringRef expected) {
  if (const std::string reason = whyRefused(token); !reason.empty())
    fail(token.text, reason);
  fail(token.text,
       "expected " + expected +
           (token.is(End) ? " before the end of the line" : ", found " + quote(token.text)));
}

void failAfterOperand(const Token &token, StringRef expected) {
  if (token.text.equals_insensitive("and") || token.text.equals_insensitive("or"))
    fail(token.text, quote(token.text) + " is not an operator; did you mean " +
                         (token.text.size() == 3 ? "'&&'?" : "'||'?"));
  if (token.is(Name) || token.is(Number) || token.is(LeftParen) || token.is(Not))
    fail(token.text, "two operands stand side by side, which AWK would join as strings; put an "
                     "operator before " +
                         quote(token.text));
  if (token.is(Comma) && isDigit(token.text.begin()[-1]) && isDigit(*token.text.end()))
    fail(token.text,
         "unexpected comma; write a decimal number with a point, and separate values with blanks");
  if (token.is(Comma))
    fail(token.text, "unexpected comma; commas only separate the arguments of a function");
  failAt(token, expected);
}

} // namespace cpc::frontend
