// A .sol file: an optional title, comments, and `name value` lines.
#include "Sol/Settings.h"

#include <llvm/ADT/MapVector.h>

namespace cpc::frontend {

/// A first line that cannot be a setting is the file's title.
static bool isTitle(ArrayRef<StringRef> words, const ir::Module &module, const Symbols &symbols) {
  if (words.size() == 2 && words.front().ends_with("]") && words.front() != module.name &&
      !module.variableArrays.empty())
    return false;
  if (symbols.find(words.front().substr(0, words.front().find_first_of("=,;:"))))
    return words.size() == 1 && words.front() == module.name;
  return words.size() != 2 || !looksLikeInteger(words[1]) || !isName(words[0]) ||
         words[0] == module.name;
}

std::vector<Setting> readSolutions(ArrayRef<const Source *> sources, const ir::Module &module,
                                   Diagnostics &diagnostics) {
  if (sources.empty())
    return {};
  const Symbols symbols(module);
  llvm::MapVector<ir::VariableId, Setting> settings;
  for (const Source *source : sources) {
    if (!StringRef(source->name).ends_with_insensitive(".sol") && isSolutionSheet(*source)) {
      for (const Setting &setting : readSolutionSheet(*source, module, symbols, diagnostics))
        settings[setting.variable] = setting;
      continue;
    }
    bool isFirst = true;
    for (Span rest = source->text; !rest.empty();) {
      const Span line = takeLineWithLabels(rest);
      SmallVector<StringRef, 2> words;
      for (Span left = line; !left.empty();)
        words.push_back(takeBracketedWord(left));
      if (words.empty() || (std::exchange(isFirst, false) && isTitle(words, module, symbols)))
        continue;
      attempt(diagnostics, [&] {
        if (words.size() != 2)
          fail(line, "a line of a solution is a name and a value, with a blank between");
        const Setting setting = readSetting(words[0], words[1], module, symbols, diagnostics);
        settings[setting.variable] = setting;
      });
    }
  }
  const auto last = llvm::make_second_range(settings);
  return {last.begin(), last.end()};
}

std::optional<uint32_t> indexOfSetting(const Setting &setting, const ir::Module &module,
                                       Diagnostics &diagnostics) {
  const ir::Variable &variable = module.variables[setting.variable];
  const auto index = variable.domain->indexOf(setting.value);
  if (!index)
    diagnostics.error(setting.source, spellValue(setting.value, variable.labels) +
                                          " is not in the domain of " + quote(variable.name));
  return index;
}

} // namespace cpc::frontend
