// The conditions on a successor for each stop. One change can cut a round in two, so each move
// walks it again.
#include "Track/Trackers.h"

namespace cpc::search {
namespace {

using ir::Condition;

/// How many stops are missed: by the round through the first one that is visited, or by the routes.
class Round final : public Tracker {
public:
  explicit Round(Setup setup)
      : Tracker(std::move(setup)), placeOf(arguments[1]), stops(arguments[1].size()), next(stops),
        previous(stops + 1) {
    for (const size_t stop : llvm::seq(stops))
      enter({0, stop});
  }

  double distance() override {
    work += stops;
    if (call.condition == Condition::Routes)
      return static_cast<double>(stops - countOnRoutes());
    size_t wanted = stops;
    size_t first = 0;
    for (size_t stop = call.condition == Condition::Subcircuit ? stops : 0; stop-- > 0;) {
      wanted -= next[stop] == stop ? 1 : 0;
      first = next[stop] == stop ? first : stop;
    }
    return wanted == 0 ? 0 : static_cast<double>(wanted - lengthOfRound(first));
  }

  std::optional<Suggestion> suggest(const Counsel &counsel) override {
    const size_t stop = counsel.random.below(stops);
    if (call.condition == Condition::Circuit || counsel.random.below(2) == 0)
      return wish(counsel, {0, stop}, NAN);
    return wish(counsel, {0, stop}, call.condition == Condition::Routes ? 0 : arguments[1][stop]);
  }

private:
  void enter(Item item) override {
    next[item.index] = static_cast<uint32_t>(placeOf(arguments[0][item.index]));
  }

  size_t lengthOfRound(size_t first) const {
    size_t at = first;
    for (size_t length = 1; length <= stops && at < stops; ++length)
      if (at = next[at]; at == first)
        return length;
    return 0;
  }

  /// Of two stops with one successor, only one is met on the way back from the depot.
  size_t countOnRoutes() {
    std::ranges::fill(previous, stops);
    for (const size_t stop : llvm::seq(stops))
      previous[next[stop]] = static_cast<uint32_t>(stop);
    size_t met = 0;
    for (const size_t last : llvm::seq(stops))
      for (size_t at = arguments[0][last] == 0 ? last : stops; at < stops; at = previous[at])
        ++met;
    return met;
  }

  ir::Places placeOf;
  size_t stops;
  /// Places; the number of stops stands for none.
  std::vector<uint32_t> next;
  std::vector<uint32_t> previous;
};

} // namespace

std::unique_ptr<Tracker> trackRound(Tracker::Setup setup) {
  return std::make_unique<Round>(std::move(setup));
}

} // namespace cpc::search
