// A sum as a layered automaton: each link reads an addend, and moves from one partial sum to the
// next. Partial sums with the same future are one value, and those with none are left out.
#include "Reformulate/Support/SumFunction.h"
#include "cpc/IR/TableBuilder.h"
#include "cpc/Support/Text.h"

#include <map>

namespace cpc::passes {
namespace {

/// A state's number in its layer; after the last link, a cost.
using State = int64_t;
constexpr State dead = ir::forbidden;

struct Layer {
  /// One partial sum for each state.
  std::vector<int64_t> sums;
  /// For each state, and each value of the addend, the next state.
  std::vector<State> moves;
};

/// Lets the first or the last link, which has only one partial sum, read two variables.
void fuse(std::vector<Addend> &addends, size_t first) {
  constexpr size_t maxValues = 1 << 14;
  const Addend &a = addends[first];
  const Addend &b = addends[first + 1];
  if (a.params.size() != 1 || b.params.size() != 1 || a.values.size() * b.values.size() > maxValues)
    return;
  Addend both{{a.params[0], b.params[0]}, {a.sizes[0], b.sizes[0]}, {}};
  for (const int64_t x : a.values)
    for (const int64_t y : b.values)
      both.values.push_back(x + y);
  addends[first] = std::move(both);
  addends.erase(addends.begin() + static_cast<ptrdiff_t>(first) + 1);
}

class ChainBuilder {
public:
  explicit ChainBuilder(SumFunction given) : sum(std::move(given)) {
    // After the widest terms, few partial sums can still go either way.
    llvm::stable_sort(sum.addends, [](const Addend &a, const Addend &b) {
      return a.max() - a.min() > b.max() - b.min();
    });
    fuse(sum.addends, sum.addends.size() - 2);
    fuse(sum.addends, 0);
    layers.resize(sum.addends.size());
  }

  Reformulation build(ir::DomainPool &domains) {
    if (const StringRef obstacle = explore(); !obstacle.empty())
      return leftWhole(obstacle);
    for (size_t link = layers.size(); link-- > 1;)
      mergeStates(link);
    Reformulation chain;
    if (llvm::all_of(layers.front().moves, [](State next) { return next == dead; })) {
      chain.parts.push_back({ir::Table::constant({}, ir::forbidden), {}});
      chain.remark = "no total of this sum is allowed";
      return chain;
    }

    // toulbar2 stores every tuple of a table on up to three variables.
    constexpr double maxCells = 5e7;
    double cells = 0;
    for (size_t link = 0; link < layers.size(); ++link)
      cells += static_cast<double>(layers[link].moves.size() *
                                   (link + 1 < layers.size() ? layers[link + 1].sums.size() : 1));
    if (cells > maxCells)
      return leftWhole(tooManySums);

    // A layer with one state needs no variable.
    std::vector<std::optional<uint32_t>> variables(layers.size() + 1);
    for (size_t link = 1; link < layers.size(); ++link) {
      if (layers[link].sums.size() == 1)
        continue;
      variables[link] = sum.arity + static_cast<uint32_t>(chain.added.size());
      chain.added.push_back(domains.intern(ir::Domain(layers[link].sums)));
    }
    for (size_t link = 0; link < layers.size(); ++link)
      chain.parts.push_back(tableOf(link, variables[link], variables[link + 1]));
    chain.remark = "sum turned into a chain of " + plural(chain.parts.size(), "table") +
                   " through " + plural(chain.added.size(), "partial-sum variable");
    return chain;
  }

private:
  static constexpr StringRef tooManySums =
      "its sum has too many partial sums; use smaller weights, or 0/1 variables";

