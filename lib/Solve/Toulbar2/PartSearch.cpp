#include "Toulbar2/PartSearch.h"

#include "cpc/Support/Text.h"

namespace cpc::solve {

PartSearch::PartSearch(const Arena &arena, const ExactSearch &whole)
    : Engine(Role::Improver), compilation(arena.compilation), module(arena.incumbent.module),
      options(arena.options), incumbent(arena.incumbent), whole(whole), random(options.seed) {}

int PartSearch::stop(int, const StopSignals &) {
  running.reset();
  file.reset();
  return 0;
}

void PartSearch::update() {
  // A part may take this long, and longer in a model that is slow even to cost.
  constexpr double patience = 0.15;
  const double now = incumbent.clock.seconds();
  if (running && running->isAlive() && !running->wasStopped() &&
      now - startedAt > patience + (30 * incumbent.costingSeconds))
    running->stop(0);
  if (running && !running->isAlive())
    conclude();
}

bool PartSearch::isDue() const {
  // While the local search still improves quickly, any result would come too late.
  constexpr double steadySeconds = 0.2;
  const double now = incumbent.clock.seconds();
  return !running && incumbent.cost && now >= nextStart &&
         (now - incumbent.foundAt > steadySeconds || incumbent.foundBy == finder);
}

/// Grows `part` through the functions of its variables. One with a wide scope adds only a few.
void PartSearch::addNeighbours(std::vector<ir::VariableId> &part, std::vector<bool> &isIn,
                               size_t count) {
  constexpr size_t triesPerVariable = 20;
  for (size_t tries = 0; part.size() < count && tries < triesPerVariable * count; ++tries) {
    const std::vector<uint32_t> &functions = functionsOf[part[random.below(part.size())]];
    if (functions.empty())
      continue;
    const ir::Scope &scope = module.functions[functions[random.below(functions.size())]].scope;
    if (const ir::VariableId id = scope[random.below(scope.size())];
        !isIn[id] && !module.variables[id].isConstant() && !module.isDefined(id)) {
      isIn[id] = true;
      part.push_back(id);
    }
  }
}

/// Variables that share functions, that stand together in the model, or that have like values.
std::vector<ir::VariableId> PartSearch::choosePart() {
  const size_t count = std::min(static_cast<size_t>(partSize), freeVariables.size());
  const size_t first = random.below(freeVariables.size());
  const uint64_t kind = random.below(4);
  std::vector<ir::VariableId> part{freeVariables[first]};
  if (kind < 2) {
    std::vector<bool> isIn(module.variables.size());
    isIn[part.front()] = true;
    addNeighbours(part, isIn, count);
  } else if (kind == 2) {
    while (part.size() < count)
      part.push_back(freeVariables[(first + part.size()) % freeVariables.size()]);
  } else {
    const auto valueOf = [&](ir::VariableId id) {
      return (*module.variables[id].domain)[base[id]];
    };
    std::vector<std::tuple<int64_t, uint64_t, ir::VariableId>> byDistance;
    for (const ir::VariableId id : freeVariables)
      byDistance.emplace_back(std::abs(valueOf(id) - valueOf(part.front())),
                              random.below(UINT32_MAX), id);
    llvm::sort(byDistance);
    part.clear();
    for (const auto &[distance, order, id] : ArrayRef(byDistance).take_front(count))
      part.push_back(id);
  }
  llvm::sort(part);
  return part;
}

void PartSearch::fork() {
  if (functionsOf.empty()) {
    functionsOf.resize(module.variables.size());
    for (const auto &[number, function] : llvm::enumerate(module.functions))
      for (const ir::VariableId id :
           function.scope.size() > 1 ? ArrayRef(function.scope) : std::nullopt)
        functionsOf[id].push_back(static_cast<uint32_t>(number));
    for (ir::VariableId id = 0; id < module.firstDefined(); ++id)
      if (!module.variables[id].isConstant())
        freeVariables.push_back(id);
  }
  // A part that is nearly the whole is the exact search's work.
  partSize = std::min(partSize, 0.8 * static_cast<double>(freeVariables.size()));
  if (partSize < 2) {
    nextStart = ir::infinity;
    return;
  }
  base = incumbent.best;
  chosen = choosePart();
  const auto pinTheRest = [&] {
    constexpr double maxBytes = 1e8;
    for (const ir::VariableId id : freeVariables) {
      if (!llvm::binary_search(chosen, id)) {
        compilation.module.variables[id].pin = base[id];
        compilation.module.variables[id].kept = false;
      }
    }
    compilation.options.knownCost = incumbent.cost;
    compilation.options.keep = passes::Keep::Ranking;
    compilation.options.threads = 1;
    compilation.options.maxBytes = maxBytes;
    compilation.options.style = {};
  };
  startedAt = incumbent.clock.seconds();
  try {
    running.emplace(
        Launch{options.solver, {}, file.emplace(), &compilation, pinTheRest, true, true});
  } catch (const SystemError &error) {
    compilation.diagnostics.hint({}, error.message + "; no more parts are solved");
    nextStart = ir::infinity;
  }
}

void PartSearch::conclude() {
  // A part's log is short, unless the solver has gone wrong.
  constexpr size_t maxBytes = 1'000'000;
  const solution::SolverLog log =
      solution::parseSolverLog(StringRef(running->output).take_back(maxBytes), {}, {});
  bool hasImproved = false;
  // The last may be cut short.
  for (const solution::LoggedSolution &found :
       llvm::reverse(ArrayRef(log.solutions).take_back(2))) {
    const auto words = splitWords(found.values);
    for (const auto [id, word] : llvm::zip(chosen, words))
      if (const auto index = parseInteger(word);
          index >= 0 &&
          *index + running->legend.skippedOf(id) < module.variables[id].domain->size())
        base[id] = static_cast<uint32_t>(*index) + running->legend.skippedOf(id);
    hasImproved = hasImproved || incumbent.offer(base, finder);
  }
  partSize = std::max(2.0, partSize * (log.optimum || log.provesNoSolution ? 1.2 : 0.75));
  share = std::clamp(share * (hasImproved ? 3 : 0.9), 0.02, 0.7);
  const double now = incumbent.clock.seconds();
  nextStart = now + ((now - startedAt) * (1 - share) / share);
  running.reset();
  file.reset();
}

} // namespace cpc::solve
