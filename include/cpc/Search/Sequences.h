// The order of the tasks on each machine of a Timetable, with a way to undo changes.
#pragma once

#include "cpc/Search/Graph.h"

namespace cpc::search {

class Sequences {
public:
  /// Gets each task whose successor has changed.
  using Relink = function_ref<void(uint32_t task)>;

  /// All machines start empty.
  explicit Sequences(const Timetable &timetable);

  bool has(uint32_t task) const { return next[task] != none; }
  /// Both give `none` at the end.
  uint32_t firstOn(uint32_t machine) const { return after(tasks + machine); }
  uint32_t after(uint32_t task) const { return next[task] < tasks ? next[task] : none; }

  /// Puts it in front of `later`, or with `none`, at the end of `machine`.
  void insert(uint32_t task, uint32_t machine, uint32_t later, Relink relink);
  void remove(uint32_t task, Relink relink);

  void commit() { changes.clear(); }
  void undo(Relink relink);

private:
  void connect(uint32_t from, uint32_t to, Relink relink);

  uint32_t tasks;
  /// Each machine is a ring through an item of its own, which comes after the tasks.
  std::vector<uint32_t> next;
  std::vector<uint32_t> previous;
  /// An item, and the successor that it had.
  std::vector<std::pair<uint32_t, uint32_t>> changes;
};

} // namespace cpc::search
