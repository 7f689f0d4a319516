#include "Reformulate/Decompose/RepeatKeywords.h"

#include "cpc/IR/Builder.h"
#include "cpc/IR/GlobalViews.h"

#include <llvm/ADT/DenseSet.h>

namespace cpc::passes {

void repeatKeywordsInTables(ir::Module &module) {
  // For each variable, the numbers of its keywords' functions.
  llvm::DenseMap<ir::VariableId, SmallVector<size_t, 2>> keywordsOf;
  for (const auto &[number, function] : llvm::enumerate(module.functions))
    if (function.kind == ir::BodyKind::Global &&
        module.globals[function.body].kind() == ir::GlobalKind::AllDifferent &&
        module.forbids(ir::AllDifferent::of(module.globals[function.body]).cost))
      for (const ir::VariableId id : function.scope)
        keywordsOf[id].push_back(number);

  const auto differ = [](ir::Builder &builder) {
    const ir::NodeId first = builder.param(0);
    return builder.make(ir::Op::Ne, first, builder.param(1));
  };
  llvm::DenseMap<const ir::Domain *, uint32_t> bodies;
  llvm::DenseSet<std::pair<ir::VariableId, ir::VariableId>> done;
  for (const size_t number : llvm::seq(keywordsOf.empty() ? 0 : module.functions.size())) {
    const ir::Function function = module.functions[number];
    if (function.scope.size() != 2 || function.kind == ir::BodyKind::Global)
      continue;
    const auto [a, b] = std::minmax({function.scope[0], function.scope[1]});
    const auto own = keywordsOf.lookup(a);
    const auto *common = std::ranges::find_first_of(own, keywordsOf.lookup(b));
    const ir::Domain *domain = module.variables[a].domain;
    // With one domain, all pairs share one short table.
    if (common == own.end() || domain != module.variables[b].domain || !done.insert({a, b}).second)
      continue;
    const auto [body, isNew] = bodies.try_emplace(domain);
    if (isNew)
      body->second = module.addBody(ir::hardFormula({domain, domain}, differ), {}, {}).body;
    module.functions.push_back(
        {ir::BodyKind::Formula, body->second, {a, b}, module.functions[*common].source});
  }
}

} // namespace cpc::passes
