// A condition that lists its tuples gets a variable for the row. Each column is then a binary
// table, through which the solver strikes a value as soon as no row is left for it.
//
//   hard(x == 1 && y == 5 && ... || x == 2 && y == 7 && ... || ...)
//     x == [1, 2, ...][row],  y == [5, 7, ...][row], ...
//
// The solver reads one table on all the columns only when three of them are left. If the others
// have no more tuples than there are rows, it gets that far about as soon as it would pick a row.
// Then the one table is two to four times as fast.
#include "Reformulate/Decompose/Decomposer.h"

#include "cpc/IR/TableBuilder.h"

#include <map>
#include <set>

namespace cpc::passes {

using ir::NodeId;
using ir::Op;

using Rows = std::set<std::vector<double>>;

/// Nothing if a variable for the row is better, or if a column is an expression.
static std::optional<Part> wholeTable(const Sketch &sketch, ArrayRef<NodeId> columns,
                                      const Rows &rows) {
  Positions scope;
  ir::Sizes sizes;
  for (const NodeId column : columns) {
    if (sketch.dag[column].op != Op::Param)
      return std::nullopt;
    scope.push_back(sketch.dag[column].param());
    sizes.push_back(sketch.domainOf(scope.back()).size());
  }
  ir::Sizes widest = sizes;
  llvm::sort(widest, std::greater());
  const double lastCells = ir::spaceOf(ArrayRef(widest).take_front(3));
  if (lastCells > target::Solver::quickCells ||
      ir::spaceOf(sizes) > lastCells * static_cast<double>(rows.size()))
    return std::nullopt;

  ir::TableBuilder builder(sizes, ir::forbidden, rows.size());
  for (const std::vector<double> &row : rows) {
    ir::Tuple tuple;
    for (const auto [param, cell] : llvm::zip_equal(scope, row))
      if (const auto value = ir::asExactInteger(cell))
        if (const auto index = sketch.domainOf(param).indexOf(*value))
          tuple.push_back(*index);
    if (tuple.size() == scope.size())
      builder.add(tuple, 0);
  }
  return Part{builder.finish(), scope};
}

bool Decomposer::requireSomeRow(NodeId condition) {
  if (dag[condition].op != Op::Or)
    return false;
  // The rows differ, so the columns determine the variable.
  Nodes columns;
  Rows rows;
  for (const NodeId disjunct : operandsOfChain(dag, condition, Op::Or)) {
    std::map<NodeId, double> cells;
    for (const NodeId test : operandsOfChain(dag, disjunct, Op::And)) {
      const auto [left, right, none] = dag[test].operands;
      // The simplifier writes `b == 1` as `b`, and `b == 0` as `!b`.
      std::pair cell(test, 1.0);
      if (dag[test].op == Op::Eq && dag[right].isConstant())
        cell = {left, dag[right].value};
      else if (dag[test].op == Op::Not)
        cell = {left, 0};
      if (sketch.supportOf(cell.first).count > 1 || !cells.insert(cell).second)
        return false;
    }
    const Nodes own(llvm::make_first_range(cells));
    if (!rows.empty() && own != columns)
      return false;
    columns = own;
    const auto values = llvm::make_second_range(cells);
    rows.emplace(values.begin(), values.end());
  }
  if (rows.size() < 2 || static_cast<double>(rows.size()) > target::Solver::maxAddedValues)
    return false;
  if (auto table = wholeTable(sketch, columns, rows)) {
    sketch.add(std::move(*table));
    note("a list of " + Twine(rows.size()) + " rows is dense enough to be one table");
    return true;
  }

  const NodeId row = sketch.addVariable({0, static_cast<uint32_t>(rows.size())}, "row");
  for (const auto [place, column] : llvm::enumerate(columns)) {
    std::vector<double> cells;
    for (const std::vector<double> &each : rows)
      cells.push_back(each[place]);
    const NodeId cell = dag.add(ir::Node::element(row, sketch.arrays.intern(std::move(cells))));
    sketch.addHard(dag.make(Op::Eq, column, cell));
  }
  note("a list of " + Twine(rows.size()) + " rows became a variable that picks one");
  return true;
}

} // namespace cpc::passes
