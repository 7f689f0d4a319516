#include "Bounds/Rows.h"

#include "cpc/Analysis/Linear.h"

#include <llvm/ADT/MapVector.h>

namespace cpc::structure {
namespace {

using analysis::LinearForm;
using analysis::Term;
using ir::NodeId;
using ir::Op;

/// The sums that one formula bounds, or the one that it costs.
class FormulaSums {
public:
  FormulaSums(const ir::Formula &formula, const Shape &shape) : rebuilt{formula.params, {}} {
    const analysis::Simplifier &dag = shape.dag;
    const auto add = [&](ArrayRef<Term> parts, Op op, size_t conjunct) {
      if (auto form = dag.zeroSignMatters() ? std::nullopt : linearForm(dag, parts))
        sums.push_back({std::move(*form), op, conjunct});
    };
    if (!ir::hardConditionOf(formula)) {
      add(Term{shape.result, 1}, Op::Le, 0);
    } else {
      for (const auto [conjunct, condition] : llvm::enumerate(shape.conditions)) {
        const Op op = dag[condition].op;
        const auto [left, right, none] = dag[condition].operands;
        if (op == Op::Lt || op == Op::Le || op == Op::Eq)
          add({Term{left, 1}, {right, -1}}, op, conjunct);
        if (op == Op::Eq)
          add({Term{left, -1}, {right, 1}}, op, conjunct);
      }
    }
    rebuilt.nodes = dag.nodes();
    for (const auto &[id, node] : llvm::enumerate(rebuilt.nodes)) {
      uint32_t param = node.op == Op::Param ? node.param() : noParam;
      for (const NodeId input : node.inputs())
        if (paramOf[input] != noParam)
          param = param == noParam || param == paramOf[input] ? paramOf[input] : manyParams;
      paramOf.push_back(param);
      ranges.push_back(dag.range(id));
    }
  }

  /// Each says that its sum is at most 0. A term on several variables counts as its least value.
  std::vector<Row> rowsFor(const ir::Function &function, size_t number, const Box &box,
                           Budget &budget) const {
    const auto isTabled = [&](const Term &term) {
      return paramOf[term.node] < manyParams && rebuilt.nodes[term.node].op != Op::Param;
    };
    const auto extentOf = [&](uint32_t param) { return box.extents[function.scope[param]]; };
    uint32_t widest = 0;
    for (const Sum &sum : sums)
      for (const Term &term : llvm::make_filter_range(sum.terms, isTabled))
        widest = std::max(widest, extentOf(paramOf[term.node]).size());
    if (sums.empty() || !budget.spend((widest + size_t{1}) * rebuilt.nodes.size()))
      return {};

    std::vector<llvm::MapVector<uint32_t, RowTerm>> byParam(sums.size());
    // Terms on different variables do not disturb each other, so one evaluation serves them all.
    ir::Evaluator evaluate(rebuilt);
    ir::Tuple tuple(function.scope.size());
    for (uint32_t step = 0; step < widest; ++step) {
      for (auto [param, index] : llvm::enumerate(tuple))
        index = rebuilt.params[param]->indexOfRank(
            std::min(extentOf(param).first + step, extentOf(param).last));
      evaluate(tuple);
      for (auto [sum, terms] : llvm::zip_equal(sums, byParam)) {
        for (const Term &term : llvm::make_filter_range(sum.terms, isTabled)) {
          std::vector<double> &table = terms[paramOf[term.node]].table;
          table.resize(extentOf(paramOf[term.node]).size());
          if (step < table.size())
            table[step] += term.weight * evaluate.valueOf(term.node);
        }
      }
    }

    std::vector<Row> rows;
    for (auto [sum, terms] : llvm::zip_equal(sums, byParam)) {
      Row &row = rows.emplace_back(
          Row{{}, -sum.constant - (sum.comparison == Op::Lt ? 1 : 0), number, sum.conjunct});
      row.isAsWritten = sum.comparison != Op::Eq;
      row.isMirrored = 2 * llvm::count_if(sum.terms, [](Term term) { return term.weight < 0; }) >
                       std::ssize(sum.terms);
      for (const auto [node, weight] : sum.terms) {
        if (rebuilt.nodes[node].op == Op::Param)
          terms[paramOf[node]].weight += weight;
        else if (paramOf[node] >= manyParams)
          row.limit -= weight * (weight > 0 ? ranges[node].lo : ranges[node].hi);
      }
      for (auto &[param, term] : terms) {
        // The two may be large and nearly cancel, which is exact only before they are scaled.
        for (auto [step, entry] : llvm::enumerate(term.table)) {
          const ir::Domain &domain = *rebuilt.params[param];
          const auto rank = extentOf(param).first + static_cast<uint32_t>(step);
          entry += term.weight * static_cast<double>(domain[domain.indexOfRank(rank)]);
        }
        term.weight = term.table.empty() ? term.weight : 0;
        row.terms.emplace_back(std::move(term)).variable = function.scope[param];
      }
    }
    return rows;
  }

private:
  /// It is compared with 0.
  struct Sum : LinearForm {
    Op comparison;
    size_t conjunct;
  };

