#include "Cp/Pins.h"

#include "Common/DomainParser.h"

#include <llvm/ADT/MapVector.h>

namespace cpc::frontend {
namespace {

Setting parseDefinition(Span line, const Symbols &symbols, const Diagnostics &diagnostics) {
  if (!line.contains('='))
    fail(line, "-D takes name=value");
  const auto [name, value] = line.split('=');
  return {symbols.resolve(name.trim(), SIZE_MAX, diagnostics), expectValue(value.trim()),
          value.trim()};
}

} // namespace

void applyPins(const CpInput &input, ir::Module &module, const Symbols &symbols,
               Diagnostics &diagnostics) {
  llvm::MapVector<ir::VariableId, Setting> pins;
  for (const Setting &setting : readSolutions(input.solutions, module, diagnostics))
    pins[setting.variable] = setting;
  for (const Source *source : input.definitions) {
    attempt(diagnostics, [&] {
      const Setting setting = parseDefinition(source->text.trim(), symbols, diagnostics);
      pins[setting.variable] = setting;
      if (const ir::Domain *&domain = module.variables[setting.variable].domain;
          domain->size() == 1)
        domain = module.domains.intern(ir::Domain(setting.value, 1));
    });
  }
  for (const auto &[id, setting] : pins)
    if (const auto index = indexOfSetting(setting, module, diagnostics);
        index && module.variables[id].domain->size() > 1)
      module.variables[id].pin = index;
}

} // namespace cpc::frontend
