#include "Library.h"

#include "Builtins.h"
#include "ExpressionParser.h"

namespace cpc::frontend {
namespace {

using enum TokenKind;
using Kind = Statement::Kind;

bool isStatementWord(StringRef word) {
  return llvm::is_contained({"if", "else", "while", "do", "for", "return", "break", "continue"},
                            word);
}

bool isUnsupportedWord(StringRef word) {
  return llvm::is_contained(
      {"in", "delete", "print", "printf", "getline", "exit", "next", "switch"}, word);
}

bool endsOperand(const Token &token) {
  return token.is(Name) || token.is(Number) || token.is(String) || token.is(RightParen) ||
         token.is(Step) || token.text == "]";
}

/// Takes a token, or a whole regular expression where a slash cannot be a division.
Token takeAfter(const Token &previous, Lexer &lexer) {
  const bool wantsOperand = !endsOperand(previous) || lexer.peek().startsLine ||
                            isStatementWord(previous.text) || isUnsupportedWord(previous.text) ||
                            previous.is("case");
  if (wantsOperand && lexer.peek().text.starts_with("/"))
    lexer.retakeAsRegex();
  return lexer.take();
}

/// Takes a whole `{ ... }`, whatever AWK it holds.
Span takeBraces(Lexer &lexer) {
  const Span open = lexer.peek().text;
  size_t depth = 0;
  for (Token previous;;) {
    previous = takeAfter(previous, lexer);
    if (previous.is(End))
      fail(open, "this '{' is never closed");
    depth += previous.is(LeftBrace);
    if (previous.is(RightBrace) && --depth == 0)
      return spanning(open, previous.text);
  }
}

/// Finds the calls in `body`, and fails at the first word or sign that is outside the subset.
void scanBody(Span body, LibraryFunction &function) {
  for (Lexer lexer(body); !lexer.peek().is(End);) {
    const Token token = lexer.take();
    if (token.is(String))
      fail(token.text, "it uses a string");
    if (token.text == "[" || (token.is(Name) && lexer.peek().text == "["))
      fail(token.text, "it uses an array");
    if (token.is(Other) || (token.is(Name) && isUnsupportedWord(token.text)))
      fail(token.text, "it uses " + quote(token.text));
    if (!token.is(Name) || isStatementWord(token.text) ||
        llvm::is_contained(function.parameters, token.text))
      continue;
    if (lexer.peek().is(LeftParen))
      function.callees.push_back(token.text);
    else if (token.text != "ub")
      fail(token.text, "it uses the global variable " + quote(token.text) +
                           "; list a local variable after the parameters");
  }
}

class StatementParser {
public:
  explicit StatementParser(Span text) : lexer(text) {}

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
      return ended({Kind::Simple, takeExpression(), {}});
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
      return ended(
          {Kind::Return, lexer.peek().startsLine ? first.text.take_back(0) : takeExpression(), {}});
    if (first.is("else") || loops == 0)
      fail(first.text, "unexpected " + quote(first.text));
    return ended({first.is("break") ? Kind::Break : Kind::Continue, first.text, {}});
  }

private:
  Statement parseIf() {
    Statement statement{Kind::If, takeCondition(), {}};
    statement.children.push_back(parse());
    while (lexer.takeIf(Semicolon)) {
    }
    statement.children.push_back(lexer.peek().is("else") ? (lexer.take(), parse()) : Statement());
    return statement;
  }

  Statement parseLoop(Span condition, Span step) {
    Statement loop{Kind::While, condition, {}};
    ++loops;
    loop.children.push_back(parse());
    --loops;
    loop.children.push_back({Kind::Simple, step, {}});
    return loop;
  }

  Statement parseFor() {
    expect(LeftParen, "'('");
    Statement block;
    block.children.push_back({Kind::Simple, takeExpression(), {}});
    expect(Semicolon, "';'");
    const Span condition = takeExpression();
    expect(Semicolon, "';'");
    const Span step = takeExpression();
    expect(RightParen, "')'");
    block.children.push_back(parseLoop(condition, step));
    return block;
  }

