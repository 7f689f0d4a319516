// A new named condition starts here, with its meaning and a line in `conditions`. As in any
// formula, NaN equals nothing, and is neither less nor greater than anything.
#include "cpc/IR/Conditions.h"

#include <array>
#include <set>
#include <vector>

namespace cpc::ir {
namespace {

bool allDifferBut(ArrayRef<double> items, double spared) {
  SmallVector<double, 16> sorted;
  llvm::copy_if(items, std::back_inserter(sorted),
                [&](double item) { return !std::isnan(item) && item != spared; });
  llvm::sort(sorted);
  return std::ranges::adjacent_find(sorted) == sorted.end();
}

bool allDiff(Arguments arguments) { return allDifferBut(arguments[0], NAN); }
bool allDiffExcept(Arguments arguments) { return allDifferBut(arguments[0], arguments[1][0]); }

/// Each entry of `from` that is a key of `to` leads to an entry that has its own key.
bool leadsBack(ArrayRef<double> from, ArrayRef<double> fromKeys, ArrayRef<double> to,
               ArrayRef<double> toKeys) {
  const Places placeOf(toKeys);
  return llvm::all_of(llvm::seq(from.size()), [&](size_t own) {
    const size_t other = placeOf(from[own]);
    return other == to.size() || to[other] == fromKeys[own];
  });
}

bool inverse(Arguments arguments) {
  return leadsBack(arguments[0], arguments[1], arguments[2], arguments[3]) &&
         leadsBack(arguments[2], arguments[3], arguments[0], arguments[1]);
}

/// How many stops the round through `start` has; 0 if there is none.
size_t lengthOfRound(ArrayRef<double> next, ArrayRef<double> stops, size_t start) {
  const Places placeOf(stops);
  size_t at = start;
  for (size_t length = 1; length <= next.size() && at < next.size(); ++length)
    if (at = placeOf(next[at]); at == start)
      return length;
  return 0;
}

bool circuit(Arguments arguments) {
  return lengthOfRound(arguments[0], arguments[1], 0) == arguments[0].size();
}

bool subcircuit(Arguments arguments) {
  const ArrayRef<double> next = arguments[0];
  const ArrayRef<double> stops = arguments[1];
  size_t visited = 0;
  size_t start = 0;
  for (const size_t stop : llvm::seq(next.size()))
    if (next[stop] != stops[stop])
      std::tie(visited, start) = std::pair(visited + 1, stop);
  return visited == 0 || lengthOfRound(next, stops, start) == visited;
}

/// No stop is the key 0. Walking back from the last stop of each route must meet all stops.
bool routes(Arguments arguments) {
  const ArrayRef<double> next = arguments[0];
  const Places placeOf(arguments[1]);
  std::vector<size_t> previous(next.size() + 1, next.size());
  for (const size_t stop : llvm::seq(next.size()))
    if (next[stop] != 0)
      previous[placeOf(next[stop])] = stop;
  size_t met = 0;
  for (const size_t last : llvm::seq(next.size()))
    for (size_t at = next[last] == 0 ? last : next.size(); at < next.size(); at = previous[at])
      ++met;
  return met == next.size();
}

/// Whether `areApart` holds of each two items that take room. Where starts and lengths show that
/// one ends before the other starts, it is not asked.
bool allApart(ArrayRef<double> start, ArrayRef<double> length, function_ref<bool(size_t)> takesRoom,
              function_ref<bool(size_t, size_t)> areApart) {
  auto items = llvm::to_vector(llvm::make_filter_range(llvm::seq(start.size()), takesRoom));
  const bool canSort = llvm::none_of(items, [&](size_t item) { return std::isnan(start[item]); });
  if (canSort)
    std::ranges::sort(items, {}, [&](size_t item) { return start[item]; });
  for (const auto [place, item] : llvm::enumerate(items)) {
    for (const size_t later : llvm::drop_begin(items, place + 1)) {
      if (canSort && start[item] + length[item] <= start[later])
        break;
      if (!areApart(item, later))
        return false;
    }
  }
  return true;
}

bool areApart(ArrayRef<double> start, ArrayRef<double> length, size_t a, size_t b) {
  return start[a] + length[a] <= start[b] || start[b] + length[b] <= start[a];
}

bool noOverlap(Arguments arguments) {
  const ArrayRef<double> start = arguments[0];
  const ArrayRef<double> length = arguments[1];
  return allApart(
      start, length, [&](size_t task) { return !(length[task] <= 0); },
      [&](size_t a, size_t b) { return areApart(start, length, a, b); });
}

bool noOverlap2d(Arguments arguments) {
  const ArrayRef<double> x = arguments[0];
  const ArrayRef<double> y = arguments[1];
  const ArrayRef<double> width = arguments[2];
  const ArrayRef<double> height = arguments[3];
  return allApart(
      x, width, [&](size_t piece) { return !(width[piece] <= 0 || height[piece] <= 0); },
      [&](size_t a, size_t b) { return areApart(x, width, a, b) || areApart(y, height, a, b); });
}

/// The load rises only when a task starts, or when one with a negative need ends. It is added up
/// anew each time, in the order of the tasks, so that reals are rounded as in the written-out sum.
bool cumulative(Arguments arguments) {
  const ArrayRef<double> need = arguments[2];
  const double capacity = arguments[3][0];
  std::vector<std::tuple<double, bool, size_t>> events;
  for (const auto [task, start, length] : llvm::enumerate(arguments[0], arguments[1]))
    if (start < start + length && need[task] != 0)
      events.insert(events.end(), {{start, true, task}, {start + length, false, task}});
  llvm::sort(events);

  std::set<size_t> running;
  bool mayRise = false;
  for (const auto &[number, event] : llvm::enumerate(events)) {
    const auto [time, starts, task] = event;
    if (starts)
      running.insert(task);
    else
      running.erase(task);
    mayRise |= starts ? !(need[task] <= 0) : !(need[task] >= 0);
    const bool isLastAtTime = number + 1 == events.size() || std::get<0>(events[number + 1]) > time;
    if (!isLastAtTime || !std::exchange(mayRise, false))
      continue;
    double load = 0;
    for (const size_t each : running)
      load += need[each];
    if (!(load <= capacity))
      return false;
  }
  return capacity >= 0;
}

bool table(Arguments arguments) {
  const ArrayRef<double> items = arguments[0];
  for (ArrayRef<double> cells = arguments[1]; !cells.empty();
       cells = cells.drop_front(items.size()))
    if (cells.take_front(items.size()) == items)
      return true;
  return false;
}

bool regular(Arguments arguments) {
  const Places rowOf(arguments[1]);
  const Places columnOf(arguments[2]);
  const size_t columns = arguments[2].size();
  double state = arguments[4][0];
  for (const double symbol : arguments[0]) {
    if (state == 0 || rowOf(state) == arguments[1].size() || columnOf(symbol) == columns)
      return false;
    state = arguments[3][(rowOf(state) * columns) + columnOf(symbol)];
  }
  return state != 0 && llvm::is_contained(arguments[5], state);
}

bool increasing(Arguments arguments) {
  return std::ranges::adjacent_find(arguments[0], std::not_fn(std::less_equal())) ==
         arguments[0].end();
}

bool lexLe(Arguments arguments) {
  const auto [own, other] = std::ranges::mismatch(arguments[0], arguments[1]);
  return own == arguments[0].end() || *own < *other;
}

constexpr Parameter number(char unit) { return {Parameter::Kind::Number, 0, unit}; }
constexpr Parameter list(char size, char unit) { return {Parameter::Kind::List, size, unit}; }
constexpr Parameter keys(char size) { return {Parameter::Kind::Keys, size, 0}; }

template <Parameter... Each> constexpr std::array<Parameter, sizeof...(Each)> takes{Each...};

/// In the order of Condition. docs/ir.md names the parameters.
constexpr auto conditions = std::to_array<ConditionInfo>({
    {Condition::AllDiff, "alldiff", takes<list(0, 'v')>, allDiff},
    {Condition::AllDiffExcept, "alldiff_except", takes<list(0, 'v'), number('v')>, allDiffExcept},
    {Condition::Inverse, "inverse", takes<list('f', 0), keys('f'), list('g', 0), keys('g')>,
     inverse},
    {Condition::Circuit, "circuit", takes<list('n', 0), keys('n')>, circuit},
    {Condition::Subcircuit, "subcircuit", takes<list('n', 0), keys('n')>, subcircuit},
    {Condition::Routes, "routes", takes<list('n', 0), keys('n')>, routes},
    {Condition::NoOverlap, "no_overlap", takes<list('n', 't'), list('n', 't')>, noOverlap},
    {Condition::NoOverlap2d, "no_overlap_2d",
     takes<list('n', 'x'), list('n', 'y'), list('n', 'x'), list('n', 'y')>, noOverlap2d},
    {Condition::Cumulative, "cumulative",
     takes<list('n', 't'), list('n', 't'), list('n', 'r'), number('r')>, cumulative},
    {Condition::Table, "table", takes<list(0, 'v'), list(0, 'v')>, table,
     [](ArrayRef<size_t> sizes) { return sizes[0] > 0 && sizes[1] % sizes[0] == 0; }},
    {Condition::Regular, "regular",
     takes<list(0, 0), keys(0), keys(0), list(0, 0), number(0), keys(0)>, regular,
     [](ArrayRef<size_t> sizes) { return sizes[3] == sizes[1] * sizes[2]; }},
    {Condition::Increasing, "increasing", takes<list(0, 'v')>, increasing},
    {Condition::LexLe, "lex_le", takes<list('n', 'v'), list('n', 'v')>, lexLe},
});

} // namespace

const ConditionInfo &infoOf(Condition condition) {
  const ConditionInfo &info = conditions.at(static_cast<size_t>(condition));
  CPC_ASSERT(info.condition == condition, "the conditions are in order");
  return info;
}

std::optional<Condition> conditionNamed(StringRef name) {
  const auto *found = std::ranges::find(conditions, name, &ConditionInfo::name);
  return found == conditions.end() ? std::nullopt : std::optional(found->condition);
}

Places::Places(ArrayRef<double> keys) : count(keys.size()) {
  if (keys.empty())
    return;
  least = std::ranges::min(keys);
  greatest = std::ranges::max(keys);
  if (llvm::is_sorted(keys) && greatest - least + 1 == static_cast<double>(count))
    return;
  for (const auto [place, key] : llvm::enumerate(keys))
    places.try_emplace(static_cast<int64_t>(key), place);
}

} // namespace cpc::ir
