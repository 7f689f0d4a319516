// Users' AWK functions, as statements. Their expressions stay text, and are parsed at each call.
#pragma once

#include "SyntaxError.h"

#include <llvm/ADT/StringMap.h>

namespace cpc::frontend {

struct Statement {
  enum class Kind : uint8_t { Block, Simple, If, While, DoWhile, Return, Break, Continue };

  Kind kind = Kind::Block;
  /// The statement of a Simple, the value of a Return, or a condition. It may be empty.
  Span text;
  /// Of a Block, its statements. Of an If, both branches. Of a loop, its body and then its step.
  std::vector<Statement> children;
};

struct LibraryFunction {
  const Source *source = nullptr;
  Span name;
  /// As in AWK, those that a call leaves out are its local variables.
  std::vector<Span> parameters;
  Statement body;
  std::vector<Span> callees;
  /// It is one of the three in the stock libcp.awk that use arrays. The built-ins mean the same.
  bool isStock = false;
  /// Why it is outside the subset that cpc can inline.
  std::optional<SyntaxError> unsupported;

  /// "file:line" of a span of its text.
  std::string place(Span span) const;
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
