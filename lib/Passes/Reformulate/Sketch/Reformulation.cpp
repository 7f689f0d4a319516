#include "Reformulate/Sketch/Reformulation.h"

#include <map>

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

namespace {

/// A plan whose bodies are in the module. Its scopes are still positions.
struct Pattern {
  std::vector<ir::Function> parts;
  /// For each added variable, the parts that define it, and a number for its meaning's formula.
  std::vector<SmallVector<uint32_t, 2>> definitions;
  std::vector<uint32_t> meanings;
};

class PlanApplier {
public:
  PlanApplier(ir::Module &module, const Context &context, MutableArrayRef<Reformulation> plans)
      : module(module), context(context), plans(plans) {
    // A long formula has many equal parts, which become one body.
    ir::FormulaSet formulas;
    ir::FormulaSet meanings;
    for (auto [plan, whole] : llvm::zip_equal(plans, module.formulas)) {
      Pattern &pattern = patterns.emplace_back();
      pattern.definitions.resize(plan.added.size());
      for (auto [number, part] : llvm::enumerate(plan.parts)) {
        pattern.parts.push_back(addBody(part, formulas));
        if (part.defines)
          pattern.definitions[*part.defines - whole.params.size()].push_back(number);
      }
      for (AddedVariable &added : plan.added)
        pattern.meanings.push_back(
            added.meaning ? meanings.intern(std::move(added.meaning->formula)) : 0);
    }
    std::ranges::move(formulas.take(), std::back_inserter(module.formulas));
  }

  void apply(const ir::Function &function, std::vector<ir::Function> &out) {
    const Reformulation &plan = plans[function.body];
    const Pattern &pattern = patterns[function.body];
    const size_t own = function.scope.size();
    ir::Scope variables = function.scope;
    variables.resize(own + plan.added.size(), unused);

    // A variable that is there already needs no definition, nor what only that would read.
    std::vector<bool> isNeeded(plan.parts.size());
    SmallVector<uint32_t> pending;
    for (const auto &[number, part] : llvm::enumerate(plan.parts))
      if (!part.defines)
        pending.push_back(number);
    while (!pending.empty()) {
      const uint32_t number = pending.pop_back_val();
      isNeeded[number] = true;
      for (const uint32_t position : plan.parts[number].scope) {
        if (variables[position] != unused)
          continue;
        const auto key = keyOf(function, position - own);
        const auto found = key ? shared.find(*key) : shared.end();
        variables[position] = found == shared.end() ? wanted : found->second;
        if (found == shared.end())
          pending.append(pattern.definitions[position - own]);
      }
    }

    for (const auto &[number, added] : llvm::enumerate(plan.added)) {
      if (variables[own + number] != wanted)
        continue;
      variables[own + number] = module.addVariable(added.stem, added.domain, function.source);
      if (auto key = keyOf(function, number))
        shared.emplace(std::move(*key), variables[own + number]);
    }
    for (const auto &[number, part] : llvm::enumerate(pattern.parts))
      if (isNeeded[number])
        out.push_back({part.kind, part.body, pick(variables, part.scope), function.source});
  }

private:
  using Key = std::tuple<uint32_t, analysis::Slope, const ir::Domain *, ir::Scope>;
  static constexpr ir::VariableId unused = UINT32_MAX;
  static constexpr ir::VariableId wanted = UINT32_MAX - 1;

  ir::Function addBody(Part &part, ir::FormulaSet &formulas) {
    if (auto *formula = std::get_if<ir::Formula>(&part.body))
      return {ir::BodyKind::Formula,
              static_cast<uint32_t>(plans.size()) + formulas.intern(std::move(*formula)),
              part.scope,
              {}};
    return std::visit([&](auto &body) { return module.addBody(std::move(body), part.scope, {}); },
                      part.body);
  }

  std::optional<Key> keyOf(const ir::Function &function, size_t number) const {
    const auto &[domain, stem, meaning] = plans[function.body].added[number];
    if (!meaning || context.keepsLinesApart)
      return std::nullopt;
    return Key{patterns[function.body].meanings[number], meaning->side, domain,
               pick(function.scope, meaning->scope)};
  }

  ir::Module &module;
  const Context &context;
  MutableArrayRef<Reformulation> plans;
  std::vector<Pattern> patterns;
  std::map<Key, ir::VariableId> shared;
};

} // namespace

void applyPlans(ir::Module &module, Context &context, MutableArrayRef<Reformulation> plans,
                function_ref<bool(const ir::Function &)> isWanted) {
  CPC_ASSERT(plans.size() == module.formulas.size(), "each formula has a plan");
  PlanApplier applier(module, context, plans);
  const auto replace = [&](const ir::Function &function, std::vector<ir::Function> &out) {
    if (isWanted && !isWanted(function))
      return false;
    const Reformulation &plan = plans[function.body];
    if (context.wantsRemarks && !plan.remark.empty())
      context.diagnostics.remark(function.source, withNames(plan.remark, module, function.scope));
    applier.apply(function, out);
    return !plan.parts.empty();
  };
  module.replaceFunctions(ir::BodyKind::Formula, replace);
}

} // namespace cpc::passes
