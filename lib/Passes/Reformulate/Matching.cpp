#include "Reformulate/Matching.h"

#include "cpc/Support/Assert.h"

namespace cpc::passes {
namespace {

using ir::Cost;

constexpr size_t nobody = SIZE_MAX;
constexpr Cost far = INT64_MAX;

class Matcher {
public:
  explicit Matcher(const CostMatrix &costs)
      : rowPrices(costs.size()), columnPrices(costs.size()), rowOf(costs.size(), nobody),
        costs(costs) {}

  /// Never negative, and 0 for a matched pair.
  Cost reduced(size_t row, size_t column) const {
    return costs[row][column] - rowPrices[row] - columnPrices[column];
  }

  /// Dijkstra's search for the nearest free column, through matched pairs. False if there is none.
  bool add(size_t newRow) {
    std::vector<Cost> distances(costs.size(), far);
    std::vector<size_t> previous(costs.size(), nobody);
    std::vector<bool> isSettled(costs.size());
    size_t column = nobody;
    for (size_t row = newRow; row != nobody; row = rowOf[column]) {
      const Cost reached = column == nobody ? 0 : distances[column];
      size_t nearest = nobody;
      for (size_t next = 0; next < costs.size(); ++next) {
        if (isSettled[next])
          continue;
        if (costs[row][next] != ir::forbidden && reached + reduced(row, next) < distances[next]) {
          distances[next] = reached + reduced(row, next);
          previous[next] = column;
        }
        nearest = nearest == nobody || distances[next] < distances[nearest] ? next : nearest;
      }
      if (distances[nearest] == far)
        return false;
      column = nearest;
      isSettled[column] = true;
    }

    rowPrices[newRow] += distances[column];
    for (size_t each = 0; each < costs.size(); ++each) {
      if (isSettled[each] && each != column) {
        rowPrices[rowOf[each]] += distances[column] - distances[each];
        columnPrices[each] -= distances[column] - distances[each];
      }
    }
    for (; column != nobody; column = previous[column])
      rowOf[column] = previous[column] == nobody ? newRow : rowOf[previous[column]];
    return true;
  }

  std::vector<Cost> rowPrices;
  std::vector<Cost> columnPrices;
  std::vector<size_t> rowOf;

private:
  const CostMatrix &costs;
};

} // namespace

Matching extractCheapestMatching(CostMatrix &costs) {
  Matcher matcher(costs);
  for (size_t row = 0; row < costs.size(); ++row)
    if (!matcher.add(row))
      return {ir::forbidden, {}};
  for (size_t row = 0; row < costs.size(); ++row) {
    for (size_t column = 0; column < costs.size(); ++column) {
      if (costs[row][column] == ir::forbidden)
        continue;
      costs[row][column] = matcher.reduced(row, column);
      CPC_ASSERT(costs[row][column] >= 0, "the prices are feasible");
    }
  }
  Matching matching{0, std::vector<size_t>(costs.size())};
  for (size_t column = 0; column < costs.size(); ++column) {
    matching.cost += matcher.rowPrices[matcher.rowOf[column]] + matcher.columnPrices[column];
    matching.columnOfRow[matcher.rowOf[column]] = column;
  }
  return matching;
}

} // namespace cpc::passes
