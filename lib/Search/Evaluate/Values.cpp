#include "cpc/Search/Values.h"

#include <numeric>

namespace cpc::search {

Values::Values(const Graph &graph)
    : graph(graph), cells(graph.nodes.size()), constraintOf(cells.size(), none),
      trackers(graph.calls.size()), queue(cells.size()), levelStart(2),
      constraintWeights(graph.constraints.size(), 1) {
  for (NodeId id = 0; id < cells.size(); ++id) {
    Cell &cell = cells[id];
    cell.kind = graph.nodes[id].kind;
    cell.firstUse = graph.firstUse[id];
    cell.useCount = graph.firstUse[id + 1] - cell.firstUse;
    // An Is changes together with its variable.
    for (const Input &input : cell.kind == Kind::Is ? std::nullopt : graph.inputsOf(id))
      cell.level = std::max(cell.level, cells[input.node].level + 1);
    levelStart.resize(std::max<size_t>(levelStart.size(), cell.level + 2));
    ++levelStart[cell.level + 1];
  }
  std::partial_sum(levelStart.begin(), levelStart.end(), levelStart.begin());
  levelEnd = levelStart;
  for (const auto &[number, constraint] : llvm::enumerate(graph.constraints)) {
    cells[constraint.node].isConstraint = true;
    constraintOf[constraint.node] = static_cast<uint32_t>(number);
  }
  for (const auto &[node, arcs] : graph.timetable.arcsOfNode)
    cells[node].isForArcs = true;
}

std::optional<Suggestion> Values::suggest(NodeId id, const Counsel &counsel) {
  Tracker &tracker = *trackers[graph.nodes[id].detail];
  const auto suggestion = tracker.suggest(counsel);
  work += std::exchange(tracker.work, 0);
  return suggestion;
}

void Values::reset(function_ref<double(const Variable &)> valueOf) {
  for (const Variable &variable : graph.variables)
    cells[variable.node].value = valueOf(variable);
  for (NodeId id = 0; id < cells.size(); ++id) {
    Cell &cell = cells[id];
    const ArrayRef<Input> inputs = graph.inputsOf(id);
    const auto valueOfInput = [&](NodeId input) { return cells[input].value; };
    if (cell.kind == Kind::Tracked)
      trackers[graph.nodes[id].detail] = Tracker::of(graph, id, valueOfInput);
    cell.value = cell.kind == Kind::Tracked ? recompute(id) : computeNode(graph, id, valueOfInput);
    cell.sum = cell.kind == Kind::Extreme ? graph.nodes[id].constant * cell.value : cell.value;
    if (isOfSum(cell.kind)) {
      cell.sum = graph.nodes[id].constant;
      for (const Input &term : inputs)
        cell.sum += term.weight * cells[term.node].value;
    }
  }
  work += cells.size() + graph.allInputs.size();
  brokenList.clear();
  placeInBroken.assign(graph.constraints.size(), none);
  for (const auto number : llvm::seq(static_cast<uint32_t>(graph.constraints.size())))
    listIfBroken(number);
  savedCount = 0;
  commit();
  reweigh([](MutableArrayRef<double>) {});
}

void Values::reweigh(function_ref<void(MutableArrayRef<double>)> change) {
  CPC_ASSERT(savedCount == 0, "no move is open");
  change(constraintWeights);
  totals = {0, brokenList.size()};
  for (const uint32_t number : brokenList)
    totals.penalty += constraintWeights[number] * cells[graph.constraints[number].node].value;
  committed = totals;
}

[[gnu::always_inline]] inline void Values::save(NodeId id) {
  if (savedCount == saved.size())
    saved.resize((2 * savedCount) + 1);
  saved[savedCount++] = {id, cells[id].value, cells[id].sum};
}

void Values::noteChange(NodeId id, double old, double value) {
  if (cells[id].isForArcs)
    changedForArcs.push_back(id);
  if (!cells[id].isConstraint)
    return;
  totals.penalty += constraintWeights[constraintOf[id]] * (value - old);
  totals.broken += static_cast<size_t>(value != 0) - static_cast<size_t>(old != 0);
  if (value > old)
    worsened.push_back(constraintOf[id]);
}

/// For a use that is not a term.
[[gnu::always_inline]] inline void Values::tell(const Use &use, double old, double value) {
  double &sum = cells[use.node].sum;
  if (use.role == Role::Candidate) {
    if (use.weight * value >= sum)
      sum = use.weight * value;
    else if (use.weight * old == sum)
      sum = NAN;
  } else if (use.role == Role::Member) {
    Tracker *tracker = trackers[graph.nodes[use.node].detail].get();
    const auto input = static_cast<uint32_t>(use.weight);
    tracker->set(input, value);
    tracked.emplace_back(tracker, input, old);
  }
}

/// The node is saved already.
[[gnu::always_inline]] inline void Values::publish(NodeId id, double value) {
  Cell &cell = cells[id];
  const double old = std::exchange(cell.value, value);
  if (cell.isConstraint || cell.isForArcs)
    noteChange(id, old, value);
  work += cell.useCount;
  for (const Use &use : ArrayRef(graph.allUses.data() + cell.firstUse, cell.useCount)) {
    Cell &user = cells[use.node];
    if (!user.isQueued) {
      // If its index changes too, that wakes it.
      if (use.role == Role::Option &&
          cells[graph.inputsOf(use.node).front().node].value != use.weight)
        continue;
      save(use.node);
      user.isQueued = true;
      queue[levelEnd[user.level]++] = use.node;
      ++queued;
    }
    if (use.role == Role::Term)
      user.sum += use.weight * (value - old);
    else
      tell(use, old, value);
  }
}

void Values::set(NodeId id, double value) {
  const double old = cells[id].value;
  if (old == value)
    return;
  const auto change = [&](NodeId node, double next) {
    save(node);
    publish(node, next);
  };
  change(id, value);
  const Variable &variable = *graph.variableAt(id);
  work += 2;
  if (variable.firstIs == none)
    return;
  for (const double each : {old, value})
    if (const NodeId is =
            graph.isNodes[variable.firstIs + *variable.domain->indexOf(static_cast<int64_t>(each))];
        is != noNode)
      change(is, each == value ? 1 : 0);
}

/// For a kind that is not a function of a sum.
double Values::recompute(NodeId id) {
  Cell &cell = cells[id];
  const Node &node = graph.nodes[id];
  if (cell.kind == Kind::Tracked) {
    Tracker &tracker = *trackers[node.detail];
    const double distance = tracker.distance();
    work += std::exchange(tracker.work, 0);
    return distance;
  }
  if (cell.kind == Kind::Extreme) {
    if (std::isnan(cell.sum)) {
      cell.sum = -ir::infinity;
      for (const Input &input : graph.inputsOf(id))
        cell.sum = std::max(cell.sum, node.constant * cells[input.node].value);
      work += node.inputCount / 2;
    }
    return node.constant * cell.sum;
  }

  work += cell.kind == Kind::Lookup ? 4 * node.inputCount : 2;
  return computeNode(graph, id, [&](NodeId input) { return cells[input].value; });
}

void Values::settle() {
  for (size_t level = 1; queued > 0; ++level) {
    const uint32_t start = levelStart[level];
    const uint32_t end = std::exchange(levelEnd[level], start);
    queued -= end - start;
    work += end - start;
    for (const NodeId id : ArrayRef(queue.data() + start, end - start)) {
      Cell &cell = cells[id];
      cell.isQueued = false;
      const double value =
          isOfSum(cell.kind) ? applyToSum(cell.kind, graph.nodes[id], cell.sum) : recompute(id);
      // By bits, so that NaN is NaN, and -0 is not 0.
      if (std::bit_cast<uint64_t>(value) != std::bit_cast<uint64_t>(cell.value))
        publish(id, value);
    }
  }
}

void Values::listIfBroken(uint32_t constraint) {
  const bool isBroken = cells[graph.constraints[constraint].node].value != 0;
  uint32_t &place = placeInBroken[constraint];
  if (isBroken && place == none) {
    place = static_cast<uint32_t>(brokenList.size());
    brokenList.push_back(constraint);
  } else if (!isBroken && place != none) {
    placeInBroken[brokenList.back()] = place;
    brokenList[place] = brokenList.back();
    brokenList.pop_back();
    place = none;
  }
}

void Values::commit() {
  CPC_ASSERT(queued == 0, "the values are settled");
  for (const Saved &each : trail())
    if (cells[each.node].isConstraint)
      listIfBroken(constraintOf[each.node]);
  // Rounding must not leave a penalty where nothing is broken.
  totals.penalty = totals.broken == 0 ? 0 : totals.penalty;
  committed = totals;
  savedCount = 0;
  tracked.clear();
  worsened.clear();
  changedForArcs.clear();
}

void Values::undo() {
  for (size_t level = 1; queued > 0; ++level)
    for (; levelEnd[level] > levelStart[level]; --queued)
      cells[queue[--levelEnd[level]]].isQueued = false;
  for (const Saved &each : llvm::reverse(trail())) {
    cells[each.node].value = each.value;
    cells[each.node].sum = each.sum;
  }
  for (const auto &[tracker, input, old] : llvm::reverse(tracked))
    tracker->set(input, old);
  totals = committed;
  savedCount = 0;
  commit();
}

} // namespace cpc::search
