#include "cpc/Structure/Structure.h"

namespace cpc::structure {

/// Tasks are left out where less is known of them, which only weakens it, unless a need may be
/// negative.
static std::optional<Resource> resourceOf(const Shape &shape, const ir::Call &call,
                                          ArrayRef<ir::VariableId> scope) {
  const bool isMachine = call.condition == ir::Condition::NoOverlap;
  if (!isMachine && call.condition != ir::Condition::Cumulative)
    return std::nullopt;
  const auto rangeAt = [&](size_t argument, size_t task) {
    return call.arguments[argument].constants
               ? analysis::Range::of(call.constantsOf(argument)[task])
               : shape.dag.range(call.nodesOf(argument)[task]);
  };
  const analysis::Range one = analysis::Range::of(1);
  const analysis::Range capacity = isMachine ? one : rangeAt(3, 0);
  if (!capacity.isExactInteger())
    return std::nullopt;
  Resource resource{{}, capacity.hi, {}};
  for (const size_t task : llvm::seq(call.arguments[0].size)) {
    const analysis::Range start = rangeAt(0, task);
    const analysis::Range length = rangeAt(1, task);
    const analysis::Range need = isMachine ? one : rangeAt(2, task);
    if (!need.isExactInteger() || need.lo < 0)
      return std::nullopt;
    if (!start.isExactInteger() || !length.isExactInteger() ||
        std::max(start.magnitude(), length.hi) > ir::maxExactTerm || length.lo <= 0 || need.lo == 0)
      continue;
    if (start.isPoint()) {
      resource.tasks.push_back({std::nullopt, start.lo, length.lo, need.lo});
      continue;
    }
    const auto form = linearForm(shape.dag, analysis::Term{call.nodesOf(0)[task], 1});
    if (form && form->terms.size() == 1 && form->terms[0].weight == 1 &&
        shape[form->terms[0].node].op == ir::Op::Param)
      resource.tasks.push_back(
          {scope[shape[form->terms[0].node].param()], form->constant, length.lo, need.lo});
  }
  return resource;
}

void appendResources(const Shape &shape, ArrayRef<ir::VariableId> scope, Origin source,
                     std::vector<Resource> &resources) {
  for (const ir::NodeId condition : shape.conditions)
    if (auto resource =
            shape[condition].call ? resourceOf(shape, *shape[condition].call, scope) : std::nullopt)
      resources.emplace_back(std::move(*resource)).source = source;
}

} // namespace cpc::structure
