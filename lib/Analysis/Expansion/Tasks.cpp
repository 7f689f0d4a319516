// The conditions on tasks and rectangles. What the ranges settle is passed over before any node is
// made, so with most tasks pinned, the work is small.
#include "Expansion/Writer.h"

namespace cpc::analysis {
namespace {

using ir::NodeId;
using ir::Op;

struct Intervals {
  Intervals(Writer &writer, size_t startArgument, size_t lengthArgument)
      : starts(writer.list(startArgument)) {
    for (const auto [start, length] : llvm::zip_equal(starts, writer.list(lengthArgument))) {
      ends.push_back(writer.make(Op::Add, start, length));
      areEmpty.push_back(writer.make(Op::Le, length, writer.constant(0)));
    }
  }

  Nodes starts;
  Nodes ends;
  Nodes areEmpty;
};

} // namespace

void expandNoOverlap(Writer &writer, size_t axes) {
  SmallVector<Intervals, 2> all;
  for (const size_t axis : llvm::seq(axes))
    all.emplace_back(writer, axis, axes + axis);
  const size_t count = all.front().starts.size();
  for (const size_t a : llvm::seq(count)) {
    for (const size_t b : llvm::seq(a + 1, count)) {
      if (llvm::any_of(all, [&](const Intervals &own) {
            return writer.isSure(own.areEmpty[a]) || writer.isSure(own.areEmpty[b]) ||
                   writer.isSurelyAtMost(own.ends[a], own.starts[b]) ||
                   writer.isSurelyAtMost(own.ends[b], own.starts[a]);
          }))
        continue;
      writer.require([&] {
        SmallVector<NodeId, 8> ways;
        for (const Intervals &own : all)
          ways.append({own.areEmpty[a], own.areEmpty[b]});
        for (const Intervals &own : all)
          ways.append({writer.make(Op::Le, own.ends[a], own.starts[b]),
                       writer.make(Op::Le, own.ends[b], own.starts[a])});
        return writer.fold(Op::Or, ways);
      });
    }
  }
}

void expandCumulative(Writer &writer) {
  const Intervals tasks(writer, 0, 1);
  const Nodes needs = writer.list(2);
  const NodeId capacity = writer.number(3);
  const NodeId zero = writer.constant(0);
  // A product suits the solver better than a choice, but an infinite need times 0 is NaN.
  const bool areFinite =
      llvm::all_of(needs, [&](NodeId need) { return writer.dag.range(need).isFinite(); });

  const auto needAt = [&](NodeId time, size_t task) {
    if (writer.isSure(tasks.areEmpty[task]) || needs[task] == zero ||
        writer.isSurelyAtMost(tasks.ends[task], time) ||
        writer.dag.range(time).hi < writer.dag.range(tasks.starts[task]).lo)
      return ir::noNode;
    const NodeId hasStarted = writer.make(Op::Le, tasks.starts[task], time);
    const NodeId runs =
        writer.make(Op::And, hasStarted, writer.make(Op::Lt, time, tasks.ends[task]));
    return areFinite ? writer.make(Op::Mul, needs[task], runs)
                     : writer.make(Op::Select, runs, needs[task], zero);
  };
  const auto fitAt = [&](NodeId time) {
    writer.require([&] {
      const NodeId load =
          writer.fold(Op::Add, needs.size(), [&](size_t task) { return needAt(time, task); });
      return writer.make(Op::Le, load, capacity);
    });
  };

  writer.require([&] { return writer.make(Op::Le, zero, capacity); });
  // The load rises only when a task starts, or when one with a negative need ends.
  for (const size_t task : llvm::seq(needs.size()))
    if (!writer.isSure(tasks.areEmpty[task]) && !writer.isSurelyAtMost(needs[task], zero))
      fitAt(tasks.starts[task]);
  for (const size_t task : llvm::seq(needs.size()))
    if (!writer.isSure(tasks.areEmpty[task]) && !writer.isSurelyAtMost(zero, needs[task]))
      fitAt(tasks.ends[task]);
}

} // namespace cpc::analysis
