// What the conditions of one statement say when they are added up.
//
// Take `load[k] <= peak` for four workers, where `load[k]` is the sum of `t[i] * (who[i] == k)`.
// Alone, each allows a load of 0. In their sum, the terms of `who[i]` come to `t[i]` whatever its
// value is, so `sum(t) <= 4 * peak`.
//
// With a bit for each task and worker, that also takes the rows which give every task a worker. So
// each other row is then added too, with the multiplier that strains the total most.
#pragma once

#include "Bounds/Rows.h"

namespace cpc::structure {

class Totals {
public:
  /// For boxes within `outer`.
  Totals(Structure &structure, const Propagator &propagator, Box outer, Budget &budget);

  bool isEmpty() const { return families.empty(); }

  /// The source of some conditions that cannot all hold within `box`.
  std::optional<Origin> findExcess(const Box &box) const;

  /// If a total has little room, then so has each of its rows: three loads of at most 156 leave the
  /// fourth at least `sum(t) - 468`. They are in the order of their functions.
  std::vector<TightRow> findTightRows(const Box &box) const;

private:
  class Total;

  /// Its rows that may be broken, each once, and then any others.
  Total addUp(ArrayRef<size_t> family, const Box &box) const;

  const ir::Module &module;
  Budget &budget;
  Box outer;
  Rows rows;
  /// The numbers of hard rows that come from one statement or have one scope, and bound their sums
  /// on one side.
  std::vector<std::vector<size_t>> families;
};

} // namespace cpc::structure
