#include "Common/GlobalChecks.h"

#include "Common/SyntaxError.h"
#include "cpc/IR/GlobalViews.h"

#include <llvm/ADT/DenseSet.h>
#include <llvm/ADT/StringExtras.h>

namespace cpc::frontend {
namespace {

struct Checker {
  void checkBetween(size_t index, const Twine &what, int64_t least, int64_t greatest) const {
    requireBetween(words[index], global[index], what, least, greatest);
  }

  void checkCardinality() const {
    const ir::Cardinality cardinality = ir::Cardinality::of(global);
    llvm::DenseSet<int64_t> listed;
    int64_t lows = 0;
    int64_t highs = 0;
    for (const ir::Cardinality::Quota &quota : cardinality.quotas) {
      if (!listed.insert(quota.value).second)
        fail(words[quota.position], "this value already has its bounds");
      checkBetween(quota.position + 1, "a lower bound", 0, Limits::solverInt);
      checkBetween(quota.position + 2, "the upper bound", quota.low, Limits::solverInt);
      lows += quota.low;
      highs += quota.high;
    }
    const auto arity = static_cast<int64_t>(scope.size());
    const auto hasFreeValue = [&](ir::VariableId id) {
      const ir::Domain &domain = *module.variables[id].domain;
      return llvm::any_of(llvm::seq(domain.size()),
                          [&](uint32_t index) { return !listed.contains(domain[index]); });
    };
    if (cardinality.countsVariables && cardinality.cost != ir::forbidden && isCp &&
        (lows > arity || (highs < arity && llvm::none_of(scope, hasFreeValue))))
      fail(words[0], "no assignment of " + plural(arity, "variable") +
                         " meets these bounds, so 'var' cannot count the changes; use 'dec'");
  }

  void checkAutomaton() const {
    checkBetween(2, "the number of states", 1, Limits::solverInt);
    const int64_t states = ir::Regular::of(global).states;
    const auto checkState = [&](size_t index) { checkBetween(index, "a state", 0, states - 1); };
    size_t index = 3;
    for (int list = 0; list < 2; ++list)
      for (int64_t left = global[index++]; left > 0; --left)
        checkState(index++);
    // toulbar2 crashes on an automaton without transitions.
    checkBetween(index, "the number of transitions", 1, Limits::solverInt);
    for (++index; index < words.size(); index += 3) {
      checkState(index);
      checkState(index + 2);
    }
  }

  void checkSameLists() const {
    checkBetween(1, "the size of a list", 1, Limits::solverInt);
    if (global[2] != global[1])
      fail(words[2], "the two lists of 'ssame' must have the same size");
  }

  const ir::Global &global;
  ArrayRef<Span> words;
  ArrayRef<ir::VariableId> scope;
  const ir::Module &module;
  bool isCp;
};

} // namespace

void checkArity(Span written, const ir::Keyword &keyword, size_t arity) {
  if (keyword.isArithmetic() && arity != 2)
    fail(written, quote(written) + " takes 2 variables, not " + Twine(arity));
  if (arity == 0)
    fail(written, quote(written) + " needs a variable");
}

void checkWord(Span word, Span keyword, const ir::SignatureField &field) {
  if (!llvm::is_contained(llvm::split(field.choices, '|'), word))
    fail(word, quote(word) + " is not a " + field.tag + " of " + quote(keyword) + "; use " +
                   llvm::join(llvm::split(field.choices, '|'), ", "));
}

void checkParams(const ir::Global &global, ArrayRef<Span> places, ArrayRef<ir::VariableId> scope,
                 const ir::Module &module, bool isCp) {
  const Checker checker{global, places, scope, module, isCp};
  if (global.kind() == ir::GlobalKind::Cardinality)
    checker.checkCardinality();
  else if (global.kind() == ir::GlobalKind::Same)
    checker.checkSameLists();
  else if (global.kind() == ir::GlobalKind::Regular)
    checker.checkAutomaton();
}

} // namespace cpc::frontend
