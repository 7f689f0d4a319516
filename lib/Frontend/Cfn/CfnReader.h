// The cfn format. While it is read, every domain is its indices. CfnReader.cpp has the variables
// and the tables, and CfnKeywords.cpp the keywords.
#pragma once

#include "Cfn/CfnTokens.h"
#include "cpc/IR/Module.h"

#include <llvm/ADT/MapVector.h>

#include <map>

namespace cpc::frontend {

class CfnReader {
public:
  CfnReader(Span text, Diagnostics &diagnostics)
      : tokens(text, diagnostics), diagnostics(diagnostics) {}

  /// Throws SyntaxError.
  ir::Module read();

private:
  void readHeader();
  void readVariable();
  void readFunction();
  ir::Table readTable(const ir::Scope &scope, std::optional<ir::Cost> defaultCost);
  void shareTable(Span name);
  void nameValues();

  /// In the solver's units and sense, and perhaps negative. `inf` is the solver's greatest cost.
  ir::Cost costOf(Span word);
  ir::Cost takeCost() { return costOf(tokens.take("a cost")); }
  /// Accounts for a cost that has been taken from every assignment.
  void addOffset(ir::Cost offset, Span place);
  ir::VariableId takeVariable();
  uint32_t takeValue(ir::VariableId variable);
  const ir::Labels &labelsFor(const std::vector<std::string> &names);

  /// A keyword's parameters as wcsp has them.
  struct Params {
    std::vector<std::string> words;
    /// The costs, each with the number of its word.
    std::vector<std::pair<size_t, ir::Cost>> costs;
  };
  ir::Global readKeyword(Span keyword, const ir::Scope &scope);
  void takeParam(char letter, Params &params);
  void takeField(const ir::SignatureField &field, size_t arity, Params &params);
  void takeSameLists(Params &params);
  void takeGrammarRules(Params &params);
  void checkKeyword(Span keyword, const ir::Scope &scope) const;

  CfnTokens tokens;
  Diagnostics &diagnostics;
  ir::Module module;
  /// In the units of costOf.
  ir::Cost bound = 0;
  bool hasCutDigits = false;
  llvm::StringMap<ir::VariableId> variables;
  std::map<std::vector<std::string>, const ir::Labels *> labelSets;
  /// The functions that have asked for a table of some name.
  struct Users {
    std::vector<size_t> functions;
    /// How many of them have had a table.
    size_t served = 0;
  };
  llvm::MapVector<Span, Users> reuses;
};

} // namespace cpc::frontend
