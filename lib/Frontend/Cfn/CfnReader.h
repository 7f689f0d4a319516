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

  /// A keyword while its parameters are read, in wcsp's order.
  struct Params {
    /// Returns its number.
    size_t add(Span place, ir::ParamKind kind = ir::ParamKind::Number, int64_t value = 0) {
      global.params.push_back({kind, value, kind == ir::ParamKind::Word ? place.str() : ""});
      places.push_back(place);
      return places.size() - 1;
    }

    Span keyword;
    const ir::Scope &scope;
    ir::Global global;
    std::vector<Span> places = {};
    /// For each variable of the scope, its first position.
    llvm::DenseMap<ir::VariableId, int64_t> positions{};
  };
  ir::Global readKeyword(Span keyword, const ir::Scope &scope);
  void takeParam(char letter, const ir::SignatureField &field, Params &params);
  void takeField(const ir::SignatureField &field, Params &params);
  void takeSameLists(Params &params);
  void takeGrammarRules(Params &params);
  void shiftCosts(Params &params);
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
