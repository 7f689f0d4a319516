// Cuts a model into statements. One goes on while a bracket is open, and after a line that ends in
// a binary operator, `,`, `=` or `:`.
#pragma once

#include "cpc/Support/Source.h"

namespace cpc::frontend {

class StatementSplitter {
public:
  /// Takes one statement from `text`, without outer blanks and comments. It may be empty.
  Span take(Span &text);

private:
  /// Each bracket that is never closed costs a look at the whole rest, and is an error anyway.
  unsigned unclosedLeft = 20;
};

} // namespace cpc::frontend
