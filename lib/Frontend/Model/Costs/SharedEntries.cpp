#include "Model/Costs/SharedEntries.h"

#include "Model/Costs/Terms.h"
#include "cpc/Analysis/Exhaustive.h"

namespace cpc::frontend {

namespace {

bool isRecursive(const Entity &entity) {
  bool found = false;
  if (entity.kind == Entity::Kind::Expression || entity.kind == Entity::Kind::ExpressionList)
    forEachForm(entity.body, [&](const Form &form) {
      found |= form.entity == &entity;
      return !found;
    });
  return found;
}

class Sharer {
public:
  explicit Sharer(Model &model) : model(model), module(model.module) {}

  void shareAll(const Entity &entity) {
    messages = {};
    Expander expander(model, model.input.limits, messages);
    // Whatever is wrong with an entry is reported if a line uses it.
    attempt(messages, [&] {
      expander.inStatement(entity.name, [&] {
        for (uint64_t offset = 0; offset < entity.size() && share(entity, offset, expander);)
          ++offset;
      });
    });
  }

private:
  /// False if the later entries are to be left alone too.
  bool share(const Entity &entity, uint64_t offset, Expander &expander) {
    FormulaBuilder &builder = expander.builder;
    Value value;
    const auto build = [&] {
      expander.startFormula();
      value = expander.elements.entry(entity, offset);
      if (!value.isConstant())
        builder.requirePlainInteger(value.node);
    };
    if (!expander.tryWithSharedEntries(build) || !messages.kept().empty() ||
        expander.checker.indicesFit != ir::noNode)
      return false;
    if (value.isConstant())
      return true;
    ir::Definition definition{builder.finish(value.node), builder.scope()};
    const analysis::Range range =
        analysis::FormulaRanges(definition.formula)[definition.formula.root()];
    if (!range.isExactInteger() || range.magnitude() > ir::maxExactTerm ||
        range.hi - range.lo >= static_cast<double>(Limits::solverInt))
      return false;
    if (range.isPoint())
      return true;

    const auto id = static_cast<ir::VariableId>(module.variables.size());
    SharedEntry shared{id, value.scale, value.labels, std::nullopt};
    if (value.scale <= module.objective.decimals.value_or(0) && !value.labels)
      shared.offsets = {offsetOfEntry(entity, offset, ir::Sense::Minimize, expander),
                        offsetOfEntry(entity, offset, ir::Sense::Maximize, expander)};
    if (!messages.kept().empty())
      return false;
    noteSize(id, definition.scope);
    const ir::Domain domain(static_cast<int64_t>(range.lo),
                            static_cast<uint32_t>(range.hi - range.lo) + 1);
    module.variables.push_back({elementName(entity.name, entity.axes, offset),
                                module.domains.intern(domain), entity.name, std::nullopt});
    module.definitions.push_back(std::move(definition));
    model.sharedEntries.try_emplace({&entity, offset}, shared);
    return true;
  }

  void noteSize(ir::VariableId id, const ir::Scope &scope) {
    ir::Scope all;
    bool isLarge = false;
    for (const ir::VariableId read : scope) {
      isLarge |= model.largeEntries.contains(read);
      all.append(module.isDefined(read) ? variablesOfSmall.lookup(read) : ir::Scope{read});
    }
    llvm::sort(all);
    all.erase(llvm::unique(all), all.end());
    if (isLarge || ir::spaceOf(module.sizesOf(all)) > analysis::maxOperationsForBound)
      model.largeEntries.insert(id);
    else
      variablesOfSmall[id] = std::move(all);
  }

  Model &model;
  ir::Module &module;
  Diagnostics messages;
  /// For each entry that is not large, the variables that it has when it is written out.
  llvm::DenseMap<ir::VariableId, ir::Scope> variablesOfSmall;
};

} // namespace

void shareRecursiveEntries(Model &model) {
  if (llvm::none_of(model.entities.list(), isRecursive))
    return;
  Sharer sharer(model);
  for (const Entity &entity : llvm::make_filter_range(model.entities.list(), isRecursive))
    sharer.shareAll(entity);
}

BuiltCost buildCost(Expander &expander, function_ref<ir::NodeId()> build) {
  BuiltCost result{};
  const auto buildShared = [&] {
    FormulaBuilder &builder = expander.builder;
    const ir::NodeId cost = build();
    const auto range = cost == ir::noNode ? std::nullopt : builder.requirePlainInteger(cost);
    // The hint on a negative cost names real variables.
    if (range && range->lo < 0 && !expander.isInObjective &&
        !ir::hardConditionOf(builder.finish(cost)))
      builder.requireWrittenOut();
    result = {cost, range.has_value()};
  };
  if (expander.model.sharedEntries.empty() || !expander.tryWithSharedEntries(buildShared))
    result = {build(), false};
  return result;
}

} // namespace cpc::frontend
