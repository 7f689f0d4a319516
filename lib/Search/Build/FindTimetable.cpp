// Finds the variables that need no search, because the least value that their lower bounds allow is
// always as good as any.
//
// A *gap* is a node that compares two variables, as in `s + length <= t`. Gaps tie variables into
// components. If no fall of any variable of a component does harm, except through its gaps, those
// variables are times. A constraint that is a gap, or a choice between two opposite ones, becomes
// arcs, perhaps under a guard. Any other gap stays a node, and gets optional arcs that settle it.
// A hard no_overlap ties its starts together as gaps do, and becomes a machine.
#include "Build/Steps.h"

#include <llvm/ADT/DenseSet.h>
#include <llvm/ADT/IntEqClasses.h>
#include <llvm/ADT/SetVector.h>

namespace cpc::search {
namespace {

/// Its sum is `early - late` and other terms. `early` may be missing.
struct Gap {
  NodeId early;
  NodeId late;
};

struct Machine {
  /// One of its times.
  NodeId variable;
  llvm::DenseSet<NodeId> starts;
};

class TimetableFinder {
public:
  explicit TimetableFinder(GraphBuilder &builder)
      : builder(builder), graph(builder.graph), timetable(graph.timetable),
        components(static_cast<unsigned>(graph.variables.size())) {}

  void run() {
    findMachines();
    findGaps();
    if (!chooseTimes())
      return;
    const std::vector<Constraint> constraints = std::exchange(graph.constraints, {});
    for (const Constraint &constraint : constraints)
      if (!addMachine(constraint) && !addArcsFor(constraint))
        graph.constraints.push_back(constraint);
    addOptionalArcs();
    for (const auto &[number, arc] : llvm::enumerate(timetable.arcs))
      for (const NodeId node : {arc.lag, arc.guard})
        if (node != noNode)
          timetable.arcsOfNode[node].push_back(static_cast<uint32_t>(number));
    for (const auto [time, source] : llvm::zip_equal(timetable.times, sources))
      builder.require(time.overrun, source);
  }

private:
  uint32_t numberOf(NodeId variable) const { return graph.nodes[variable].detail; }
  uint32_t timeOf(NodeId variable) const {
    return variable == noNode ? none : graph.variableAt(variable)->time;
  }

  /// A constraint whose starts are constants or distinct times, and which nothing else reads.
  void findMachines() {
    std::vector<bool> isRead(graph.nodes.size());
    for (const Input &input : graph.allInputs)
      isRead[input.node] = true;
    for (const auto &[id, source] : graph.constraints) {
      if (!graph.tracks(id, ir::Condition::NoOverlap) || isRead[id])
        continue;
      const ArrayRef<Input> starts = graph.callAt(id)->runOf(0, graph.inputsOf(id));
      llvm::SetVector<NodeId> variables;
      llvm::DenseSet<NodeId> nodes;
      const auto isOwnTime = [&](const Input &start) {
        const auto time = asShiftedTime(graph, start.node);
        return graph.nodes[start.node].kind == Kind::Constant ||
               (time && variables.insert(time->variable) && nodes.insert(start.node).second);
      };
      const auto isStart = [&](const Input &length) { return nodes.contains(length.node); };
      if (!llvm::all_of(starts, isOwnTime) || variables.empty() ||
          llvm::any_of(graph.callAt(id)->runOf(1, graph.inputsOf(id)), isStart))
        continue;
      for (const NodeId variable : variables)
        components.join(numberOf(variables.front()), numberOf(variable));
      machines[id] = {variables.front(), std::move(nodes)};
    }
  }

  void findGaps() {
    const std::vector<Polarity> polarities = findPolarities(graph, rootsOf(graph, true));
    for (const auto &[number, node] : llvm::enumerate(graph.nodes)) {
      const auto id = static_cast<NodeId>(number);
      if (polarities[id] == Irrelevant ||
          (node.kind != Kind::Positive && node.kind != Kind::AtMostZero))
        continue;
      const Gap gap{widestTimeIn(graph, id, 1), widestTimeIn(graph, id, -1)};
      if (gap.late == noNode)
        continue;
      gaps[id] = gap;
      if (gap.early != noNode)
        components.join(numberOf(gap.early), numberOf(gap.late));
    }
    components.compress();
  }

