// How far a long piece of work has come. The library reports, and a tool may draw it.
#pragma once

#include "cpc/Support/Source.h"

#include <functional>

namespace cpc {

/// Called often, from any thread, with the source line in work and the fraction done.
using ProgressCallback = std::function<void(Span line, double fraction)>;

} // namespace cpc
