#include "Syntax/ExpressionParser.h"

#include "Common/SyntaxError.h"
#include "Syntax/Mistakes.h"

namespace cpc::frontend {
namespace {

using ir::Op;
using enum TokenKind;

enum Precedence : uint8_t {
  NotBinary,
  Disjunction,
  Conjunction,
  Comparison,
  Interval,
  Sum,
  Product
};

struct BinaryOperator {
  Precedence precedence = NotBinary;
  Op op = Op::Constant;
  bool isMirrored = false;
};

/// `..` and `in` have no Op.
BinaryOperator binaryOperator(const Token &token) {
  switch (token.kind) {
  case Name: return token.text == "in" ? BinaryOperator{Comparison} : BinaryOperator{};
  case Dots: return {Interval};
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
      : whole(text), lexer(text), tree(tree), warnings(warnings) {}

  ExprId parseAll() {
    if (const Token &first = lexer.peek(); binaryOperator(first).precedence != NotBinary &&
                                           !first.is(Name) && !first.is(Plus) && !first.is(Minus)) {
      refuseForeignOperator(first.text);
      fail(first.text, "a formula cannot start with " + quote(first.text) +
                           "; to continue the line before, join the two");
    }
    const ExprId root = parseChoice();
    if (!lexer.peek().is(End))
      failAfterOperand(whole, lexer.peek(), "the end of the formula");
    return root;
  }

  ExprId parseAllAsList() {
    const Children items = parseItems(End);
    if (!lexer.peek().is(End))
      failAfterOperand(whole, lexer.peek(), "a comma");
    return tree.add(ExprKind::ArrayList, lexer.peek().text, items.first);
  }

  ExprId takeLoopHead(Span &text) {
    Children clauses;
    parseClauses(clauses);
    if (!lexer.peek().is(Colon))
      failAfterOperand(whole, lexer.peek(), "':' and the body of the loop");
    lexer.take();
    text = spanning(lexer.peek().text, text);
    return addParent(ExprKind::ArrayList, clauses);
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
    ExprId first = parseUnary();
    Children children{first, first};
    for (Precedence previous = NotBinary;;) {
      // After a number or a bracket, `--` can only be two signs, as in `3--1`.
      if (lexer.peek().is(Step) && !followsName)
        lexer.retakeAsSign();
      const BinaryOperator binary = binaryOperator(lexer.peek());
      if (binary.precedence < minimum)
        return children.last == first ? first : addParent(ExprKind::Chain, children);
      if (binary.op == Op::Constant) {
        const ExprId left = children.last == first ? first : addParent(ExprKind::Chain, children);
        first = parseSetOperator(left, binary.precedence, previous);
        children = {first, first};
        previous = binary.precedence;
        continue;
      }
      const Span symbol = lexer.take().text;
      if (*symbol.end() == '>' || *symbol.end() == '-' || *symbol.end() == '/' ||
          *symbol.end() == '\\')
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

  /// `a..b` or `e in S`, of which `left` has been read.
  ExprId parseSetOperator(ExprId left, Precedence precedence, Precedence previous) {
    const Span symbol = lexer.take().text;
    if (previous == precedence)
      fail(symbol, quote(symbol) + " does not chain; use brackets");
    Children children{left, left};
    append(children, parseChain(precedence + 1));
    return addParent(precedence == Interval ? ExprKind::Range : ExprKind::Membership, children);
  }

  /// From a `for`: generators, each with any number of filters. `i, j in S` is two generators.
  void parseClauses(Children &clauses) {
    lexer.take();
    for (bool hasMore = true; hasMore;) {
      SmallVector<Span, 2> names;
      do {
        if (!lexer.peek().is(Name))
          failAt(lexer.peek(), "the name of an index");
        names.push_back(lexer.take().text);
      } while (lexer.takeIf(Comma));
      if (lexer.peek().text == "=")
        fail(lexer.peek().text, "expected 'in', as in 'for i in 1..n'");
      if (!lexer.peek().is("in"))
        failAt(lexer.peek(), "'in' and a set");
      lexer.take();
      const ExprId set = parseChoice();
      for (const Span name : names)
        append(clauses, tree.add(ExprKind::Generator, name, set));
      while (lexer.peek().is("if")) {
        lexer.take();
        const ExprId condition = parseChoice();
        append(clauses, tree.add(ExprKind::Filter, tree[condition].text, condition));
      }
      if (lexer.peek().is("where"))
        fail(lexer.peek().text, "a filter starts with 'if', not 'where'");
      hasMore = lexer.peek().is(Comma) || lexer.peek().is("for");
      if (hasMore)
        lexer.take();
    }
  }

  /// What stands before `closer`: expressions with commas between, or one comprehension.
  Children parseItems(TokenKind closer) {
    Children items;
    if (lexer.peek().is(closer))
      return items;
    do {
      append(items, parseChoice());
      if (lexer.peek().is("for") && items.first == items.last) {
        parseClauses(items);
        const ExprId comprehension = addParent(ExprKind::Comprehension, items);
        return {comprehension, comprehension};
      }
    } while (lexer.takeIf(Comma) && (closer == RightParen || !lexer.peek().is(closer)));
    return items;
  }

  /// The opening bracket has been read, and the text begins at `start`.
  ExprId parseBracketed(ExprKind kind, Span start, TokenKind closer, StringRef spelling) {
    const NestingLevel level(depth, start);
    const Children items = parseItems(closer);
    return tree.add(kind, spanning(start, expect(closer, spelling)), items.first);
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
        return withIndices(parseCall(token.text));
      if (lexer.takeIf(LeftBracket))
        return withIndices(parseBracketed(ExprKind::Element, token.text, RightBracket, "']'"));
      return tree.add(ExprKind::Name, token.text);
    }
    if (token.is(String))
      return tree.add(ExprKind::Label, token.text);
    if (token.is(LeftBrace))
      return parseBracketed(ExprKind::SetList, token.text, RightBrace, "'}'");
    if (token.is(LeftBracket))
      return withIndices(parseBracketed(ExprKind::ArrayList, token.text, RightBracket, "']'"));
    if (!token.is(LeftParen))
      failAt(token, "a number, a name or '('");
    const NestingLevel level(depth, token.text);
    const ExprId inner = parseChoice();
    return tree.add(ExprKind::Group, spanning(token.text, expect(RightParen, "')'")), inner);
  }

  /// Only brackets that touch `array` are its indices, since `[[1] [2]]` more likely lacks a comma.
  ExprId withIndices(ExprId array) {
    if (!lexer.peek().is(LeftBracket) || lexer.peek().text.begin() != tree[array].text.end())
      return array;
    const NestingLevel level(depth, lexer.take().text);
    const ExprId indexed =
        parseBracketed(ExprKind::Subscript, tree[array].text, RightBracket, "']'");
    tree[array].nextSibling = std::exchange(tree[indexed].firstChild, array);
    return withIndices(indexed);
  }

  ExprId parseCall(Span name) {
    const NestingLevel level(depth, lexer.take().text);
    const Children arguments = parseItems(RightParen);
    return tree.add(ExprKind::Call, spanning(name, expect(RightParen, "')'")), arguments.first);
  }

  Span expect(TokenKind kind, StringRef what) {
    if (!lexer.peek().is(kind))
      failAfterOperand(whole, lexer.peek(), what);
    followsName = false;
    return lexer.take().text;
  }

  Span whole;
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

ExprId parseList(Span text, Tree &tree, Diagnostics &warnings) {
  return Parser(text, tree, warnings).parseAllAsList();
}

ExprId takeLoopHead(Span &text, Tree &tree, Diagnostics &warnings) {
  return Parser(text, tree, warnings).takeLoopHead(text);
}

} // namespace cpc::frontend
