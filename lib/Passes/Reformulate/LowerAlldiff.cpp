// toulbar2 solves binary tables several times faster than salldiff (docs/performance.md), unless
// the values run out, which binary tables take exponential time to prove, or the tables would not
// fit in memory.
#include "Reformulate/Support/SumFunction.h"
#include "cpc/Analysis/Values.h"
#include "cpc/IR/GlobalViews.h"
#include "cpc/Support/Text.h"

#include <llvm/ADT/DenseSet.h>
#include <llvm/ADT/MapVector.h>
#include <llvm/ADT/SetVector.h>
#include <llvm/ADT/SmallVectorExtras.h>

#include <map>

namespace cpc::passes {
namespace {

using ir::Domain;
using ir::NodeId;
using ir::Op;
using Clique = SmallVector<NodeId>;

bool prefersGlobal(ArrayRef<const Domain *> domains) {
  constexpr double maxCells = 2e8;
  double sizes = 0;
  for (const Domain *domain : domains)
    sizes += domain->size();
  if (sizes * sizes / 2 > maxCells)
    return true;
  llvm::DenseSet<int64_t> values;
  for (const Domain *domain : domains)
    for (uint32_t index = 0; index < domain->size() && values.size() < domains.size(); ++index)
      values.insert((*domain)[index]);
  return values.size() < domains.size();
}

/// The `!=` conjuncts as a graph. alldiff has been expanded to these, and users write them too.
class DifferenceGraph {
public:
  DifferenceGraph(const analysis::Simplifier &dag, ArrayRef<NodeId> conjuncts) : dag(dag) {
    for (const NodeId id : conjuncts) {
      const auto [a, b, unused] = dag[id].operands;
      const auto isMember = [&](NodeId side) {
        return dag.isInteger(side) && !dag[side].isConstant();
      };
      if (dag[id].op != Op::Ne || !isMember(a) || !isMember(b))
        continue;
      edges.insert({std::minmax(a, b), false});
      neighbours[a].push_back(b);
      neighbours[b].push_back(a);
    }
  }

  /// Greedily, each from the first edge that none has yet.
  std::vector<Clique> cliques() {
    std::vector<Clique> found;
    for (const auto &[edge, isCovered] : edges) {
      if (isCovered)
        continue;
      llvm::SmallSetVector<NodeId, 16> clique;
      clique.insert(edge.first);
      clique.insert(edge.second);
      const bool isFirstQuieter = neighbours[edge.first].size() <= neighbours[edge.second].size();
      for (const NodeId candidate : neighbours[isFirstQuieter ? edge.first : edge.second])
        if (llvm::all_of(clique, [&](NodeId member) { return differ(member, candidate); }))
          clique.insert(candidate);
      if (clique.size() < 3)
        continue;
      for (const NodeId a : clique)
        for (const NodeId b : clique)
          if (auto *const entry = edges.find({a, b}); entry != edges.end())
            entry->second = true;
      found.emplace_back(clique.getArrayRef());
    }
    return found;
  }

  bool isCovered(NodeId conjunct) const {
    return dag[conjunct].op == Op::Ne &&
           edges.lookup(std::minmax(dag[conjunct].operands[0], dag[conjunct].operands[1]));
  }

private:
  /// Folding has removed the pairs whose ranges do not meet.
  bool differ(NodeId a, NodeId b) const {
    return edges.contains(std::minmax(a, b)) || dag.range(a).hi < dag.range(b).lo ||
           dag.range(b).hi < dag.range(a).lo;
  }

  const analysis::Simplifier &dag;
  llvm::MapVector<std::pair<NodeId, NodeId>, bool> edges;
  llvm::DenseMap<NodeId, SmallVector<NodeId>> neighbours;
};

class AlldiffLowering {
public:
  /// `domainsMatch` says that every parameter has the domain of its variable.
  AlldiffLowering(const ir::Formula &formula, ir::Module &module, bool domainsMatch)
      : formula(formula), module(module), domainsMatch(domainsMatch), cutter(formula, module.ub),
        dag(cutter.dag) {}

  Reformulation run() {
    const auto hard = cutter.matchHard(cutter.root);
    if (!hard || !dag[hard->second].is(0) || dag.zeroSignMatters())
      return {};
    const SmallVector<NodeId> conjuncts = cutter.conjuncts(hard->first);
    DifferenceGraph graph(dag, conjuncts);
    const std::vector<Clique> cliques = graph.cliques();
    if (cliques.empty())
      return {};

    NodeId rest = dag.constant(1);
    for (const NodeId conjunct : conjuncts) {
      if (graph.isCovered(conjunct))
        continue;
      if (isStubborn(cutter.cutHard(conjunct), module.ub))
        return {};
      rest = dag.make(Op::And, rest, conjunct);
    }
    for (const Clique &clique : cliques)
      if (!lower(clique))
        return {};
    if (!dag[rest].is(1))
      result.parts.push_back(cutter.cutHard(rest));
    return std::move(result);
  }

private:
  /// The values that `member` can take, or null if they are too many.
  const Domain *domainOf(NodeId member) {
    constexpr double maxRange = 5000;
    const Part part = cutter.cut(member);
    const auto &own = std::get<ir::Formula>(part.body);
    if (dag[member].op == Op::Param)
      return own.params.front();
    const analysis::Range range = dag.range(member);
    if (auto values = analysis::allValues(own)) {
      llvm::sort(*values);
      return module.domains.intern(Domain(
          std::vector<int64_t>(values->begin(), std::unique(values->begin(), values->end()))));
    }
    if (range.hi - range.lo > maxRange)
      return nullptr;
    return module.domains.intern(
        Domain(static_cast<int64_t>(range.lo), static_cast<uint32_t>(range.hi - range.lo) + 1));
  }

