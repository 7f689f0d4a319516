#include "cpc/Structure/Structure.h"

#include "Cliques.h"
#include "Routes.h"

#include <map>

namespace cpc::structure {

using analysis::Range;
using Kind = Clause::Kind;

/// Goes once through the functions that have conditions, and fills a Structure.
class Survey {
public:
  Survey(Structure &structure, const Structure::Options &options)
      : structure(structure), module(structure.module), options(options),
        summaries(module.formulas.size()) {
    for (const Resource &resource : options.expanded)
      expanded.insert(keyOf(resource.source));
  }

  void run() {
    for (const ir::Function &function : module.functions) {
      if (function.kind == ir::BodyKind::Formula &&
          module.formulas[function.body].nodes.back().op == ir::Op::Select &&
          structure.hasShape(function))
        read(function);
      poll();
    }
    for (const ir::Function *function : withEquations)
      readEquations(*function);

    std::vector<Replacement> replaced;
    for (Cliques &own : llvm::make_second_range(cliques))
      own.cover(module, [&] { poll(); }, structure.longhand, replaced);
    noteReplaced(replaced);
    for (const Longhand &found : structure.longhand)
      readCalls(Shape::ofCost(found.formula, module.ub), found.scope, found.source);
    routes.find(module, structure.longhand);
  }

private:
  /// What is needed of a formula for each of its functions.
  struct Summary {
    std::vector<Clause> clauses;
    /// With no cost; else 0.
    size_t conditions;
    bool hasCalls;
    bool hasEquations;
  };

  static std::pair<const char *, uint32_t> keyOf(Origin source) {
    return {source.text().data(), source.binding};
  }

  void poll() {
    constexpr unsigned stepsPerPoll = 64;
    if (options.poll && ++steps % stepsPerPoll == 0)
      options.poll();
  }

  void read(const ir::Function &function) {
    std::optional<Summary> &summary = summaries[function.body];
    if (!summary) {
      const auto shape = structure.shapeOf(function);
      const auto isCall = [&](ir::NodeId id) { return (*shape)[id].op == ir::Op::Call; };
      summary = {clausesOf(*shape), (*shape)[shape->value].is(0) ? shape->conditions.size() : 0,
                 llvm::any_of(shape->conditions, isCall), !shape->equations.empty()};
    }
    for (Clause clause : summary->clauses) {
      for (uint32_t &variable : clause.variables)
        variable = function.scope[variable];
      add(clause, function);
    }
    if (summary->hasCalls)
      readCalls(*structure.shapeOf(function), function.scope, function.source);
    if (summary->hasEquations)
      withEquations.push_back(&function);
  }

  void add(const Clause &clause, const ir::Function &function) {
    if (clause.kind == Kind::Within) {
      narrow(clause.variables[0], clause.numbers[0], clause.numbers[1]);
    } else if (clause.kind == Kind::Before) {
      structure.precedences.push_back(
          {clause.variables[0], clause.variables[1], clause.numbers[0]});
    } else if (clause.kind == Kind::Avoids || clause.kind == Kind::Step) {
      routes.add(clause);
    } else if (!expanded.contains(keyOf(function.source))) {
      const double spared = clause.kind == Kind::DifferBut ? clause.numbers[0] : 0;
      cliques.try_emplace({clause.kind, spared}, clause.kind, spared)
          .first->second.add(clause, structure.numberOf(function));
    }
  }

  void readCalls(const Shape &shape, ArrayRef<ir::VariableId> scope, Origin source) {
    appendResources(shape, scope, source, structure.resources);
    routes.addCandidates(shape, scope, source);
  }

  /// In `hard(end == start + length)`, the variable has only the values of the other side.
  void readEquations(const ir::Function &function) {
    const auto shape = structure.shapeOf(function);
    const auto params = llvm::map_to_vector(
        function.scope, [&](ir::VariableId id) { return structure.ranges[id]; });
    std::vector<Range> ranges;
    computeRanges(shape->dag.nodes(), params, ranges);
    for (const auto &[param, value] : shape->equations) {
      structure.equations.try_emplace(function.scope[param], &function, value);
      if (ranges[value].isExactInteger())
        narrow(function.scope[param], ranges[value].lo, ranges[value].hi);
    }
    poll();
  }

  /// If nothing would be left, there is no solution, and any range is true.
  void narrow(ir::VariableId id, double lo, double hi) {
    Range &range = structure.ranges[id];
    if (lo <= range.hi && range.lo <= hi)
      range = Range::integers(std::max(lo, range.lo) + 0.0, std::min(hi, range.hi) + 0.0);
  }

  void noteReplaced(MutableArrayRef<Replacement> replaced) {
    llvm::sort(replaced);
    for (ArrayRef<Replacement> rest = replaced; !rest.empty();) {
      const uint32_t function = rest.front().first.first;
      const auto own =
          rest.take_while([&](const Replacement &each) { return each.first.first == function; });
      rest = rest.drop_front(own.size());
      const bool isWhole = own.size() == summaries[module.functions[function].body]->conditions;
      structure.replacedFunctions[function] = isWhole;
      for (const Place &place : llvm::make_first_range(isWhole ? std::nullopt : own))
        structure.replacedConditions.insert(place);
      if (isWhole && llvm::all_equal(llvm::make_second_range(own)))
        structure.longhand[own.front().second].functions.push_back(function);
    }
  }

  Structure &structure;
  const ir::Module &module;
  const Structure::Options &options;
  std::vector<std::optional<Summary>> summaries;
  llvm::DenseSet<std::pair<const char *, uint32_t>> expanded;
  std::vector<const ir::Function *> withEquations;
  std::map<std::pair<Kind, double>, Cliques> cliques;
  RouteFinder routes;
  unsigned steps = 0;
};

Structure::Structure(const ir::Module &module, const Options &options)
    : module(module), resources(options.expanded), lacks(options.lacks),
      uses(module.countUses(ir::BodyKind::Formula)), shapes(module.formulas.size()),
      replacedFunctions(module.functions.size()) {
  for (const ir::Variable &variable : module.variables)
    ranges.push_back(variable.pin ? Range::of(static_cast<double>(variable.constantValue()))
                                  : Range::of(*variable.domain));
  Survey(*this, options).run();
}

std::shared_ptr<const Shape> Structure::shapeOf(const ir::Function &function) {
  // Beyond this, the shape of a formula with one function is made again, to spare memory.
  constexpr size_t maxNodesKept = 1'000'000;
  CPC_ASSERT(function.kind == ir::BodyKind::Formula, "only a formula has a shape");
  if (shapes[function.body])
    return shapes[function.body];
  auto shape = std::make_shared<const Shape>(
      Shape::ofCost(module.formulas[function.body], module.ub, lacks));
  if (uses[function.body] > 1 || nodesKept < maxNodesKept) {
    nodesKept += shape->dag.nodes().size();
    shapes[function.body] = shape;
  }
  return shape;
}

std::vector<uint32_t> Structure::statementsOfFunctions() const {
  llvm::DenseMap<const char *, uint32_t> numbers;
  std::vector<uint32_t> statements;
  for (const ir::Function &function : module.functions)
    statements.push_back(
        numbers.try_emplace(function.source.text().data(), numbers.size()).first->second);
  return statements;
}

} // namespace cpc::structure
