#include "Matcher.h"

#include <cstring>

namespace cpc::tabulate {

using analysis::ColumnEvaluator;

Matcher::Matcher(const Plan &plan, const Task &task, const KeyIndex &index, Rows &rows)
    : plan(plan), equation(*plan.equation), task(task), index(index), rows(rows),
      arity(task.formula.params.size()), outer(equation.probed.params.size()), byLane(outer.size()),
      batch(ColumnEvaluator::lanes * arity),
      costs(ColumnEvaluator::lanes, equation.rowCost.value_or(0)) {
  if (equation.rest)
    rest.emplace(*equation.rest);
  if (!equation.rowCost)
    whole.emplace(task.formula);
}

void Matcher::take(Frame &frame, uint64_t maxRows) {
  const size_t last = plan.program.stages.size() - 1;
  // One lane may match the whole index, so where many do, few lanes are taken at a time.
  const bool areMany = equation.matches > 64 * plan.estimate.rows;
  const uint32_t step = staged::laneGroup * (areMany ? 1 : 16);
  for (uint32_t first = 0; first < frame.liveLanes(last) && rows.costs.size() <= maxRows;
       first += step) {
    SmallVector<uint64_t, 16> lanes;
    for (uint32_t lane = first; lane < std::min(first + step, frame.liveLanes(last));
         lane += staged::laneGroup)
      lanes.push_back(frame.passedFrom(last, lane));
    matches.clear();
    interpreter::withNumber(plan.program.steps[plan.program.cost].type, [&]<class Key>(Key) {
      if constexpr (std::is_integral_v<Key>)
        index.find(reinterpret_cast<const Key *>(frame.costs()) + first, lanes, matches);
    });
    if (!matches.empty())
      readPlace(frame);
    for (ArrayRef left(matches); !left.empty();) {
      const auto some = left.take_front(ColumnEvaluator::lanes);
      left = left.drop_front(some.size());
      fillBatch(some, first);
      keepRows(some.size());
    }
  }
}

void Matcher::readPlace(Frame &frame) {
  const size_t last = plan.program.stages.size() - 1;
  const uint32_t firstInner = plan.program.stages.back().firstParam;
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
  uint32_t place = 1;
  for (const uint32_t param : llvm::reverse(equation.indexed.params)) {
    const uint32_t size = task.formula.params[param]->size();
    if (equation.indexed.params.size() == 1)
      fillColumn(param, [](KeyIndex::Match match, uint32_t) { return match.tuple; });
    else
      fillColumn(param,
                 [=](KeyIndex::Match match, uint32_t) { return match.tuple / place % size; });
    place *= size;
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
  rows.indices.append(tuples());
  rows.costs.append(ArrayRef(costs).take_front(count));
}

} // namespace cpc::tabulate
