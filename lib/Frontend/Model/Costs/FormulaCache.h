// The distinct formulas that one thread has built, and a way not to build them again.
//
// Models repeat a few formulas endlessly, on other variables. So a reader first makes a *key* of
// all that a formula depends on. In it, a variable is only its kind and its place in the scope:
//
//   hard(a < b)                       the text `hard(`, variable 0, ` < `, variable 1, `)`
//   for i in I: hard(x[i] < w[i])     this body, variable 0, the number w[i]
//   c d defined by 2                  the number 2, variable 0, variable 1
//
// `hard(c < d)` then has the key of the first line, if the domains are alike, and is not parsed.
#pragma once

#include "Formulas/FormulaBuilder.h"
#include "Model/Model.h"

#include <llvm/ADT/SmallString.h>

namespace cpc::frontend {

/// Formulas of different *groups* stay apart, even if they are equal. That of a `shared` line is
/// its number, and all others have 0, but for these two.
/// The conditions that keep indices in their sets.
constexpr uint32_t indexConditions = UINT32_MAX;
/// The formulas that read a defined variable. As terms of an objective, they have their offsets.
constexpr uint32_t readersOfDefined = UINT32_MAX - 1;

inline uint64_t hashOf(const ir::Formula &formula, uint32_t group) {
  return llvm::hash_combine(formula.hash(), group);
}

class FormulaCache {
public:
  explicit FormulaCache(const Model &model) : kinds(model.kinds) {}

  void startKey() {
    key.clear();
    variables.clear();
  }
  void addText(StringRef text) { key += text; }
  template <class Word> void addWord(Word word) {
    // NOLINTNEXTLINE(bugprone-sizeof-expression): a pointer is known by its address.
    const auto bytes = std::bit_cast<std::array<char, sizeof(Word)>>(word);
    key.append(bytes.begin(), bytes.end());
  }
  void addVariable(ir::VariableId id) {
    const auto place = static_cast<uint64_t>(llvm::find(variables, id) - variables.begin());
    if (place == variables.size())
      variables.push_back(id);
    // The first byte is a NUL, which no text has.
    addWord((uint64_t{kinds[id]} << 32) | (place << 8));
  }

  /// The variables of the key.
  const ir::Scope &scope() const { return variables; }

  /// The number of the key's formula, if that is known.
  std::optional<uint32_t> find() const {
    const auto found = known.find(key);
    return found == known.end() ? std::nullopt : std::optional(found->second);
  }

  /// The number of `formula`, which is added if it is new.
  uint32_t add(const ir::Formula &formula, uint32_t group = 0) {
    const uint32_t number = formulas.intern(formula, hashOf(formula, group));
    groups.resize(formulas.size(), group);
    return number;
  }

  /// Makes that the key's formula, if it was built for the key's variables.
  void remember(uint32_t number, const ir::Scope &builtFor) {
    constexpr size_t maxKnown = 1 << 15;
    if (known.size() < maxKnown && builtFor == variables)
      known.try_emplace(key, number);
  }

  ir::FormulaSet formulas;
  /// For each of `formulas`.
  std::vector<uint32_t> groups;

private:
  ArrayRef<uint32_t> kinds;
  llvm::SmallString<128> key;
  ir::Scope variables;
  llvm::StringMap<uint32_t> known;
};

} // namespace cpc::frontend
