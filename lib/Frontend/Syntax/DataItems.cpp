#include "Syntax/DataItems.h"

#include "Syntax/Lexer.h"
#include "Syntax/Mistakes.h"
#include "cpc/IR/Sets.h"

namespace cpc::frontend {

using enum TokenKind;

static bool startsClause(const Token &token) {
  return token.is("default") || token.is("from") || token.is("by");
}

static int depthChangeOf(const Token &token) {
  if (llvm::is_contained({LeftParen, LeftBrace, LeftBracket}, token.kind))
    return 1;
  return llvm::is_contained({RightParen, RightBrace, RightBracket}, token.kind) ? -1 : 0;
}

/// At least one token, and then all up to a comma or a clause that is outside brackets. After an
/// operator, the word of a clause is a name.
static Span takePart(Lexer &lexer, StringRef what) {
  if (lexer.peek().is(End) || lexer.peek().is(Comma))
    failAt(lexer.peek(), what);
  const Span first = lexer.peek().text;
  for (int depth = 0;;) {
    const Token token = lexer.take();
    depth += depthChangeOf(token);
    const bool endsOperand =
        depthChangeOf(token) < 0 || llvm::is_contained({Name, Number, String}, token.kind);
    const Token &next = lexer.peek();
    if (next.is(End) || (depth <= 0 && (next.is(Comma) || (endsOperand && startsClause(next)))))
      return spanning(first, token.text);
  }
}

static KeyClause::Column takeColumn(Lexer &lexer, bool mayBeEmpty) {
  const Token word = lexer.take();
  auto header = word.is(Name) || word.is(String) ? ir::readLabel(word.text) : std::nullopt;
  if (!header || (header->empty() && !mayBeEmpty))
    fail(word.text, "expected a column or key, in double quotes unless it is a name");
  return {std::move(*header), word.text};
}

static KeyClause takeKeyClause(Lexer &lexer, Span word) {
  if (lexer.peek().is("row"))
    return {spanning(word, lexer.take().text)};
  if (!lexer.takeIf(LeftParen))
    failAt(lexer.peek(), "'row', or the key columns in parentheses");
  KeyClause clause;
  do
    clause.columns.push_back(takeColumn(lexer, true));
  while (lexer.takeIf(Comma));
  if (!lexer.peek().is(RightParen))
    failAt(lexer.peek(), "a comma or ')'");
  clause.source = spanning(word, lexer.take().text);
  return clause;
}

std::vector<DataItem> splitDataItems(Span text) {
  std::vector<DataItem> items;
  for (Lexer lexer(text); !lexer.peek().is(End);) {
    DataItem &item = items.emplace_back(DataItem{takePart(lexer, "a name")});
    item.key = item.head.take_while(continuesName);
    for (SmallVector<Span, 3> seen; startsClause(lexer.peek());) {
      const Span word = lexer.take().text;
      if (llvm::is_contained(seen, word))
        fail(word, "this name already has a " + quote(word));
      seen.push_back(word);
      if (word == "default")
        item.fallback = takePart(lexer, "the value of a missing entry");
      else if (word == "from")
        item.key = takeColumn(lexer, false).header;
      else
        item.by = takeKeyClause(lexer, word);
    }
    if (!lexer.takeIf(Comma) && !lexer.peek().is(End))
      failAt(lexer.peek(), "a comma");
  }
  return items;
}

SmallVector<Span, 2> DataItem::sets() const {
  SmallVector<Span, 2> found;
  Lexer lexer(head);
  const char *begin = nullptr;
  for (int depth = 0; !lexer.peek().is(End);) {
    const Token token = lexer.take();
    const bool endsSet = depth == 1 && (token.is(Comma) || token.is(RightBracket));
    if (endsSet)
      found.push_back(Span(begin, token.text.begin() - begin).trim());
    if (depth == 0 || endsSet || (depth == 1 && token.is("in")))
      begin = token.text.end();
    depth += depthChangeOf(token);
  }
  return found;
}

} // namespace cpc::frontend
