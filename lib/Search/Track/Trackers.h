// The trackers of the named conditions.
#pragma once

#include "cpc/Search/Tracker.h"

namespace cpc::search {

// In TrackMatchings.cpp.
/// For alldiff and alldiff_except.
std::unique_ptr<Tracker> trackClashes(Tracker::Setup setup);
std::unique_ptr<Tracker> trackInverse(Tracker::Setup setup);

// In TrackRounds.cpp.
std::unique_ptr<Tracker> trackRound(Tracker::Setup setup);

// In TrackTasks.cpp.
/// For no_overlap and cumulative.
std::unique_ptr<Tracker> trackLoad(Tracker::Setup setup);
std::unique_ptr<Tracker> trackRectangles(Tracker::Setup setup);

// In TrackWords.cpp.
std::unique_ptr<Tracker> trackTable(Tracker::Setup setup);
std::unique_ptr<Tracker> trackRegular(Tracker::Setup setup);

} // namespace cpc::search
