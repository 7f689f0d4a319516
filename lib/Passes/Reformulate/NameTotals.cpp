// A running total that the model writes out each time reaches the passes as sums: one function
// reads `a + b`, the next `a + b + c`, and so on. The solver would reason on each sum alone. Here
// each becomes a variable, which is the one before plus the new terms, and the solver gets a chain.
#include "Reformulate/Sketch/Sketch.h"
#include "cpc/Analysis/Exhaustive.h"

#include <map>
#include <set>

namespace cpc::passes {
namespace {

using ir::NodeId;
using ir::Op;

/// Variables in increasing order, each with its weight. The first weight is positive.
using Sum = std::vector<std::pair<ir::VariableId, double>>;

/// A function that reads nothing but a sum.
struct Reader {
  size_t function;
  /// Its one parameter is the sum.
  ir::Formula formula;
};

struct Link {
  Sum sum;
  std::vector<Reader> readers;
};

constexpr size_t leastLinks = target::Solver::leastLinks;
constexpr size_t maxNewTerms = 3;

std::optional<Link> linkOf(size_t number, ir::Module &module, const Context &context) {
  const ir::Function &function = module.functions[number];
  const ir::Formula &formula = module.formulas[function.body];
  Sketch sketch(formula, module, context.solver);
  analysis::Simplifier &dag = sketch.dag;
  const NodeId dominator = sketch.dominatorOf(sketch.root);
  const ir::Node node = dag[dominator];
  const bool compares = infoOf(node.op).rule == ir::TypeRule::Compare;
  const auto form =
      compares ? linearForm(dag, {analysis::Term{node.operands[0], 1}, {node.operands[1], -1}})
               : linearForm(dag, analysis::Term{dominator, 1});
  if (!form || form->terms.size() < 2 || dag.zeroSignMatters() || !module.hasOwnDomains(function) ||
      analysis::mayGiveNoCost(formula, module.ub))
    return std::nullopt;
  Sum sum;
  for (const auto [term, weight] : form->terms) {
    if (dag[term].op != Op::Param)
      return std::nullopt;
    sum.emplace_back(function.scope[dag[term].param()], weight);
  }
  llvm::sort(sum);
  const double sign = sum.front().second < 0 ? -1 : 1;
  double least = 0;
  double greatest = 0;
  for (auto &[id, weight] : sum) {
    weight *= sign;
    const ir::Domain &domain = *module.variables[id].domain;
    least += weight * static_cast<double>(weight > 0 ? domain.min() : domain.max());
    greatest += weight * static_cast<double>(weight > 0 ? domain.max() : domain.min());
  }
  if (greatest - least >= static_cast<double>(Limits::solverInt))
    return std::nullopt;
  const NodeId total = sketch.addVariable(
      {static_cast<int64_t>(least), static_cast<uint32_t>(greatest - least) + 1}, "");
  const NodeId value = buildSum(dag, analysis::Term{total, sign}, form->constant);
  Part part = sketch.cut(sketch.substitute(
      sketch.root, dominator, compares ? dag.make(node.op, value, dag.constant(0)) : value));
  if (part.scope.size() != 1)
    return std::nullopt;
  return Link{std::move(sum), {{number, std::get<ir::Formula>(std::move(part.body))}}};
}

Sum termsAfter(const Sum &before, const Sum &sum) {
  Sum added;
  std::ranges::set_difference(sum, before, std::back_inserter(added));
  return added;
}

/// `functions` are in the order of their sizes. A sum that does not extend the chain is left out.
std::vector<Link> chainAmong(ArrayRef<size_t> functions, ir::Module &module,
                             const Context &context) {
  std::vector<Link> chain;
  for (const size_t function : functions) {
    const size_t length = chain.empty() ? 0 : chain.back().sum.size();
    if (module.functions[function].scope.size() > length + maxNewTerms)
      break;
    auto link = linkOf(function, module, context);
    if (link && !chain.empty() && link->sum == chain.back().sum)
      chain.back().readers.push_back(std::move(link->readers.front()));
    else if (link && (chain.empty() || std::ranges::includes(link->sum, chain.back().sum)))
      chain.push_back(std::move(*link));
  }
  return chain;
}

/// The values that each total can reach, and that its hard conditions allow. Too few, if the
/// solver's tables would grow too large.
std::vector<const ir::Domain *> domainsOfTotals(ArrayRef<Link> chain, ir::Module &module,
                                                double &cellsLeft) {
  std::vector<const ir::Domain *> domains;
  std::set<int64_t> values{0};
  Sum before;
  for (const Link &link : chain) {
    auto cells = static_cast<double>(values.size());
    for (const auto &[id, weight] : termsAfter(before, link.sum)) {
      const ir::Domain &domain = *module.variables[id].domain;
      cells *= domain.size();
      if (cells > target::Solver::maxAddedValues)
        return domains;
      for (const int64_t value : std::exchange(values, {}))
        for (const uint32_t index : llvm::seq(domain.size()))
          values.insert(value + (static_cast<int64_t>(weight) * domain[index]));
    }
    for (const auto &[function, formula] : link.readers) {
      ir::Evaluator evaluate(formula);
      if (ir::hardConditionOf(formula))
        std::erase_if(values, [&, &range = *formula.params.front()](int64_t value) {
          return evaluate(static_cast<uint32_t>(value - range.min())) != 0;
        });
    }
    cells *= static_cast<double>(values.size());
    if (values.empty() || cells > cellsLeft)
      return domains;
    cellsLeft -= cells;
    domains.push_back(module.domains.intern(ir::Domain({values.begin(), values.end()})));
    before = link.sum;
  }
  return domains;
}

/// `total` is the sum of `terms`.
ir::Function definitionOf(ir::VariableId total, const Sum &terms, Origin source,
                          ir::Module &module) {
  ir::Scope scope(llvm::make_first_range(terms));
  scope.push_back(total);
  ir::Formula formula = ir::hardFormula(module.domainsOf(scope), [&](ir::Builder &builder) {
    NodeId sum = builder.constant(0);
    for (const auto &[place, term] : llvm::enumerate(terms))
      sum = builder.make(Op::Add, sum,
                         builder.make(Op::Mul, builder.param(static_cast<uint32_t>(place)),
                                      builder.constant(term.second)));
    return builder.make(Op::Eq, sum, builder.param(static_cast<uint32_t>(terms.size())));
  });
  return module.addBody(std::move(formula), std::move(scope), source);
}

void nameChain(MutableArrayRef<Link> chain, ArrayRef<const ir::Domain *> domains,
               ir::Module &module) {
  const Link *before = nullptr;
  ir::VariableId total = 0;
  for (auto [link, domain] : llvm::zip(chain, domains)) {
    const Origin source = module.functions[link.readers.front().function].source;
    Sum terms = before ? termsAfter(before->sum, link.sum) : link.sum;
    if (before)
      terms.emplace(terms.begin(), total, 1);
    total = module.addVariable("total", domain, source);
    module.functions.push_back(definitionOf(total, terms, source, module));
    for (auto &[number, formula] : link.readers) {
      formula.params.front() = domain;
      ir::Function &function = module.functions[number];
      function = module.addBody(std::move(formula), {total}, function.source);
    }
    before = &link;
  }
}

} // namespace

void nameTotals(ir::Module &module, Context &context) {
  // The sums of a chain have one first variable.
  std::map<ir::VariableId, std::vector<size_t>> groups;
  for (const auto &[number, function] : llvm::enumerate(module.functions))
    if (function.kind == ir::BodyKind::Formula && function.scope.size() > 1)
      groups[std::ranges::min(function.scope)].push_back(number);
  const auto sizeOf = [&](size_t number) { return module.functions[number].scope.size(); };
  double cellsLeft = target::Solver::cellsOfChains;
  for (std::vector<size_t> &group : llvm::make_second_range(groups)) {
    std::set<size_t> sizes;
    llvm::transform(group, std::inserter(sizes, sizes.end()), sizeOf);
    if (sizes.size() < leastLinks)
      continue;
    std::ranges::stable_sort(group, {}, sizeOf);
    std::vector<Link> chain = chainAmong(group, module, context);
    double cells = cellsLeft;
    const std::vector<const ir::Domain *> domains = domainsOfTotals(chain, module, cells);
    if (domains.size() < std::max(leastLinks, chain.size()))
      continue;
    cellsLeft = cells;
    context.diagnostics.remark(module.functions[chain.back().readers.front().function].source,
                               Twine(chain.size()) + " sums that extend each other became a chain "
                                                     "of variables");
    nameChain(chain, domains, module);
    module.removeUnusedBodies();
  }
}

} // namespace cpc::passes
