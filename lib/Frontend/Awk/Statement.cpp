#include "Awk/Statement.h"

#include "Awk/Tokens.h"
#include "Syntax/ExpressionParser.h"

namespace cpc::frontend {
namespace {

using enum TokenKind;
using ir::Op;
using Kind = Statement::Kind;

std::optional<Op> operatorOf(StringRef assignment) {
  switch (assignment.starts_with("**") ? '^' : assignment.front()) {
  case '+': return Op::Add;
  case '-': return Op::Sub;
  case '*': return Op::Mul;
  case '/': return Op::Div;
  case '%': return Op::Mod;
  case '^': return Op::Pow;
  default: return std::nullopt;
  }
}

class StatementParser {
public:
  StatementParser(Span text, ArrayRef<Span> locals, Tree &tree)
      : lexer(text), locals(locals), tree(tree) {}

  Statement parse() {
    const Token first = lexer.peek();
    const NestingLevel level(depth, first.text);
    if (lexer.takeIf(LeftBrace)) {
      Statement block;
      while (!lexer.takeIf(RightBrace))
        block.children.push_back(parse());
      return block;
    }
    if (!first.is(Name) || !isStatementWord(first.text))
      return ended(withValue(Kind::Simple, takeExpression()));
    lexer.take();
    if (first.is("if"))
      return parseIf();
    if (first.is("while"))
      return parseLoop(takeCondition(), {});
    if (first.is("for"))
      return parseFor();
    if (first.is("do"))
      return parseDo();
    if (first.is("return"))
      return ended(withValue(Kind::Return,
                             lexer.peek().startsLine ? first.text.take_back(0) : takeExpression()));
    if (first.is("else") || loops == 0)
      fail(first.text, "unexpected " + quote(first.text));
    return ended({first.is("break") ? Kind::Break : Kind::Continue, first.text});
  }

private:
  Statement withValue(Kind kind, Span text) {
    Statement statement{kind, text};
    try {
      if (!text.empty())
        parseValue(statement);
    } catch (SyntaxError &error) {
      statement.mistake = std::move(error);
    }
    return statement;
  }

  /// Any of `x =`, `x +=` and the like, and then an expression; or `x++` or `++x`.
  void parseValue(Statement &statement) {
    Span text = statement.text;
    while (true) {
      Lexer ahead(text);
      Token target = ahead.take();
      Token action = ahead.take();
      if (target.is(Step))
        std::swap(target, action);
      const bool isStep = action.is(Step) && ahead.peek().is(End);
      if (statement.kind != Kind::Simple || !target.is(Name) || (!isStep && !action.is(Assign)))
        break;
      const auto *local = llvm::find(locals, target.text);
      if (local == locals.end())
        fail(target.text, "only a parameter or a local variable can be assigned");
      statement.stores.push_back(
          {static_cast<uint32_t>(local - locals.begin()), operatorOf(action.text)});
      if (isStep) {
        statement.value = tree.add(ExprKind::Number, action.text);
        tree[statement.value].value = 1;
        return;
      }
      text = spanning(ahead.peek().text, text);
      if (ahead.take().is(Step) || ahead.peek().is(Step))
        fail(text, "'++' and '--' must be statements of their own");
    }
    // A library is often not the modeller's own, so it draws no warnings.
    Diagnostics unshown;
    statement.value = parseExpression(text, tree, unshown);
    if (!tree.isPlain)
      fail(text, "it uses an array, a set or a loop of a model");
  }

  Statement parseIf() {
    Statement statement = withValue(Kind::If, takeCondition());
    statement.children.push_back(parse());
    while (lexer.takeIf(Semicolon)) {
    }
    statement.children.push_back(lexer.peek().is("else") ? (lexer.take(), parse()) : Statement());
    return statement;
  }

  Statement parseLoop(Span condition, Span step) {
    Statement loop = withValue(Kind::While, condition);
    ++loops;
    loop.children.push_back(parse());
    --loops;
    loop.children.push_back(withValue(Kind::Simple, step));
    return loop;
  }

  Statement parseFor() {
    expect(LeftParen, "'('");
    Statement block;
    block.children.push_back(withValue(Kind::Simple, takeExpression()));
    expect(Semicolon, "';'");
    const Span condition = takeExpression();
    expect(Semicolon, "';'");
    const Span step = takeExpression();
    expect(RightParen, "')'");
    block.children.push_back(parseLoop(condition, step));
    return block;
  }

  Statement parseDo() {
    std::vector<Statement> children = parseLoop({}, {}).children;
    if (!lexer.peek().is("while"))
      fail(lexer.peek().text, "expected 'while'");
    lexer.take();
    Statement loop = withValue(Kind::DoWhile, takeCondition());
    loop.children = std::move(children);
    return ended(std::move(loop));
  }

  Span takeCondition() {
    expect(LeftParen, "'('");
    const Span condition = takeExpression(/*spansLines=*/true);
    expect(RightParen, "')'");
    return condition;
  }

  /// Up to a separator, an unmatched ')', or a line end after a whole operand.
  Span takeExpression(bool spansLines = false) {
    Span text = lexer.peek().text.take_front(0);
    size_t brackets = 0;
    for (Token previous;; previous = lexer.take(), text = spanning(text, previous.text)) {
      const Token &token = lexer.peek();
      const bool isOver =
          token.is(RightParen) || (token.startsLine && !spansLines && endsOperand(previous));
      if (token.is(End) || token.is(Semicolon) || token.is(LeftBrace) || token.is(RightBrace) ||
          token.is("else") || (brackets == 0 && isOver))
        return text;
      brackets += token.is(LeftParen);
      brackets -= token.is(RightParen);
    }
  }

  Statement ended(Statement statement) {
    const Token next = lexer.peek();
    const bool isEmpty = statement.kind == Kind::Simple && statement.text.empty();
    if (!lexer.takeIf(Semicolon) &&
        (isEmpty || !(next.startsLine || next.is(RightBrace) || next.is("else"))))
      fail(next.text, "unexpected " + quote(next.text));
    return statement;
  }

  void expect(TokenKind kind, StringRef what) {
    if (!lexer.takeIf(kind))
      fail(lexer.peek().text, "expected " + what);
  }

  Lexer lexer;
  ArrayRef<Span> locals;
  Tree &tree;
  unsigned depth = 0;
  unsigned loops = 0;
};

} // namespace

Statement parseBody(Span body, ArrayRef<Span> locals, Tree &tree) {
  return StatementParser(body, locals, tree).parse();
}

} // namespace cpc::frontend
