#include "Sol/Settings.h"

#include "Common/DomainParser.h"

namespace cpc::frontend {

/// `name` as ir::elementName would spell it.
static std::string respelled(Span name) {
  std::string result;
  while (!name.empty()) {
    const Span part = name.take_front(name.front() == '"' ? quotedLength(name) : 1);
    name = name.drop_front(part.size());
    if (part.front() == '"')
      result += ir::spellLabel(ir::readLabel(part).value_or(""));
    else if (!isBlank(part.front()))
      result += part;
  }
  return result;
}

Setting readSetting(Span name, Span value, const ir::Module &module, const Symbols &symbols,
                    const Diagnostics &diagnostics) {
  const auto known = name.contains('[') ? symbols.find(respelled(name)) : std::nullopt;
  const ir::VariableId id = known ? *known : symbols.resolve(name, SIZE_MAX, diagnostics);
  const ir::Labels *labels = module.variables[id].labels;
  if (!labels || (looksLikeInteger(value) && !labels->find(value)))
    return {id, expectValue(value), value, name};
  const std::string text = ir::readLabel(value).value_or(value.str());
  if (const auto number = labels->find(text))
    return {id, *number, value, name};
  fail(value,
       quote(text) + " is not in " + ir::Set::of(*labels).describe() + suggestLabel(text, *labels));
}

} // namespace cpc::frontend