  Statement parseDo() {
    Statement loop = parseLoop({}, {});
    if (!lexer.peek().is("while"))
      fail(lexer.peek().text, "expected 'while'");
    lexer.take();
    loop.kind = Kind::DoWhile;
    loop.text = takeCondition();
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
  unsigned depth = 0;
  unsigned loops = 0;
};

LibraryFunction takeFunction(Lexer &lexer, const Source &source) {
  LibraryFunction function;
  function.source = &source;
  function.name = lexer.peek().text;
  if (!lexer.takeIf(Name) || !lexer.takeIf(LeftParen))
    fail(lexer.peek().text, "expected a function's name and '('");
  while (lexer.peek().is(Name)) {
    function.parameters.push_back(lexer.take().text);
    if (!lexer.takeIf(Comma))
      break;
  }
  if (!lexer.takeIf(RightParen) || !lexer.peek().is(LeftBrace))
    fail(lexer.peek().text, "expected parameters, ')' and '{'");
  const Span body = takeBraces(lexer);
  function.isStock = body.contains(function.name == "alldiff" ? "in tmpval" : "pedlow[i \"\" j]");
  try {
    scanBody(body, function);
    function.body = StatementParser(body).parse();
  } catch (SyntaxError &error) {
    function.unsupported = std::move(error);
  }
  return function;
}

} // namespace

std::string LibraryFunction::place(Span span) const {
  return source->name + ":" +
         std::to_string(1 + source->text.take_front(span.data() - source->text.data()).count('\n'));
}

Library::Library(ArrayRef<const Source *> sources, Diagnostics &diagnostics) {
  for (const Source *source : sources)
    attempt(diagnostics, [&] { load(*source); });
  restoreBuiltins();
}

void Library::load(const Source &source) {
  Token word;
  for (Lexer lexer(source.text); !lexer.peek().is(End);) {
    if (lexer.peek().is(LeftBrace)) {
      // A BEGIN block or a rule. A function that needs what it sets uses a global variable.
      takeBraces(lexer);
      word = {};
    } else if (word = takeAfter(word, lexer); word.is("function") || word.is("func")) {
      LibraryFunction function = takeFunction(lexer, source);
      if (!function.unsupported || !findBuiltin(function.name))
        functions[function.name] = std::move(function);
      else if (!function.isStock)
        displaced[function.name] = std::move(function);
      word = {};
    } else if (word.is(RightBrace)) {
      fail(word.text, "this '}' closes nothing");
    }
  }
}

/// A function with a built-in's name also gives way if something that it calls is unsupported.
void Library::restoreBuiltins() {
  llvm::StringMap<bool> isUsable;
  for (const auto &[name, function] : functions)
    isUsable[name] = !function.unsupported;
  for (bool changed = true; changed;) {
    changed = false;
    for (const auto &[name, function] : functions)
      for (const Span callee : function.callees)
        if (!findBuiltin(callee) && !isUsable.lookup(callee))
          changed |= std::exchange(isUsable[name], false);
  }
  for (const Builtin &builtin : allBuiltins()) {
    const auto own = functions.find(builtin.name);
    if (own == functions.end() || isUsable.lookup(builtin.name))
      continue;
    const Span callee = *llvm::find_if(own->second.callees, [&](Span name) {
      return !findBuiltin(name) && !isUsable.lookup(name);
    });
    own->second.unsupported = {callee, "it calls " + quote(callee) + ", which cannot be inlined"};
    displaced[builtin.name] = std::move(own->second);
    functions.erase(own);
  }
}

void Library::offerNames(Suggester &suggester) const {
  for (const StringRef name : functions.keys())
    suggester.consider(name);
}

} // namespace cpc::frontend
