// A chain as a reduced decision diagram. Each link reads a term, and moves from one partial result,
// a *state*, to the next. States with the same future are one, and those with none are left out.
//
// For `a + b + c + d >= 2` on bits, the states after two links are 0, 1 and "2 or more", and after
// three, 0 is gone, because it cannot reach 2. Each layer of states becomes a variable, and each
// link a table on (state, term, next state).
#include "Reformulate/Chains/Chain.h"

#include "cpc/IR/TableBuilder.h"
#include "cpc/Support/Text.h"

#include <map>

namespace cpc::passes {
namespace {

using analysis::Range;
using Goal = Chain::Goal;

/// A state's number in its layer; after the last link, the result.
using State = int64_t;
constexpr State dead = INT64_MIN;

struct Layer {
  /// One partial result for each state.
  std::vector<double> partials;
  /// For each state, and each value of the link, the next state.
  std::vector<State> moves;
};

class DiagramBuilder {
public:
  DiagramBuilder(Sketch &sketch, Chain given, double maxCells)
      : sketch(sketch), chain(std::move(given)), links(chain.links), maxCells(maxCells) {}

  ChainOutcome build(ir::NodeId meaning) {
    arrangeLinks();
    layers.resize(links.size());
    if (const StringRef obstacle = explore(); !obstacle.empty())
      return {obstacle};
    for (size_t link = layers.size(); link-- > 1;)
      mergeStates(link);
    if (llvm::all_of(layers.front().moves, [](State next) { return next == dead; })) {
      sketch.add({ir::Table::constant({}, ir::forbidden), {}});
      return {.remark = "no total is allowed"};
    }
    const std::optional<ir::Domain> results = numberResults();
    double cells = 0;
    for (size_t link = 0; link < layers.size(); ++link)
      cells += static_cast<double>(layers[link].moves.size()) *
               static_cast<double>(link + 1 < layers.size() ? layers[link + 1].partials.size()
                                                            : (results ? results->size() : 1));
    if (cells > maxCells)
      return {tooManyStates()};

    ChainOutcome outcome;
    ir::NodeId from = sketch.dag.constant(0);
    size_t widest = 0;
    for (size_t link = 0; link < layers.size(); ++link) {
      ir::NodeId to = sketch.dag.constant(0);
      if (link + 1 < layers.size())
        to =
            sketch.addVariable({0, static_cast<uint32_t>(layers[link + 1].partials.size())}, "sum");
      else if (results)
        to = outcome.value = sketch.addVariable(*results, "value", meaning);
      addTable(link, std::exchange(from, to), to);
      widest = std::max(widest, layers[link].partials.size());
    }
    outcome.remark = (chain.op == ir::Op::Add ? "a sum" : "a product") +
                     (" became a chain of tables, since it has at most " + plural(widest, "state"));
    return outcome;
  }

private:
  StringRef tooManyStates() const {
    return chain.isOrdered
               ? "has too many partial results, which are rounded; put 'decimals=2' last in the "
                 "header, which makes them exact"
               : "has too many partial results; use smaller weights, or compare it with a constant";
  }

  double combine(double partial, double value) const {
    if (chain.modulus == 0)
      return ir::compute(chain.op, partial, value, 0.0) + 0.0;
    // Each is reduced first, so that their sum is exact.
    const double total = ir::compute(chain.op, std::fmod(partial, chain.modulus),
                                     std::fmod(value, chain.modulus), 0.0);
    const double remainder = std::fmod(total, chain.modulus);
    return remainder < 0 ? remainder + chain.modulus : remainder + 0.0;
  }

  void arrangeLinks() {
    if (chain.isOrdered)
      return;
    // After the widest terms, few partial sums can still go either way.
    std::vector<std::pair<double, size_t>> order;
    for (const auto &[index, link] : llvm::enumerate(links))
      order.emplace_back(link.min() - link.max(), index);
    llvm::sort(order);
    std::vector<Link> sorted;
    for (const auto &[span, index] : order)
      sorted.push_back(std::move(links[index]));
    links = std::move(sorted);
    if (chain.goal == Goal::Cost && links.size() > 2)
      fuse(links.size() - 2);
    if (links.size() > 2)
      fuse(0);
  }

  /// Lets the first or the last link, which has only one state to mind, read two variables.
  void fuse(size_t first) {
    constexpr size_t maxValues = 1 << 14;
    const Link &a = links[first];
    const Link &b = links[first + 1];
    if (a.params.size() != 1 || b.params.size() != 1 ||
        a.values.size() * b.values.size() > maxValues)
      return;
    Link both{{a.params[0], b.params[0]}, {}};
    for (const double x : a.values)
      for (const double y : b.values)
        both.values.push_back(combine(x, y));
    links[first] = std::move(both);
    links.erase(links.begin() + static_cast<ptrdiff_t>(first) + 1);
  }

  /// What the links after each one can add to a partial result.
  std::vector<Range> remainders() const {
    std::vector<Range> rest(links.size(), Range::of(chain.op == ir::Op::Mul ? 1 : 0));
    for (size_t link = links.size(); link-- > 1;)
      rest[link - 1] = rangeOf(
          chain.op, rest[link],
          {links[link].min(), links[link].max(), !chain.isOrdered, false, false}, {}, false);
    return rest;
  }

