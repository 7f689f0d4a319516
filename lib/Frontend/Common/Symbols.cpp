#include "Common/Symbols.h"

namespace cpc::frontend {

Symbols::Symbols(const ir::Module &module) : module(module) {
  for (const auto &[id, variable] : llvm::enumerate(module.variables))
    ids.try_emplace(variable.name, id);
}

void Symbols::declareLast() {
  ids.try_emplace(module.variables.back().name, module.variables.size() - 1);
}

ir::VariableId Symbols::resolve(Span name, size_t visible, const Diagnostics &diagnostics) const {
  const auto id = find(name);
  if (id && *id < visible)
    return *id;
  if (id)
    fail(name, quote(name) + " is used before it is declared",
         Note{module.variables[*id].source.text(), "it is declared here"});
  if (name == module.name)
    fail(name,
         quote(name) +
             " is not declared: the first line made it the problem's name; is the header missing?");
  Suggester suggester(name);
  if (!diagnostics.isFull(Severity::Error))
    for (const ir::Variable &variable : ArrayRef(module.variables).take_front(visible))
      suggester.consider(variable.name);
  fail(name, quote(name) + " is not declared" + suggester.suggestion());
}

ir::Scope Symbols::resolveAll(ArrayRef<Span> names, size_t visible,
                              const Diagnostics &diagnostics) const {
  ir::Scope scope;
  for (const Span name : names)
    scope.push_back(resolve(name, visible, diagnostics));
  return scope;
}

} // namespace cpc::frontend