  /// Finds the partial sums that can be reached. Returns what stops it, if anything.
  StringRef explore() {
    constexpr size_t maxMoves = 5'000'000;
    int64_t leastLeft = 0;
    int64_t greatestLeft = 0;
    for (const Addend &addend : sum.addends) {
      leastLeft += addend.min();
      greatestLeft += addend.max();
    }
    layers.front().sums = {0};
    size_t moves = 0;
    for (size_t link = 0; link < layers.size(); ++link) {
      const Addend &addend = sum.addends[link];
      leastLeft -= addend.min();
      greatestLeft -= addend.max();
      moves += layers[link].sums.size() * addend.values.size();
      if (moves > maxMoves)
        return tooManySums;
      llvm::DenseMap<int64_t, State> bySum;
      std::map<ir::Cost, State> bySettledCost;
      for (const int64_t before : layers[link].sums) {
        for (const int64_t value : addend.values) {
          const auto [entry, isNew] = bySum.try_emplace(before + value);
          if (isNew) {
            const auto cost =
                sum.costOver(before + value + leastLeft, before + value + greatestLeft);
            if (link + 1 == layers.size() && !cost)
              return "some total of its sum does not give a cost";
            entry->second = link + 1 == layers.size() || cost == ir::forbidden
                                ? *cost
                                : stateFor(layers[link + 1], before + value, cost, bySettledCost);
          }
          layers[link].moves.push_back(entry->second);
        }
      }
    }
    return "";
  }

  /// Partial sums that already settle the same cost share a state.
  static State stateFor(Layer &layer, int64_t partial, std::optional<ir::Cost> settled,
                        std::map<ir::Cost, State> &bySettledCost) {
    const auto fresh = static_cast<State>(layer.sums.size());
    const State state = settled ? bySettledCost.try_emplace(*settled, fresh).first->second : fresh;
    if (state == fresh)
      layer.sums.push_back(partial);
    return state;
  }

  /// Makes one of the states with the same moves, drops the dead ones, and sorts the rest.
  void mergeStates(size_t link) {
    const Layer old = std::exchange(layers[link], {});
    const size_t width = sum.addends[link].values.size();
    auto order = llvm::to_vector(llvm::seq(old.sums.size()));
    llvm::sort(order, [&](size_t a, size_t b) { return old.sums[a] < old.sums[b]; });
    std::vector<State> renumbered(old.sums.size(), dead);
    llvm::DenseMap<ArrayRef<State>, State> byMoves;
    for (const size_t state : order) {
      const ArrayRef<State> moves = ArrayRef(old.moves).slice(state * width, width);
      if (llvm::all_of(moves, [](State next) { return next == dead; }))
        continue;
      const auto [entry, isNew] = byMoves.try_emplace(moves, layers[link].sums.size());
      if (isNew) {
        layers[link].sums.push_back(old.sums[state]);
        llvm::append_range(layers[link].moves, moves);
      }
      renumbered[state] = entry->second;
    }
    for (State &next : layers[link - 1].moves)
      next = next == dead ? dead : renumbered[next];
  }

  Part tableOf(size_t link, std::optional<uint32_t> from, std::optional<uint32_t> to) const {
    const Addend &addend = sum.addends[link];
    const Layer &layer = layers[link];
    Positions scope = addend.params;
    ir::Sizes sizes = addend.sizes;
    if (from) {
      scope.insert(scope.begin(), *from);
      sizes.insert(sizes.begin(), static_cast<uint32_t>(layer.sums.size()));
    }
    const ir::Sizes read = sizes;
    if (to) {
      scope.push_back(*to);
      sizes.push_back(static_cast<uint32_t>(layers[link + 1].sums.size()));
    }
    ir::TableBuilder builder(sizes, ir::forbidden, layer.moves.size());
    ir::Tuple tuple(sizes.size());
    for (const State next : layer.moves) {
      if (to && next != dead)
        tuple.back() = static_cast<uint32_t>(next);
      if (next != dead)
        builder.add(tuple, link + 1 == layers.size() ? next : 0);
      ir::nextTuple(MutableArrayRef(tuple).take_front(read.size()), read);
    }
    return {builder.finish(), std::move(scope)};
  }

  SumFunction sum;
  std::vector<Layer> layers;
};

} // namespace

Reformulation asChain(SumFunction sum, ir::DomainPool &domains) {
  return ChainBuilder(std::move(sum)).build(domains);
}

} // namespace cpc::passes
