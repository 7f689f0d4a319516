// One formula on its way to a table: sample it, plan, hold it to the limits, and enumerate.
#pragma once

#include "Enumerate/Enumerate.h"
#include "Loops/Rescale.h"

#include <variant>

namespace cpc::tabulate {

/// A tuple whose result is not a cost.
struct BadTuple {
  ir::Tuple tuple;
};

struct TooManyRows {
  enum class Count : uint8_t { Exact, About, MoreThan };

  double rows;
  Count count;
  /// The rows of other formulas, which share the limit.
  double others = 0;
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
  explicit FormulaJob(Task given);

  const Plan &plan() const { return chosen; }
  std::string describePlan() const { return describe(chosen, task); }

  /// A rough count of the rows to come.
  double expectedRows() const;

  /// A count of rows that the table is all but certain to reach, by the sample.
  double leastRows() const { return sampled.leastRowsIn(space); }

  /// Uses one thread for each of `jits`. The table may have at most `maxRows` rows.
  Outcome run(MutableArrayRef<jit::Jit> jits, uint64_t maxRows,
              function_ref<void(double)> progress);

  /// After run(): the engine that did the work, and if that is not the plan's, why.
  Engine engine() const { return kernels.empty() ? Engine::Interpreter : Engine::Jit; }
  StringRef jitFailure() const { return whyNoJit; }

private:
  /// How many random tuples were tried, and how many of them were rows.
  struct Sample {
    size_t tuples = 0;
    size_t rows = 0;

    /// 0 where there are few: a few hits say little about a huge space.
    double density() const;
    double leastRowsIn(double space) const;
  };

  /// The costs of the first `count` of a fixed sequence of random tuples. It stops at a bad one.
  IntArray sample(size_t count);
  void planFromSample();
  void compile(const Stages &planned, MutableArrayRef<jit::Jit> jits);
  std::optional<Outcome> refuse(uint64_t maxRows);
  Outcome tableOfCosts(IntArray costs, unsigned threads) const;
  Outcome tableOfRows(Rows rows, unsigned threads) const;
  BadTuple lowestBadTuple() const;

  ir::Sizes sizes;
  double space;
  std::unique_ptr<Rescaled> rescaled;
  Task task;
  Plan chosen;
  Sample sampled;
  /// A bad tuple that the sample met.
  std::optional<ir::Tuple> badSample;
  std::vector<jit::Kernel> kernels;
  std::string whyNoJit;
};

} // namespace cpc::tabulate
