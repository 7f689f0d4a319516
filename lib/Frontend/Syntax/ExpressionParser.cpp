#include "Syntax/ExpressionParser.h"

#include "Common/SyntaxError.h"
#include "Syntax/Mistakes.h"

namespace cpc::frontend {
namespace {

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

class Parser {
public:
  Parser(Span text, Tree &tree, Diagnostics &warnings)
      : lexer(text), tree(tree), warnings(warnings) {}

  ExprId parseAll() {
    if (const Token &first = lexer.peek();
        binaryOperator(first.kind).precedence != NotBinary && !first.is(Plus) && !first.is(Minus)) {
      refuseForeignOperator(first.text);
      fail(first.text, "a formula cannot start with " + quote(first.text) +
                           "; to continue the line before, join the two");
    }
    const ExprId root = parseChoice();
    if (!lexer.peek().is(End))
      failAfterOperand(lexer.peek(), "the end of the formula");
    return root;
  }

private:
  /// The children of an expression, as they are parsed.
  struct Children {
    ExprId first = noExpr;
    ExprId last = noExpr;
  };

  void append(Children &children, ExprId child) {
    (children.first == noExpr ? children.first : tree[children.last].nextSibling) = child;
    children.last = child;
  }

  ExprId addParent(ExprKind kind, Children children) {
    return tree.add(kind, spanning(tree[children.first].text, tree[children.last].text),
                    children.first);
  }

  /// A chain of `?:` is read in a loop, so that its length is not nesting.
  ExprId parseChoice() {
    const ExprId first = parseChain(Disjunction);
    if (!lexer.peek().is(Question))
      return first;
    Children children{first, first};
    while (lexer.peek().is(Question)) {
      const NestingLevel level(depth, lexer.take().text);
      append(children, parseChoice());
      expect(Colon, "':'");
      append(children, parseChain(Disjunction));
    }
    return addParent(ExprKind::Choice, children);
  }

  ExprId parseChain(unsigned minimum) {
    const ExprId first = parseUnary();
    Children children{first, first};
    for (Precedence previous = NotBinary;;) {
      // After a number or a bracket, `--` can only be two signs, as in `3--1`.
      if (lexer.peek().is(Step) && !followsName)
        lexer.retakeAsSign();
      const BinaryOperator binary = binaryOperator(lexer.peek().kind);
      if (binary.precedence < minimum)
        return children.last == first ? first : addParent(ExprKind::Chain, children);
      const Span symbol = lexer.take().text;
      if (*symbol.end() == '>' || *symbol.end() == '-' || *symbol.end() == '/')
        refuseForeignOperator(symbol);
      if (binary.precedence == Comparison && previous == Comparison)
        warnings.warning(symbol, "comparisons do not chain: this one compares the 0 or 1 on its "
                                 "left; use '&&', or brackets");
      previous = binary.precedence;
      append(children, parseChain(binary.precedence + 1));
      tree[children.last].joiner = binary.op;
      tree[children.last].isMirrored = binary.isMirrored;
    }
  }

  ExprId parseUnary() {
    if (lexer.peek().is(Step)) {
      Lexer ahead = lexer;
      ahead.take();
      if (!ahead.peek().is(Name))
        lexer.retakeAsSign();
    }
    const TokenKind kind = lexer.peek().kind;
    if (kind != Not && kind != Minus && kind != Plus)
      return parsePower();
    const Span sign = lexer.take().text;
    const NestingLevel level(depth, sign);
    const ExprId operand = parseUnary();
    return tree.add(kind == Plus ? ExprKind::Group
                                 : (kind == Not ? ExprKind::Not : ExprKind::Negation),
                    spanning(sign, tree[operand].text), operand);
  }

  ExprId parsePower() {
    const ExprId base = parsePrimary();
    if (!lexer.peek().is(Power))
      return base;
    const NestingLevel level(depth, lexer.take().text);
    Children children{base, base};
    append(children, parseUnary());
    tree[children.last].joiner = Op::Pow;
    return addParent(ExprKind::Chain, children);
  }

  ExprId parsePrimary() {
    const Token token = lexer.take();
    followsName = token.is(Name);
    if (token.is(Number)) {
      const ExprId number = tree.add(ExprKind::Number, token.text);
      tree[number].value = valueOfNumber(token.text);
      return number;
    }
    if (token.is(Name)) {
      if (lexer.peek().is(LeftParen))
        return parseCall(token.text);
      return tree.add(ExprKind::Name, token.text);
    }
    if (!token.is(LeftParen))
      failAt(token, "a number, a name or '('");
    const NestingLevel level(depth, token.text);
    const ExprId inner = parseChoice();
    return tree.add(ExprKind::Group, spanning(token.text, expect(RightParen, "')'")), inner);
  }

  ExprId parseCall(Span name) {
    const NestingLevel level(depth, lexer.take().text);
    Children arguments;
    if (!lexer.peek().is(RightParen)) {
      do
        append(arguments, parseChoice());
      while (lexer.takeIf(Comma));
    }
    return tree.add(ExprKind::Call, spanning(name, expect(RightParen, "')'")), arguments.first);
  }

  Span expect(TokenKind kind, StringRef what) {
    if (!lexer.peek().is(kind))
      failAfterOperand(lexer.peek(), what);
    followsName = false;
    return lexer.take().text;
  }

  Lexer lexer;
  Tree &tree;
  Diagnostics &warnings;
  unsigned depth = 0;
  bool followsName = false;
};

} // namespace

void NestingLevel::failTooDeep(Span where) {
  fail(where, "this is nested more than " + Twine(Limits::nesting) +
                  " levels deep; a flat chain such as a + b + c needs no brackets, and has no "
                  "such limit");
}

ExprId parseExpression(Span text, Tree &tree, Diagnostics &warnings) {
  return Parser(text, tree, warnings).parseAll();
}

} // namespace cpc::frontend
