// One thread's part in solving an Equation: it takes the keys of the probed side as they are
// computed, finds their matches, and keeps those that are rows.
#pragma once

#include "Enumerate/Enumerate.h"
#include "Enumerate/Frame.h"
#include "Equations/KeyIndex.h"
#include "cpc/Analysis/Columns.h"

namespace cpc::tabulate {

class Matcher {
public:
  Matcher(const Plan &plan, const Task &task, const KeyIndex &index, Harvest::Basket &basket);

  // Both stop, and return false, once there are too many rows.

  /// For the run of the last stage that `frame` has just done.
  bool take(Frame &frame);
  /// For up to ColumnEvaluator::lanes tuples of the probed side, one after the other.
  bool take(ArrayRef<uint32_t> tuples);

private:
  void readPlace(Frame &frame);
  bool takeMatches(ArrayRef<KeyIndex::Match> matches, uint32_t firstLane);
  void fillBatch(ArrayRef<KeyIndex::Match> some, uint32_t firstLane);
  void keepRows(size_t count);

  const Plan &plan;
  const Equation &equation;
  const Task &task;
  const KeyIndex &index;
  Harvest::Basket &basket;
  size_t arity;
  std::optional<analysis::ColumnEvaluator> probedKey;
  std::optional<analysis::ColumnEvaluator> rest;
  std::optional<analysis::ColumnEvaluator> whole;
  std::vector<KeyIndex::Match> room;
  /// A probed parameter's index, or its rank if it is shuffled, is its part in `outer` plus its
  /// part in the lane of the last stage.
  ir::Tuple outer;
  std::vector<std::vector<uint32_t>> byLane;
  uint64_t sliceOfLanes = UINT64_MAX;
  std::vector<uint32_t> batch;
  std::vector<ir::Cost> costs;
};

} // namespace cpc::tabulate
