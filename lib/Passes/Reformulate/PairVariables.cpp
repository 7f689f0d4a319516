// "These two rectangles do not overlap" is on four variables, which the solver propagates poorly.
// But x and y of one rectangle always come together. With one variable for its place, tied to both,
// the condition is a binary table.
#include "Support/Bodies.h"
#include "cpc/IR/Builder.h"

#include <map>

namespace cpc::passes {
namespace {

using ir::NodeId;
using ir::Op;
using ir::VariableId;

constexpr size_t maxGroup = 3;
/// One binary table may have this many cells.
constexpr double maxTableCells = 2e6;

/// Where a variable is in the number of its group: that is `stride` times its index, plus the rest.
struct Place {
  size_t group;
  uint32_t stride;
};

/// The value of a range variable with `domain`, from the value of its group.
NodeId decode(ir::Builder &builder, NodeId group, uint32_t stride, const ir::Domain &domain) {
  const NodeId quotient =
      builder.make(Op::Int, builder.make(Op::Div, group, builder.constant(stride)));
  const NodeId index = builder.make(Op::Mod, quotient, builder.constant(domain.size()));
  return builder.make(Op::Add, index, builder.constant(static_cast<double>(domain.min())));
}

class Pairing {
public:
  explicit Pairing(ir::Module &module) : module(module) {}

  /// Groups the variables that are in exactly the same large functions, and in several.
  void findGroups() {
    std::map<VariableId, std::vector<uint32_t>> functionsOf;
    for (const auto &[index, function] : llvm::enumerate(module.functions))
      if (isCandidate(function))
        for (const VariableId id : function.scope)
          functionsOf[id].push_back(static_cast<uint32_t>(index));
    std::map<std::vector<uint32_t>, ir::Scope> byFunctions;
    for (const auto &[id, functions] : functionsOf)
      if (functions.size() > 1)
        byFunctions[functions].push_back(id);
    for (const auto &[functions, members] : byFunctions) {
      if (members.size() < 2 || members.size() > maxGroup ||
          ir::spaceOf(module.sizesOf(members)) > maxTableCells)
        continue;
      uint32_t stride = 1;
      for (const VariableId id : llvm::reverse(members)) {
        places[id] = {groups.size(), stride};
        stride *= module.variables[id].domain->size();
      }
      groups.push_back({members, module.domains.intern(ir::Domain(0, stride)), std::nullopt});
    }
  }

  /// The two groups that cover the scope of `function`, if there are two, and they are small.
  std::optional<std::array<size_t, 2>> groupsOf(const ir::Function &function) const {
    if (!isCandidate(function))
      return std::nullopt;
    SmallVector<size_t, 2> found;
    for (const VariableId id : function.scope) {
      if (!places.contains(id))
        return std::nullopt;
      if (!llvm::is_contained(found, places.at(id).group))
        found.push_back(places.at(id).group);
    }
    return found.size() == 2 ? std::optional(std::array{found[0], found[1]}) : std::nullopt;
  }

  double cells() const {
    std::map<ir::Scope, double> byScope;
    for (const ir::Function &function : module.functions)
      if (groupsOf(function))
        byScope[function.scope] = ir::spaceOf(module.sizesOf(function.scope));
    double total = 0;
    for (const auto &[scope, space] : byScope)
      total += space;
    return total;
  }

  void restate(const ir::Function &function, std::array<size_t, 2> pair,
               std::vector<ir::Function> &out) {
    const ir::Scope scope{variableOf(pair[0], function.source, out),
                          variableOf(pair[1], function.source, out)};
    const ir::Formula &old = module.formulas[function.body];
    ir::Builder builder;
    const std::vector<NodeId> newIds = builder.copy(old, [&](uint32_t param) {
      const Place place = places.at(function.scope[param]);
      return decode(builder, builder.param(place.group == pair[0] ? 0 : 1), place.stride,
                    *old.params[param]);
    });
    ir::Formula formula{
        {groups[pair[0]].domain, groups[pair[1]].domain}, {}, old.shared, old.clamped};
    ir::Extractor().extract(builder.nodes(), newIds.back(), formula.nodes);
    out.push_back(module.addBody(std::move(formula), scope, function.source));
  }

private:
  struct Group {
    ir::Scope members;
    const ir::Domain *domain;
    std::optional<VariableId> variable;
  };

  bool isCandidate(const ir::Function &function) const {
    if (function.kind != ir::BodyKind::Formula || function.scope.size() < 4 ||
        function.scope.size() > 2 * maxGroup)
      return false;
    const auto &params = module.formulas[function.body].params;
    return ir::spaceOf(ir::sizesOf(params)) <= maxTableCells &&
           llvm::all_of(params, [](const ir::Domain *domain) { return domain->isRange(); });
  }

  VariableId variableOf(size_t number, Origin source, std::vector<ir::Function> &out) {
    Group &group = groups[number];
    if (group.variable)
      return *group.variable;
    group.variable = module.addVariable("place", group.domain, source);
    for (const VariableId id : group.members) {
      // By index, so that it holds for any domain of this size.
      const ir::Domain *indices =
          module.domains.intern(ir::Domain(0, module.variables[id].domain->size()));
      const auto agrees = [&](ir::Builder &builder) {
        const NodeId decoded = decode(builder, builder.param(0), places.at(id).stride, *indices);
        return builder.make(Op::Eq, decoded, builder.param(1));
      };
      out.push_back(module.addBody(ir::hardFormula({group.domain, indices}, agrees),
                                   {*group.variable, id}, source));
    }
    return *group.variable;
  }

  ir::Module &module;
  std::vector<Group> groups;
  std::map<VariableId, Place> places;
};

} // namespace

void pairVariables(ir::Module &module, Context &context) {
  Pairing pairing(module);
  pairing.findGroups();
  if (const double cells = pairing.cells(); cells == 0 || cells > target::Solver::maxCells)
    return;
  module.replaceFunctions(
      ir::BodyKind::Formula, [&](const ir::Function &function, std::vector<ir::Function> &out) {
        const auto pair = pairing.groupsOf(function);
        if (!pair)
          return false;
        pairing.restate(function, *pair, out);
        if (context.wantsRemarks)
          context.diagnostics.remark(function.source,
                                     "became a binary table, on one variable for each group of "
                                     "variables that always come together");
        return true;
      });
}

} // namespace cpc::passes
