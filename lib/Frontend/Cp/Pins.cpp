#include "Cp/Pins.h"

#include "Sol/Settings.h"
#include "cpc/IR/TableBuilder.h"

#include <llvm/ADT/MapVector.h>

namespace cpc::frontend {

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
        if (entity->kind == Entity::Kind::Variables || entity->kind == Entity::Kind::Label)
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
  if (!model.input.pinsAsFunctions)
    return;
  for (const auto &[id, variable] : llvm::enumerate(module.variables)) {
    const auto *given = pins.find(static_cast<ir::VariableId>(id));
    if (const auto index = std::exchange(variable.pin, std::nullopt))
      model.pins.emplace_back(id, *index,
                              given == pins.end()
                                  ? variable.source.text()
                                  : spanning(given->second.name, given->second.source));
  }
}

void addPinFunctions(Model &model) {
  for (const auto &[id, index, text] : model.pins) {
    ir::TableBuilder table(model.module.sizesOf(id), ir::forbidden, 1);
    table.add(index, 0);
    model.module.functions.push_back(model.module.addBody(table.finish(), {id}, text));
    model.input.pinsAsFunctions->emplace_back(text);
  }
}

} // namespace cpc::frontend
