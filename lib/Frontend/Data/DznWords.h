// What both readers of a dzn file, of its assignments and of their values, take from its text.
#pragma once

#include "Data/Datum.h"

namespace cpc::frontend {

/// Takes blanks and comments.
inline void skipSpace(Span &text) {
  while (!text.empty()) {
    if (isBlank(text.front()) || text.front() == '\n')
      text = text.drop_front();
    else if (text.front() == '%')
      text = text.substr(text.find('\n'));
    else if (text.starts_with("/*"))
      text = text.substr(std::min(text.find("*/", 2), text.size()) + 2);
    else
      return;
  }
}

/// A name may be any text in single quotes.
inline DataText takeName(Span &text) {
  const bool isQuoted = text.starts_with("'");
  const Span written =
      isQuoted ? text.take_front(std::min(text.find_first_of("'\n", 1), text.size() - 1) + 1)
               : text.take_while(continuesName);
  text = text.drop_front(written.size());
  return {isQuoted ? written.drop_front().rtrim("'\n") : written, written};
}

} // namespace cpc::frontend
