// The conditions that give values to one taker each.
#include "Track/Trackers.h"

namespace cpc::search {
namespace {

/// How many items equal an earlier one, and are not spared.
class Clashes final : public Tracker {
public:
  explicit Clashes(Setup setup)
      : Tracker({setup.call, std::move(setup.inputs), 0, 0}), least(setup.least) {
    constexpr double valuesPerItem = 32;
    if (!call.arguments[0].constants &&
        setup.greatest - least < valuesPerItem * static_cast<double>(inputs.size()))
      table.resize(static_cast<size_t>(setup.greatest - least) + 1);
    for (const size_t index : llvm::seq(arguments[0].size()))
      enter({0, index});
  }

  double distance() override {
    return static_cast<double>(
        repeats - (arguments.size() > 1 ? std::max(takersOf(arguments[1][0]), 1U) - 1 : 0));
  }

  std::optional<Suggestion> suggest(const Counsel &counsel) override {
    const ArrayRef<double> items = arguments[0];
    const auto isTaken = [&](double value, uint32_t times) {
      return takersOf(value) >= times && (arguments.size() == 1 || value != arguments[1][0]);
    };
    const auto index = findAny(items.size(), counsel.random, [&](size_t each) {
      return isTaken(items[each], 2) && wish(counsel, {0, each}, NAN);
    });
    if (!index)
      return std::nullopt;
    // If the move has not freed a value, one that is free is the likeliest to help.
    constexpr unsigned maxTrials = 32;
    const auto input = static_cast<uint32_t>(*index);
    for (unsigned trial = 0; !counsel.hasFreedValue && trial < maxTrials; ++trial)
      if (const double value = counsel.trialValue(input); !isTaken(value, 1))
        return Suggestion{input, value};
    return Suggestion{input, NAN};
  }

private:
  void leave(Item item) override {
    if (const double value = arguments[item.argument][item.index];
        item.argument == 0 && !std::isnan(value))
      repeats -= --counterOf(value) > 0 ? 1 : 0;
  }

  void enter(Item item) override {
    if (const double value = arguments[item.argument][item.index];
        item.argument == 0 && !std::isnan(value))
      repeats += counterOf(value)++ > 0 ? 1 : 0;
  }

  /// Adding 0 makes -0 equal 0. No number has the bits that DenseMap keeps for itself.
  static uint64_t keyOf(double value) { return std::bit_cast<uint64_t>(value + 0.0); }

  uint32_t &counterOf(double value) {
    return table.empty() ? map[keyOf(value)] : table[static_cast<size_t>(value - least)];
  }

  uint32_t takersOf(double value) const {
    if (table.empty())
      return std::isnan(value) ? 0 : map.lookup(keyOf(value));
    const double place = value - least;
    return place >= 0 && place < static_cast<double>(table.size())
               ? table[static_cast<size_t>(place)]
               : 0;
  }

  /// How often each value occurs: in a table, if the values are close.
  double least;
  std::vector<uint32_t> table;
  llvm::DenseMap<uint64_t, uint32_t> map;
  size_t repeats = 0;
};

/// How many entries lead to one that does not lead back.
class Inverse final : public Tracker {
public:
  explicit Inverse(Setup setup)
      : Tracker(std::move(setup)), placesIn{ir::Places(keysOf(0)), ir::Places(keysOf(1))} {
    for (const size_t side : {0, 1})
      placesOfLonely.at(side).resize(keysOf(side).size(), none);
    for (const size_t side : {0, 1})
      for (const size_t index : llvm::seq(keysOf(side).size()))
        review({side, index});
  }

  double distance() override { return static_cast<double>(lonely.size()); }

  std::optional<Suggestion> suggest(const Counsel &counsel) override {
    const Entry own = lonely[counsel.random.below(lonely.size())];
    const Entry other = *partnerOf(own);
    const auto leadBack = [&] {
      return wish(counsel, {2 * other.side, other.index}, keysOf(own.side)[own.index]);
    };
    // One that leads here has no partner either.
    const auto admirer = llvm::find_if(lonely, [&](Entry each) { return partnerOf(each) == own; });
    work += admirer - lonely.begin();
    const auto leadElsewhere = [&] {
      return wish(counsel, {2 * own.side, own.index},
                  admirer == lonely.end() ? NAN : keysOf(other.side)[admirer->index]);
    };
    const auto first =
        admirer != lonely.end() && counsel.random.below(2) == 0 ? leadElsewhere() : leadBack();
    return first ? first : (leadBack() ? leadBack() : leadElsewhere());
  }

private:
  struct Entry {
    size_t side;
    size_t index;

    bool operator==(const Entry &) const = default;
  };

  ArrayRef<double> keysOf(size_t side) const { return arguments[(2 * side) + 1]; }

  std::optional<Entry> partnerOf(Entry entry) const {
    const size_t side = 1 - entry.side;
    const size_t index = placesIn.at(side)(arguments[2 * entry.side][entry.index]);
    return index < keysOf(side).size() ? std::optional(Entry{side, index}) : std::nullopt;
  }

  void review(Entry entry) {
    const auto partner = partnerOf(entry);
    const bool isLonely = partner && partnerOf(*partner) != entry;
    uint32_t &place = placesOfLonely.at(entry.side)[entry.index];
    if (isLonely && place == none) {
      place = static_cast<uint32_t>(lonely.size());
      lonely.push_back(entry);
    } else if (!isLonely && place != none) {
      placesOfLonely.at(lonely.back().side)[lonely.back().index] = place;
      lonely[place] = lonely.back();
      lonely.pop_back();
      place = none;
    }
  }

  void leave(Item item) override { left = partnerOf({item.argument / 2, item.index}); }

  void enter(Item item) override {
    const Entry own{item.argument / 2, item.index};
    for (const std::optional<Entry> &each : {left, partnerOf(own), std::optional(own)})
      if (each)
        review(*each);
    work += 4;
  }

  std::array<ir::Places, 2> placesIn;
  std::vector<Entry> lonely;
  std::array<std::vector<uint32_t>, 2> placesOfLonely;
  /// The partner that the changing entry had.
  std::optional<Entry> left;
};

} // namespace

std::unique_ptr<Tracker> trackClashes(Tracker::Setup setup) {
  return std::make_unique<Clashes>(std::move(setup));
}
std::unique_ptr<Tracker> trackInverse(Tracker::Setup setup) {
  return std::make_unique<Inverse>(std::move(setup));
}

} // namespace cpc::search
