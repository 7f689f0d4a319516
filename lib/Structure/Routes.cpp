#include "Routes.h"

#include "Cliques.h"

#include <set>

namespace cpc::structure {

void RouteFinder::add(const Clause &clause) {
  if (clause.kind == Clause::Kind::Avoids)
    avoided.insert({clause.variables[0], static_cast<int64_t>(clause.numbers[0])});
  else
    steps[{clause.variables[2], static_cast<int64_t>(clause.numbers[1])}].emplace_back(
        clause.variables[0], clause.variables[1]);
}

void RouteFinder::addCandidates(const Shape &shape, ArrayRef<ir::VariableId> scope, Origin source) {
  for (const ir::NodeId condition : shape.conditions) {
    const ir::Node &node = shape[condition];
    if (!node.calls(ir::Condition::AllDiffExcept) || !shape[node.call->nodesOf(1).front()].is(0))
      continue;
    ir::Scope members;
    for (const ir::NodeId item : node.call->nodesOf(0))
      if (shape[item].op == ir::Op::Param)
        members.push_back(scope[shape[item].param()]);
    llvm::sort(members);
    candidates.emplace_back(std::move(members), source);
  }
}

/// Whether some run of variables, with one for each stop, rises at every step that may be taken.
bool RouteFinder::excludesRings(const ir::Module &module, const ir::VariableArray &array) const {
  const ir::Set &stops = array.axes.front();
  // The first variables of the runs that have risen so far.
  std::optional<std::set<int64_t>> runs;
  for (const uint64_t from : llvm::seq(stops.size())) {
    const auto next = static_cast<ir::VariableId>(array.first + from);
    const ir::Domain &domain = *module.variables[next].domain;
    for (const uint32_t index : llvm::seq(domain.size())) {
      if (domain[index] == 0 || avoided.contains({next, domain[index]}))
        continue;
      const auto to = stops.positionOf(domain[index]);
      std::set<int64_t> rising;
      for (const auto &[low, high] : steps.lookup({next, domain[index]}))
        if (const int64_t first = int64_t{low} - static_cast<int64_t>(from);
            to && first + static_cast<int64_t>(*to) == high && (!runs || runs->contains(first)))
          rising.insert(first);
      if (rising.empty())
        return false;
      runs = std::move(rising);
    }
  }
  return runs.has_value();
}

void RouteFinder::find(const ir::Module &module, std::vector<Longhand> &found) const {
  for (const auto &[members, source] : candidates) {
    const auto array =
        std::ranges::find(module.variableArrays, members.empty() ? UINT32_MAX : members.front(),
                          &ir::VariableArray::first);
    if (array == module.variableArrays.end() || array->axes.size() != 1)
      continue;
    const ir::Set &stops = array->axes.front();
    const auto all =
        llvm::seq(array->first, static_cast<ir::VariableId>(array->first + stops.size()));
    if (!llvm::equal(members, all) || stops.positionOf(0) || !excludesRings(module, *array))
      continue;
    std::vector<double> keys;
    for (const uint64_t position : llvm::seq(stops.size()))
      keys.push_back(static_cast<double>(stops[position]));
    found.push_back(
        makeLonghand(module, ir::Condition::Routes, members, [&](ir::Call &call, ir::Builder &) {
          call.add(keys, module.constants->arrays);
        }));
    found.back().source = source;
    found.back().isImplied = true;
  }
}

} // namespace cpc::structure
