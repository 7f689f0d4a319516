#include "Syntax/DataItems.h"

#include "Syntax/Lexer.h"
#include "Syntax/Mistakes.h"
#include "cpc/IR/Sets.h"

namespace cpc::frontend {

using enum TokenKind;

/// At least one token, and then all up to a comma or a clause that is outside brackets.
static Span takePart(Lexer &lexer, StringRef what) {
  if (lexer.peek().is(End) || lexer.peek().is(Comma))
    failAt(lexer.peek(), what);
  Span part = lexer.peek().text;
  int depth = 0;
  const auto goesOn = [&](const Token &next) {
    return !next.is(End) &&
           (depth > 0 || !(next.is(Comma) || next.is("default") || next.is("from")));
  };
  do {
    const Token token = lexer.take();
    depth += llvm::is_contained({LeftParen, LeftBrace, LeftBracket}, token.kind) ? 1 : 0;
    depth -= llvm::is_contained({RightParen, RightBrace, RightBracket}, token.kind) ? 1 : 0;
    part = spanning(part, token.text);
  } while (goesOn(lexer.peek()));
  return part;
}

std::vector<DataItem> splitDataItems(Span text) {
  std::vector<DataItem> items;
  Lexer lexer(text);
  const auto takeWord = [&](StringRef word) { return lexer.peek().is(word) && lexer.takeIf(Name); };
  while (!lexer.peek().is(End)) {
    DataItem &item = items.emplace_back(DataItem{takePart(lexer, "a name")});
    item.key = item.head.take_while(continuesName);
    if (takeWord("default"))
      item.fallback = takePart(lexer, "the value of a missing entry");
    if (takeWord("from")) {
      const Token key = lexer.take();
      const auto label = key.is(Name) || key.is(String) ? ir::readLabel(key.text) : std::nullopt;
      if (!label || label->empty())
        fail(key.text, "expected a column or key, in double quotes unless it is a name");
      item.key = *label;
    }
    if (lexer.peek().is("default"))
      fail(lexer.peek().text, "'default' comes once, and before 'from'");
    if (!lexer.takeIf(Comma) && !lexer.peek().is(End))
      failAt(lexer.peek(), "a comma");
  }
  return items;
}

} // namespace cpc::frontend
