// What the two readers of AWK text need to know of a token.
#pragma once

#include "Syntax/Lexer.h"

namespace cpc::frontend {

inline bool isStatementWord(StringRef word) {
  return llvm::is_contained({"if", "else", "while", "do", "for", "return", "break", "continue"},
                            word);
}

inline bool endsOperand(const Token &token) {
  using enum TokenKind;
  return token.is(Name) || token.is(Number) || token.is(String) || token.is(RightParen) ||
         token.is(Step) || token.text == "]";
}

} // namespace cpc::frontend
