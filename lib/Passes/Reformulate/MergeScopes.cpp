#include "Support/Bodies.h"
#include "cpc/Support/Text.h"

#include <map>

namespace cpc::passes {
namespace {

/// A table, and where each of its columns is in the scope of the first function of its group.
using Operand = std::pair<uint32_t, Positions>;
/// The functions on one set of variables, as indices.
using Group = SmallVector<uint32_t, 2>;

constexpr double maxSpace = 1 << 20;

/// A merge must leave fewer numbers to write. A row has its indices and a cost.
double numbersIn(const ir::Table &table) {
  return static_cast<double>(table.rowCount() * (table.arity() + 1));
}

/// The groups with several functions, by the tables that they add up.
std::map<std::vector<Operand>, std::vector<Group>> groupsBySum(const ir::Module &module) {
  const auto isEnumerated = [&](ir::VariableId id) {
    return module.variables[id].storage == ir::Storage::Enumerated;
  };
  std::vector<std::pair<ir::Scope, uint32_t>> sorted;
  for (const auto &[index, function] : llvm::enumerate(module.functions))
    if (function.kind == ir::BodyKind::Table &&
        ir::spaceOf(module.tables[function.body].sizes()) <= maxSpace &&
        llvm::all_of(function.scope, isEnumerated))
      llvm::sort(sorted.emplace_back(function.scope, index).first);
  llvm::sort(sorted);

  std::map<std::vector<Operand>, std::vector<Group>> groups;
  for (ArrayRef rest(sorted); !rest.empty();) {
    const auto same =
        rest.take_while([&](const auto &entry) { return entry.first == rest.front().first; });
    rest = rest.drop_front(same.size());
    if (same.size() == 1)
      continue;
    const ir::Scope &first = module.functions[same.front().second].scope;
    std::vector<Operand> operands;
    for (const auto &[scope, index] : same) {
      Operand &operand = operands.emplace_back(module.functions[index].body, Positions());
      for (const ir::VariableId id : module.functions[index].scope)
        operand.second.push_back(static_cast<uint32_t>(llvm::find(first, id) - first.begin()));
    }
    groups[std::move(operands)].emplace_back(llvm::make_second_range(same));
  }
  return groups;
}

/// Nothing, if a sum is so large that toulbar2 1.1.1 would round it.
std::optional<ir::Table> addUp(const ir::Module &module, ArrayRef<Operand> operands) {
  const ir::Sizes sizes(module.tables[operands.front().first].sizes());
  std::vector<ir::Cost> sums(static_cast<size_t>(ir::spaceOf(sizes)));
  for (const auto &[table, positions] : operands) {
    const IntArray costs = module.tables[table].allCosts();
    ir::Tuple tuple(sizes.size());
    for (ir::Cost &sum : sums) {
      uint64_t position = 0;
      for (const uint32_t column : positions)
        position = (position * sizes[column]) + tuple[column];
      sum = ir::addCosts(sum, costs[position]);
      sum = module.forbids(sum) ? ir::forbidden : sum;
      ir::nextTuple(tuple, sizes);
    }
  }
  if (*llvm::max_element(sums) > ir::maxExactInteger)
    return std::nullopt;
  IntArray costs(IntArray::widthFor(*llvm::max_element(sums)));
  costs.append(ArrayRef(sums));
  const ir::Cost defaultCost = ir::mostFrequentCost(costs);
  return ir::Table::fromCosts(sizes, std::move(costs), defaultCost);
}

} // namespace

void mergeScopes(ir::Module &module, Context &context) {
  const std::vector<uint32_t> uses = module.countUses(ir::BodyKind::Table);
  std::vector<bool> isAbsorbed(module.functions.size());
  for (const auto &[operands, groups] : groupsBySum(module)) {
    // Adding visits every tuple, which sparse tables would not repay: they have little to save.
    double rows = 0;
    for (const auto &[table, positions] : operands)
      rows += static_cast<double>(module.tables[table].rowCount());
    const double space = ir::spaceOf(module.tables[operands.front().first].sizes());
    auto sum = space <= 4096 + (64 * rows) ? addUp(module, operands) : std::nullopt;
    if (!sum)
      continue;
    // Each use of a shared table answers for its part of the table. A function's first line has its
    // arity, its scope, a default and a count.
    double savedPerGroup = static_cast<double>((operands.size() - 1) * (sum->arity() + 3));
    for (const auto &[table, positions] : operands)
      savedPerGroup += numbersIn(module.tables[table]) / uses[table];
    if (savedPerGroup * static_cast<double>(groups.size()) <= numbersIn(*sum))
      continue;

    sum->shared = true;
    const uint32_t body = module.addBody(std::move(*sum), {}, {}).body;
    for (const Group &group : groups) {
      ir::Function &first = module.functions[group.front()];
      first.body = body;
      for (const uint32_t index : llvm::drop_begin(group)) {
        isAbsorbed[index] = true;
        if (const Origin source = module.functions[index].source;
            context.wantsRemarks && source.text().data() != first.source.text().data())
          context.diagnostics.remark(
              source, "merged with an earlier line's function on the same variables");
      }
    }
  }
  llvm::erase_if(module.functions, [&](const ir::Function &function) {
    return isAbsorbed[&function - module.functions.data()];
  });
  module.removeUnusedBodies();
}

} // namespace cpc::passes