  static constexpr uint32_t noParam = UINT32_MAX;
  static constexpr uint32_t manyParams = UINT32_MAX - 1;

  ir::Formula rebuilt;
  std::vector<Sum> sums;
  /// For each node of `rebuilt`: the one parameter that it reads, and its range.
  std::vector<uint32_t> paramOf;
  std::vector<analysis::Range> ranges;
};

} // namespace

double valueAt(const RowTerm &term, uint32_t rank, const ir::Module &module, const Box &box) {
  const double linear = term.weight * valueOfRank(*module.variables[term.variable].domain, rank);
  return term.table.empty() ? linear : linear + term.table[rank - box.extents[term.variable].first];
}

Rows findRows(Structure &structure, const Propagator &propagator, const Box &box, Budget &budget) {
  const ir::Module &module = structure.module;
  constexpr size_t stepsPerNode = 8;
  std::vector<Row> rows;
  std::vector<std::optional<FormulaSums>> byFormula(module.formulas.size());
  const auto rowsOf = [&](const ir::Function &function) {
    std::optional<FormulaSums> &sums = byFormula[function.body];
    const ir::Formula &formula = module.formulas[function.body];
    if (!sums && budget.spend(stepsPerNode * formula.nodes.size()))
      sums.emplace(formula, *structure.shapeOf(function));
    return sums ? sums->rowsFor(function, &function - module.functions.data(), box, budget)
                : std::vector<Row>();
  };
  const auto isHard = [&](const ir::Function &function) {
    return ir::hardConditionOf(module.formulas[function.body]).has_value();
  };
  // The propagator knows all that shorter conditions say, even together.
  for (const auto &[number, function] : llvm::enumerate(module.functions))
    if (propagator.reads(number) && function.scope.size() > 2 && isHard(function))
      std::ranges::move(rowsOf(function), std::back_inserter(rows));
  if (rows.empty())
    return {};

  Row costs{{}, -box.leastTotal};
  std::vector<bool> isPriced(module.variables.size());
  for (const auto &[number, function] : llvm::enumerate(module.functions)) {
    if (!propagator.reads(number) || function.scope.size() != 1 || isHard(function) ||
        isPriced[function.scope.front()])
      continue;
    for (Row &own : rowsOf(function)) {
      isPriced[function.scope.front()] = true;
      costs.limit += own.limit + box.leastCosts[number];
      std::ranges::move(own.terms, std::back_inserter(costs.terms));
    }
  }
  return {std::move(rows), std::move(costs)};
}

ir::Formula withLeastSum(const ir::Formula &formula, std::optional<ir::Cost> ub,
                         ArrayRef<TightRow> rows) {
  Shape shape = Shape::ofCost(formula, ub);
  analysis::Simplifier &dag = shape.dag;
  std::vector<NodeId> &conditions = shape.conditions;
  for (const TightRow &row : rows) {
    // With one node for the sum, the Decomposer sees both bounds as one condition.
    const ir::Node comparison = dag[conditions[row.conjunct]];
    const NodeId sum = dag.make(Op::Sub, comparison.operands[0], comparison.operands[1]);
    const double limit = comparison.op == Op::Lt ? -1 : 0;
    const NodeId isBelow = dag.make(Op::Le, sum, dag.constant(limit));
    conditions[row.conjunct] =
        dag.make(Op::And, isBelow, dag.make(Op::Le, dag.constant(limit - row.room), sum));
  }
  NodeId all = dag.constant(1);
  for (const NodeId condition : conditions)
    all = dag.make(Op::And, all, condition);
  const NodeId root = ir::makeHard(dag, all);
  ir::Formula result = formula;
  ir::Extractor().extract(dag.nodes(), root, result.nodes);
  return result;
}

} // namespace cpc::structure
