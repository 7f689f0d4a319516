// All that the statements of a model are read against.
#pragma once

#include "Awk/Library.h"
#include "Common/Symbols.h"
#include "Model/Entities.h"
#include "Model/LaterLabels.h"
#include "Syntax/LineParser.h"
#include "cpc/Frontend/Frontend.h"

#include <llvm/ADT/DenseSet.h>

namespace cpc::frontend {

/// An entry of a recursive array that has become a defined variable.
struct SharedEntry {
  ir::VariableId variable;
  /// As in Value.
  uint32_t scale;
  const ir::Labels *labels;

  /// The offset of the terms that it has when it is written out, if it is added to an objective,
  /// and if it is subtracted. Costs do not depend on whether it is shared, so stored logs stay
  /// right. Nothing, if an objective must write it out.
  std::optional<std::array<double, 2>> offsets;
};

struct Model {
  Model(const CpInput &input, LaterLabels &laterLabels, Diagnostics &diagnostics)
      : input(input), laterLabels(laterLabels), symbols(module),
        library(input.libraries, diagnostics) {}

  Visible visibleNow() const { return {module.variables.size(), entities.list().size()}; }

  NameKind kindOf(Span name) const {
    if (symbols.find(name))
      return NameKind::Variable;
    if (const Entity *entity = entities.find(name))
      return entity->kind == Entity::Kind::Variables || entity->kind == Entity::Kind::Broken
                 ? NameKind::Variable
                 : NameKind::Other;
    // The name is part of a line, which ends in a newline.
    const char *next = name.end();
    while (isBlank(*next))
      ++next;
    return *next == '(' && library.find(name) ? NameKind::Other : NameKind::Undeclared;
  }

  /// What the word `ub` stands for. Throws SyntaxError.
  double valueOfUb(Span word) const {
    if (!writtenUb || *writtenUb < 0)
      fail(word,
           "'ub' is the header's UB, but the header has none; write one after the problem's name");
    return *writtenUb;
  }

  /// The value in the last `-D name=value`, if there is one.
  std::optional<Span> overrideOf(StringRef name) const {
    for (const Source *source : llvm::reverse(input.definitions))
      if (const auto [own, value] = source->text.split('='); own.trim() == name)
        return value.trim();
    return std::nullopt;
  }

  const CpInput &input;
  LaterLabels &laterLabels;
  ir::Module module;
  Symbols symbols;
  Entities entities;
  Library library;
  /// The header's UB as it is written, which may be negative. `module.ub` follows from it once the
  /// objective is known.
  std::optional<double> writtenUb;
  /// With CpInput::separatePins: the variables set free, each with its index and the pin's text.
  std::vector<std::tuple<ir::VariableId, uint32_t, Span>> pins;
  /// For each variable, a number that it shares with those that a formula cannot tell from it. It
  /// is known once the pins are.
  std::vector<uint32_t> kinds;
  /// By an array and an offset in it.
  llvm::DenseMap<std::pair<const Entity *, uint64_t>, SharedEntry> sharedEntries;
  /// The defined variables that have too many tuples, written out, for anyone to try them all.
  llvm::DenseSet<ir::VariableId> largeEntries;
};

} // namespace cpc::frontend
