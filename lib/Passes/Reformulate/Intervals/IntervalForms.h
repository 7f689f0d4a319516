// A formula as toulbar2's arithmetic keywords, which is all that interval variables can be in.
#pragma once

#include "Reformulate/Sketch/Reformulation.h"

namespace cpc::passes {

/// Nothing, unless the formula is a cost on one variable, on the difference of two, or on a `max`
/// or `min` of several.
std::optional<Reformulation> planForIntervals(const ir::Formula &formula, ir::Module &module,
                                              const Context &context);

} // namespace cpc::passes
