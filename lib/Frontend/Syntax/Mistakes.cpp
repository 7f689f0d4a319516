#include "Syntax/Mistakes.h"

#include "Common/SyntaxError.h"

#include <llvm/ADT/StringSwitch.h>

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
    return "only an array can have an index; use ( ) to group";
  if (!token.is(Other))
    return "";
  if (text == "\\")
    refuseForeignOperator(text);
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
      {"/\\", "'&&'"},
      {"\\/", "'||'"},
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

std::string adviceOnForeignWord(StringRef word) {
  const StringRef own = llvm::StringSwitch<StringRef>(word)
                            .CaseLower("and", "'&&'")
                            .CaseLower("or", "'||'")
                            .CaseLower("not", "'!', as in '!(a in S)'")
                            .Case("xor", "'!equiv(a, b)'")
                            .Case("div", "'int(a / b)'")
                            .Case("mod", "'%'")
                            .Case("union", "'{i for i in 1..n if i in A || i in B}'")
                            .Case("intersect", "'{i for i in A if i in B}'")
                            .Case("diff", "'{i for i in A if !(i in B)}'")
                            .Case("subset", "'all(i in B for i in A)'")
                            .Cases("if", "then", "else", "elseif", "endif", "'condition ? a : b'")
                            .Default("");
  return own.empty() ? "" : quote(word) + " is not an operator; did you mean " + own.str() + "?";
}

StringRef spellingOfForeignFunction(StringRef name) {
  return llvm::StringSwitch<StringRef>(name)
      .Case("forall", "'all(... for i in S)', or a line that starts with 'for i in S:'")
      .Case("exists", "'any(... for i in S)'")
      .Cases("len", "card", "'size'")
      .Cases("all_different", "alldifferent", "AllDifferent", "distinct", "'alldiff'")
      .Cases("alldifferent_except_0", "all_different_except_0", "'alldiff_except(x, 0)'")
      .Cases("disjunctive", "nooverlap", "NoOverlap", "'no_overlap'")
      .Case("lex_lesseq", "'lex_le'")
      .Case("nvalue", "'nvalues'")
      .Case("index_set", "'indices'")
      .Case("product", "'prod'")
      .Case("range", "'1..n'")
      .Case("pow", "'a ^ b'")
      .Case("ln", "'log'")
      .Case("not", "'!'")
      .Case("if", "'condition ? a : b'")
      .Case("bool2int", "the condition alone, which is 0 or 1")
      .Default("");
}

/// MiniZinc's `sum(i in S)(e)`. Anywhere in an expression, it is the likeliest cause of an error.
static void refuseForeignLoop(Span expression) {
  for (Lexer lexer(expression); !lexer.peek().is(End);) {
    const Token name = lexer.take();
    if (!name.is(Name) || !lexer.peek().is(LeftParen))
      continue;
    const Span rest = spanning(lexer.peek().text, expression);
    Lexer inside(rest.drop_front());
    while (inside.takeIf(Name) && inside.takeIf(Comma)) {
    }
    if (!inside.peek().is("in") || !rest.substr(bracketedLength(rest)).ltrim().starts_with("("))
      continue;
    const StringRef own = spellingOfForeignFunction(name.text);
    fail(name.text, "a loop comes after its expression; did you mean " +
                        (name.is("forall") || name.is("exists")
                             ? own.str()
                             : quote(name.text.str() + "(... for i in S)")) +
                        "?");
  }
}

/// `x, y 0..9`.
static void refuseJointDeclaration(Span expression, const Token &comma) {
  Lexer lexer(expression);
  if (!lexer.takeIf(Name) || lexer.peek().text.begin() != comma.text.begin())
    return;
  while (lexer.takeIf(Comma) && lexer.takeIf(Name)) {
  }
  if (!lexer.peek().is(End))
    fail(comma.text, "a line declares one variable; give each a line of its own, as in 'x 0..9', "
                     "or make them an array, as in 'x[1..2] 0..9'");
}

void failAfterOperand(Span expression, const Token &token, StringRef expected) {
  refuseForeignLoop(expression);
  if (token.is(Comma))
    refuseJointDeclaration(expression, token);
  if (const Span next = Span(token.text.end(), expression.end() - token.text.end()).ltrim();
      token.is("then") && (next.starts_with("minimi") || next.starts_with("maximi")))
    fail(token.text, "a later priority starts a line of its own");
  // In `not x` and `if x`, the foreign word has been taken for an operand.
  Span previous;
  for (Lexer lexer(expression); lexer.peek().text.begin() < token.text.begin();)
    previous = lexer.take().text;
  for (const Span word : {token.text, previous == "not" || previous == "if" ? previous : Span()})
    if (const std::string advice = adviceOnForeignWord(word); !advice.empty())
      fail(word, advice);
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

Span dateAt(Span number) {
  // A literal is part of a line, which ends in a newline.
  const char mark = *number.end();
  if ((mark != '-' && mark != '/') || number.size() > 4)
    return {};
  const char *end = number.begin();
  while (isDigit(*end) || *end == mark)
    ++end;
  const Span whole(number.begin(), end - number.begin());
  SmallVector<StringRef, 3> parts;
  whole.split(parts, mark);
  // 2048/4/2 is more likely what it seems.
  if (parts.size() != 3 || (mark == '/' && number.size() == 4 && whole.size() < 10))
    return {};
  if (parts.front().size() < 4)
    std::swap(parts.front(), parts.back());
  const auto isBetween = [&](size_t part, int64_t least, int64_t greatest) {
    const auto value = parseInteger(parts[part]);
    return value >= least && value <= greatest;
  };
  return isBetween(0, 1900, 2199) && isBetween(1, 1, 31) && isBetween(2, 1, 31) ? whole : Span();
}

} // namespace cpc::frontend
