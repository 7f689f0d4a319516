#include "Model/Declare/DataReport.h"

#include "cpc/Support/Text.h"

#include <llvm/ADT/StringExtras.h>

namespace cpc::frontend {

/// The first and the last of `count` items, with "..." for those between.
static std::vector<std::string> endsOf(uint64_t count, function_ref<std::string(uint64_t)> spell) {
  constexpr uint64_t shown = 3;
  std::vector<std::string> items;
  for (uint64_t position = 0; position < count; ++position) {
    const bool skips = position == shown && count > (2 * shown) + 1;
    items.push_back(skips ? "..." : escapeControls(spell(position)));
    position = skips ? count - shown - 1 : position;
  }
  return items;
}

static std::string membersOf(const ir::Set &set) {
  const auto spell = [&](uint64_t position) { return spellValue(set[position], set.labels); };
  return "{" + llvm::join(endsOf(set.size(), spell), ", ") + "}";
}

static std::string spellNumber(double number, const ir::Labels *labels) {
  const auto whole = labels ? ir::asExactInteger(number) : std::nullopt;
  return whole ? spellValue(*whole, labels) : formatReal(number);
}

void reportOn(const Entity &entity, Span place, ArrayRef<AxisOrigin> axes, DataReport &report) {
  const auto from = [&](Span span) {
    return ", from " + escapeControls(report.sources.describe(span));
  };
  const bool holdsSets = entity.kind == Entity::Kind::Sets;
  const auto spellEntry = [&](uint64_t offset) {
    return (axes.empty() ? entity.name.str() : elementName(entity.name, entity.axes, offset)) +
           " = " +
           (holdsSets ? membersOf(entity.sets[offset])
                      : spellNumber(entity.numberAt(offset), entity.labels));
  };
  std::string &text = report.text;
  if (axes.empty()) {
    text += escapeControls(spellEntry(0)) + from(place) + "\n";
    return;
  }
  const bool isSparse = entity.fallback && !holdsSets;
  std::vector<uint64_t> given;
  llvm::append_range(given, llvm::make_first_range(entity.given));
  llvm::sort(given);
  text += entity.name.str() + ": " + plural(entity.size(), "value") + from(place);
  if (isSparse)
    text += "; " + std::to_string(given.size()) + " given, and the others " +
            escapeControls(spellNumber(entity.fallback.value_or(0), entity.labels));
  text += "\n";
  for (const auto &[axis, set] : llvm::zip_equal(axes, entity.axes))
    text += "  " + escapeControls(axis.written) + " = " + membersOf(set) + ": " +
            plural(set.size(), set.labels ? "label" : "integer") + from(axis.place) + "\n";
  for (const std::string &entry :
       endsOf(isSparse ? given.size() : entity.size(),
              [&](uint64_t number) { return spellEntry(isSparse ? given[number] : number); }))
    text += "  " + entry + "\n";
}

} // namespace cpc::frontend
