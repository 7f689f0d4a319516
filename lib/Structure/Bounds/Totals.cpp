#include "Bounds/Totals.h"

#include "Bounds/Switches.h"

#include <llvm/ADT/MapVector.h>

#include <map>

namespace cpc::structure {

/// A sum of rows, each times a factor of at least 0. It holds wherever they do.
class Totals::Total {
public:
  Total(const Totals &owner, const Box &box) : owner(owner), box(box) {}

  void add(const Row &row, double factor) {
    limit += factor * row.limit;
    magnitude += factor * std::abs(row.limit);
    for (const RowTerm &term : row.terms) {
      RowTerm &sum = terms.try_emplace(term.variable, RowTerm{term.variable}).first->second;
      sum.weight += factor * term.weight;
      sum.table.resize(std::max(sum.table.size(), term.table.size()));
      for (auto [total, own] : llvm::zip(sum.table, term.table))
        total += factor * own;
      double largest = 0;
      forEachRank(term.variable, term.table.empty(), [&](uint32_t rank) {
        const double linear = valueAt({term.variable, term.weight}, rank);
        largest = std::max(largest, std::abs(linear) + std::abs(valueAt(term, rank) - linear));
      });
      magnitude += factor * largest;
    }
  }

  /// By how much it can be below its limit, at most. If that is negative, it cannot hold.
  double room() const {
    constexpr double rounding = 1e-10;
    return limit + (rounding * magnitude) - extremeOfSum(llvm::make_second_range(terms), -1);
  }

  double roomOf(const Row &row) const { return row.limit - extremeOfSum(row.terms, -1); }

  /// If not, adding the row can only loosen the total.
  bool mayBreak(const Row &row) const { return extremeOfSum(row.terms, 1) > row.limit; }

  /// The least of the total is concave in the factor, and its slope is by how much `row` is broken
  /// where that least is reached.
  double bestFactorFor(const Row &row) const {
    constexpr int halvings = 40;
    if (excessAt(row, 0) <= 0)
      return 0;
    double low = 0;
    double high = 1;
    while (high < magnitude && excessAt(row, high) > 0)
      low = std::exchange(high, 2 * high);
    for (int step = 0; step < halvings; ++step) {
      const double middle = (low + high) / 2;
      (excessAt(row, middle) > 0 ? low : high) = middle;
    }
    return high;
  }

private:
  double valueAt(const RowTerm &term, uint32_t rank) const {
    return structure::valueAt(term, rank, owner.module, owner.outer);
  }

  /// A linear function is extreme at the ends.
  template <class Visit> void forEachRank(ir::VariableId id, bool isLinear, Visit visit) const {
    const auto [first, last] = box.extents[id];
    const uint32_t stride = isLinear ? std::max(1U, last - first) : 1;
    owner.budget.spend(1 + ((last - first) / stride / 4));
    for (uint64_t rank = first; rank <= last; rank += stride)
      visit(static_cast<uint32_t>(rank));
  }

  /// The greatest value for a `sign` of 1, and the least for -1.
  template <class Terms> double extremeOfSum(const Terms &some, double sign) const {
    double sum = 0;
    for (const RowTerm &term : some) {
      double best = -ir::infinity;
      forEachRank(term.variable, term.table.empty(),
                  [&](uint32_t rank) { best = std::max(best, sign * valueAt(term, rank)); });
      sum += sign * best;
    }
    return sum;
  }

  double excessAt(const Row &row, double factor) const {
    double excess = -row.limit;
    for (const RowTerm &term : row.terms) {
      const auto *const found = terms.find(term.variable);
      const RowTerm absent{term.variable};
      const RowTerm &sum = found == terms.end() ? absent : found->second;
      std::pair best(ir::infinity, 0.0);
      forEachRank(term.variable, term.table.empty() && sum.table.empty(), [&](uint32_t rank) {
        const double own = valueAt(term, rank);
        best = std::min(best, {valueAt(sum, rank) + (factor * own), own});
      });
      excess += best.second;
    }
    return excess;
  }

  const Totals &owner;
  const Box &box;
  llvm::MapVector<ir::VariableId, RowTerm> terms;
  double limit = 0;
  /// Of all that has been added, which bounds the rounding.
  double magnitude = 0;
};

Totals::Totals(Structure &structure, const Propagator &propagator, Box outer, Budget &budget)
    : module(structure.module), budget(budget), outer(std::move(outer)),
      rows(findRows(structure, propagator, this->outer, budget)) {
  addSwitches(rows, module, propagator, this->outer, budget);
  const std::vector<uint32_t> statements = structure.statementsOfFunctions();
  std::map<std::pair<uint32_t, bool>, std::vector<size_t>> byStatement;
  for (const auto &[number, row] : llvm::enumerate(rows.hard))
    byStatement[{statements[row.function], row.isMirrored}].push_back(number);
  // Without loops, the rows of a family are lines of their own on the same variables.
  std::map<std::pair<ir::Scope, bool>, std::vector<size_t>> byScope;
  for (std::vector<size_t> &family : llvm::make_second_range(byStatement)) {
    if (family.size() > 1) {
      families.push_back(std::move(family));
      continue;
    }
    const Row &row = rows.hard[family.front()];
    ir::Scope scope = module.functions[row.function].scope;
    llvm::sort(scope);
    byScope[{std::move(scope), row.isMirrored}].push_back(family.front());
  }
  for (std::vector<size_t> &family : llvm::make_second_range(byScope)) {
    llvm::sort(family);
    if (family.size() > 1)
      families.push_back(std::move(family));
  }
  llvm::sort(families);
}

Totals::Total Totals::addUp(ArrayRef<size_t> family, const Box &box) const {
  Total total(*this, box);
  for (const size_t number : family)
    if (!budget.isSpent() && total.mayBreak(rows.hard[number]))
      total.add(rows.hard[number], 1);
  if (total.room() < 0)
    return total;
  for (const auto &[number, row] : llvm::enumerate(rows.hard))
    if (!budget.isSpent() && !llvm::binary_search(family, number))
      if (const double factor = total.bestFactorFor(row); factor > 0)
        total.add(row, factor);
  if (box.greatestTotal < ir::infinity && !budget.isSpent()) {
    Row costs = rows.costs;
    costs.limit += box.greatestTotal;
    total.add(costs, total.bestFactorFor(costs));
  }
  return total;
}

std::optional<Origin> Totals::findExcess(const Box &box) const {
  for (const std::vector<size_t> &family : families)
    if (addUp(family, box).room() < 0)
      return module.functions[rows.hard[family.front()].function].source;
  return std::nullopt;
}

std::vector<TightRow> Totals::findTightRows(const Box &box) const {
  std::vector<TightRow> tight;
  for (const std::vector<size_t> &family : families) {
    const Total total = addUp(family, box);
    const double room = std::floor(total.room());
    for (const size_t number : budget.isSpent() ? std::nullopt : ArrayRef(family))
      if (const Row &row = rows.hard[number];
          row.isAsWritten && 2 * room < total.roomOf(row) && total.mayBreak(row))
        tight.push_back({row.function, row.conjunct, room});
  }
  std::ranges::stable_sort(tight, {}, &TightRow::function);
  return tight;
}

} // namespace cpc::structure
