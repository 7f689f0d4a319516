#include "Track/LoadProfile.h"

namespace cpc::search {

void LoadProfile::reset(double capacity) {
  all.assign(1, {-ir::infinity, 0});
  setCapacity(capacity);
}

void LoadProfile::setCapacity(double capacity) {
  limit = capacity;
  area = 0;
  for (size_t step = 1; step + 1 < all.size(); ++step)
    area += excessOf(all[step].load) * (all[step + 1].time - all[step].time);
  work += all.size() / 2;
}

size_t LoadProfile::stepAt(double time) const {
  return std::ranges::upper_bound(all, time, {}, &Step::time) - all.begin() - 1;
}

size_t LoadProfile::split(size_t step, double time) {
  // Moving memory is quick.
  constexpr size_t stepsPerWork = 32;
  if (all[step].time == time)
    return step;
  work += (all.size() - step) / stepsPerWork;
  all.insert(all.begin() + static_cast<ptrdiff_t>(step) + 1, {time, all[step].load});
  return step + 1;
}

void LoadProfile::add(double start, double end, double need) {
  if (end <= start || need == 0)
    return;
  const size_t first = split(stepAt(start), start);
  size_t step = first;
  for (; all[step].time < end; ++step) {
    if (step + 1 == all.size() || all[step + 1].time > end)
      split(step, end);
    const double before = excessOf(all[step].load);
    all[step].load += need;
    area += (excessOf(all[step].load) - before) * (all[step + 1].time - all[step].time);
  }
  work += 6 + (step - first);
  for (const size_t edge : {step, first})
    if (all[edge].load == all[edge - 1].load)
      all.erase(all.begin() + static_cast<ptrdiff_t>(edge));
}

double LoadProfile::firstFit(double start, double length, double need) {
  if (length <= 0 || need <= 0 || need > limit)
    return start;
  const size_t first = stepAt(start);
  size_t step = first;
  for (; step < all.size() && all[step].time < start + length; ++step)
    if (all[step].load + need > limit)
      start = all[step + 1].time;
  work += 3 + ((step - first) / 3);
  return start;
}

} // namespace cpc::search
