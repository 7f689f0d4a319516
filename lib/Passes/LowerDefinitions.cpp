#include "Support/LowerDefinitions.h"

#include "Support/Affordable.h"
#include "cpc/Analysis/Exhaustive.h"
#include "cpc/Analysis/Linear.h"

#include <llvm/ADT/MapVector.h>

namespace cpc::passes {
namespace {

using analysis::Term;
using ir::NodeId;
using ir::Op;
using ir::VariableId;

/// Puts the definitions, and the functions that read them, in one DAG on all variables, and cuts
/// new functions out of that.
class Lowering {
public:
  Lowering(ir::Module &module, ArrayRef<const ir::Domain *> domains, bool mayJoinSums)
      : module(module), first(module.firstDefined()), domains(domains), mayJoinSums(mayJoinSums),
        dag({}, mayMindZeroSign(module)) {}

  /// Of each function, once it is written out.
  std::vector<double> countOperations() const {
    double all = 0;
    std::vector<double> sizes;
    const auto sizeOf = [&](ArrayRef<VariableId> scope) {
      double size = 0;
      for (const VariableId id : scope)
        size += id >= first ? sizes[id - first] : 0;
      return std::min(size, all);
    };
    for (const auto [definition, domain] : llvm::zip_equal(module.definitions, domains)) {
      const auto own = static_cast<double>(definition.formula.nodes.size());
      all += own;
      sizes.push_back(domain ? 0 : own + sizeOf(definition.scope));
    }
    std::vector<double> operations;
    // The sums of a statement are added up first, so each definition counts once for them all.
    for (const ir::Function &function : module.functions)
      operations.push_back(
          readsDefined(function) && !joinsItsStatement(function) ? sizeOf(function.scope) : 0);
    return operations;
  }

  void run() {
    const std::vector<ir::Variable> defined(module.variables.begin() + first,
                                            module.variables.end());
    const std::vector<ir::Definition> definitions = std::exchange(module.definitions, {});
    module.variables.resize(first);
    for (const ir::Variable &variable : module.variables)
      addParam(*variable.domain);
    for (const auto [variable, definition, domain] : llvm::zip_equal(defined, definitions, domains))
      define(variable, definition, domain);

    std::vector<ir::Function> others = std::exchange(module.functions, {});
    for (ir::Function &function : others) {
      if (!readsDefined(function))
        module.functions.push_back(std::move(function));
      else if (const NodeId cost = copy(module.formulas[function.body], function.scope);
               joinsItsStatement(function))
        sums[{function.source.text().data(), function.source.text().size()}].push_back({cost, 1});
      else
        addCost(cost, module.formulas[function.body].clamped, function.source);
    }
    for (const auto &[statement, costs] : sums)
      if (const Span source(statement.first, statement.second); !addTerms(costs, source))
        llvm::for_each(costs, [&](Term cost) { addCost(cost.node, false, source); });
    for (const auto &[condition, source] : equations)
      addWhole(ir::makeHard(dag, condition), false, source);
    std::ranges::move(formulas.take(), std::back_inserter(module.formulas));
    module.removeUnusedBodies();
  }

private:
  static bool mayMindZeroSign(const ir::Module &module) {
    const auto minds = [](const ir::Formula &formula) {
      return analysis::zeroSignMatters(formula);
    };
    return llvm::any_of(module.formulas, minds) ||
           std::ranges::any_of(module.definitions, minds, &ir::Definition::formula);
  }

  bool readsDefined(const ir::Function &function) const {
    return llvm::any_of(function.scope, [&](VariableId id) { return id >= first; });
  }

  /// Costs that are linear, and never forbid, are added up.
  bool joinsItsStatement(const ir::Function &function) const {
    if (!mayJoinSums)
      return false;
    const ir::Formula &formula = module.formulas[function.body];
    analysis::Simplifier own(formula);
    const NodeId root = own.copy(formula.nodes);
    const auto form = own.range(root).lo >= 0 ? linearForm(own, Term{root, 1}) : std::nullopt;
    return form &&
           llvm::all_of(form->terms, [&](Term term) { return own[term.node].op == Op::Param; });
  }

