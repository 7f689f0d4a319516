// Makes a change part of a larger move, which keeps the values that a line of its group has.
#pragma once

#include "Explore/Adviser.h"
#include "Explore/Placer.h"

namespace cpc::search {

/// How a variable comes by its new value. The *holder* is a variable of its line that has it now.
enum class Way : uint8_t {
  /// Nothing else changes. An arc is turned off, and its opposite on.
  Plain,
  /// An optional arc is turned off, and nothing takes its place.
  Drop,
  /// The holder gets the old value.
  Swap,
  /// So do some of their neighbours along another axis.
  SwapBlock,
  /// The line is reversed from the variable to the holder.
  Reverse,
  /// The holder and up to two more are taken out, and put in at the variable.
  Insert,
  /// The last two, for a line whose values are the places: those between the old and the new
  /// change.
  ReverseValues,
  InsertValue,
  /// The same two again, for a line whose values say what comes next.
  ReversePath,
  InsertInPath,
  /// All tasks of the project start as early as they can, in the order that the change gives them.
  Place,
};

class Mover {
public:
  Mover(const Graph &graph, State &state, Adviser &adviser, Random &random)
      : graph(graph), values(state.values), schedule(state.schedule), frozen(adviser.frozen),
        random(random), placer(graph, state.values) {}

  /// The line is along `axis` of the variable's group, or with a greater number, the whole group.
  /// False if that is not possible, and then nothing has changed.
  bool apply(const Change &change, Way way, unsigned axis);

private:
  struct Line {
    const NodeId *first;
    uint32_t stride;
    uint32_t size;
    /// Of the variable that is to change.
    uint32_t place;

    NodeId operator[](uint32_t at) const { return first[size_t{at} * stride]; }
  };

  bool turn(uint32_t number, Way way);
  bool plan(const Change &change, Way way, const Group &group, unsigned axis);
  std::optional<uint32_t> holderOf(const Line &line, double value);
  void planSwapBlock(const Line &line, uint32_t holder, const Group &group, unsigned axis);
  void planInsert(const Line &line, uint32_t holder);
  void planOnValues(const Line &line, double value, Way way);
  bool planReversePath(const Line &line, double firstIndex, double value);
  bool planInsertInPath(const Line &line, double firstIndex, double value);
  void give(NodeId variable, double value) { planned.push_back({variable, value}); }

  const Graph &graph;
  Values &values;
  Schedule &schedule;
  Frozen &frozen;
  Random &random;
  Placer placer;
  std::vector<Change> planned;
};

} // namespace cpc::search
