#include "Common/Symbols.h"

namespace cpc::frontend {

Symbols::Symbols(const ir::Module &module) : module(module) {
  for (ir::VariableId id = 0; id < module.firstDefined(); ++id)
    declare(id);
}

void Symbols::declareLast() { declare(static_cast<ir::VariableId>(module.variables.size() - 1)); }

void Symbols::declare(ir::VariableId id) {
  if (const StringRef name = module.variables[id].name; name.size() > ShortName::maxLength)
    longIds.try_emplace(name, id);
  else
    shortIds.try_emplace(ShortName::of(name), id);
}

ir::VariableId Symbols::idOfLong(StringRef name) const {
  const auto found = longIds.find(name);
  return found == longIds.end() ? undeclared : found->second;
}

SyntaxError Symbols::whyUnknown(Span name, size_t visible, const Diagnostics &diagnostics) const {
  if (const auto id = find(name))
    return {name,
            quote(name) + " is used before it is declared",
            {{module.variables[*id].source.text(), "it is declared here"}}};
  if (name == module.name)
    return {name, quote(name) + " is not declared: the first line made it the problem's name; is "
                                "the header missing?"};
  Suggester suggester(name);
  if (!diagnostics.isFull(Severity::Error))
    for (const ir::Variable &variable : ArrayRef(module.variables).take_front(visible))
      suggester.consider(variable.name);
  return {name, quote(name) + " is not declared" + suggester.suggestion()};
}

} // namespace cpc::frontend
