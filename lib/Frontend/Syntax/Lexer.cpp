#include "Syntax/Lexer.h"

#include "cpc/Support/Text.h"

namespace cpc::frontend {

using enum TokenKind;

void Lexer::skipSpace() {
  while (next < end) {
    if (isBlank(*next)) {
      ++next;
    } else if (*next == '\n') {
      current.startsLine = true;
      ++next;
    } else if (*next == '#') {
      next = std::find(next, end, '\n');
    } else if (*next == '\\' && next + 1 < end && next[1] == '\n') {
      next += 2;
    } else {
      return;
    }
  }
}

const char *Lexer::endOfNumber() const {
  const char *at = std::find_if_not(next, end, isDigit);
  if (at < end && *at == '.' && at[1] != '.')
    at = std::find_if_not(at + 1, end, isDigit);
  if (at < end && (*at == 'e' || *at == 'E')) {
    const char *digits = at + (at[1] == '+' || at[1] == '-' ? 2 : 1);
    if (digits < end && isDigit(*digits))
      at = std::find_if_not(digits, end, isDigit);
  }
  return at;
}

const char *Lexer::endOfQuoted(const char *quote) const {
  const char *at = quote + 1;
  while (at < end && *at != *quote && *at != '\n')
    at += *at == '\\' && at + 1 < end ? 2 : 1;
  return at < end && *at == *quote ? at + 1 : at;
}

TokenKind Lexer::lexOperator() {
  const auto then = [&](char expected) {
    const bool follows = next < end && *next == expected;
    next += follows;
    return follows;
  };
  const auto orAssign = [&](TokenKind kind) { return then('=') ? Assign : kind; };
  switch (*next++) {
  case '(': return LeftParen;
  case ')': return RightParen;
  case '{': return LeftBrace;
  case '}': return RightBrace;
  case '[': return LeftBracket;
  case ']': return RightBracket;
  case '.': return then('.') ? Dots : Other;
  case ',': return Comma;
  case ';': return Semicolon;
  case '?': return Question;
  case ':': return Colon;
  case '+': return then('+') ? Step : orAssign(Plus);
  case '-': return then('-') ? Step : orAssign(Minus);
  case '*': return orAssign(then('*') ? Power : Star);
  case '^': return orAssign(Power);
  case '/': return orAssign(Slash);
  case '%': return orAssign(Percent);
  case '<': return then('=') ? LessEqual : Less;
  case '>': return then('=') ? GreaterEqual : Greater;
  case '=': return then('=') ? Equal : Assign;
  case '!': return then('=') ? NotEqual : Not;
  case '&': return then('&') ? And : Other;
  case '|': return then('|') ? Or : Other;
  case '"': next = endOfQuoted(next - 1); return String;
  default:
    while (next < end && continuesCharacter(*next))
      ++next;
    return Other;
  }
}

void Lexer::advance() {
  current.startsLine = false;
  if (*next <= '#' || *next == '\\')
    skipSpace();
  const char *begin = next;
  if (next == end) {
    current.kind = End;
  } else if (startsName(*next)) {
    current.kind = Name;
    do
      ++next;
    while (continuesName(*next));
    next = std::min(next, end);
  } else if (isDigit(*next) || (*next == '.' && isDigit(next[1]))) {
    current.kind = Number;
    next = endOfNumber();
  } else {
    current.kind = lexOperator();
  }
  current.text = Span(begin, next - begin);
}

void Lexer::retakeAsRegex() {
  const char *at = current.text.begin() + 1;
  // Inside brackets, a slash is an ordinary character, and so is a first `]`.
  for (const char *set = nullptr; at < end && *at != '\n' && (set || *at != '/'); ++at) {
    if (*at == '\\')
      ++at;
    else if (*at == '[' && !set)
      set = at + (at[1] == '^' ? 2 : 1);
    else if (*at == ']' && at != set && at[-1] != ':')
      set = nullptr;
  }
  retake(String, at < end && *at == '/' ? at + 1 : endOfQuoted(current.text.begin()));
}

void Lexer::retake(TokenKind kind, const char *tokenEnd) {
  next = tokenEnd;
  current.kind = kind;
  current.text = Span(current.text.begin(), next - current.text.begin());
}

} // namespace cpc::frontend
