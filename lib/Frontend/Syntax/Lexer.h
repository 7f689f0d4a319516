// The tokens of AWK, for formulas and libraries. Those that cpc refuses are tokens too, so that
// the error can say why.
#pragma once

#include "cpc/Support/Source.h"

namespace cpc::frontend {

enum class TokenKind : uint8_t {
  End,
  Name,
  Number,
  String,
  LeftParen,
  RightParen,
  LeftBrace,
  RightBrace,
  LeftBracket,
  RightBracket,
  /// `..`
  Dots,
  Comma,
  Semicolon,
  Question,
  Colon,
  Not,
  Power,
  Plus,
  Minus,
  Star,
  Slash,
  Percent,
  Less,
  LessEqual,
  Greater,
  GreaterEqual,
  Equal,
  NotEqual,
  And,
  Or,
  /// `=`, or an operator and `=`.
  Assign,
  /// `++` or `--`.
  Step,
  Other,
};

struct Token {
  TokenKind kind = TokenKind::End;
  bool startsLine = false;
  Span text;

  bool is(TokenKind other) const { return kind == other; }
  bool is(StringRef name) const { return kind == TokenKind::Name && text == name; }
};

class Lexer {
public:
  /// `text` is part of a Source, so the byte after it can be read.
  explicit Lexer(Span text) : next(text.begin()), end(text.end()) { advance(); }

  const Token &peek() const { return current; }

  Token take() {
    // Field by field: a wide copy of what has just been written narrowly stalls the processor.
    const Token taken{current.kind, current.startsLine,
                      Span(current.text.begin(), next - current.text.begin())};
    advance();
    return taken;
  }

  bool takeIf(TokenKind kind) {
    if (!current.is(kind))
      return false;
    advance();
    return true;
  }

  /// Makes the current `/` and the rest of its regular expression one String token.
  void retakeAsRegex();
  /// Makes the current `++` or `--` one sign; the other comes next.
  void retakeAsSign() {
    retake(current.text.front() == '+' ? TokenKind::Plus : TokenKind::Minus,
           current.text.begin() + 1);
  }

private:
  void advance();
  void skipSpace();
  void retake(TokenKind kind, const char *tokenEnd);
  TokenKind lexOperator();
  const char *endOfNumber() const;
  const char *endOfQuoted(const char *quote) const;

  const char *next;
  const char *end;
  Token current;
};

} // namespace cpc::frontend
