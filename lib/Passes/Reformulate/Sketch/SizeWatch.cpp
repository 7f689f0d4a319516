#include "Reformulate/Sketch/SizeWatch.h"

#include "cpc/Support/Random.h"
#include "cpc/Support/Text.h"

namespace cpc::passes {

SizeWatch::SizeWatch(const ir::Module &module, Context &context)
    : module(module), context(context), statements(module.formulas.size()) {
  for (const ir::Function &function : module.functions) {
    if (function.kind == ir::BodyKind::Formula && !statements[function.body]) {
      statements[function.body] = function.source.text();
      ++byStatement[function.source.text().begin()].formulas;
    }
  }
}

std::vector<uint32_t> SizeWatch::order() const {
  Random random;
  std::vector<std::tuple<double, uint64_t, uint32_t>> ranked;
  for (const auto &[formula, statement] : llvm::enumerate(statements))
    if (statement)
      ranked.emplace_back(byStatement.lookup(statement->begin()).formulas, random.below(UINT32_MAX),
                          formula);
  llvm::sort(ranked, std::greater());
  std::vector<uint32_t> formulas;
  for (const auto &[siblings, lot, formula] : ranked)
    formulas.push_back(formula);
  return formulas;
}

double SizeWatch::rowsOf(const ir::Formula &formula) {
  constexpr double fewTuples = 1e6;
  // A formula on one variable may yet become keywords.
  if (formula.params.size() < 2 || ir::spaceOf(ir::sizesOf(formula.params)) <= fewTuples ||
      !seen.insert(formula.hash()).second)
    return 0;
  return context.estimateRows(formula).value_or(0);
}

bool SizeWatch::add(uint32_t formula, const Reformulation &plan) {
  // With fewer formulas, tabulation comes soon enough, and knows more.
  constexpr double manyFormulas = 100;
  constexpr double leastSample = 8;
  constexpr double margin = 10;
  const Span statement = statements[formula].value_or(Span());
  Tally &tally = byStatement[statement.begin()];
  if (!context.willTabulate || tally.formulas < manyFormulas)
    return true;
  const ir::Formula &whole = module.formulas[formula];
  double rows = plan.parts.empty() ? rowsOf(whole) : 0;
  for (const Part &part : plan.parts) {
    if (const auto *table = std::get_if<ir::Table>(&part.body))
      rows += static_cast<double>(table->rowCount());
    else if (const auto *own = std::get_if<ir::Formula>(&part.body))
      rows += rowsOf(*own);
  }
  const auto limit = static_cast<double>(context.limits.tuples);
  // A plan is given up if the whole is much shorter.
  if (!plan.parts.empty() && rows * tally.formulas > limit)
    rows = std::min(rows, context.estimateRows(whole).value_or(rows));
  tally.rows += rows;
  const double expected = tally.rows / ++tally.planned * tally.formulas;
  tally.heavy += rows * tally.formulas > margin * limit ? 1 : 0;
  const bool isTypical = tally.heavy >= leastSample && 2 * tally.heavy >= tally.planned;
  if (!isTypical && tally.rows <= margin * limit)
    return true;
  context.diagnostics.refuse(
      statement,
      "even in parts, the " + formatCount(tally.formulas) + " formulas of this line need " +
          (std::isfinite(expected) ? "about " + formatCount(expected) + " tuples, and"
                                   : "more than") +
          " all formulas together may have" +
          (std::isfinite(expected) ? " " + formatCount(limit) : "") +
          "; use smaller domains, give the header a UB with --optimum-only, or raise --max-tuples");
  return false;
}

} // namespace cpc::passes
