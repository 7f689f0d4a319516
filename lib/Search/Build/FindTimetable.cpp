// Finds the variables that need no search, because the least value that their lower bounds allow is
// always as good as any.
//
// A *gap* is a node that compares two variables, as in `s + length <= t`. Gaps tie variables into
// components. If no fall of any variable of a component does harm, except through its gaps, those
// variables are times. A constraint that is a gap, or a choice between two opposite ones, becomes
// arcs, perhaps under a guard. Any other gap stays a node, and gets optional arcs that settle it.
#include "Build/Steps.h"

#include <llvm/ADT/DenseSet.h>
#include <llvm/ADT/IntEqClasses.h>

namespace cpc::search {
namespace {

/// A variable with fewer values is easily searched.
constexpr uint32_t leastValues = 8;

/// Its sum is `early - late` and other terms. `early` may be missing.
struct Gap {
  NodeId early;
  NodeId late;
};

class TimetableFinder {
public:
  explicit TimetableFinder(GraphBuilder &builder)
      : builder(builder), graph(builder.graph), timetable(graph.timetable),
        components(static_cast<unsigned>(graph.variables.size())) {}

  void run() {
    findGaps();
    if (!chooseTimes())
      return;
    const std::vector<Constraint> constraints = std::exchange(graph.constraints, {});
    for (const Constraint &constraint : constraints)
      if (!addArcsFor(constraint))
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

  /// The widest variable that has this weight in the node's sum.
  NodeId endOf(NodeId id, double weight) const {
    NodeId widest = noNode;
    uint32_t values = leastValues - 1;
    for (const Input &term : graph.inputsOf(id)) {
      const Variable *variable = graph.variableAt(term.node);
      if (term.weight == weight && variable && variable->isFree && variable->domain->isRange() &&
          variable->domain->size() > values)
        std::tie(widest, values) = std::pair(term.node, variable->domain->size());
    }
    return widest;
  }

  void findGaps() {
    const std::vector<Harm> harms = findHarm(graph, rootsOf(graph, true));
    for (const auto &[number, node] : llvm::enumerate(graph.nodes)) {
      const auto id = static_cast<NodeId>(number);
      if (harms[id] == Harmless || (node.kind != Kind::Positive && node.kind != Kind::AtMostZero))
        continue;
      const Gap gap{endOf(id, 1), endOf(id, -1)};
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
      const auto gap = gaps.find(user);
      return gap != gaps.end() && (gap->second.early == input || gap->second.late == input);
    };
    const std::vector<Harm> harms = findHarm(graph, rootsOf(graph, true), isEnd);
    std::vector<bool> isWanted(components.getNumClasses());
    for (const Constraint &constraint : graph.constraints)
      for (const NodeId id : alternativesOf(constraint.node))
        if (isGap(id) && gaps.at(id).early != noNode)
          isWanted[components[numberOf(gaps.at(id).late)]] = true;
    for (const auto &[number, variable] : llvm::enumerate(graph.variables))
      if ((harms[variable.node] & FallHarms) != 0)
        isWanted[components[static_cast<unsigned>(number)]] = false;
    // A lag must be known before the times are.
    const std::vector<bool> readsWanted = findReaders(
        [&](const Variable &variable) { return isWanted[components[numberOf(variable.node)]]; });
    for (const auto &[id, gap] : gaps)
      for (const Input &term : graph.inputsOf(id))
        if (!isEnd(id, term.node) && readsWanted[term.node])
          isWanted[components[numberOf(gap.late)]] = false;

    for (const auto number : llvm::seq(static_cast<uint32_t>(graph.variables.size()))) {
      if (!isWanted[components[number]])
        continue;
      const NodeId overrun = builder.variable(nullptr, 0, ir::maxExact);
      graph.variables[number].isFree = false;
      graph.variables[number].time = graph.variables.back().time =
          static_cast<uint32_t>(timetable.times.size());
      timetable.times.push_back({graph.variables[number].node, overrun});
    }
    sources.resize(timetable.times.size());
    readsTime = findReaders([](const Variable &variable) { return variable.time != none; });
    return !timetable.times.empty();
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
    const std::vector<Harm> harms = findHarm(graph, rootsOf(graph, true));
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
    for (NodeId id = 0; id < harms.size(); ++id) {
      if (harms[id] == Harmless || !gaps.contains(id) || timeOf(gaps.at(id).late) == none)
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
  llvm::IntEqClasses components;
  std::vector<bool> readsTime;
  /// For each time, a line that pushes it.
  std::vector<Origin> sources;
};

} // namespace

void findTimetable(GraphBuilder &builder) { TimetableFinder(builder).run(); }

} // namespace cpc::search
