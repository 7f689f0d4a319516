// toulbar2 reads a wcsp file with C++ streams, which end a number where its digits end.
#pragma once

#include "cpc/Support/Diagnostics.h"
#include "cpc/Support/Text.h"

namespace cpc::frontend {

/// takeWord, for a word that should be a number. `2-1` is two of those, and `-1salldiff` is one
/// and a keyword. Warns of `2.0`, at which toulbar2 stops.
inline Span takeWcspNumber(Span &text, Diagnostics &diagnostics) {
  const Span word = takeWord(text);
  const char *digits = word.begin() + (word.starts_with("-") || word.starts_with("+"));
  const char *end = std::find_if_not(digits, word.end(), isDigit);
  if (end == word.end() || end == digits)
    return word;
  const Span number(word.begin(), end - word.begin());
  const bool startsNumber = (*end == '-' || *end == '+') && isDigit(end[1]);
  const bool startsKeyword =
      number == "-1" && (startsName(*end) || StringRef("<>=").contains(*end));
  if (startsNumber || startsKeyword) {
    text = Span(end, text.end() - end);
    return number;
  }
  if (looksLikeInteger(word))
    diagnostics.warning(word, "toulbar2 stops reading at this point, and solves what it has so "
                              "far; write " +
                                  number);
  return word;
}

} // namespace cpc::frontend
