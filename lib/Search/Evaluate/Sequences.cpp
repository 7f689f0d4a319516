#include "cpc/Search/Sequences.h"

namespace cpc::search {

Sequences::Sequences(const Timetable &timetable)
    : tasks(static_cast<uint32_t>(timetable.tasks.size())), next(tasks, none) {
  llvm::append_range(next, llvm::seq(tasks, tasks + timetable.machines));
  previous = next;
}

void Sequences::connect(uint32_t from, uint32_t to, Relink relink) {
  changes.emplace_back(from, std::exchange(next[from], to));
  if (to != none)
    previous[to] = from;
  if (from < tasks)
    relink(from);
}

void Sequences::insert(uint32_t task, uint32_t machine, uint32_t later, Relink relink) {
  CPC_ASSERT(!has(task), "a task is on its machine once");
  const uint32_t successor = later == none ? tasks + machine : later;
  connect(previous[successor], task, relink);
  connect(task, successor, relink);
}

void Sequences::remove(uint32_t task, Relink relink) {
  connect(previous[task], next[task], relink);
  connect(task, none, relink);
}

void Sequences::undo(Relink relink) {
  for (size_t change = changes.size(); change-- > 0;)
    connect(changes[change].first, changes[change].second, relink);
  commit();
}

} // namespace cpc::search
