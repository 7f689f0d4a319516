// The times of a Timetable: which arcs are on, and the longest paths along them.
#pragma once

#include "cpc/Search/Sequences.h"
#include "cpc/Search/Values.h"

#include <functional>

namespace cpc::search {

class Schedule {
public:
  /// `poll` is called now and then in a long update, and may throw to end it.
  Schedule(const Graph &graph, Values &values, std::function<void()> poll);

  /// Turns on the arcs that agree with the times that `values` has, and then makes those as early
  /// as can be.
  void reset();

  /// As in the Timetable, but with the present end of each arc of a task.
  const Timetable::Arc &arcAt(uint32_t number) const { return arcs[number]; }
  bool isOn(uint32_t arc) const { return places[arc].in != none; }
  /// The arcs that are on, and end at this time.
  ArrayRef<uint32_t> arcsInto(uint32_t time) const { return incoming[time]; }
  /// The least value that `arc` allows its end.
  double reachOf(uint32_t arc) const {
    const uint32_t from = arcs[arc].from;
    return (from == none ? 0 : times[from]) + lagOf(arc);
  }
  double lagOf(uint32_t number) const {
    const Timetable::Arc &arc = arcs[number];
    return arc.lag == noNode ? arc.constant : arc.constant + (arc.sign * values[arc.lag]);
  }
  /// Whether the arc holds its end where it is.
  bool isTight(uint32_t arc) const { return reachOf(arc) >= times[arcs[arc].to]; }

  /// The times follow at update().
  void turn(uint32_t arc, bool on);
  /// For a task that has a successor: the two change places.
  void swapWithNext(uint32_t task);

  /// Follows the guards and lags that have changed, and sets the times in `values`. False if that
  /// has closed a cycle, and must be undone.
  bool update();
  void commit();
  void undo();

private:
  /// Where an arc that is on stands in the lists of its two ends.
  struct Places {
    uint32_t in = none;
    uint32_t out = none;
  };

  struct Visit {
    bool isQueued = false;
    /// In this update.
    uint32_t rises = 0;
    /// The arc that it was last computed from.
    uint32_t parent = none;
  };

  void link(uint32_t number, bool on);
  void follow(uint32_t number);
  void followTask(uint32_t task);
  void relink(uint32_t task);
  std::tuple<double, double, uint32_t> rankOf(uint32_t task) const;
  void fillMachines();
  void enqueue(uint32_t time);
  void computeAll();
  bool propagate(bool allowsCycles);
  bool isOnCycle(uint32_t time);

  const Graph &graph;
  ArrayRef<Timetable::Task> tasks;
  std::vector<Timetable::Arc> arcs;
  Sequences sequences;
  Values &values;
  std::function<void()> poll;
  std::vector<double> times;
  std::vector<std::pair<double, double>> limits;
  std::vector<std::vector<uint32_t>> incoming;
  std::vector<std::vector<uint32_t>> outgoing;
  std::vector<Places> places;
  std::vector<Visit> visits;
  /// Times to compute again, the earliest first.
  std::vector<std::pair<double, uint32_t>> heap;
  /// While all times are computed anew, their old values are no order, and the heap goes by these.
  std::vector<uint32_t> ranks;
  /// In this update, by the searches for cycles.
  size_t stepsWalked = 0;
  std::vector<uint32_t> turned;
  std::vector<std::pair<uint32_t, double>> moved;
  /// Each time that this update has computed, with its overrun.
  std::vector<std::pair<uint32_t, double>> computed;
};

/// An assignment that a search changes: its values and its schedule, which move as one.
struct State {
  State(const Graph &graph, std::function<void()> poll)
      : values(graph), schedule(graph, values, std::move(poll)) {}

  void reset(function_ref<double(const Variable &)> valueOf) {
    values.reset(valueOf);
    schedule.reset();
  }
  /// False if the changes are not possible, and must be undone.
  bool settle() {
    values.settle();
    return schedule.update();
  }
  void commit() {
    values.commit();
    schedule.commit();
  }
  void undo() {
    values.undo();
    schedule.undo();
  }

  Values values;
  Schedule schedule;
};

} // namespace cpc::search
