#include "Explore/Walker.h"

namespace cpc::search {

Walker::Walker(const Graph &graph, State &state, Random &random)
    : graph(graph), state(state), values(state.values), random(random),
      adviser(graph, state, random), mover(graph, state, adviser, random), arms(armsFor(graph)),
      bandit(arms.size()) {
  for (const Variable &variable : graph.variables)
    if (variable.isFree)
      freeVariables.push_back(variable.node);
}

std::vector<Walker::Arm> Walker::armsFor(const Graph &graph) {
  constexpr size_t maxAxes = 3;
  size_t rank = 0;
  bool hasPaths = false;
  bool hasManyValues = false;
  for (const Variable &variable : graph.variables) {
    if (!variable.isFree)
      continue;
    const Group &group = graph.groups[variable.group];
    rank = std::clamp(group.sizes.size(), rank, maxAxes);
    hasPaths |= group.firstIndex.has_value();
    hasManyValues |= variable.domain->size() > 4;
  }
  const bool hasArcs =
      llvm::any_of(graph.timetable.arcs, [](const Timetable::Arc &arc) { return arc.canTurn(); });
  std::vector<std::pair<Way, unsigned>> ways{{Way::Plain, 0}};
  if (!graph.timetable.arcsOfComparison.empty())
    ways.emplace_back(Way::Drop, 0);
  for (unsigned axis = 0; axis < rank; ++axis) {
    ways.insert(ways.end(), {{Way::Swap, axis}, {Way::Reverse, axis}, {Way::Insert, axis}});
    if (rank > 1)
      ways.emplace_back(Way::SwapBlock, axis);
    if (hasManyValues)
      ways.insert(ways.end(), {{Way::ReverseValues, axis}, {Way::InsertValue, axis}});
  }
  if (rank > 1)
    ways.emplace_back(Way::Swap, maxAxes);
  if (hasPaths)
    ways.insert(ways.end(), {{Way::ReversePath, 0}, {Way::InsertInPath, 0}});

  if (!graph.project.tasks.empty())
    ways.emplace_back(Way::Place, 0);

  const bool hasObjective = graph.nodes[graph.objective].kind != Kind::Constant && !graph.bound;
  std::vector<Arm> arms;
  for (const auto &[seed, applies] : {std::pair(Seed::AnyValue, rank > 0),
                                      {Seed::NearValue, hasManyValues},
                                      {Seed::AnyArc, hasArcs},
                                      {Seed::Constraint, !graph.constraints.empty()},
                                      {Seed::Objective, hasObjective}}) {
    for (const auto &[way, axis] :
         applies && (rank > 0 || hasArcs) ? ArrayRef(ways) : std::nullopt) {
      if (seed == Seed::AnyArc && way > Way::Drop)
        continue;
      arms.push_back({seed, way, axis, false});
      if (way <= Way::Swap && !graph.constraints.empty())
        arms.push_back({seed, way, axis, true});
    }
  }
  return arms;
}

std::optional<Change> Walker::drawChange(Seed seed) {
  if (seed == Seed::Objective)
    return adviser.advise(graph.objective, -ir::infinity);
  if (seed == Seed::AnyArc)
    return adviser.loosen(static_cast<uint32_t>(random.below(graph.timetable.times.size())));
  if (seed == Seed::Constraint) {
    const ArrayRef<uint32_t> broken = values.broken();
    return broken.empty()
               ? std::nullopt
               : adviser.advise(graph.constraints[broken[random.below(broken.size())]].node, 0);
  }
  const NodeId variable = freeVariables[random.below(freeVariables.size())];
  return Change{variable,
                seed == Seed::AnyValue ? adviser.anyValue(variable) : adviser.nearValue(variable)};
}

/// One more change, for a constraint that this move has made worse.
bool Walker::repair() {
  constexpr unsigned maxTries = 3;
  std::vector<uint32_t> &worsened = values.worsened;
  for (unsigned tries = 0; tries < maxTries && !worsened.empty();) {
    const size_t place = random.below(worsened.size());
    const NodeId constraint = graph.constraints[worsened[place]].node;
    if (values[constraint] == 0) {
      worsened[place] = worsened.back();
      worsened.pop_back();
      continue;
    }
    ++tries;
    if (const auto change = adviser.advise(constraint, 0);
        change && mover.apply(*change, Way::Plain, 0))
      return true;
  }
  return false;
}

bool Walker::tryMove() {
  constexpr uint64_t overhead = 10;
  constexpr uint64_t maxRepairs = 15;
  // In units of the temperature.
  constexpr double hopeless = 16;
  constexpr double maxGain = 4;
  const uint64_t workBefore = values.work;
  const size_t number = bandit.draw(random);
  const Arm &arm = arms[number];
  values.work += overhead;
  adviser.frozen.startMove();
  const double before = energy();
  const auto change = drawChange(arm.seed);
  if (!change || !mover.apply(*change, arm.way, arm.axis)) {
    bandit.record(number, values.work - workBefore, 0);
    return false;
  }
  const double chance = random.fraction();
  double least = ir::infinity;
  bool isKept = false;
  for (uint64_t repairs = arm.repairs ? drawScale(random, maxRepairs) : 0; state.settle();
       --repairs) {
    least = std::min(least, (energy() - before) / temperature);
    isKept = least <= 0 || (least < hopeless && chance < std::exp(-least));
    if (isKept || repairs == 0 || !repair())
      break;
  }
  if (least > 1e-9) {
    climbs.tried += 1;
    climbs.kept += least < hopeless ? std::exp(-least) : 0;
  }
  if (!isKept)
    state.undo();
  // A climb counts as a gain too: what matters is that the search gets somewhere.
  bandit.record(number, values.work - workBefore, isKept ? std::min(maxGain, std::abs(least)) : 0);
  return isKept;
}

double Walker::measureObjective() {
  constexpr unsigned samples = 100;
  const double before = values[graph.objective];
  double total = 0;
  double count = 0;
  for (unsigned sample = 0; sample < samples; ++sample) {
    const Arm &arm = arms[random.below(arms.size())];
    adviser.frozen.startMove();
    const auto change = drawChange(arm.seed);
    if (change && mover.apply(*change, Way::Plain, 0) && state.settle()) {
      total += std::abs(values[graph.objective] - before);
      count += values[graph.objective] != before ? 1 : 0;
    }
    state.undo();
  }
  return count == 0 ? 1 : total / count;
}

} // namespace cpc::search
