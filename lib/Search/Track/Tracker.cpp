#include "Track/Trackers.h"

namespace cpc::search {
namespace {

using ir::Condition;

/// For a call that can be neither tracked nor, for its size, expanded.
class Whole final : public Tracker {
public:
  using Tracker::Tracker;

  double distance() override {
    work += 8 * inputs.size();
    return call.holds(inputs) ? 0 : 1;
  }

  std::optional<Suggestion> suggest(const Counsel &counsel) override {
    return Suggestion{static_cast<uint32_t>(counsel.random.below(inputs.size())), NAN};
  }
};

/// The sum of the magnitudes of an argument, and the greatest of them. Both are infinite unless
/// its items are terms.
std::pair<double, double> massOf(const analysis::Simplifier &dag, const ir::Call &call,
                                 size_t argument) {
  std::pair<double, double> mass;
  const auto add = [&](const analysis::Range &range) {
    const double own = range.isExactInteger() ? range.magnitude() : ir::infinity;
    mass = {mass.first + own, std::max(mass.second, own)};
  };
  for (const double value : call.constantsOf(argument))
    add(analysis::Range::of(value));
  for (const ir::NodeId item : call.nodesOf(argument))
    add(dag.isInteger(item) ? dag.range(item) : analysis::Range());
  return mass;
}

} // namespace

std::optional<double> greatestDistanceOf(const analysis::Simplifier &dag, ir::NodeId id) {
  const ir::Call &call = *dag[id].call;
  const auto items = static_cast<double>(call.arguments.front().size);
  const auto sumOf = [&](size_t argument) { return massOf(dag, call, argument).first; };
  const auto ifExact = [&](double distance) {
    const auto hasTerms = [&](size_t argument) {
      return massOf(dag, call, argument).second <= ir::maxExactTerm;
    };
    return llvm::all_of(llvm::seq(call.arguments.size()), hasTerms) && distance <= ir::maxExactTerm
               ? std::optional(distance)
               : std::nullopt;
  };
  switch (call.condition) {
  case Condition::AllDiff:
  case Condition::AllDiffExcept:
  case Condition::Circuit:
  case Condition::Subcircuit:
  case Condition::Routes: return items;
  case Condition::Inverse: return items + call.arguments[2].size;
  case Condition::NoOverlap: return ifExact(sumOf(1));
  case Condition::NoOverlap2d: return ifExact(items * sumOf(2));
  case Condition::Cumulative: return ifExact((massOf(dag, call, 1).second * sumOf(2)) + sumOf(3));
  case Condition::Table: return call.arguments[1].constants ? std::optional(items) : std::nullopt;
  case Condition::Regular:
    return call.arguments[3].constants ? std::optional(items + 2) : std::nullopt;
  case Condition::Increasing:
  case Condition::LexLe: break;
  }
  return std::nullopt;
}

std::unique_ptr<Tracker> Tracker::of(const Graph &graph, NodeId id,
                                     function_ref<double(NodeId)> valueOf) {
  const auto &[call, isIncremental] = graph.calls[graph.nodes[id].detail];
  Setup setup{*call, {}, ir::infinity, -ir::infinity};
  for (const Input &input : graph.inputsOf(id)) {
    const Node &node = graph.nodes[input.node];
    setup.inputs.push_back(valueOf(input.node));
    setup.least = std::min(setup.least, node.lo);
    setup.greatest = std::max(setup.greatest, node.isInteger ? node.hi : ir::infinity);
  }
  if (!isIncremental)
    return std::make_unique<Whole>(std::move(setup));
  switch (call->condition) {
  case Condition::AllDiff:
  case Condition::AllDiffExcept: return trackClashes(std::move(setup));
  case Condition::Inverse: return trackInverse(std::move(setup));
  case Condition::Circuit:
  case Condition::Subcircuit:
  case Condition::Routes: return trackRound(std::move(setup));
  case Condition::NoOverlap:
  case Condition::Cumulative: return trackLoad(std::move(setup));
  case Condition::NoOverlap2d: return trackRectangles(std::move(setup));
  case Condition::Table: return trackTable(std::move(setup));
  case Condition::Regular: return trackRegular(std::move(setup));
  case Condition::Increasing:
  case Condition::LexLe: break;
  }
  llvm_unreachable("the other conditions have no greatest distance");
}

void Tracker::set(uint32_t input, double value) {
  size_t argument = 0;
  while (call.arguments[argument].constants ||
         input >= call.arguments[argument].first + call.arguments[argument].size)
    ++argument;
  const Item item{argument, input - call.arguments[argument].first};
  leave(item);
  inputs[input] = value;
  enter(item);
}

std::optional<Suggestion> Tracker::wish(const Counsel &counsel, Item item, double value) const {
  const auto [first, size, constants] = call.arguments[item.argument];
  const auto input = static_cast<uint32_t>(first + item.index);
  if (constants || !counsel.canMove(input, value - inputs[input]))
    return std::nullopt;
  return Suggestion{input, value};
}

std::optional<size_t> Tracker::findAny(size_t count, Random &random,
                                       function_ref<bool(size_t)> isWanted) {
  size_t index = count == 0 ? 0 : random.below(count);
  for (size_t tries = 0; tries < count; ++tries) {
    index = index + 1 == count ? 0 : index + 1;
    if (isWanted(index)) {
      work += tries / 2;
      return index;
    }
  }
  work += count / 2;
  return std::nullopt;
}

} // namespace cpc::search
