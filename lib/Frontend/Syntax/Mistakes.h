// What to say when a formula is not one: mostly, it has a habit from AWK or another language.
#pragma once

#include "Syntax/Lexer.h"

namespace cpc::frontend {

/// Fails if the operator `symbol` is the start of one from another language, such as `->`.
void refuseForeignOperator(Span symbol);

/// Fails at `token`, where `expected` should have come.
[[noreturn]] void failAt(const Token &token, StringRef expected);

/// The same after a whole operand, where more can be guessed.
[[noreturn]] void failAfterOperand(Span expression, const Token &token, StringRef expected);

/// What to say of an operator or a keyword of MiniZinc or Python; empty for any other word.
std::string adviceOnForeignWord(StringRef word);

/// What cp has for a function of those languages, in quotes; empty for any other name.
StringRef spellingOfForeignFunction(StringRef name);

/// If the literal `number` starts what looks like a date, 2027-01-12 or 12/01/2027: all of that.
Span dateAt(Span number);

} // namespace cpc::frontend
