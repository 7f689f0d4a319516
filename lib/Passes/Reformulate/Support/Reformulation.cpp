#include "Reformulate/Support/Reformulation.h"

namespace cpc::passes {

static std::string withNames(StringRef remark, const ir::Module &module,
                             ArrayRef<ir::VariableId> scope) {
  std::string text;
  while (!remark.empty()) {
    text += remark.split('{').first;
    remark = remark.split('{').second;
    if (size_t param = 0; !remark.consumeInteger(10, param) && remark.consume_front("}"))
      text += module.variables[scope[param]].name;
  }
  return text;
}

void applyPlans(ir::Module &module, Context &context, MutableArrayRef<Reformulation> plans,
                function_ref<bool(const ir::Function &)> isWanted) {
  CPC_ASSERT(plans.size() == module.formulas.size(), "each formula has a plan");
  // Their scopes are still positions. A long formula has many equal parts, which become one body.
  std::vector<std::vector<ir::Function>> patterns(plans.size());
  ir::FormulaSet formulas;
  for (auto [plan, pattern] : llvm::zip_equal(plans, patterns)) {
    for (Part &part : plan.parts) {
      if (auto *formula = std::get_if<ir::Formula>(&part.body))
        pattern.push_back(
            {ir::BodyKind::Formula,
             static_cast<uint32_t>(plans.size()) + formulas.intern(std::move(*formula)),
             part.scope,
             {}});
      else
        pattern.push_back(
            std::visit([&](auto &body) { return module.addBody(std::move(body), part.scope, {}); },
                       part.body));
    }
  }
  std::ranges::move(formulas.take(), std::back_inserter(module.formulas));

  const auto replace = [&](const ir::Function &function, std::vector<ir::Function> &out) {
    if (isWanted && !isWanted(function))
      return false;
    const Reformulation &plan = plans[function.body];
    if (context.wantsRemarks && !plan.remark.empty())
      context.diagnostics.remark(function.source, withNames(plan.remark, module, function.scope));
    if (plan.parts.empty())
      return false;
    ir::Scope variables = function.scope;
    for (const auto &[domain, stem] : plan.added)
      variables.push_back(module.addVariable(stem, domain, function.source));
    for (const ir::Function &part : patterns[function.body])
      out.push_back({part.kind, part.body, pick(variables, part.scope), function.source});
    return true;
  };
  module.replaceFunctions(ir::BodyKind::Formula, replace);
}

} // namespace cpc::passes
