// Several races in a row: one for each priority of a model, and more to list its best solutions.
#pragma once

#include "cpc/Solve/Race.h"

namespace cpc::solve {

/// As `race`, for a model that may have priorities. The bound and the events are those of the
/// first.
RaceResult raceByPriority(driver::Compilation &compilation, const RaceOptions &options,
                          const Timer &clock);

/// The `count` best solutions, or without a count, all optimal ones. The best is first.
RaceResult findBest(driver::Compilation &compilation, const RaceOptions &options,
                    const Timer &clock, std::optional<size_t> count);

} // namespace cpc::solve
