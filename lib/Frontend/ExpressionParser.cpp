#include "ExpressionParser.h"

#include "SyntaxError.h"

#include <llvm/Support/SaveAndRestore.h>

namespace cpc::frontend {
namespace {

using ir::NodeId;
using ir::Op;
using enum TokenKind;

enum Precedence : uint8_t { NotBinary, Disjunction, Conjunction, Comparison, Sum, Product };

struct BinaryOperator {
  Precedence precedence = NotBinary;
  Op op = Op::Constant;
  bool isMirrored = false;
};

constexpr BinaryOperator binaryOperator(TokenKind kind) {
  switch (kind) {
  case Or: return {Disjunction, Op::Or};
  case And: return {Conjunction, Op::And};
  case Less: return {Comparison, Op::Lt};
  case LessEqual: return {Comparison, Op::Le};
  case Greater: return {Comparison, Op::Lt, true};
  case GreaterEqual: return {Comparison, Op::Le, true};
  case Equal: return {Comparison, Op::Eq};
  case NotEqual: return {Comparison, Op::Ne};
  case Plus: return {Sum, Op::Add};
  case Minus: return {Sum, Op::Sub};
  case Star: return {Product, Op::Mul};
  case Slash: return {Product, Op::Div};
  case Percent: return {Product, Op::Mod};
  default: return {};
  }
}

double valueOfNumber(Span text) {
  constexpr size_t alwaysExactDigits = 15;
  int64_t value = 0;
  if (text.size() > alwaysExactDigits)
    return parseReal(text).value_or(0);
  for (const char digit : text) {
    if (!isDigit(digit))
      return parseReal(text).value_or(0);
    value = (10 * value) + (digit - '0');
  }
  return static_cast<double>(value);
}

/// Why `token` can be in no formula at all; empty if it can.
std::string whyRefused(const Token &token) {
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
  if (!token.is(Other))
    return "";
  if (text == "$")
    return "'$' reads an AWK input field, which a formula does not have";
  if (text == "&" || text == "|")
    return "unexpected " + quote(text) + "; did you mean '" + text.str() + text.str() + "'?";
  if (text == "[")
    return "a formula has no arrays; use ( ) to group";
  if (text.size() > 1)
    return "unexpected " + quote(text) +
           "; names are made of unaccented letters, digits and '_', and operators are ASCII";
  return "unexpected " + quote(text);
}

/// Operators of other languages that start like one of these, and what to write instead.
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

class Parser {
public:
  Parser(Span text, ir::Builder &builder, Environment &environment, unsigned &depth)
      : lexer(text), builder(builder), environment(environment), depth(depth) {}

  NodeId parseAll() {
    if (const Token &first = lexer.peek();
        binaryOperator(first.kind).precedence != NotBinary && !first.is(Plus) && !first.is(Minus)) {
      refuseForeignOperator(first.text);
      fail(first.text, "a formula cannot start with " + quote(first.text) +
                           "; to continue the line before, join the two");
    }
    const NodeId root = parseConditional();
    if (!lexer.peek().is(End))
      failAfterOperand("the end of the formula");
    return root;
  }

private:
  /// A chain of `?:` is read in a loop, so that its length is not nesting.
  NodeId parseConditional() {
    NodeId value = parseBinary(Disjunction);
    if (!lexer.peek().is(Question))
      return value;
    const llvm::SaveAndRestore guard(isGuarded, true);
    SmallVector<std::pair<NodeId, NodeId>, 2> arms;
    while (lexer.peek().is(Question)) {
      const NestingLevel level(depth, lexer.take().text);
      arms.emplace_back(value, parseConditional());
      expect(Colon, "':'");
      value = parseBinary(Disjunction);
    }
    for (const auto &[condition, ifTrue] : llvm::reverse(arms))
      value = builder.make(Op::Select, condition, ifTrue, value);
    return value;
  }

  NodeId parseBinary(unsigned minimum) {
    NodeId left = parseUnary();
    for (Precedence previous = NotBinary;;) {
      // After a number or a bracket, `--` can only be two signs, as in `3--1`.
      if (lexer.peek().is(Step) && !followsName)
        lexer.retakeAsSign();
      const BinaryOperator binary = binaryOperator(lexer.peek().kind);
      if (binary.precedence < minimum)
        return left;
      const Span symbol = lexer.take().text;
      if (*symbol.end() == '>' || *symbol.end() == '-' || *symbol.end() == '/')
        refuseForeignOperator(symbol);
      if (binary.precedence == Comparison && previous == Comparison)
        environment.warn(symbol, "comparisons do not chain: this one compares the 0 or 1 on its "
                                 "left; use '&&', or brackets");
      previous = binary.precedence;

      const llvm::SaveAndRestore guard(isGuarded, isGuarded || binary.precedence <= Conjunction);
      const Span first = lexer.peek().text;
      const NodeId right = parseBinary(binary.precedence + 1);
      if ((binary.op == Op::Div || binary.op == Op::Mod) && !isGuarded)
        environment.noteUnguardedDivisor(right,
                                         spanning(first, lexer.peek().text.take_front(0)).rtrim());
      left = binary.isMirrored ? builder.make(binary.op, right, left)
                               : builder.make(binary.op, left, right);
    }
  }