  /// The alternatives of a constraint, each once: itself, or those of the inputs of its minimum.
  SmallVector<NodeId> alternativesOf(NodeId constraint) const {
    SmallVector<NodeId> alternatives;
    llvm::SmallDenseSet<NodeId, 8> seen;
    for (SmallVector<NodeId> pending{constraint}; !pending.empty();) {
      builder.tick();
      const NodeId id = pending.pop_back_val();
      if (!seen.insert(id).second)
        continue;
      if (graph.nodes[id].kind != Kind::Extreme || graph.nodes[id].constant > 0)
        alternatives.push_back(id);
      else
        for (const Input &input : llvm::reverse(graph.inputsOf(id)))
          pending.push_back(input.node);
    }
    return alternatives;
  }

  bool isGap(NodeId id) const {
    return graph.nodes[id].kind == Kind::Positive && gaps.contains(id);
  }

  bool chooseTimes() {
    const auto isEnd = [&](NodeId user, NodeId input) {
      if (const auto machine = machines.find(user); machine != machines.end())
        return machine->second.starts.contains(input);
      const auto gap = gaps.find(user);
      return gap != gaps.end() && (gap->second.early == input || gap->second.late == input);
    };
    const std::vector<Polarity> polarities = findPolarities(graph, rootsOf(graph, true), isEnd);
    std::vector<bool> isWanted(components.getNumClasses());
    for (const Machine &machine : llvm::make_second_range(machines))
      isWanted[components[numberOf(machine.variable)]] = true;
    for (const Constraint &constraint : graph.constraints)
      for (const NodeId id : alternativesOf(constraint.node))
        if (isGap(id) && gaps.at(id).early != noNode)
          isWanted[components[numberOf(gaps.at(id).late)]] = true;
    for (const auto &[number, variable] : llvm::enumerate(graph.variables))
      if ((polarities[variable.node] & BetterHigh) != 0)
        isWanted[components[static_cast<unsigned>(number)]] = false;
    // A lag must be known before the times are.
    const std::vector<bool> readsWanted = findReaders(
        [&](const Variable &variable) { return isWanted[components[numberOf(variable.node)]]; });
    for (const auto &[id, gap] : gaps)
      for (const Input &term : graph.inputsOf(id))
        if (!isEnd(id, term.node) && readsWanted[term.node])
          isWanted[components[numberOf(gap.late)]] = false;

    for (const auto number : llvm::seq(static_cast<uint32_t>(graph.variables.size())))
      if (isWanted[components[number]])
        addTime(graph.variables[number].node);
    readsTime = findReaders([](const Variable &variable) { return variable.time != none; });
    return !timetable.times.empty();
  }

  uint32_t addTime(NodeId variable) {
    const auto time = static_cast<uint32_t>(timetable.times.size());
    const NodeId overrun = builder.variable(nullptr, 0, ir::maxExact);
    graph.variables[numberOf(variable)].isFree = false;
    graph.variables[numberOf(variable)].time = graph.variables.back().time = time;
    timetable.times.push_back({variable, overrun});
    sources.emplace_back();
    return time;
  }

  /// A task with a constant start gets a time that has just that value.
  bool addMachine(const Constraint &constraint) {
    const auto [id, source] = constraint;
    const auto machine = machines.find(id);
    if (machine == machines.end() || timeOf(machine->second.variable) == none)
      return false;
    for (const size_t task : llvm::seq(graph.callAt(id)->arguments.front().size)) {
      const NodeId start = graph.itemOf(id, 0, task).node;
      const Node node = graph.nodes[start];
      const Operand length = graph.itemOf(id, 1, task);
      const bool isShifted = node.kind == Kind::Sum;
      const uint32_t time = node.kind == Kind::Constant
                                ? addTime(builder.variable(nullptr, node.lo, node.hi))
                                : timeOf(isShifted ? graph.inputsOf(start).front().node : start);
      sources[time] = source;
      const uint32_t arc = add({.from = time,
                                .to = none,
                                .constant = 0,
                                .lag = length.node,
                                .task = static_cast<uint32_t>(timetable.tasks.size())});
      timetable.tasks.push_back(
          {timetable.machines, arc, isShifted ? node.constant : 0, length.constant});
    }
    ++timetable.machines;
    return true;
  }

