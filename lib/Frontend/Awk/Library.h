// Users' AWK functions, as syntax trees.
#pragma once

#include "Awk/Statement.h"

#include <llvm/ADT/StringMap.h>

namespace cpc::frontend {

struct LibraryFunction {
  Span name;
  /// As in AWK, those that a call leaves out are its local variables.
  std::vector<Span> parameters;
  Statement body;
  Tree tree;
  std::vector<Span> callees;
  /// It is one of the three in the stock libcp.awk that use arrays. The built-ins mean the same.
  bool isStock = false;
  /// Why it is outside the subset that cpc can inline.
  std::optional<SyntaxError> unsupported;
};

class Library {
public:
  /// A later definition of a name replaces an earlier one.
  Library(ArrayRef<const Source *> sources, Diagnostics &diagnostics);

  const LibraryFunction *find(StringRef name) const {
    if (functions.empty())
      return nullptr;
    const auto found = functions.find(name);
    return found == functions.end() ? nullptr : &found->second;
  }

  /// A function that has given way to the built-in of its name, because it is unsupported.
  const LibraryFunction *findDisplaced(StringRef name) const {
    const auto found = displaced.empty() ? displaced.end() : displaced.find(name);
    return found == displaced.end() ? nullptr : &found->second;
  }

  void offerNames(Suggester &suggester) const;

private:
  void load(const Source &source);
  void restoreBuiltins();

  llvm::StringMap<LibraryFunction> functions;
  llvm::StringMap<LibraryFunction> displaced;
};

} // namespace cpc::frontend
