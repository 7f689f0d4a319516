// Keeps up to date how far a named condition is from holding, in time that depends on the change
// and not on the pairs that the condition speaks of (Davies, Didier and Perron, "ViolationLS",
// 2024). The distance is a whole number, and 0 exactly where the condition's definition holds.
#pragma once

#include "cpc/Search/Graph.h"
#include "cpc/Support/Random.h"

namespace cpc::search {

/// What a tracker needs of a move to suggest a change. Its inputs go by their numbers.
struct Counsel {
  Random &random;
  /// Whether the input may change in a direction, which is NaN for either.
  function_ref<bool(uint32_t input, double direction)> canMove;
  /// Any other value for it.
  function_ref<double(uint32_t input)> trialValue;
  /// The move has left a value, which another input may well take.
  bool hasFreedValue;
};

struct Suggestion {
  uint32_t input;
  /// NaN for any other value.
  double value;
};

class Tracker {
public:
  struct Setup {
    const ir::Call &call;
    std::vector<double> inputs;
    /// Of all inputs. Unless those are integers, the greatest is infinite.
    double least;
    double greatest;
  };

  /// For a Tracked node, whose inputs have `valueOf`.
  static std::unique_ptr<Tracker> of(const Graph &graph, NodeId id,
                                     function_ref<double(NodeId)> valueOf);

  explicit Tracker(Setup setup)
      : call(setup.call), inputs(std::move(setup.inputs)), arguments(call.argumentsFrom(inputs)) {}
  Tracker(const Tracker &) = delete;
  Tracker &operator=(const Tracker &) = delete;
  virtual ~Tracker() = default;

  void set(uint32_t input, double value);
  virtual double distance() = 0;
  /// A change that may lower the distance, which is above 0.
  virtual std::optional<Suggestion> suggest(const Counsel &counsel) = 0;

  /// As in Values, which takes it over.
  uint64_t work = 0;

protected:
  /// An item of an argument.
  struct Item {
    size_t argument;
    size_t index;
  };

  /// The item is about to change, and has changed.
  virtual void leave(Item) {}
  virtual void enter(Item) {}

  /// Nothing unless the item can go towards `value`.
  std::optional<Suggestion> wish(const Counsel &counsel, Item item, double value) const;
  /// The first index below `count` that is wanted, going round from a random one.
  std::optional<size_t> findAny(size_t count, Random &random, function_ref<bool(size_t)> isWanted);

  const ir::Call &call;
  std::vector<double> inputs;
  const SmallVector<ArrayRef<double>, 4> arguments;
};

/// A bound on the distance of the call `id`, if it can be tracked. The search expands the others:
/// those whose parts are no larger than they are, and those with reals where a tracker counts.
std::optional<double> greatestDistanceOf(const analysis::Simplifier &dag, ir::NodeId id);

} // namespace cpc::search
