#include "Intervals.h"

namespace cpc::passes {

void appendRun(std::vector<Run> &runs, Run run) {
  if (!runs.empty() && runs.back().last + 1 == run.first && runs.back().cost == run.cost)
    runs.back().last = run.last;
  else if (run.cost != 0)
    runs.push_back(run);
}

ir::VariableId addOrigin(ir::Module &module, ir::VariableId id) {
  const ir::Variable like = module.variables[id];
  const ir::VariableId origin = module.addVariable(
      like.name, module.domains.intern(ir::Domain(like.domain->min(), 1)), like.source);
  module.variables[origin].storage = like.storage;
  return origin;
}

void penaliseRuns(ir::Module &module, ir::VariableId id, ArrayRef<Run> runs, Span source,
                  std::vector<ir::Function> &out) {
  using enum ir::ParamKind;
  const ir::VariableId origin = addOrigin(module, id);
  for (const Run &run : runs) {
    ir::Global outside{ir::findKeyword("disj"),
                       {{Number, 1 - int64_t{run.first}, {}},
                        {Number, int64_t{run.last} + 1, {}},
                        {Cost, run.cost, {}}}};
    out.push_back(module.apply(std::move(outside), {id, origin}, source));
  }
}

} // namespace cpc::passes
