// Adds a module's functions to the graph. A variable that an equation defines becomes that
// expression, and so follows the others.
#include "Build/Steps.h"
#include "Build/Translator.h"
#include "cpc/IR/GlobalViews.h"

namespace cpc::search {
namespace {

using ir::BodyKind;
using ir::GlobalKind;

class FunctionAdder {
public:
  FunctionAdder(GraphBuilder &builder, structure::Structure &view)
      : builder(builder), graph(builder.graph), module(view.module), view(view),
        translator(builder), equations(view.equations) {}

  void run() {
    graph.nodeOfVariable.assign(module.variables.size(), noNode);
    keepMembersFree();
    keepReadersOfDefinedFree();
    for (ir::VariableId id = 0; id < module.variables.size(); ++id)
      nodeOf(id);
    for (const ir::Function &function : module.functions) {
      builder.poll();
      if (!view.isReplaced(function))
        add(function);
    }
    for (const structure::Longhand &found : view.longhand) {
      if (found.isImplied)
        continue;
      const structure::Shape shape = view.shapeOf(found);
      const SmallVector<NodeId> scope = nodesOf(found.scope);
      translator.start(shape, scope);
      for (const ir::NodeId condition : shape.conditions)
        translator.require(condition, found.source);
    }
    graph.objective = builder.apply(Kind::Sum, std::move(objective));
  }

private:
  SmallVector<NodeId> nodesOf(ArrayRef<ir::VariableId> scope) const {
    return llvm::map_to_vector(scope, [&](ir::VariableId id) { return graph.nodeOfVariable[id]; });
  }

  /// Members of an `alldiff` stay free, because moves that exchange values need them.
  void keepMembersFree() {
    const auto hasMembers = llvm::map_to_vector(module.formulas, [](const ir::Formula &formula) {
      using enum ir::Condition;
      return llvm::any_of(std::array{AllDiff, Inverse, Circuit, Subcircuit},
                          [&](ir::Condition condition) { return formula.has(condition); });
    });
    for (const ir::Function &function : module.functions)
      if (function.kind == BodyKind::Global ||
          (function.kind == BodyKind::Formula && hasMembers[function.body]))
        for (const ir::VariableId id : function.scope)
          equations.erase(id);
  }

  /// The defined variables come last and in order, which keeps a long chain off the stack.
  void keepReadersOfDefinedFree() {
    const auto isDefined = [&](ir::VariableId id) { return module.isDefined(id); };
    for (const auto &[id, equation] : view.equations)
      if (llvm::any_of(equation.function->scope, isDefined))
        equations.erase(id);
  }

  NodeId valueOf(const ir::Definition &definition) {
    const SmallVector<NodeId> params = nodesOf(definition.scope);
    const structure::Shape shape = view.shapeOf(definition);
    translator.start(shape, params);
    return translator.valueOf(shape.value);
  }

  NodeId nodeOf(ir::VariableId id, unsigned depth = 0) {
    constexpr unsigned maxDepth = 1000;
    NodeId &node = graph.nodeOfVariable[id];
    const ir::Variable &variable = module.variables[id];
    const auto lo = static_cast<double>(variable.domain->min());
    const auto hi = static_cast<double>(variable.domain->max());
    if (node == noNode && (variable.pin || variable.domain->size() == 1))
      node = builder.constant(static_cast<double>(variable.constantValue()));
    if (node == noNode && module.isDefined(id))
      node = valueOf(module.definitions[id - module.firstDefined()]);
    if (const auto found = equations.find(id); node == noNode && found != equations.end() &&
                                               variable.domain->isRange() && depth < maxDepth) {
      const auto [function, value] = found->second;
      // In a circle of equations, the variable that is met again stays free.
      equations.erase(found);
      SmallVector<NodeId> params;
      for (const ir::VariableId other : function->scope)
        params.push_back(other == id ? noNode : nodeOf(other, depth + 1));
      const auto shape = view.shapeOf(*function);
      translator.start(*shape, params);
      // Its equation stays, and is broken where the expression leaves the domain.
      if (node == noNode)
        node = builder.least({builder.greatest({translator.valueOf(value), builder.constant(lo)}),
                              builder.constant(hi)});
    }
    if (node == noNode)
      node = builder.variable(variable.domain, lo, hi);
    return node;
  }

  void add(const ir::Function &function) {
    const SmallVector<NodeId> scope = nodesOf(function.scope);
    source = function.source;
    if (view.hasShape(function)) {
      const auto shape = view.shapeOf(function);
      translator.start(*shape, scope);
      for (const auto [number, condition] : llvm::enumerate(shape->conditions))
        if (!view.isReplaced(function, number))
          translator.require(condition, source);
      builder.add(objective, translator.valueOf(shape->value), 1);
    } else if (function.kind != BodyKind::Global ||
               !addKeyword(module.globals[function.body], scope)) {
      addLookup(function, scope);
    }
  }

  /// Each of `violations` costs `price`, or forbids.
  void charge(NodeId violations, ir::Cost price) {
    if (module.forbids(price))
      builder.require(violations, source);
    else
      builder.add(objective, violations, static_cast<double>(price));
  }

