// Races on changed copies of one model, which share its time limit.
#pragma once

#include "cpc/Solve/Ranking.h"

namespace cpc::solve {

class Series {
public:
  /// It holds the compilation's module until it ends.
  Series(driver::Compilation &compilation, const RaceOptions &options, const Timer &clock)
      : model(std::move(compilation.module)), compilation(compilation), options(options),
        clock(clock), style(compilation.options.style) {}
  Series(const Series &) = delete;
  Series &operator=(const Series &) = delete;
  ~Series() {
    compilation.module = std::move(model);
    compilation.options.style = style;
  }

  /// Solves `module` without its priorities, in a `share` of the time or the work that is left.
  RaceResult run(const ir::Module &module, RaceOptions own, double share);
  /// Whether another race may follow `last`. After the solver fails, only the local search can.
  bool mayGoOn(const RaceResult &last, bool needsSolver) const;

  /// Of an assignment that `module` allows.
  static ir::Cost costIn(const ir::Module &module, const solution::Assignment &assignment);
  /// Gives a solution its costs in the model. False after an error.
  bool recost(solution::Solution &solution);

  /// The compiler has given its warnings already.
  bool hasRun = false;
  ir::Module model;

private:
  driver::Compilation &compilation;
  const RaceOptions &options;
  const Timer &clock;
  DiagnosticStyle style;
  double workShareLeft = 1;
};

} // namespace cpc::solve
