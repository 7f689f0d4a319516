#include "Grid.h"

#include "Shown.h"

namespace cpc::solution {

std::vector<Row> gridOf(const ir::VariableArray &array, const ir::Module &module,
                        const Assignment &assignment, StringRef corner, Spelling spell) {
  const ir::Set &columns = array.axes.back();
  const bool isRow = array.axes.size() == 1;
  std::vector<Row> rows{{corner.str()}};
  for (uint64_t column = 0; column < columns.size(); ++column)
    rows.front().push_back(spell(columns[column], columns.labels));
  size_t id = array.first;
  for (uint64_t row = 0; row < (isRow ? 1 : array.axes.front().size()); ++row) {
    Row &cells = rows.emplace_back(1, isRow ? "" : spell(array.axes[0][row], array.axes[0].labels));
    for (; cells.size() <= columns.size(); ++id)
      cells.push_back(spell(valueOf(module, assignment, id), module.variables[id].labels));
  }
  return rows;
}

} // namespace cpc::solution