  NodeId parseUnary() {
    if (lexer.peek().is(Step)) {
      Lexer ahead = lexer;
      ahead.take();
      if (!ahead.peek().is(Name))
        lexer.retakeAsSign();
    }
    const TokenKind kind = lexer.peek().kind;
    if (kind != Not && kind != Minus && kind != Plus) {
      const NodeId base = parsePrimary();
      if (!lexer.peek().is(Power))
        return base;
      const NestingLevel level(depth, lexer.take().text);
      return builder.make(Op::Pow, base, parseUnary());
    }
    const NestingLevel level(depth, lexer.take().text);
    const NodeId operand = parseUnary();
    if (kind == Minus && builder[operand].isConstant())
      return builder.constant(-builder[operand].value);
    return kind == Plus ? operand : builder.make(kind == Not ? Op::Not : Op::Neg, operand);
  }

  NodeId parsePrimary() {
    const Token token = lexer.take();
    followsName = token.is(Name);
    if (token.is(Number))
      return builder.constant(valueOfNumber(token.text));
    if (token.is(Name)) {
      if (lexer.peek().is(LeftParen))
        return parseCall(token.text);
      // Otherwise the error would be about the unaccented start of the name.
      if (lexer.peek().is(Other) && lexer.peek().text.begin() == token.text.end())
        failAt(lexer.peek(), "an operator");
      return environment.valueOf(token.text);
    }
    if (!token.is(LeftParen))
      failAt(token, "a number, a name or '('");
    const NestingLevel level(depth, token.text);
    const NodeId inner = parseConditional();
    expect(RightParen, "')'");
    return inner;
  }

  NodeId parseCall(Span name) {
    const NestingLevel level(depth, lexer.take().text);
    const llvm::SaveAndRestore guard(isGuarded);
    SmallVector<NodeId, 4> arguments;
    if (!lexer.peek().is(RightParen)) {
      do {
        arguments.push_back(parseConditional());
        isGuarded |= name == "implies";
      } while (lexer.takeIf(Comma));
    }
    expect(RightParen, "')'");
    return environment.call(name, arguments);
  }

  void expect(TokenKind kind, StringRef what) {
    if (!lexer.takeIf(kind))
      failAfterOperand(what);
    followsName = false;
  }

  [[noreturn]] void failAfterOperand(StringRef expected) const {
    const Token &token = lexer.peek();
    if (token.text.equals_insensitive("and") || token.text.equals_insensitive("or"))
      fail(token.text, quote(token.text) + " is not an operator; did you mean " +
                           (token.text.size() == 3 ? "'&&'?" : "'||'?"));
    if (token.is(Name) || token.is(Number) || token.is(LeftParen) || token.is(Not))
      fail(token.text, "two operands stand side by side, which AWK would join as strings; put an "
                       "operator before " +
                           quote(token.text));
    if (token.is(Comma) && isDigit(token.text.begin()[-1]) && isDigit(*token.text.end()))
      fail(
          token.text,
          "unexpected comma; write a decimal number with a point, and separate values with blanks");
    if (token.is(Comma))
      fail(token.text, "unexpected comma; commas only separate the arguments of a function");
    failAt(token, expected);
  }

  [[noreturn]] static void failAt(const Token &token, StringRef expected) {
    if (const std::string reason = whyRefused(token); !reason.empty())
      fail(token.text, reason);
    fail(token.text,
         "expected " + expected +
             (token.is(End) ? " before the end of the line" : ", found " + quote(token.text)));
  }

  Lexer lexer;
  ir::Builder &builder;
  Environment &environment;
  unsigned &depth;
  bool isGuarded = false;
  bool followsName = false;
};

} // namespace

NestingLevel::NestingLevel(unsigned &depth, Span where) : depth(depth) {
  if (depth == Limits::nesting)
    fail(where, "this is nested more than " + Twine(Limits::nesting) +
                    " levels deep; a flat chain such as a + b + c needs no brackets, and has no "
                    "such limit");
  ++depth;
}

NodeId parseExpression(Span text, ir::Builder &builder, Environment &environment, unsigned &depth) {
  return Parser(text, builder, environment, depth).parseAll();
}

} // namespace cpc::frontend
