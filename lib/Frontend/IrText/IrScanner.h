// The lines and words of IR text, and the names that it defines. Each fault ends the reading.
#pragma once

#include "Common/SyntaxError.h"
#include "cpc/Support/Text.h"

#include <llvm/ADT/StringMap.h>

namespace cpc::frontend {

class IrScanner {
public:
  explicit IrScanner(Span text) : text(text) {}

  /// Goes to the next line with any content, if there is one. The current one must be used up.
  bool nextLine();

  /// A punctuation mark, or a run of anything else but blanks.
  Span word();

  bool accept(StringRef expected);
  void expect(StringRef expected);

  /// `(ITEM, ...)`, which may be empty.
  void readList(function_ref<void()> readItem);

  /// What is left of the current line.
  Span line;

private:
  Span text;
};

template <class T> void define(llvm::StringMap<T> &names, Span name, T value) {
  if (name.empty() || !names.try_emplace(name, value).second)
    fail(name, "expected a new name");
}

template <class T> T lookUp(const llvm::StringMap<T> &names, Span name) {
  const auto found = names.find(name);
  if (found == names.end())
    fail(name, quote(name) + " is not defined");
  return found->second;
}

} // namespace cpc::frontend
