#include "Explore/Adviser.h"

namespace cpc::search {

uint64_t drawScale(Random &random, uint64_t greatest) {
  const uint64_t power = uint64_t{1} << random.below(std::bit_width(greatest));
  return std::min(greatest, power + random.below(power));
}

std::optional<Change> Adviser::advise(NodeId node, double target) {
  for (std::optional<Wish> wish = Wish{node, target}; wish;) {
    values.work += 4;
    if (const auto arc = arcFor(*wish))
      return schedule.isOn(*arc) ? std::nullopt : std::optional(Change{.arc = *arc});
    const Variable *variable = graph.variableAt(wish->node);
    if (!variable) {
      wish = passDown(*wish);
    } else if (variable->time == none) {
      if (!canMove(wish->node, wish->target - values[wish->node]))
        break;
      return Change{wish->node, std::isnan(wish->target) ? otherValue(wish->node)
                                                         : valueNear(wish->node, wish->target)};
    } else if (const auto critical = criticalArc(variable->time)) {
      // A time falls if an arc on the path to it is turned, loses its guard, or gets shorter.
      const Timetable::Arc &arc = schedule.arcAt(*critical);
      if (arc.canTurn() && ((arc.guard == noNode && arc.lag == noNode) || random.below(2) == 0))
        return Change{.arc = *critical};
      wish = arc.guard != noNode && (arc.lag == noNode || random.below(2) == 0)
                 ? Wish{arc.guard, 0}
                 : Wish{arc.lag, -arc.sign * ir::infinity};
    } else {
      break;
    }
  }
  return std::nullopt;
}

/// The optional arc that would give a comparison of times the value that is wished.
std::optional<uint32_t> Adviser::arcFor(Wish wish) const {
  const auto found = graph.timetable.arcsOfComparison.find(wish.node);
  if (found == graph.timetable.arcsOfComparison.end())
    return std::nullopt;
  const uint32_t arc = found->second[values.sumOf(wish.node) > 0 ? 0 : 1];
  if (arc == none)
    return std::nullopt;
  // The longest arc that way mostly settles several comparisons at once.
  constexpr uint64_t rarely = 16;
  const uint32_t back = graph.timetable.arcs[arc].opposite;
  return back == none || random.below(rarely) == 0 ? arc : graph.timetable.arcs[back].opposite;
}

/// Any that a move can change, on a chain of tight arcs into `time`.
std::optional<uint32_t> Adviser::criticalArc(uint32_t time) {
  std::optional<uint32_t> chosen;
  uint64_t seen = 0;
  for (size_t steps = 0; time != none && steps < graph.timetable.times.size(); ++steps) {
    uint32_t tight = none;
    uint64_t ties = 0;
    for (const uint32_t arc : schedule.arcsInto(time))
      if (schedule.isTight(arc) && random.below(++ties) == 0)
        tight = arc;
    values.work += 2 + (schedule.arcsInto(time).size() / 2);
    if (tight == none)
      break;
    const Timetable::Arc &arc = graph.timetable.arcs[tight];
    if ((arc.canTurn() || arc.guard != noNode || arc.lag != noNode) && random.below(++seen) == 0)
      chosen = tight;
    time = arc.from;
  }
  return chosen;
}

std::optional<Change> Adviser::loosen(uint32_t time) {
  std::optional<Change> chosen;
  uint64_t seen = 0;
  for (const uint32_t number : schedule.arcsInto(time))
    if (const Timetable::Arc &arc = graph.timetable.arcs[number];
        (arc.isOptional || (arc.canTurn() && schedule.isTight(number))) &&
        random.below(++seen) == 0)
      chosen = Change{.arc = number};
  return chosen;
}

/// `direction` is NaN if either will do.
bool Adviser::canMove(NodeId id, double direction) const {
  const Node &node = graph.nodes[id];
  if (direction == 0 || (direction > 0 && values[id] >= node.hi) ||
      (direction < 0 && values[id] <= node.lo) || node.kind == Kind::Constant)
    return false;
  if (node.kind == Kind::Is)
    return !frozen.has(graph.inputsOf(id).front().node);
  const Variable *variable = graph.variableAt(id);
  return !variable ||
         (variable->isFree ? !frozen.has(id) : variable->time != none && direction < 0);
}

std::optional<Adviser::Wish> Adviser::passDown(Wish wish) {
  const auto [id, wished] = wish;
  const Node &node = graph.nodes[id];
  const double sum = values.sumOf(id);
  const double target = std::clamp(wished, node.lo, node.hi);
  if (target == values[id])
    return std::nullopt;
  switch (node.kind) {
  case Kind::Sum:
  case Kind::Positive: return passToTerm(id, target);
  case Kind::Magnitude: {
    const double first = (sum < 0) == (random.below(4) == 0) ? target : -target;
    const auto term = passToTerm(id, first);
    const bool fits = term && term->target >= graph.nodes[term->node].lo &&
                      term->target <= graph.nodes[term->node].hi;
    return fits || target == 0 ? term : passToTerm(id, -first);
  }
  case Kind::AtMostZero: return passToTerm(id, sum <= 0 ? 1 : 0);
  case Kind::IsZero: return passToTerm(id, sum == 0 ? NAN : 0);
  case Kind::Is:
    return Wish{graph.inputsOf(id).front().node, values[id] == 0 ? node.constant : NAN};
  case Kind::Extreme: return passToExtreme({id, target});
  case Kind::Tracked: return passToTracker(id, target);
  case Kind::Pick: return passToOption({id, target});
  case Kind::Element:
  case Kind::Operator:
  case Kind::Shortfall:
  case Kind::Lookup: return passByTrial({id, target});
  case Kind::Constant:
  case Kind::Variable: break;
  }
  return std::nullopt;
}

/// Some term takes on the whole difference, from the present sum to `sum`.
std::optional<Adviser::Wish> Adviser::passToTerm(NodeId id, double sum) {
  const ArrayRef<Input> terms = graph.inputsOf(id);
  const double difference = sum - values.sumOf(id);
  // A scan from one random place would favour the terms that follow long runs of stuck ones.
  constexpr size_t randomTries = 8;
  size_t place = 0;
  for (size_t tries = 0; tries < terms.size() + randomTries; ++tries) {
    place = tries < randomTries ? random.below(terms.size()) : (place + 1) % terms.size();
    values.work += 1;
    if (const auto [node, weight] = terms[place]; canMove(node, difference * weight)) {
      const double step = difference / weight;
      return Wish{node, values[node] + (step > 0 ? std::ceil(step) : std::floor(step))};
    }
  }
  return std::nullopt;
}

/// A maximum falls only with its greatest input, and rises with any.
std::optional<Adviser::Wish> Adviser::passToExtreme(Wish wish) {
  const double direction = wish.target - values[wish.node];
  const bool takesAny = direction * graph.nodes[wish.node].constant > 0;
  std::optional<Wish> chosen;
  uint64_t seen = 0;
  for (const Input &input : graph.inputsOf(wish.node))
    if ((takesAny || values[input.node] == values[wish.node]) && canMove(input.node, direction) &&
        random.below(++seen) == 0)
      chosen = {input.node, wish.target};
  values.work += graph.nodes[wish.node].inputCount;
  return chosen;
}

std::optional<Adviser::Wish> Adviser::passToTracker(NodeId id, double target) {
  const ArrayRef<Input> inputs = graph.inputsOf(id);
  // A tracker knows only the way down.
  if (!(target < values[id]))
    return Wish{inputs[random.below(inputs.size())].node, NAN};
  const auto mayMove = [&](uint32_t input, double direction) {
    return canMove(inputs[input].node, direction);
  };
  const auto trialOf = [&](uint32_t input) { return trialValue(inputs[input].node); };
  const auto suggestion =
      values.suggest(id, {random, mayMove, trialOf, !std::isnan(frozen.vacated)});
  return suggestion ? std::optional(Wish{inputs[suggestion->input].node, suggestion->value})
                    : std::nullopt;
}

std::optional<Adviser::Wish> Adviser::passToOption(Wish wish) {
  const ArrayRef<Input> inputs = graph.inputsOf(wish.node);
  const NodeId picked = pickedBy(inputs, values[inputs[0].node]).node;
  if (canMove(picked, wish.target - values[picked]) &&
      (!canMove(inputs[0].node, NAN) || random.below(2) == 0))
    return Wish{picked, wish.target};
  return Wish{inputs[0].node, bestOfTrials(wish.node, inputs[0], wish.target)};
}

/// For a node that cannot be inverted: tries some values for one input.
std::optional<Adviser::Wish> Adviser::passByTrial(Wish wish) {
  const ArrayRef<Input> inputs = graph.inputsOf(wish.node);
  if (graph.nodes[wish.node].op == ir::Op::Select && random.below(2) == 0)
    return Wish{inputs[values[inputs[0].node] != 0 ? 1 : 2].node, wish.target};
  const size_t start = random.below(inputs.size());
  for (size_t tries = 0; tries < inputs.size(); ++tries)
    if (const Input &input = inputs[(start + tries) % inputs.size()];
        canMove(input.node, NAN) || canMove(input.node, -1))
      return Wish{input.node, bestOfTrials(wish.node, input, wish.target)};
  return std::nullopt;
}

/// Of a few other values for `input`, the one that brings `user` nearest to `target`. How many are
/// tried is itself drawn, so that good values are likely, and none is ruled out.
double Adviser::bestOfTrials(NodeId user, const Input &input, double target) {
  constexpr double maxTrials = 256;
  const Node &node = graph.nodes[user];
  const Node &own = graph.nodes[input.node];
  const double present = values[input.node];
  double best = NAN;
  double least = ir::infinity;
  const auto span = static_cast<uint64_t>(std::clamp(own.hi - own.lo, 1.0, maxTrials));
  // Only a variable is sure to get a value that a lookup can take.
  if (node.kind == Kind::Lookup && own.kind != Kind::Variable)
    return NAN;
  for (uint64_t trials = drawScale(random, span); trials > 0; --trials) {
    const double value = trialValue(input.node);
    const double result =
        node.kind == Kind::Element
            ? applyToSum(node.kind, node, values.sumOf(user) + (input.weight * (value - present)))
            : computeNode(graph, user,
                          [&](NodeId id) { return id == input.node ? value : values[id]; });
    values.work += node.kind == Kind::Lookup ? 4 * node.inputCount : 2;
    if (const double miss = std::abs(result - target); !(miss >= least))
      std::tie(best, least) = std::pair(value, std::isnan(miss) ? ir::infinity : miss);
  }
  return best;
}

double Adviser::trialValue(NodeId id) {
  const Node &node = graph.nodes[id];
  if (node.kind == Kind::Variable && graph.variableAt(id)->domain)
    return anyValue(id);
  const double present = values[id];
  if (!node.isInteger)
    return std::isfinite(node.hi - node.lo)
               ? node.lo + (random.fraction() * (node.hi - node.lo))
               : present + ((random.fraction() - 0.5) * (1 + std::abs(present)));
  const auto step = static_cast<double>(
      drawScale(random, static_cast<uint64_t>(std::max(1.0, node.hi - node.lo))));
  const bool rises = present <= node.lo || (present < node.hi && random.below(2) == 0);
  return std::clamp(present + (rises ? step : -step), node.lo, node.hi);
}

double Adviser::anyValue(NodeId variable) {
  const ir::Domain &domain = *graph.variableAt(variable)->domain;
  const auto drawn = static_cast<double>(domain[random.below(domain.size() - 1)]);
  return drawn == values[variable] ? static_cast<double>(domain[domain.size() - 1]) : drawn;
}

double Adviser::nearValue(NodeId variable) {
  const Node &node = graph.nodes[variable];
  const double present = values[variable];
  const auto step =
      static_cast<double>(drawScale(random, static_cast<uint64_t>(node.hi - node.lo)));
  const bool rises = present <= node.lo || (present < node.hi && random.below(2) == 0);
  return valueNear(variable, present + (rises ? step : -step));
}

/// The first value of the domain at or beyond `target`, seen from the present one.
double Adviser::valueNear(NodeId variable, double target) {
  const ir::Domain &domain = *graph.variableAt(variable)->domain;
  const bool rises = target > values[variable];
  const double whole = std::clamp(rises ? std::ceil(target) : std::floor(target),
                                  graph.nodes[variable].lo, graph.nodes[variable].hi);
  if (domain.isRange())
    return whole;
  const auto valueAt = [&](uint32_t rank) {
    return static_cast<double>(domain[domain.indexOfRank(rank)]);
  };
  const uint32_t rank = *llvm::partition_point(
      llvm::seq(domain.size()), [&](uint32_t each) { return valueAt(each) < whole; });
  return valueAt(rises || valueAt(rank) == whole ? rank : rank - 1);
}

/// For a variable that has to leave its value: the one that the move has freed, or one that a table
/// of costs favours, or any.
double Adviser::otherValue(NodeId variable) {
  const ir::Domain &domain = *graph.variableAt(variable)->domain;
  if (!std::isnan(frozen.vacated) && frozen.vacated != values[variable] && random.below(3) == 0 &&
      domain.indexOf(static_cast<int64_t>(frozen.vacated)))
    return frozen.vacated;
  const ArrayRef<Use> uses = graph.usesOf(variable);
  for (size_t tries = std::min<size_t>(2 * uses.size(), 6); tries > 0; --tries) {
    const Use &use = uses[random.below(uses.size())];
    const Node &user = graph.nodes[use.node];
    if (user.kind == Kind::Element && user.polarity != MixedPolarity)
      return bestOfTrials(use.node, {variable, use.weight},
                          user.polarity == BetterLow ? user.lo : user.hi);
  }
  return anyValue(variable);
}

} // namespace cpc::search