  void addParam(const ir::Domain &domain) {
    params.push_back(&domain);
    nodes.push_back(dag.addParam(analysis::Range::of(domain)));
  }

  NodeId copy(const ir::Formula &formula, ArrayRef<VariableId> scope) {
    std::vector<NodeId> newIds;
    for (const ir::Node &node : formula.nodes)
      newIds.push_back(node.op == Op::Param ? nodes[scope[node.param()]] : dag.copy(node, newIds));
    return newIds.back();
  }

  void define(const ir::Variable &variable, const ir::Definition &definition,
              const ir::Domain *domain) {
    const NodeId value = copy(definition.formula, definition.scope);
    if (!domain) {
      // A variable is never -0.
      nodes.push_back(dag.make(Op::Add, value, dag.constant(0)));
      return;
    }
    module.addVariable(StringRef(variable.name).split('[').first, domain, variable.source);
    addParam(*domain);
    equations.emplace_back(dag.make(Op::Eq, nodes.back(), value), variable.source);
  }

  void addWhole(NodeId cost, bool isClamped, Origin source) {
    ir::Scope scope;
    ir::Formula formula = extractor.extract(dag.nodes(), cost, params, scope);
    formula.clamped = isClamped;
    const auto body =
        static_cast<uint32_t>(module.formulas.size()) + formulas.intern(std::move(formula));
    module.functions.push_back({ir::BodyKind::Formula, body, std::move(scope), source});
  }

  void addCost(NodeId cost, bool isClamped, Origin source) {
    if (!addTerms(Term{cost, 1}, source))
      addWhole(cost, isClamped, source);
  }

  /// Adds a function for each term of a sum, as the objective would have had. Each is raised to
  /// start at 0. False, if that shows that the sum may be negative, and so forbid.
  bool addTerms(ArrayRef<Term> costs, Origin source) {
    const auto form = linearForm(dag, costs);
    if (!form || (costs.size() == 1 && !isLinear(dag, costs.front().node)))
      return false;
    std::vector<NodeId> terms;
    double rest = form->constant;
    for (const Term &term : form->terms) {
      const NodeId scaled = buildSum(dag, term, 0);
      ir::Scope scope;
      const analysis::Range range = dag.range(scaled);
      const double least =
          range.lo >= 0
              ? range.lo
              : analysis::lowerBoundOf(extractor.extract(dag.nodes(), scaled, params, scope));
      terms.push_back(dag.make(Op::Sub, scaled, dag.constant(least)));
      rest += least;
    }
    terms.push_back(dag.constant(rest));
    if (rest < 0 || !llvm::all_of(terms, [&](NodeId term) { return dag.isInteger(term); }))
      return false;
    for (const NodeId term : terms)
      if (!dag[term].is(0))
        addWhole(term, false, source);
    return true;
  }

  ir::Module &module;
  VariableId first;
  ArrayRef<const ir::Domain *> domains;
  bool mayJoinSums;
  analysis::Simplifier dag;
  /// For each variable of the result, and for each that the module had.
  std::vector<const ir::Domain *> params;
  std::vector<NodeId> nodes;
  std::vector<std::pair<NodeId, Origin>> equations;
  llvm::MapVector<std::pair<const char *, size_t>, std::vector<Term>> sums;
  ir::Extractor extractor;
  ir::FormulaSet formulas;
};

} // namespace

void lowerDefinitions(ir::Module &module, Context &context, ArrayRef<const ir::Domain *> domains) {
  Lowering lowering(module, domains, !context.keepsLinesApart);
  if (isAffordable(module, lowering.countOperations(), "its recursive arrays", context))
    lowering.run();
}

void inlineDefinitions(ir::Module &module, Context &context) {
  if (!module.definitions.empty())
    lowerDefinitions(module, context, std::vector<const ir::Domain *>(module.definitions.size()));
}

} // namespace cpc::passes