  NodeId excess(ArrayRef<Input> terms, int64_t constant) {
    return builder.apply(Kind::Positive, builder.affine(terms, static_cast<double>(constant)));
  }

  /// False unless the keyword is a few nodes.
  bool addKeyword(const ir::Global &global, ArrayRef<NodeId> scope) {
    if (global.keyword->isComparison()) {
      const auto [kind, constant, delta] = ir::Comparison::of(global);
      const bool isStrict = kind == GlobalKind::Greater || kind == GlobalKind::Less;
      const int64_t sign = kind == GlobalKind::LessEqual || kind == GlobalKind::Less ? -1 : 1;
      const auto weight = static_cast<double>(sign);
      const NodeId gap = builder.apply(
          kind == GlobalKind::Equal ? Kind::Magnitude : Kind::Sum,
          builder.affine({{scope[1], weight}, {scope[0], -weight}},
                         static_cast<double>((sign * constant) + (isStrict ? 1 : 0))));
      charge(excess({{gap}}, -delta), ir::forbidden);
      if (delta > 0)
        charge(excess({{gap}}, 0), 1);
      return true;
    }
    if (global.kind() == GlobalKind::Disjunction) {
      const auto [lengths, penalty] = ir::Disjunction::of(global);
      const NodeId overlap = builder.least({excess({{scope[0], 1}, {scope[1], -1}}, lengths[0]),
                                            excess({{scope[1], 1}, {scope[0], -1}}, lengths[1])});
      charge(module.forbids(penalty) ? overlap : builder.truth(overlap), penalty);
      return true;
    }
    if (global.kind() == GlobalKind::AllDifferent) {
      const auto [countsVariables, price] = ir::AllDifferent::of(global);
      if (countsVariables || module.forbids(price))
        charge(builder.clashes(scope), price);
      return countsVariables || module.forbids(price);
    }
    return global.kind() == GlobalKind::Cardinality &&
           addQuotas(ir::Cardinality::of(global), scope);
  }

  bool addQuotas(const ir::Cardinality &cardinality, ArrayRef<NodeId> scope) {
    if (cardinality.countsVariables && !module.forbids(cardinality.cost))
      return false;
    for (const ir::Cardinality::Quota &quota : cardinality.quotas) {
      Affine takers;
      for (const NodeId member : scope)
        builder.add(takers,
                    builder.apply(Kind::IsZero,
                                  builder.affine({{member}}, -static_cast<double>(quota.value))),
                    1);
      const NodeId count = builder.apply(Kind::Sum, std::move(takers));
      charge(excess({{count, -1}}, quota.low), quota.shortageCost);
      charge(excess({{count, 1}}, -quota.high), quota.excessCost);
    }
    return true;
  }

  void addLookup(const ir::Function &function, ArrayRef<NodeId> scope) {
    if (scope.empty() && function.kind == BodyKind::Table) {
      charge(builder.constant(1), module.tables[function.body].defaultCost());
      return;
    }
    Lookup lookup{&function};
    double greatest = ir::maxExact;
    bool mayForbid = true;
    if (function.kind == BodyKind::Table) {
      const auto [entry, isNew] = tableBounds.try_emplace(function.body);
      if (isNew)
        entry->second = boundsOf(module.tables[function.body]);
      std::tie(mayForbid, greatest) = entry->second;
    } else if (function.kind == BodyKind::Global &&
               !module.globals[function.body].keyword->isArithmetic()) {
      ir::Global counting = module.globals[function.body];
      const auto price =
          std::ranges::find(counting.params, ir::ParamKind::Cost, &ir::GlobalParam::kind);
      if (module.forbids(std::exchange(price->value, 1))) {
        lookup.counting = std::move(counting);
        greatest = 0;
      }
    }
    const double least = mayForbid ? -static_cast<double>(scope.size() + 1) : 0;
    const NodeId cost = builder.lookup(std::move(lookup), scope, least, greatest);
    charge(excess({{cost, -1}}, 0), ir::forbidden);
    builder.add(objective, excess({{cost, 1}}, 0), 1);
  }

  /// Whether it forbids some tuple, and the greatest cost of the others.
  std::pair<bool, double> boundsOf(const ir::Table &table) const {
    std::pair<bool, double> bounds{false, 0};
    table.allCostsAre([&](ir::Cost cost) {
      bounds.first |= module.forbids(cost);
      bounds.second = std::max(bounds.second, module.forbids(cost) ? 0 : static_cast<double>(cost));
      return true;
    });
    return bounds;
  }

  GraphBuilder &builder;
  Graph &graph;
  const ir::Module &module;
  structure::Structure &view;
  Translator translator;
  /// Those that may still stand for their variables.
  llvm::DenseMap<ir::VariableId, structure::Equation> equations;
  llvm::DenseMap<uint32_t, std::pair<bool, double>> tableBounds;
  Affine objective;
  Origin source;
};

} // namespace

void addFunctions(GraphBuilder &builder, structure::Structure &view) {
  FunctionAdder(builder, view).run();
}

} // namespace cpc::search
