#include "Cliques.h"

#include <llvm/ADT/MapVector.h>

namespace cpc::structure {

using Kind = Clause::Kind;

Longhand makeLonghand(const ir::Module &module, ir::Condition condition, ArrayRef<ir::Scope> lists,
                      function_ref<void(ir::Call &, ir::Builder &)> finish) {
  llvm::MapVector<ir::VariableId, uint32_t> params;
  for (const ir::Scope &list : lists)
    for (const ir::VariableId id : list)
      params.insert({id, static_cast<uint32_t>(params.size())});
  const ir::Scope scope(llvm::make_first_range(params));
  ir::Formula formula = ir::hardFormula(module.domainsOf(scope), [&](ir::Builder &builder) {
    ir::Call call(condition);
    for (const ir::Scope &list : lists)
      call.add(
          llvm::map_to_vector(list, [&](ir::VariableId id) { return builder.param(params[id]); }));
    finish(call, builder);
    return makeCall(builder, std::move(call));
  });
  return {std::move(formula), scope, {}, false};
}

uint32_t Cliques::numberOf(Item item) {
  const auto [entry, isNew] = numbers.try_emplace(item, items.size());
  if (isNew) {
    items.push_back(item);
    neighbours.emplace_back();
  }
  return entry->second;
}

void Cliques::add(const Clause &clause, uint32_t function) {
  const bool hasLengths = kind == Kind::Apart || kind == Kind::ApartInPlane;
  // For each axis, each end's variable and length.
  using End = std::pair<ir::VariableId, double>;
  std::array<std::array<End, 2>, 2> axes;
  for (const size_t axis : {0, 1}) {
    const size_t first = kind == Kind::ApartInPlane ? 2 * axis : 0;
    for (const size_t end : {0, 1})
      axes.at(axis).at(end) = {clause.variables[first + end],
                               hasLengths ? clause.numbers.at(first + end) : 0};
    // Which y belongs to which x is not in the clause. Any choice is sound, and arrays agree in
    // order.
    llvm::sort(axes.at(axis));
  }
  llvm::sort(axes);
  Pair pair{{}, {}, {function, clause.condition}};
  for (const size_t end : {0, 1}) {
    pair.items.at(end) = numberOf({axes[0].at(end).first, axes[1].at(end).first});
    pair.lengths.at(end) = {axes[0].at(end).second, axes[1].at(end).second};
  }
  if (pair.items[0] > pair.items[1]) {
    std::swap(pair.items[0], pair.items[1]);
    std::swap(pair.lengths[0], pair.lengths[1]);
  }
  const auto [a, b] = pair.items;
  if (firstPairs.try_emplace({a, b}, pairs.size()).second) {
    neighbours[a].push_back(b);
    neighbours[b].push_back(a);
  }
  pairs.push_back(pair);
}

Cliques::Pair *Cliques::pairOf(uint32_t a, uint32_t b) {
  const auto found = firstPairs.find({std::min(a, b), std::max(a, b)});
  return found == firstPairs.end() ? nullptr : &pairs[found->second];
}

std::vector<uint32_t> Cliques::grow(const Pair &seed, Budget &budget) {
  std::vector<uint32_t> members(seed.items.begin(), seed.items.end());
  for (const uint32_t other : neighbours[seed.items[0]])
    if (llvm::all_of(llvm::drop_begin(members),
                     [&](uint32_t member) { return budget.spend(1) && pairOf(member, other); }))
      members.push_back(other);
  std::ranges::sort(members, {}, [&](uint32_t member) { return items[member]; });
  return members;
}

/// A graph to colour has many small sets by chance, and the search does far worse on those than on
/// their pairs. A set that a model means has a fair share of all that its items differ from.
bool Cliques::isSignificant(ArrayRef<uint32_t> members) const {
  constexpr size_t setsPerItem = 4;
  size_t ends = 0;
  for (const uint32_t member : members)
    ends += neighbours[member].size();
  return members.size() >= 3 &&
         (kind >= Kind::Apart || ends <= setsPerItem * members.size() * (members.size() - 1));
}

/// An item's length is the least that it has towards another. With setup times, they differ.
Longhand Cliques::name(ArrayRef<uint32_t> members, const ir::Module &module, Origin source) {
  std::array<ir::Scope, 2> starts;
  std::array<std::vector<double>, 2> lengths;
  bool isImplied = false;
  for (const uint32_t member : members) {
    std::optional<Lengths> least;
    for (const uint32_t other : members) {
      if (const Pair *pair = pairOf(member, other)) {
        const Lengths own = pair->lengths.at(pair->items[0] == member ? 0 : 1);
        const Lengths before = least.value_or(own);
        isImplied |= own != before;
        least = {std::min(own[0], before[0]), std::min(own[1], before[1])};
      }
    }
    starts[0].push_back(items[member].first);
    starts[1].push_back(items[member].second);
    for (const size_t axis : {0, 1})
      lengths.at(axis).push_back(least->at(axis));
  }

  static constexpr std::array conditions{ir::Condition::AllDiff, ir::Condition::AllDiffExcept,
                                         ir::Condition::NoOverlap, ir::Condition::NoOverlap2d};
  const size_t axes = kind == Kind::ApartInPlane ? 2 : 1;
  Longhand found = makeLonghand(
      module, conditions.at(llvm::to_underlying(kind) - llvm::to_underlying(Kind::Differ)),
      ArrayRef(starts).take_front(axes), [&](ir::Call &call, ir::Builder &builder) {
        if (kind == Kind::DifferBut)
          call.add(builder.constant(spared));
        for (const size_t axis : llvm::seq(kind >= Kind::Apart ? axes : 0))
          call.add(lengths.at(axis), module.constants->arrays);
      });
  found.source = source;
  found.isImplied = isImplied;
  return found;
}

void Cliques::cover(const ir::Module &module, function_ref<void()> poll,
                    std::vector<Longhand> &found, std::vector<Replacement> &replaced) {
  constexpr double stepsPerPair = 50;
  Budget budget{stepsPerPair * static_cast<double>(pairs.size())};
  for (const Pair &seed : pairs) {
    if (budget.isSpent())
      break;
    if (pairOf(seed.items[0], seed.items[1])->isCovered)
      continue;
    poll();
    const std::vector<uint32_t> members = grow(seed, budget);
    const bool isNamed = isSignificant(members);
    if (isNamed)
      found.push_back(name(members, module, module.functions[seed.place.first].source.text()));
    for (const auto [place, member] : llvm::enumerate(members)) {
      for (const uint32_t other : ArrayRef(members).take_front(place)) {
        Pair &pair = *pairOf(member, other);
        pair.isCovered = true;
        if (isNamed && !found.back().isImplied)
          pair.replacement = found.size() - 1;
      }
    }
  }
  for (const Pair &pair : pairs)
    if (const Pair &first = *pairOf(pair.items[0], pair.items[1]);
        first.replacement && pair.lengths == first.lengths)
      replaced.emplace_back(pair.place, *first.replacement);
}

} // namespace cpc::structure
