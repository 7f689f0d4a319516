// Where the time and the bytes of a run went.
#pragma once

#include "cpc/Tabulate/Tabulate.h"

namespace cpc::driver {

struct Statistics {
  std::vector<std::pair<std::string, double>> secondsByStep;
  std::vector<tabulate::Record> formulas;
  std::vector<uint64_t> bytesByFunction;

  /// The report of --stats: each step, then the costliest source lines.
  std::string report(const ir::Module &module, const SourceManager &sources) const;
};

} // namespace cpc::driver
