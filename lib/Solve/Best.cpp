// The N best solutions. Once the optimum is known, the solver lists all solutions under a UB, which
// rises until there are enough. A UB with far too many below it is lowered again, by halves.
//
//   for the 5 best, with an optimum of 20:   under 21: 2 solutions     under 29: over 1,000
//                                            under 25: 40, of which the first 5 are the answer
#include "Series.h"
#include "cpc/Analysis/Priorities.h"

#include <set>

namespace cpc::solve {
namespace {

using solution::Solution;
using solution::Verdict;

class Lister {
public:
  Lister(Series &series, const RaceOptions &options, RaceResult &result)
      : series(series), options(options), result(result), module(series.model.clone()) {
    // Where the priorities cannot be weighed, the solver ranks by those that could.
    while (!module.priorities.empty() && analysis::weighNextPriority(module)) {
    }
    Solution &best = result.answer.solutions.back();
    optimum =
        series.model.priorities.empty() ? *best.cost : Series::costIn(module, best.assignment);
    found.emplace(optimum, best.assignment);
  }

  /// Both return false if the search was cut short.
  bool listTies() { return listBelow(optimum + 1, std::nullopt) == Outcome::All; }

  bool listBest(size_t count) {
    constexpr size_t spare = 1000;
    const ir::Cost beyondAll = ir::addCosts(
        analysis::greatestTotal(module).value_or(module.ub.value_or(ir::solverMaxCost) - 1), 1);
    // All that cost less than `low` are found. Below `tooHigh`, there are too many to list.
    ir::Cost low = optimum;
    std::optional<ir::Cost> tooHigh;
    for (ir::Cost step = 1; low < beyondAll;) {
      // What costs as much as the last one that is needed may be left out.
      const ir::Cost enough =
          found.size() < count ? beyondAll : std::next(found.begin(), count - 1)->first;
      if (low >= enough)
        break;
      ir::Cost ub = std::min(enough, ir::addCosts(low, step));
      ub = tooHigh ? std::min(enough, low + ((*tooHigh - low + 1) / 2)) : ub;
      const size_t before = found.size();
      const Outcome outcome = listBelow(ub, (2 * count) + spare);
      if (outcome == Outcome::Stopped)
        return false;
      if (outcome == Outcome::All)
        low = ub;
      else
        tooHigh = ub;
      step = ir::multiplyCost(step, found.size() == before ? 8 : 2);
    }
    // The priorities that are left must choose among all that tie with the last.
    return module.priorities.empty() || found.size() < count ||
           listBelow(std::next(found.begin(), count - 1)->first + 1, std::nullopt) == Outcome::All;
  }

  std::set<std::pair<ir::Cost, solution::Assignment>> found;

private:
  enum class Outcome : uint8_t { All, TooMany, Stopped };

  Outcome listBelow(ir::Cost ub, std::optional<size_t> limit) {
    if (!series.mayGoOn(result, true))
      return Outcome::Stopped;
    RaceOptions own = options;
    own.method = Method::Exact;
    own.all = true;
    own.start.clear();
    own.keep = nullptr;
    own.solverFlags.insert(own.solverFlags.begin(), target::flagToList(limit));
    const auto outer = std::exchange(module.ub, ub);
    RaceResult listed = series.run(module, own, 1);
    module.ub = outer;
    result.trouble = listed.trouble;
    result.interruption = listed.interruption;
    for (Solution &each : listed.answer.solutions)
      found.emplace(each.cost.value_or(ub - 1), std::move(each.assignment));
    if (listed.answer.isComplete)
      return Outcome::All;
    return limit && 2 * listed.answer.solutions.size() >= *limit ? Outcome::TooMany
                                                                 : Outcome::Stopped;
  }

  Series &series;
  const RaceOptions &options;
  RaceResult &result;
  ir::Module module;
  ir::Cost optimum;
};

} // namespace

RaceResult findBest(driver::Compilation &compilation, const RaceOptions &options,
                    const Timer &clock, std::optional<size_t> count) {
  RaceResult result = raceByPriority(compilation, options, clock);
  solution::Answer &answer = result.answer;
  answer.isRanking = true;
  if (answer.verdict != Verdict::Optimal || !answer.solutions.back().cost)
    return result;

  Series series(compilation, options, clock);
  series.hasRun = true;
  Lister lister(series, options, result);
  answer.isComplete = count ? lister.listBest(*count) : lister.listTies();
  answer.solutions.clear();
  for (const auto &[cost, assignment] : lister.found)
    if (!series.recost(answer.solutions.emplace_back(Solution{assignment, cost})))
      result.trouble = Trouble::BadModel;
  const auto rankOf = [](const Solution &each) { return std::tie(each.cost, each.later); };
  std::ranges::stable_sort(answer.solutions, {}, rankOf);
  for (Solution &each : answer.solutions)
    each.isOptimal = rankOf(each) == rankOf(answer.solutions.front());
  const size_t ties = llvm::count_if(answer.solutions, std::mem_fn(&Solution::isOptimal));
  answer.solutions.resize(std::min(answer.solutions.size(), count.value_or(ties)));
  return result;
}

} // namespace cpc::solve
