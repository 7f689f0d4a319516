#include "Enumerate/Matcher.h"

#include "cpc/Support/Simd.h"

#include <cstring>

namespace cpc::tabulate {

using analysis::ColumnEvaluator;

Matcher::Matcher(const Plan &plan, const Task &task, const KeyIndex &index, Harvest::Basket &basket)
    : plan(plan), equation(std::get<Join>(plan.method).equation), task(task), index(index),
      basket(basket), arity(task.formula.params.size()), outer(equation.probed.params.size()),
      byLane(outer.size()), batch(ColumnEvaluator::lanes * arity),
      costs(ColumnEvaluator::lanes, equation.rowCost.value_or(0)) {
  if (!plan.stages())
    probedKey.emplace(equation.probed.key);
  if (equation.rest)
    rest.emplace(*equation.rest);
  if (!equation.rowCost)
    whole.emplace(task.formula);
}

bool Matcher::take(Frame &frame) {
  const staged::Program &program = plan.stages()->program;
  const size_t last = program.stages.size() - 1;
  bool hasRoom = true;
  for (uint32_t first = 0; hasRoom && first < frame.liveLanes(last); first += KeyIndex::maxLanes) {
    SmallVector<uint64_t, KeyIndex::maxLanes / staged::laneGroup> lanes;
    for (uint32_t lane = first; lane < std::min(first + KeyIndex::maxLanes, frame.liveLanes(last));
         lane += staged::laneGroup)
      lanes.push_back(frame.passedFrom(last, lane));
    const auto takeSome = [&](ArrayRef<KeyIndex::Match> matches) {
      if (!matches.empty())
        readPlace(frame);
      return takeMatches(matches, first);
    };
    interpreter::withNumber(program.steps[program.cost].type, [&]<class Key>(Key) {
      if constexpr (std::is_integral_v<Key>)
        hasRoom =
            index.find(reinterpret_cast<const Key *>(frame.costs()) + first, lanes, room, takeSome);
    });
  }
  return hasRoom;
}

bool Matcher::take(ArrayRef<uint32_t> tuples) {
  std::array<int64_t, ColumnEvaluator::lanes> keys{};
  std::array<uint64_t, ColumnEvaluator::lanes / staged::laneGroup> lanes{};
  for (const auto [lane, key] : llvm::enumerate((*probedKey)(tuples))) {
    keys[lane] = static_cast<int64_t>(key);
    lanes[lane / staged::laneGroup] |= uint64_t{key >= 0} << (lane % staged::laneGroup);
  }
  for (auto [param, indices] : llvm::enumerate(byLane)) {
    indices.clear();
    for (size_t at = param; at < tuples.size(); at += byLane.size())
      indices.push_back(tuples[at]);
  }
  return index.find(keys.data(), lanes, room,
                    [&](ArrayRef<KeyIndex::Match> matches) { return takeMatches(matches, 0); });
}

bool Matcher::takeMatches(ArrayRef<KeyIndex::Match> matches, uint32_t firstLane) {
  while (!matches.empty()) {
    const auto some = matches.take_front(ColumnEvaluator::lanes);
    matches = matches.drop_front(some.size());
    fillBatch(some, firstLane);
    keepRows(some.size());
  }
  return basket.hasRoom();
}

void Matcher::readPlace(Frame &frame) {
  const staged::Program &program = plan.stages()->program;
  const size_t last = program.stages.size() - 1;
  const uint32_t firstInner = program.stages.back().firstParam;
  ir::Tuple byAxis(plan.axes.size());
  const auto partOf = [&](size_t axis) {
    return byAxis[axis] * std::max(plan.axes[axis].place, 1U);
  };
  for (size_t stage = 0; stage < last; ++stage)
    frame.readIndices(stage, byAxis);
  std::ranges::fill(outer, 0);
  for (size_t axis = 0; axis < firstInner; ++axis)
    outer[plan.axes[axis].param] += partOf(axis);
  if (std::exchange(sliceOfLanes, frame.sliceOf(last)) == frame.sliceOf(last))
    return;
  for (size_t axis = firstInner; axis < plan.axes.size(); ++axis)
    byLane[plan.axes[axis].param].assign(frame.liveLanes(last), 0);
  for (uint32_t lane = 0; lane < frame.liveLanes(last); ++lane) {
    frame.currentLane(last) = lane;
    frame.readIndices(last, byAxis);
    for (size_t axis = firstInner; axis < plan.axes.size(); ++axis)
      byLane[plan.axes[axis].param][lane] += partOf(axis);
  }
}

void Matcher::fillBatch(ArrayRef<KeyIndex::Match> some, uint32_t firstLane) {
  const auto fillColumn = [&, stride = arity](uint32_t param, auto indexOf) {
    uint32_t *column = &batch[param];
    for (size_t row = 0; row < some.size(); ++row)
      column[row * stride] = indexOf(some[row], column[row * stride]);
  };
  for (const auto [param, base, parts] : llvm::zip_equal(equation.probed.params, outer, byLane))
    fillColumn(param,
               [base = base, own = parts.empty() ? nullptr : &parts[firstLane]](
                   KeyIndex::Match match, uint32_t) { return base + (own ? own[match.lane] : 0); });
  for (const Axis &axis : plan.axes)
    if (axis.shuffled && axis.place == 1)
      fillColumn(equation.probed.params[axis.param],
                 [&](KeyIndex::Match, uint32_t rank) { return axis.shuffled->indexOfRank(rank); });
  // The first indexed column holds what is left of the tuple, as the others take their digits.
  const uint32_t leading = equation.indexed.params.front();
  fillColumn(leading, [](KeyIndex::Match match, uint32_t) { return match.tuple; });
  for (const uint32_t param : llvm::reverse(ArrayRef(equation.indexed.params).drop_front())) {
    const uint32_t size = task.formula.params[param]->size();
    const double reciprocal = 1.0 / size;
    for (uint32_t *row = batch.data(), *end = row + (some.size() * arity); row != end;
         row += arity) {
      double rest = row[leading];
      row[param] = takeDigit(rest, size, reciprocal);
      row[leading] = static_cast<uint32_t>(rest);
    }
  }
}

void Matcher::keepRows(size_t count) {
  const auto tuples = [&] { return ArrayRef(batch).take_front(count * arity); };
  if (rest) {
    size_t kept = 0;
    for (const auto [lane, holds] : llvm::enumerate((*rest)(tuples())))
      if (holds != 0)
        std::memmove(&batch[kept++ * arity], &batch[lane * arity], arity * sizeof(uint32_t));
    count = kept;
  }
  if (whole && count != 0) {
    const double ub = task.ub ? ir::boundAsReal(*task.ub) : ir::infinity;
    for (const auto [lane, result] : llvm::enumerate((*whole)(tuples())))
      costs[lane] = static_cast<ir::Cost>(ir::toCost(result, ub, task.formula.clamped));
  }
  basket.rows.indices.append(tuples());
  basket.rows.costs.append(ArrayRef(costs).take_front(count));
}

} // namespace cpc::tabulate