  /// The number of an added variable that equals `member`, and its node.
  std::pair<uint32_t, NodeId> variableFor(NodeId member, const Domain *domain) {
    const auto [entry, isNew] = variables.try_emplace(member);
    if (isNew) {
      entry->second = {static_cast<uint32_t>(formula.params.size() + result.added.size()),
                       cutter.addParam(domain)};
      result.added.push_back(domain);
      result.parts.push_back(cutter.cutHard(dag.make(Op::Eq, entry->second.second, member)));
    }
    return entry->second;
  }

  bool lower(Clique members) {
    const auto domains =
        llvm::map_to_vector(members, [&](NodeId member) { return domainOf(member); });
    if (llvm::is_contained(domains, nullptr))
      return false;
    const bool isGlobal = prefersGlobal(domains);
    result.remark += (result.remark.empty() ? "" : "; ") +
                     ("alldiff of " + plural(members.size(), "expression")) +
                     (isGlobal ? " turned into salldiff" : " turned into binary tables");
    if (isGlobal) {
      Positions scope;
      for (const auto [member, domain] : llvm::zip_equal(members, domains))
        scope.push_back(dag[member].op == Op::Param && domainsMatch
                            ? dag[member].param()
                            : variableFor(member, domain).first);
      result.parts.push_back({ir::AllDifferent{true, ir::forbidden}.global(), scope});
      return true;
    }
    for (auto [member, domain] : llvm::zip_equal(members, domains))
      if (cutter.cut(member).scope.size() > 1)
        member = variableFor(member, domain).second;
    for (size_t later = 1; later < members.size(); ++later)
      for (const NodeId earlier : ArrayRef(members).take_front(later))
        if (const NodeId differ = dag.make(Op::Ne, earlier, members[later]); !dag[differ].is(1))
          result.parts.push_back(cutter.cutHard(differ));
    return true;
  }

  const ir::Formula &formula;
  ir::Module &module;
  bool domainsMatch;
  FormulaCutter cutter;
  analysis::Simplifier &dag;
  Reformulation result;
  std::map<NodeId, std::pair<uint32_t, NodeId>> variables;
};

/// A hard salldiff gets the same choice as a formula.
void lowerKeywords(ir::Module &module, Context &context) {
  std::map<std::pair<const Domain *, const Domain *>, uint32_t> bodies;
  module.replaceFunctions(ir::BodyKind::Global, [&](const ir::Function &function,
                                                    std::vector<ir::Function> &out) {
    const ir::Global &global = module.globals[function.body];
    const auto domains = llvm::map_to_vector(
        function.scope, [&](ir::VariableId id) { return module.variables[id].domain; });
    const auto isConstant = [&](ir::VariableId id) { return module.variables[id].isConstant(); };
    if (global.kind() != ir::GlobalKind::AllDifferent ||
        !module.forbids(ir::AllDifferent::of(global).cost) ||
        llvm::any_of(function.scope, isConstant) ||
        llvm::DenseSet<ir::VariableId>(function.scope.begin(), function.scope.end()).size() <
            domains.size() ||
        prefersGlobal(domains))
      return false;
    const auto differ = [](ir::Builder &builder) {
      const NodeId first = builder.param(0);
      return builder.make(Op::Ne, first, builder.param(1));
    };
    for (size_t b = 1; b < domains.size(); ++b) {
      for (size_t a = 0; a < b; ++a) {
        const auto [body, isNew] = bodies.try_emplace({domains[a], domains[b]});
        if (isNew)
          body->second =
              module.addBody(ir::hardFormula({domains[a], domains[b]}, differ), {}, {}).body;
        out.push_back({ir::BodyKind::Formula,
                       body->second,
                       {function.scope[a], function.scope[b]},
                       function.source});
      }
    }
    if (context.wantsRemarks)
      context.diagnostics.remark(function.source, "hard salldiff turned into binary tables");
    return true;
  });
}

} // namespace

void lowerAlldiff(ir::Module &module, Context &context) {
  const bool domainsMatch = llvm::all_of(module.functions, [&](const ir::Function &function) {
    return function.kind != ir::BodyKind::Formula ||
           std::ranges::equal(module.formulas[function.body].params, function.scope, {}, {},
                              [&](ir::VariableId id) { return module.variables[id].domain; });
  });
  lowerKeywords(module, context);
  reformulate(module, context, "value", [&](const ir::Formula &formula) {
    return formula.params.size() < 3 ? Reformulation()
                                     : AlldiffLowering(formula, module, domainsMatch).run();
  });
}

} // namespace cpc::passes
