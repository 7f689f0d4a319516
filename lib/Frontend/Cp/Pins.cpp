#include "Cp/Pins.h"

#include "Sol/Settings.h"
#include "cpc/IR/TableBuilder.h"

#include <llvm/ADT/MapVector.h>

#include <cstring>

namespace cpc::frontend {

/// From `word` to the end of its line, without a comment.
static Span restOfLine(Span word) {
  // Every line of a source ends in a line break.
  Span rest(word.begin(), std::strcspn(word.begin(), "\n"));
  return takeLine(rest);
}

void applyPins(Model &model, Diagnostics &diagnostics) {
  ir::Module &module = model.module;
  llvm::MapVector<ir::VariableId, Setting> pins;
  for (const Setting &setting : readSolutions(model.input.solutions, module, diagnostics))
    pins[setting.variable] = setting;
  // The model finds the entries of its arrays without their names.
  std::optional<Symbols> withEntries;
  for (const Source *source : model.input.definitions) {
    attempt(diagnostics, [&] {
      const Span line = source->text.trim();
      const size_t afterIndex = firstNameOf(line).size();
      const bool isEntry = line.substr(afterIndex).starts_with("[");
      const size_t equals =
          line.find('=', isEntry ? afterIndex + std::min(bracketedLength(line.substr(afterIndex)),
                                                         line.size())
                                 : 0);
      if (equals == Span::npos)
        fail(line, "-D takes name=value");
      const Span name = line.take_front(equals).trim();
      if (const Entity *entity = model.entities.find(name)) {
        if (entity->kind == Entity::Kind::Variables || entity->kind == Entity::Kind::Label ||
            entity->kind == Entity::Kind::Function)
          fail(name, "-D takes a constant, a variable, or one entry such as 'x[2]'");
        return;
      }
      if (!isEntry && !model.symbols.find(name)) {
        Suggester suggester(name);
        for (const Entity &entity : model.entities.list())
          suggester.consider(entity.name);
        if (const std::string suggestion = suggester.suggestion(); !suggestion.empty())
          fail(name, quote(name) + " is not declared" + suggestion);
      }
      if (isEntry && !withEntries)
        withEntries.emplace(module);
      const Setting setting = readSetting(name, line.substr(equals + 1).trim(), module,
                                          isEntry ? *withEntries : model.symbols, diagnostics);
      pins[setting.variable] = setting;
      if (ir::Variable &variable = module.variables[setting.variable];
          variable.domain->size() == 1 && !isEntry && !variable.labels)
        variable.domain = module.domains.intern(ir::Domain(setting.value, 1));
    });
  }
  for (const auto &[id, setting] : pins)
    if (const auto index = indexOfSetting(setting, module, diagnostics);
        index && module.variables[id].domain->size() > 1)
      module.variables[id].pin = index;
  SeparatePins *separate = model.input.separatePins;
  for (ir::VariableId id = 0; separate && id < module.variables.size(); ++id) {
    ir::Variable &variable = module.variables[id];
    if (!variable.pin)
      continue;
    const auto *given = pins.find(id);
    const Span text = given == pins.end() ? restOfLine(variable.source.text())
                                          : spanning(given->second.name, given->second.source);
    separate->found.push_back({id, text, separate->staysFixed(id)});
    if (!separate->found.back().isFixed)
      model.pins.emplace_back(id, std::exchange(variable.pin, std::nullopt).value_or(0), text);
  }
}

void addPinFunctions(Model &model) {
  for (const auto &[id, index, text] : model.pins) {
    ir::TableBuilder table(model.module.sizesOf(id), ir::forbidden, 1);
    table.add(index, 0);
    model.module.functions.push_back(model.module.addBody(table.finish(), {id}, text));
  }
}

} // namespace cpc::frontend