  /// The totals that a partial result can still come to.
  Range totalsFrom(double partial, const Range &rest, bool isLast) const {
    if (isLast)
      return Range::of(partial);
    if (chain.modulus != 0)
      return Range::integers(0, chain.modulus - 1);
    Range totals = rangeOf(chain.op, Range::of(partial), rest, {}, false);
    if (chain.isOrdered) {
      // The rest was added up in another order, which rounds differently, but by far less than
      // this.
      const double margin = 1e-9 * magnitude;
      totals = {totals.lo - margin, totals.hi + margin, false, false, true};
    }
    return totals;
  }

  /// Finds the states that can be reached. Returns what stops it, if anything.
  StringRef explore() {
    const std::vector<Range> rest = remainders();
    for (const Link &link : links)
      magnitude += std::max(-link.min(), link.max());
    layers.front().partials = {chain.start};
    // Merging may shrink the diagram a lot, but exploring must not take long.
    double movesLeft = std::min(maxCells, 3e6);
    for (size_t link = 0; link < layers.size(); ++link) {
      const bool isLast = link + 1 == layers.size();
      movesLeft -= static_cast<double>(layers[link].partials.size() * links[link].values.size());
      if (movesLeft < 0)
        return tooManyStates();
      std::unordered_map<double, State> byPartial;
      std::map<int64_t, State> byResult;
      for (const double before : layers[link].partials) {
        for (const double value : links[link].values) {
          const double partial = combine(before, value);
          const auto [entry, isNew] = byPartial.try_emplace(partial);
          if (isNew) {
            const auto result =
                chain.resultOver(totalsFrom(partial, rest[link], isLast), sketch.ub);
            if (isLast && !result)
              return "does not always give an integer; round it with int(), or scale it";
            if (chain.goal == Goal::Cost && result == ir::forbidden)
              entry->second = dead;
            else
              entry->second =
                  isLast ? *result : stateFor(layers[link + 1], partial, result, byResult);
          }
          layers[link].moves.push_back(entry->second);
        }
      }
    }
    return "";
  }

  /// Partial results that already settle the same result share a state.
  static State stateFor(Layer &layer, double partial, std::optional<int64_t> settled,
                        std::map<int64_t, State> &byResult) {
    const auto fresh = static_cast<State>(layer.partials.size());
    const State state = settled ? byResult.try_emplace(*settled, fresh).first->second : fresh;
    if (state == fresh)
      layer.partials.push_back(partial);
    return state;
  }

  /// Makes one of the states with the same moves, drops the dead ones, and sorts the rest.
  void mergeStates(size_t link) {
    const Layer old = std::exchange(layers[link], {});
    const size_t width = links[link].values.size();
    auto order = llvm::to_vector(llvm::seq(old.partials.size()));
    llvm::sort(order, [&](size_t a, size_t b) { return old.partials[a] < old.partials[b]; });
    std::vector<State> renumbered(old.partials.size(), dead);
    llvm::DenseMap<ArrayRef<State>, State> byMoves;
    for (const size_t state : order) {
      const ArrayRef<State> moves = ArrayRef(old.moves).slice(state * width, width);
      if (llvm::all_of(moves, [](State next) { return next == dead; }))
        continue;
      const auto [entry, isNew] = byMoves.try_emplace(moves, layers[link].partials.size());
      if (isNew) {
        layers[link].partials.push_back(old.partials[state]);
        llvm::append_range(layers[link].moves, moves);
      }
      renumbered[state] = entry->second;
    }
    for (State &next : layers[link - 1].moves)
      next = next == dead ? dead : renumbered[next];
  }

  /// For a Value goal, makes the last moves indices into the domain that it returns.
  std::optional<ir::Domain> numberResults() {
    if (chain.goal == Goal::Cost)
      return std::nullopt;
    std::vector<int64_t> results = layers.back().moves;
    llvm::sort(results);
    results.erase(llvm::unique(results), results.end());
    ir::Domain domain(std::move(results));
    for (State &move : layers.back().moves)
      move = *domain.indexOf(move);
    return domain;
  }

  /// A layer with one state has a constant for its variable.
  void addTable(size_t link, ir::NodeId from, ir::NodeId to) {
    Positions scope = links[link].params;
    if (!sketch.dag[from].isConstant())
      scope.insert(scope.begin(), sketch.dag[from].param());
    const size_t read = scope.size();
    if (!sketch.dag[to].isConstant())
      scope.push_back(sketch.dag[to].param());
    ir::Sizes sizes;
    for (const uint32_t param : scope)
      sizes.push_back(sketch.domainOf(param).size());

    const bool givesCost = chain.goal == Goal::Cost && link + 1 == layers.size();
    ir::TableBuilder builder(sizes, ir::forbidden, layers[link].moves.size());
    ir::Tuple tuple(sizes.size());
    for (const State next : layers[link].moves) {
      if (next != dead && read < scope.size())
        tuple.back() = static_cast<uint32_t>(next);
      if (next != dead)
        builder.add(tuple, givesCost ? next : 0);
      ir::nextTuple(MutableArrayRef(tuple).take_front(read), sizes);
    }
    sketch.add({builder.finish(), std::move(scope)});
  }

  Sketch &sketch;
  Chain chain;
  std::vector<Link> &links;
  double maxCells;
  /// No partial sum is larger.
  double magnitude = 0;
  std::vector<Layer> layers;
};

} // namespace

ChainOutcome stateAsDiagram(Sketch &sketch, Chain chain, ir::NodeId meaning, double maxCells) {
  return DiagramBuilder(sketch, std::move(chain), maxCells).build(meaning);
}

} // namespace cpc::passes
