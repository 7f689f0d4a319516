// One formula on its way to a table: sample it, plan, hold it to the limits, and enumerate.
#pragma once

#include "Enumerate.h"

#include <variant>

namespace cpc::tabulate {

/// A tuple whose result is not a cost.
struct BadTuple {
  ir::Tuple tuple;
};

struct TooManyRows {
  double rows;
  bool isEstimate;
};

struct TooMuchWork {
  double operations;
};

/// The formula keeps this parameter from being an interval, and it has too many values otherwise.
struct TooManyValues {
  size_t param;
};

using Outcome = std::variant<ir::Table, BadTuple, TooManyRows, TooMuchWork, TooManyValues>;

class FormulaJob {
public:
  /// Plans, which takes little time for any formula.
  explicit FormulaJob(const Task &task);

  const Plan &plan() const { return chosen; }

  /// A rough count of the rows to come; 0 where there are few.
  double expectedRows() const { return density == 0 ? 0 : density * space; }

  /// Uses one thread for each of `jits`. The table may have at most `maxRows` rows.
  Outcome run(MutableArrayRef<jit::Jit> jits, uint64_t maxRows,
              function_ref<void(double)> progress);

  /// After run(): the engine that did the work, and if that is not the plan's, why.
  Engine engine() const { return kernels.empty() ? Engine::Interpreter : Engine::Jit; }
  StringRef jitFailure() const { return whyNoJit; }

private:
  /// The costs of the first `count` of a fixed sequence of random tuples. It stops at a bad one.
  IntArray sample(size_t count);
  void planFromSample();
  void compile(MutableArrayRef<jit::Jit> jits);
  std::optional<Outcome> refuse(uint64_t maxRows);
  Outcome tableOfCosts(IntArray costs, unsigned threads) const;
  Outcome tableOfRows(Rows rows, unsigned threads) const;
  BadTuple lowestBadTuple() const;

  Task task;
  ir::Sizes sizes;
  double space;
  Plan chosen;
  /// What the sample says: the share of tuples that are rows, and a bad tuple if it met one.
  double density = 0;
  std::optional<ir::Tuple> badSample;
  std::vector<jit::Kernel> kernels;
  std::string whyNoJit;
};

} // namespace cpc::tabulate
