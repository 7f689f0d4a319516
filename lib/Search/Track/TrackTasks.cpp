// The conditions on tasks and rectangles. All their numbers are exact integers.
#include "Track/LoadProfile.h"
#include "Track/Trackers.h"

namespace cpc::search {
namespace {

/// The area of the load above the capacity, and by how much that is below 0. A machine is a
/// resource of 1.
class Load final : public Tracker {
public:
  explicit Load(Setup setup)
      : Tracker(std::move(setup)), starts(arguments[0]), lengths(arguments[1]) {
    profile.reset(std::max(0.0, capacity()));
    for (const size_t task : llvm::seq(starts.size()))
      add(task, 1);
  }

  double distance() override {
    work += std::exchange(profile.work, 0);
    return profile.overload() + std::max(0.0, -capacity());
  }

  std::optional<Suggestion> suggest(const Counsel &counsel) override {
    Random &random = counsel.random;
    const ArrayRef<LoadProfile::Step> steps = profile.steps();
    const auto step =
        findAny(steps.size(), random, [&](size_t each) { return steps[each].load > capacity(); });
    const auto [time, load] = steps[*step];
    if (!isMachine() && (capacity() < 0 || random.below(8) == 0))
      if (auto more = wish(counsel, {Capacity, 0}, load))
        return more;
    const auto runs = [&, time = time](size_t task) {
      return needOf(task) > 0 && starts[task] <= time && time < starts[task] + lengths[task];
    };
    const auto task = findAny(starts.size(), random, [&](size_t each) {
      return runs(each) &&
             (wish(counsel, {Start, each}, NAN) || wish(counsel, {Length, each}, NAN) ||
              (!isMachine() && wish(counsel, {Need, each}, NAN)));
    });
    if (!task)
      return std::nullopt;
    const size_t other = findAny(starts.size(), random, [&](size_t each) {
                           return each != *task && runs(each);
                         }).value_or(*task);

    SmallVector<std::optional<Suggestion>> ways{
        wish(counsel, {Start, *task}, starts[other] + lengths[other]),
        wish(counsel, {Start, *task}, starts[other] - lengths[*task]),
        wish(counsel, {Length, *task}, time - starts[*task])};
    if (!isMachine())
      ways.push_back(wish(counsel, {Need, *task}, needOf(*task) - (load - capacity())));
    add(*task, -1);
    ways.push_back(wish(counsel, {Start, *task},
                        profile.firstFit(starts[*task], lengths[*task], needOf(*task))));
    add(*task, 1);
    llvm::erase_if(ways, std::logical_not());
    return ways.empty() ? std::nullopt : ways[random.below(ways.size())];
  }

private:
  enum Argument : size_t { Start, Length, Need, Capacity };

  bool isMachine() const { return arguments.size() == 2; }
  double needOf(size_t task) const { return isMachine() ? 1 : arguments[Need][task]; }
  double capacity() const { return isMachine() ? 1 : arguments[Capacity][0]; }
  void add(size_t task, double sign) {
    profile.add(starts[task], starts[task] + lengths[task], sign * needOf(task));
  }

  void leave(Item item) override {
    if (item.argument != Capacity)
      add(item.index, -1);
  }

  void enter(Item item) override {
    if (item.argument == Capacity)
      profile.setCapacity(std::max(0.0, capacity()));
    else
      add(item.index, 1);
  }

  ArrayRef<double> starts;
  ArrayRef<double> lengths;
  LoadProfile profile;
};

/// For each two that overlap, how far one would have to be pushed at least.
class Rectangles final : public Tracker {
public:
  explicit Rectangles(Setup setup) : Tracker(std::move(setup)), depths(arguments[0].size()) {
    for (const size_t piece : llvm::seq(depths.size()))
      add(piece, piece, 1);
  }

  double distance() override { return total; }

  std::optional<Suggestion> suggest(const Counsel &counsel) override {
    Random &random = counsel.random;
    const auto piece = findAny(depths.size(), random, [&](size_t each) {
      return depths[each] > 0 && llvm::any_of(llvm::seq(arguments.size()), [&](size_t argument) {
               return wish(counsel, {argument, each}, NAN).has_value();
             });
    });
    if (!piece)
      return std::nullopt;
    const size_t other = *findAny(depths.size(), random, [&](size_t each) {
      return each != *piece && depthOf(*piece, each) > 0;
    });
    SmallVector<std::optional<Suggestion>> ways;
    for (const size_t axis : {0, 1}) {
      const ArrayRef<double> start = arguments[axis];
      const ArrayRef<double> length = arguments[2 + axis];
      ways.append({wish(counsel, {axis, *piece}, start[other] + length[other]),
                   wish(counsel, {axis, *piece}, start[other] - length[*piece]),
                   wish(counsel, {2 + axis, *piece}, start[other] - start[*piece])});
    }
    llvm::erase_if(ways, std::logical_not());
    if (ways.empty())
      return std::nullopt;
    const auto shiftOf = [&](const std::optional<Suggestion> &way) {
      return std::abs(way->value - inputs[way->input]);
    };
    return random.below(2) == 0 ? std::ranges::min(ways, {}, shiftOf)
                                : ways[random.below(ways.size())];
  }

private:
  double depthOf(size_t a, size_t b) const {
    double depth = ir::infinity;
    for (const size_t axis : {0, 1}) {
      const ArrayRef<double> start = arguments[axis];
      const ArrayRef<double> length = arguments[2 + axis];
      depth = std::min({depth, start[a] + length[a] - start[b], start[b] + length[b] - start[a]});
      if (depth <= 0 || length[a] <= 0 || length[b] <= 0)
        return 0;
    }
    return depth;
  }

  /// Its overlaps with the first `count` pieces.
  void add(size_t piece, size_t count, double sign) {
    for (const size_t other : llvm::seq(count)) {
      if (const double depth = other == piece ? 0 : sign * depthOf(piece, other); depth != 0) {
        depths[piece] += depth;
        depths[other] += depth;
        total += depth;
      }
    }
    work += count / 2;
  }

  void leave(Item item) override { add(item.index, depths.size(), -1); }
  void enter(Item item) override { add(item.index, depths.size(), 1); }

  /// For each piece, of all its overlaps.
  std::vector<double> depths;
  double total = 0;
};

} // namespace

std::unique_ptr<Tracker> trackLoad(Tracker::Setup setup) {
  return std::make_unique<Load>(std::move(setup));
}
std::unique_ptr<Tracker> trackRectangles(Tracker::Setup setup) {
  return std::make_unique<Rectangles>(std::move(setup));
}

} // namespace cpc::search
