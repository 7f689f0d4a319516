// -O3 promises a file of at most twice the bytes of -O2, plus 100 KB. Parts can be far larger than
// their whole: `a == b && b < c * d` lists few tuples, but `b < c * d` alone lists half of all.
#include "Reformulate/Sketch/Reformulation.h"
#include "cpc/Support/Text.h"

#include <llvm/ADT/DenseSet.h>

#include <numeric>

namespace cpc::passes {
namespace {

using target::bytesOfRow;

/// Rows are only estimated, and two passes use this, so both figures are below the promise's.
constexpr double allowedGrowth = 1.4;
constexpr double allowedBytes = 35'000;

double bytesOfHead(size_t arity) { return 8 + (4 * static_cast<double>(arity)); }

/// With `rowsOf` for the rows of a formula. Equal bodies are written once.
double bytesOf(const Reformulation &plan, double uses,
               function_ref<double(const ir::Formula &)> rowsOf) {
  llvm::DenseSet<uint64_t> seen;
  const auto isNew = [&](uint64_t hash) { return seen.insert(hash >> 1).second; };
  // Splitting alone is exempt from paying for its lines: it is always faster to solve.
  const double lines = plan.added.empty() ? 0 : uses;
  double bytes = 0;
  for (const Part &part : plan.parts) {
    bytes += lines * bytesOfHead(part.scope.size());
    if (const auto *global = std::get_if<ir::Global>(&part.body))
      bytes += uses * 4 * static_cast<double>(global->params.size());
    else if (const auto *table = std::get_if<ir::Table>(&part.body); table && isNew(table->hash()))
      bytes += static_cast<double>(table->rowCount()) * bytesOfRow(table->sizes());
    else if (const auto *formula = std::get_if<ir::Formula>(&part.body);
             formula && isNew(formula->hash()))
      bytes += rowsOf(*formula) * bytesOfRow(ir::sizesOf(formula->params));
  }
  return bytes;
}

} // namespace

void keepOutputSmall(const ir::Module &module, const Context &context,
                     MutableArrayRef<Reformulation> plans) {
  const std::vector<uint32_t> uses = module.countUses(ir::BodyKind::Formula);
  const auto mostRows = [](const ir::Formula &part) {
    return ir::spaceOf(ir::sizesOf(part.params));
  };
  std::vector<double> mostBytes;
  for (const auto [plan, count] : llvm::zip_equal(plans, uses))
    mostBytes.push_back(bytesOf(plan, count, mostRows));
  if (std::accumulate(mostBytes.begin(), mostBytes.end(), 0.0) <= allowedBytes)
    return;

  // What one formula saves, another may spend, so the thriftiest go first.
  std::vector<std::tuple<double, double, size_t>> excesses;
  // If -O2 cannot write the model at all, small plans are not worth the time of an estimate.
  bool isBeyondO2 = false;
  double rowsAtO2 = 0;
  const auto estimateRows = [&](const ir::Formula &formula) {
    return context.estimateRows(formula).value_or(ir::infinity);
  };
  for (const auto &[index, formula] : llvm::enumerate(module.formulas)) {
    if (plans[index].parts.empty() || context.solver.refusesTable(ir::sizesOf(formula.params)) ||
        (isBeyondO2 && mostBytes[index] <= 10 * allowedBytes))
      continue;
    const double rows = estimateRows(formula);
    if (rows == ir::infinity) {
      isBeyondO2 = true;
      continue;
    }
    // Nor are any, once the tables that it can write are too large together.
    rowsAtO2 += rows;
    if (rowsAtO2 > static_cast<double>(context.limits.tuples))
      break;
    const double earned = allowedGrowth * ((rows * bytesOfRow(ir::sizesOf(formula.params))) +
                                           (uses[index] * bytesOfHead(formula.params.size())));
    const double bytes = mostBytes[index] <= earned
                             ? mostBytes[index]
                             : bytesOf(plans[index], uses[index], estimateRows);
    excesses.emplace_back(bytes - earned, rows, index);
  }
  llvm::sort(excesses);
  double left = allowedBytes;
  for (const auto &[excess, rows, index] : excesses) {
    if (excess <= left)
      left -= excess;
    else
      plans[index] = {{},
                      {},
                      "left whole, because its table of about " + formatCount(rows) +
                          " tuples is much shorter than its parts would be"};
  }
}

} // namespace cpc::passes
