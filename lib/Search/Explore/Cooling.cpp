// The constants come from trials on some fifty models. Few results depend much on any of them.
#include "Explore/Cooling.h"

namespace cpc::search {

/// From `first` to `last` by equal factors, as `progress` goes from `begin` to `end`.
static double slide(double first, double last, double progress, double begin, double end) {
  return first * std::pow(last / first, (progress - begin) / (end - begin));
}

Cooling::Cooling(const Graph &graph, Walker &walker, bool startsWell)
    : walker(walker), staysCold(startsWell),
      roundWork(std::max(2e6, 100 * static_cast<double>(graph.nodes.size()))) {
  walker.temperature = startsWell ? settling : 1;
}

void Cooling::aimAt(Goal next, double work) {
  aim = next;
  roundStart = work;
  progress = 0;
}

bool Cooling::adjust(double work, double horizon) {
  constexpr double growth = 2.5;
  // If the next round would not fit, this one takes all that is left.
  const bool isLast = horizon - roundStart < (1 + growth) * roundWork;
  progress = std::min(1.0, (work - roundStart) / (isLast ? horizon - roundStart : roundWork));
  if (progress >= 1 && !isLast) {
    learnSettling();
    roundWork *= growth;
    ++rounds;
    staysCold = false;
    aimAt(aim, work);
    return true;
  }
  // Without an objective, the weights set the scale, so the share of climbs is steered instead.
  // Puzzles are solved cold, by the weights alone, and schedules hot.
  constexpr double hotShare = 0.6;
  const bool hasHotPart = !staysCold && (aim == Goal::Bound ? rounds > 0 : rounds % 4 == 3);
  if (aim == Goal::Objective)
    coolObjective();
  else if (hasHotPart && progress < hotShare)
    steerTo(slide(0.25, 0.03, progress, 0, hotShare));
  else
    steerTo(slide(3e-3, 1e-4, progress, hasHotPart ? hotShare : 0, 1));
  return false;
}

/// Most of a round leads down to where the last one settled, and the rest goes well below.
void Cooling::coolObjective() {
  constexpr double mainShare = 0.85;
  const double hot = staysCold ? settling : std::min(1.0, 300 * settling);
  walker.temperature = progress < mainShare
                           ? slide(hot, settling, progress, 0, mainShare)
                           : slide(settling, settling / 100, progress, mainShare, 1);
}

void Cooling::steerTo(double acceptance) {
  Walker::Climbs &climbs = walker.climbs;
  if (climbs.tried * acceptance < 1 && climbs.kept < 1)
    return;
  const double ratio = acceptance * climbs.tried / (climbs.kept + 1e-9);
  walker.temperature =
      std::clamp(walker.temperature * std::clamp(std::pow(ratio, 0.1), 0.8, 1.1), 1e-9, 1e9);
  climbs = {};
}

void Cooling::observe(double cost) {
  // Until it has warmed up, the search is still where the last round left it.
  constexpr double warmingShare = 0.15;
  if (aim != Goal::Objective || progress < warmingShare ||
      (!records.empty() && cost >= records.back().second))
    return;
  if (records.empty() || records.back().first != walker.temperature)
    records.emplace_back();
  records.back() = {walker.temperature, cost};
}

void Cooling::learnSettling() {
  constexpr double near = 1.02;
  if (records.empty())
    return;
  const double seen = llvm::find_if(records, [&](const auto &record) {
                        return record.second <= near * records.back().second;
                      })->first;
  settling = std::clamp(std::sqrt(0.7 * settling * seen), settling / 4, 0.05);
  records.clear();
}

} // namespace cpc::search
