#include "Awk/Library.h"

#include "Awk/Tokens.h"
#include "Formulas/Builtins.h"

namespace cpc::frontend {
namespace {

using enum TokenKind;

bool isUnsupportedWord(StringRef word) {
  return llvm::is_contained(
      {"in", "delete", "print", "printf", "getline", "exit", "next", "switch"}, word);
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
    if (token.is(Other) || token.is(RightBracket) || token.is(Dots) ||
        (token.is(Name) && isUnsupportedWord(token.text)))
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

LibraryFunction takeFunction(Lexer &lexer) {
  LibraryFunction function;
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
    function.body = parseBody(body, function.parameters, function.tree);
  } catch (SyntaxError &error) {
    function.unsupported = std::move(error);
  }
  return function;
}

} // namespace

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
      LibraryFunction function = takeFunction(lexer);
      if (!function.unsupported || !isClassicBuiltin(function.name))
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
        if (!isClassicBuiltin(callee) && !isUsable.lookup(callee))
          changed |= std::exchange(isUsable[name], false);
  }
  for (const Builtin &builtin : allBuiltins()) {
    const auto own = functions.find(builtin.name);
    if (own == functions.end() || isUsable.lookup(builtin.name) || !isClassicBuiltin(builtin.name))
      continue;
    const Span callee = *llvm::find_if(own->second.callees, [&](Span name) {
      return !isClassicBuiltin(name) && !isUsable.lookup(name);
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