  std::vector<bool> findReaders(function_ref<bool(const Variable &)> isRead) const {
    std::vector<bool> reads(graph.nodes.size());
    for (NodeId id = 0; id < graph.nodes.size(); ++id)
      reads[id] = graph.variableAt(id) ? isRead(*graph.variableAt(id))
                                       : llvm::any_of(graph.inputsOf(id), [&](const Input &input) {
                                           return reads[input.node];
                                         });
    return reads;
  }

  /// The arc that makes the sum of the gap at most 0.
  Timetable::Arc arcOf(NodeId id) {
    const Gap gap = gaps.at(id);
    Affine lag;
    for (const Input &term : graph.inputsOf(id))
      if (term.node != gap.early && term.node != gap.late)
        lag.terms.push_back(term);
    const double constant = graph.nodes[id].constant;
    return {timeOf(gap.early), timeOf(gap.late), constant,
            lag.terms.empty() ? noNode : builder.apply(Kind::Sum, std::move(lag))};
  }

  uint32_t add(Timetable::Arc arc) {
    timetable.arcs.push_back(arc);
    return static_cast<uint32_t>(timetable.arcs.size() - 1);
  }

  bool addArcsFor(const Constraint &constraint) {
    SmallVector<NodeId, 2> own;
    SmallVector<NodeId> escapes;
    for (const NodeId id : alternativesOf(constraint.node)) {
      if (readsTime[id] && !(isGap(id) && timeOf(gaps.at(id).late) != none))
        return false;
      (readsTime[id] ? static_cast<SmallVectorImpl<NodeId> &>(own) : escapes).push_back(id);
    }
    const auto areOpposite = [&](const Gap &a, const Gap &b) {
      return a.early == b.late && a.late == b.early;
    };
    if (own.empty() || own.size() > 2 ||
        (own.size() == 2 && !areOpposite(gaps.at(own[0]), gaps.at(own[1]))))
      return false;
    const auto first = static_cast<uint32_t>(timetable.arcs.size());
    for (const auto [place, id] : llvm::enumerate(own)) {
      Timetable::Arc arc = arcOf(id);
      arc.guard = escapes.empty() ? noNode : builder.least(escapes);
      arc.opposite = own.size() == 2 ? first + 1 - static_cast<uint32_t>(place) : none;
      sources[arc.to] = constraint.source;
      add(arc);
    }
    return true;
  }

  void addOptionalArcs() {
    const std::vector<Polarity> polarities = findPolarities(graph, rootsOf(graph, true));
    const auto first = static_cast<uint32_t>(timetable.arcs.size());
    // Of several arcs one way, the longest is the one that keeps two tasks apart.
    llvm::DenseMap<std::pair<uint32_t, uint32_t>, uint32_t> longest;
    const auto addOptional = [&](Timetable::Arc arc) {
      arc.isOptional = true;
      const uint32_t number = add(arc);
      uint32_t &known = longest.try_emplace({arc.from, arc.to}, number).first->second;
      known = arc.lag != noNode || arc.constant > timetable.arcs[known].constant ? number : known;
      return number;
    };
    for (NodeId id = 0; id < polarities.size(); ++id) {
      if (polarities[id] == Irrelevant || !gaps.contains(id) || timeOf(gaps.at(id).late) == none)
        continue;
      const Timetable::Arc arc = arcOf(id);
      timetable.arcsOfComparison[id] = {
          addOptional(arc),
          arc.from == none ? none : addOptional({arc.to, arc.from, 1 - arc.constant, arc.lag, -1})};
    }
    for (Timetable::Arc &arc : llvm::drop_begin(timetable.arcs, first))
      if (const auto back = longest.find({arc.to, arc.from}); back != longest.end())
        arc.opposite = back->second;
  }

  GraphBuilder &builder;
  Graph &graph;
  Timetable &timetable;
  llvm::DenseMap<NodeId, Gap> gaps;
  llvm::DenseMap<NodeId, Machine> machines;
  llvm::IntEqClasses components;
  std::vector<bool> readsTime;
  /// For each time, a line that pushes it.
  std::vector<Origin> sources;
};

} // namespace

void findTimetable(GraphBuilder &builder) { TimetableFinder(builder).run(); }

} // namespace cpc::search
