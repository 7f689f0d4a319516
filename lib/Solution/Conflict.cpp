#include "cpc/Solution/Conflict.h"

#include <llvm/ADT/DenseSet.h>
#include <llvm/ADT/MapVector.h>

namespace cpc::solution {
namespace {

/// Indices into `causes`.
using Causes = std::vector<uint32_t>;

class ConflictFinder {
public:
  ConflictFinder(const ir::Module &compiled, std::optional<ir::Cost> ub, Oracle oracle)
      : compiled(compiled), ub(ub), oracle(oracle) {
    for (const ir::Function &function : compiled.functions)
      causes[{function.source.text().data(), function.source.binding}].push_back(&function);
  }

  Feasibility find(ArrayRef<Origin> pins, Conflict &conflict) {
    // Without the UB, a cost that forbids nothing is beside the point.
    Causes hard;
    Causes all;
    for (const uint32_t cause : llvm::seq(static_cast<uint32_t>(causes.size()))) {
      all.push_back(cause);
      if (llvm::any_of(functionsOf(cause),
                       [&](const ir::Function *each) { return mayForbid(*each); }))
        hard.push_back(cause);
    }
    if (!fails(hard) && ub && !isCutShort) {
      usesUb = true;
      fails(all);
    }
    if (!smallest)
      return isCutShort ? Feasibility::Unknown : Feasibility::Feasible;

    // Where the UB is needed at all, it is needed by every part too, so it is not tested again.
    Causes kept;
    const Causes minimal = narrow(kept, Causes(*smallest), true);
    conflict.isMinimal = !isCutShort;
    Causes found = isCutShort ? *smallest : minimal;
    llvm::sort(found);
    llvm::DenseSet<const char *> pinTexts;
    for (const Origin pin : pins)
      pinTexts.insert(pin.text().begin());
    for (const uint32_t cause : found) {
      const Origin origin = functionsOf(cause).front()->source;
      conflict.causes.push_back(
          {pinTexts.contains(origin.text().begin()) ? Cause::Kind::Pin : Cause::Kind::Line,
           origin});
    }
    if (usesUb)
      conflict.causes.push_back({Cause::Kind::Ub, compiled.header});
    return Feasibility::Infeasible;
  }

private:
  ArrayRef<const ir::Function *> functionsOf(uint32_t cause) const {
    return (causes.begin() + cause)->second;
  }

  bool mayForbid(const ir::Function &function) {
    if (function.kind != ir::BodyKind::Table)
      return true;
    const auto [entry, isNew] = tableForbids.try_emplace(function.body);
    if (isNew)
      entry->second = !compiled.tables[function.body].allCostsAre(
          [](ir::Cost cost) { return cost != ir::forbidden; });
    return entry->second;
  }

  /// QuickXplain. `kept` and `candidates` fail together, and this is a minimal part of `candidates`
  /// that fails with `kept`. It halves them, so k causes among n take about 2 k log(n / k) tests.
  Causes narrow(Causes &kept, ArrayRef<uint32_t> candidates, bool keptMayFail) {
    if (isCutShort || (keptMayFail && fails(kept)))
      return {};
    if (candidates.size() <= 1)
      return candidates;
    const size_t before = kept.size();
    const ArrayRef<uint32_t> first = candidates.take_front(candidates.size() / 2);
    llvm::append_range(kept, first);
    Causes needed = narrow(kept, candidates.drop_front(first.size()), true);
    kept.resize(before);
    llvm::append_range(kept, needed);
    llvm::append_range(needed, narrow(kept, first, !needed.empty()));
    kept.resize(before);
    return needed;
  }

  bool fails(const Causes &some) {
    const Feasibility verdict = isCutShort ? Feasibility::Unknown : oracle(partWith(some));
    isCutShort = verdict == Feasibility::Unknown;
    if (verdict == Feasibility::Infeasible && (!smallest || some.size() < smallest->size()))
      smallest = some;
    return verdict == Feasibility::Infeasible;
  }

  ir::Module partWith(ArrayRef<uint32_t> some) const {
    ir::Module part;
    part.name = compiled.name;
    part.header = compiled.header;
    part.ub = usesUb ? ub : std::nullopt;
    part.domains = compiled.domains;
    part.constants = compiled.constants;
    part.variables = compiled.variables;
    llvm::DenseMap<uint32_t, uint32_t> tables;
    for (const uint32_t cause : some) {
      for (const ir::Function *function : functionsOf(cause)) {
        ir::Function &copy = part.functions.emplace_back(*function);
        if (function->kind == ir::BodyKind::Global) {
          copy.body = part.addBody(compiled.globals[function->body], {}, {}).body;
          continue;
        }
        const auto [entry, isNew] = tables.try_emplace(function->body, part.tables.size());
        if (isNew)
          part.tables.push_back(compiled.tables[function->body].clone());
        copy.body = entry->second;
      }
    }
    return part;
  }

  const ir::Module &compiled;
  std::optional<ir::Cost> ub;
  Oracle oracle;
  llvm::MapVector<std::pair<const char *, uint32_t>, SmallVector<const ir::Function *, 1>> causes;
  llvm::DenseMap<uint32_t, bool> tableForbids;
  /// Of the sets that have been proved to fail.
  std::optional<Causes> smallest;
  bool usesUb = false;
  bool isCutShort = false;
};

} // namespace

Feasibility findConflict(const ir::Module &compiled, std::optional<ir::Cost> ub,
                         ArrayRef<Origin> pins, Oracle oracle, Conflict &conflict) {
  CPC_ASSERT(compiled.formulas.empty() && !compiled.ub,
             "it is compiled, and UB has forbidden nothing");
  return ConflictFinder(compiled, ub, oracle).find(pins, conflict);
}

void addFixedPins(Conflict &conflict, ArrayRef<std::pair<Origin, Origin>> fixedPins) {
  llvm::DenseSet<std::pair<const char *, uint32_t>> lines;
  for (const Cause &cause : conflict.causes)
    lines.insert({cause.origin.text().data(), cause.origin.binding});
  llvm::DenseSet<const char *> added;
  for (const auto &[pin, line] : fixedPins)
    if (lines.contains({line.text().data(), line.binding}) &&
        added.insert(pin.text().data()).second)
      conflict.causes.push_back({Cause::Kind::Pin, pin, true});
}

} // namespace cpc::solution
