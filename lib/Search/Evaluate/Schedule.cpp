#include "cpc/Search/Schedule.h"

namespace cpc::search {

Schedule::Schedule(const Graph &graph, Values &values, std::function<void()> poll)
    : graph(graph), tasks(graph.timetable.tasks), arcs(graph.timetable.arcs),
      sequences(graph.timetable), values(values), poll(std::move(poll)),
      times(graph.timetable.times.size()), incoming(times.size()), outgoing(times.size()),
      places(arcs.size()), visits(times.size()) {
  for (const Timetable::Time &time : graph.timetable.times)
    limits.emplace_back(graph.nodes[time.node].lo, graph.nodes[time.node].hi);
}

void Schedule::reset() {
  for (const auto number : llvm::seq(static_cast<uint32_t>(arcs.size())))
    if (isOn(number))
      link(number, false);
  sequences = Sequences(graph.timetable);
  for (auto [own, time] : llvm::zip_equal(times, graph.timetable.times))
    own = values[time.node];
  for (const auto number : llvm::seq(static_cast<uint32_t>(arcs.size()))) {
    const Timetable::Arc &arc = arcs[number];
    if (arc.isOptional ? reachOf(number) == times[arc.to] && (arc.from == none || lagOf(number) > 0)
                       : !arc.canTurn() && (arc.guard == noNode || values[arc.guard] != 0))
      turn(number, true);
  }
  // The order of the other pairs must agree with those arcs, which the given times may not.
  const auto limitsBefore = limits;
  for (auto [limit, time] : llvm::zip_equal(limits, times))
    limit.first = time;
  computeAll();
  limits = limitsBefore;
  fillMachines();
  for (const auto number : llvm::seq(static_cast<uint32_t>(arcs.size())))
    follow(number);
  computeAll();
  values.commit();
  commit();
}

/// Its start, its length, and its time. Tasks in this order close no cycle with the other arcs.
std::tuple<double, double, uint32_t> Schedule::rankOf(uint32_t task) const {
  const Timetable::Arc &arc = arcs[tasks[task].arc];
  return {times[arc.from] + tasks[task].offset,
          tasks[task].length + (arc.lag == noNode ? 0 : values[arc.lag]), arc.from};
}

void Schedule::fillMachines() {
  auto order = llvm::to_vector(llvm::seq(static_cast<uint32_t>(tasks.size())));
  std::ranges::stable_sort(order, {}, [&](uint32_t task) { return rankOf(task); });
  for (const uint32_t task : order)
    if (std::get<1>(rankOf(task)) > 0)
      sequences.insert(task, tasks[task].machine, none, [&](uint32_t each) { relink(each); });
}

void Schedule::relink(uint32_t task) {
  const uint32_t number = tasks[task].arc;
  Timetable::Arc &arc = arcs[number];
  if (isOn(number)) {
    enqueue(arc.to);
    link(number, false);
  }
  const uint32_t next = sequences.after(task);
  if (next == none)
    return;
  arc.to = arcs[tasks[next].arc].from;
  arc.constant = tasks[task].offset + tasks[task].length - tasks[next].offset;
  link(number, true);
  enqueue(arc.to);
}

void Schedule::swapWithNext(uint32_t task) {
  const auto relinkEach = [&](uint32_t each) { relink(each); };
  const uint32_t next = sequences.after(task);
  sequences.remove(next, relinkEach);
  sequences.insert(next, tasks[task].machine, task, relinkEach);
}

/// After its length has changed. A task is on its machine only while that is above 0.
void Schedule::followTask(uint32_t task) {
  const auto relinkEach = [&](uint32_t each) { relink(each); };
  const auto rank = rankOf(task);
  const bool takesRoom = std::get<1>(rank) > 0;
  if (takesRoom == sequences.has(task)) {
    relink(task);
  } else if (!takesRoom) {
    sequences.remove(task, relinkEach);
  } else {
    uint32_t later = sequences.firstOn(tasks[task].machine);
    for (; later != none && rankOf(later) < rank; later = sequences.after(later))
      values.work += 1;
    sequences.insert(task, tasks[task].machine, later, relinkEach);
  }
}

/// In the order of the arcs, as far as they have one, so that each time is computed about once.
void Schedule::computeAll() {
  std::vector<uint32_t> waiting(times.size());
  for (const std::vector<uint32_t> &list : outgoing)
    for (const uint32_t arc : list)
      ++waiting[arcs[arc].to];
  ranks.assign(times.size(), none);
  uint32_t rank = 0;
  // The second round enters each cycle somewhere.
  for (const bool breaksCycles : {false, true}) {
    for (const auto first : llvm::seq(static_cast<uint32_t>(times.size()))) {
      for (std::vector<uint32_t> ready(breaksCycles || waiting[first] == 0 ? 1 : 0, first);
           !ready.empty();) {
        const uint32_t time = ready.back();
        ready.pop_back();
        if (ranks[time] != none)
          continue;
        ranks[time] = rank++;
        for (const uint32_t arc : outgoing[time])
          if (--waiting[arcs[arc].to] == 0)
            ready.push_back(arcs[arc].to);
      }
    }
  }
  heap.clear();
  for (const auto time : llvm::seq(static_cast<uint32_t>(times.size()))) {
    visits[time].isQueued = false;
    enqueue(time);
  }
  propagate(true);
  ranks.clear();
}

void Schedule::link(uint32_t number, bool on) {
  const auto change = [&](std::vector<uint32_t> &list, uint32_t Places::*side) {
    uint32_t &place = places[number].*side;
    if (on) {
      place = static_cast<uint32_t>(list.size());
      list.push_back(number);
      return;
    }
    places[list.back()].*side = place;
    list[place] = list.back();
    list.pop_back();
    place = none;
  };
  change(incoming[arcs[number].to], &Places::in);
  if (arcs[number].from != none)
    change(outgoing[arcs[number].from], &Places::out);
}

void Schedule::turn(uint32_t arc, bool on) {
  if (isOn(arc) == on)
    return;
  link(arc, on);
  turned.push_back(arc);
  enqueue(arcs[arc].to);
}

/// After its guard or its lag has changed. Of two opposite arcs, the one comes on that keeps the
/// present order, so that they close no cycle.
void Schedule::follow(uint32_t number) {
  const Timetable::Arc &arc = arcs[number];
  const bool counts = arc.guard == noNode || values[arc.guard] != 0;
  if (arc.task != none) {
    followTask(arc.task);
  } else if (!counts) {
    turn(number, false);
  } else if (isOn(number)) {
    enqueue(arc.to);
  } else if (!arc.isOptional && arc.opposite == none) {
    turn(number, true);
  } else if (!arc.isOptional && !isOn(arc.opposite)) {
    const bool isFirst = std::tuple(times[arc.from], lagOf(number), arc.from) <
                         std::tuple(times[arc.to], lagOf(arc.opposite), arc.to);
    turn(isFirst ? number : arc.opposite, true);
  }
}

void Schedule::enqueue(uint32_t time) {
  if (std::exchange(visits[time].isQueued, true))
    return;
  heap.emplace_back(ranks.empty() ? times[time] : ranks[time], time);
  std::ranges::push_heap(heap, std::greater());
}

bool Schedule::update() {
  for (const NodeId node : values.changedForArcs)
    for (const uint32_t arc : graph.timetable.arcsOfNode.find(node)->second)
      follow(arc);
  values.changedForArcs.clear();
  return heap.empty() || propagate(false);
}

bool Schedule::isOnCycle(uint32_t time) {
  // The walks may take about as long as the rest of the update. A cycle is then found a round
  // later.
  if (stepsWalked > 2 * computed.size())
    return false;
  uint32_t at = time;
  for (size_t step = 0; step < computed.size(); ++step) {
    const uint32_t parent = visits[at].parent;
    values.work += 1;
    ++stepsWalked;
    at = parent == none ? none : arcs[parent].from;
    if (at == none || at == time)
      break;
  }
  return at == time;
}

/// The times on a cycle would rise until they reach their limits, so they are put there at once.
bool Schedule::propagate(bool allowsCycles) {
  constexpr uint32_t suspiciousRises = 2;
  constexpr size_t stepsPerPoll = 1 << 14;
  bool isPossible = true;
  stepsWalked = 0;
  while (!heap.empty() && isPossible) {
    std::ranges::pop_heap(heap, std::greater());
    const uint32_t time = heap.back().second;
    heap.pop_back();
    Visit &visit = visits[time];
    visit.isQueued = false;
    visit.parent = none;
    auto [earliest, latest] = limits[time];
    for (const uint32_t arc : incoming[time])
      if (const double reach = reachOf(arc); reach > earliest)
        std::tie(earliest, visit.parent) = std::pair(reach, arc);
    values.work += 4 + (incoming[time].size() / 2);
    computed.emplace_back(time, std::max(0.0, earliest - latest));
    if (computed.size() % stepsPerPoll == 0)
      poll();
    double next = std::min(earliest, latest);
    visit.rises += next > times[time] ? 1 : 0;
    if (next > times[time] && next < latest && visit.rises >= suspiciousRises && isOnCycle(time)) {
      isPossible = allowsCycles;
      next = latest;
    }
    const double old = times[time];
    if (next == old)
      continue;
    moved.emplace_back(time, std::exchange(times[time], next));
    values.work += outgoing[time].size() / 2;
    for (const uint32_t arc : outgoing[time])
      if (std::max(old, next) + lagOf(arc) >= times[arcs[arc].to])
        enqueue(arcs[arc].to);
    // That jump stands only if the cycle bears it out.
    if (next > earliest)
      enqueue(time);
  }
  for (const auto &[time, overrun] : computed) {
    visits[time].rises = 0;
    visits[time].parent = none;
    if (isPossible) {
      values.set(graph.timetable.times[time].node, times[time]);
      values.set(graph.timetable.times[time].overrun, overrun);
    }
  }
  computed.clear();
  values.settle();
  return isPossible;
}

void Schedule::commit() {
  sequences.commit();
  turned.clear();
  moved.clear();
}

void Schedule::undo() {
  sequences.undo([&](uint32_t task) { relink(task); });
  for (const auto &[key, time] : heap)
    visits[time].isQueued = false;
  heap.clear();
  for (const uint32_t arc : llvm::reverse(turned))
    link(arc, !isOn(arc));
  for (const auto &[time, old] : llvm::reverse(moved))
    times[time] = old;
  commit();
}

} // namespace cpc::search
