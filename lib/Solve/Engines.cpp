// Which engines take part in a race. A new one gets a line here.
#include "LocalSearches.h"
#include "Toulbar2/ExactSearch.h"
#include "Toulbar2/PartSearch.h"

namespace cpc::solve {

bool allowsLocalSearch(const ir::Module &module, ArrayRef<std::string> solverFlags) {
  solution::Trust trust;
  trust.limitByFlags(llvm::to_vector_of<StringRef>(solverFlags));
  return trust.optimum && trust.noSolution && trust.count && trust.laterBounds &&
         !target::needsOneRun(solverFlags) && search::canSearch(module);
}

bool seeksOneOptimum(const ir::Module &module, const RaceOptions &options) {
  return !options.all && allowsLocalSearch(module, options.solverFlags);
}

std::vector<std::unique_ptr<Engine>> makeEngines(const Arena &arena) {
  const Method method = arena.options.method;
  std::vector<std::unique_ptr<Engine>> engines;
  const ExactSearch *exact = nullptr;
  if (method != Method::Local) {
    auto own = std::make_unique<ExactSearch>(arena);
    exact = own.get();
    engines.push_back(std::move(own));
  }
  if (method != Method::Exact)
    engines.push_back(std::make_unique<LocalSearches>(arena, /*isAlone=*/method == Method::Local));
  if (method == Method::Auto)
    engines.push_back(std::make_unique<PartSearch>(arena, *exact));
  return engines;
}

} // namespace cpc::solve
