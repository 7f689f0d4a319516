// A global means the values of its variables, but toulbar2 compares their indices.
#include "Support/Bodies.h"
#include "cpc/IR/Builder.h"
#include "cpc/IR/GlobalViews.h"
#include "cpc/IR/TableBuilder.h"
#include "cpc/Support/Text.h"

#include <llvm/ADT/MapVector.h>
#include <llvm/ADT/SetVector.h>

#include <map>
#include <numeric>

namespace cpc::passes {
namespace {

using ir::Domain;
using ir::VariableId;

bool isPrefix(const Domain &prefix, const Domain &whole) {
  if (prefix.size() > whole.size() || prefix[0] != whole[0])
    return false;
  return &prefix == &whole || (prefix.isRange() && whole.isRange()) ||
         llvm::all_of(llvm::seq(prefix.size()),
                      [&](uint32_t index) { return prefix[index] == whole[index]; });
}

/// What one global has added, and the next can use.
struct Additions {
  std::map<std::pair<VariableId, const Domain *>, VariableId> copies;
  /// Binary tables, by keyword, domains and parameters.
  std::map<std::tuple<const ir::Keyword *, std::vector<const Domain *>, std::vector<int64_t>>,
           uint32_t>
      tables;
};

class GlobalLowering {
public:
  GlobalLowering(ir::Module &module, Context &context, const ir::Function &function,
                 std::vector<ir::Function> &lowered, Additions &additions)
      : module(module), context(context), function(function), global(module.globals[function.body]),
        lowered(lowered), additions(additions) {}

  void run() {
    if (global.kind() == ir::GlobalKind::Same)
      listMembersInOrder();
    const bool isFixed =
        llvm::all_of(function.scope, [&](VariableId id) { return variable(id).isConstant(); });
    if (global.kind() == ir::GlobalKind::Opaque)
      channel(nullptr);
    else if (isFixed || (global.keyword->isArithmetic() && !keepsKeyword()))
      tabulate();
    else if (global.keyword->isArithmetic())
      standInForConstants();
    else if (const Domain *common = commonDomain())
      channel(common);
  }

private:
  const ir::Variable &variable(VariableId id) const { return module.variables[id]; }

  /// toulbar2 needs each scope variable of ssame in exactly one place of its lists.
  void listMembersInOrder() {
    ir::Same same = ir::Same::of(global);
    auto members = llvm::concat<uint32_t>(same.lists[0], same.lists[1]);
    const Positions positions(members.begin(), members.end());
    const auto all = llvm::seq(static_cast<uint32_t>(function.scope.size()));
    if (positions.size() == all.size() &&
        llvm::SmallSetVector<uint32_t, 8>(positions.begin(), positions.end()).size() == all.size())
      return;
    function.scope = pick(function.scope, positions);
    std::iota(members.begin(), members.end(), 0);
    global = same.global();
  }

  /// Whether the backend can shift the constants to indices. Beside an enumerated variable, a
  /// constant is better served by a unary table.
  bool keepsKeyword() const {
    const auto domainOf = [&](size_t position) {
      const ir::Variable &own = variable(function.scope[position]);
      return own.isConstant() ? Domain(own.constantValue(), 1) : *own.domain;
    };
    const auto mayBeInterval = [&](VariableId id) {
      return variable(id).storage != ir::Storage::Enumerated;
    };
    const bool hasConstant =
        llvm::any_of(function.scope, [&](VariableId id) { return variable(id).isConstant(); });
    return function.scope[0] != function.scope[1] &&
           (!hasConstant || llvm::any_of(function.scope, mayBeInterval)) &&
           shiftToIndices(global, domainOf(0), domainOf(1));
  }

  void standInForConstants() {
    for (VariableId &id : function.scope) {
      if (!variable(id).isConstant())
        continue;
      id = module.addVariable(variable(id).name,
                              module.domains.intern(Domain(variable(id).constantValue(), 1)),
                              function.source);
      module.variables[id].storage = ir::Storage::Either;
    }
    lowered.push_back(function);
  }

  void tabulate() {
    llvm::SmallSetVector<VariableId, 4> free;
    for (const VariableId id : function.scope)
      if (!variable(id).isConstant())
        free.insert(id);
    const ir::Sizes sizes = module.sizesOf(free.getArrayRef());
    const double space = ir::spaceOf(sizes);
    if (space > static_cast<double>(context.limits.domainSize) ||
        llvm::any_of(free, [&](VariableId id) { return variable(id).isInterval(); })) {
      context.diagnostics.refuse(
          function.source, quote(global.keyword->name) + " needs a table of " + formatCount(space) +
                               " tuples here; give both variables consecutive increasing values, "
                               "and constants that fit 32 bits");
      return;
    }
    const ir::Scope scope(free.getArrayRef());
    if (scope.size() != 2) {
      lowered.push_back(module.addBody(tableOver(scope), scope, function.source));
      return;
    }
    std::vector<int64_t> params;
    for (const ir::GlobalParam &param : global.params)
      params.push_back(param.value);
    const auto [table, isNew] = additions.tables.try_emplace(
        {global.keyword, {variable(scope[0]).domain, variable(scope[1]).domain}, params});
    if (isNew)
      table->second = module.addBody(tableOver(scope), {}, {}).body;
    lowered.push_back({ir::BodyKind::Table, table->second, scope, function.source});
  }

  ir::Table tableOver(ArrayRef<VariableId> free) const {
    const ir::Sizes sizes = module.sizesOf(free);
    IntArray costs(sizeof(ir::Cost));
    ir::Tuple tuple(sizes.size());
    SmallVector<int64_t> values(function.scope.size());
    do {
      for (auto [value, id] : llvm::zip_equal(values, function.scope))
        value = variable(id).isConstant()
                    ? variable(id).constantValue()
                    : (*variable(id).domain)[tuple[llvm::find(free, id) - free.begin()]];
      costs.append(costOf(global, values));
    } while (ir::nextTuple(tuple, sizes));
    const ir::Cost defaultCost = ir::mostFrequentCost(costs);
    return ir::Table::fromCosts(sizes, std::move(costs), defaultCost);
  }

  /// All values of the scope, in an order that starts like as many of its domains as possible.
  const Domain *commonDomain() {
    constexpr size_t maxCandidates = 64;
    llvm::MapVector<const Domain *, size_t> uses;
    for (const VariableId id : function.scope)
      uses[variable(id).domain] += variable(id).isConstant() ? 0 : 1;
    const auto score = [&](const auto &candidate) {
      size_t served = 0;
      for (const auto &[domain, count] : uses)
        served += isPrefix(*domain, *candidate.first) ? count : 0;
      return served;
    };
    const Domain *base =
        std::ranges::max(ArrayRef(&uses.front(), uses.size()).take_front(maxCandidates), {}, score)
            .first;
    if (llvm::all_of(uses, [&](const auto &entry) { return isPrefix(*entry.first, *base); }))
      return base;

    llvm::SetVector<int64_t, std::vector<int64_t>> values;
    SmallVector<const Domain *> domains{base};
    llvm::append_range(domains, llvm::make_first_range(uses));
    for (const Domain *domain : domains) {
      if (values.size() + domain->size() > context.limits.domainSize) {
        context.diagnostics.refuse(
            function.source,
            "the domains of this global have more than " + Twine(context.limits.domainSize) +
                " values together; give its variables one domain, or raise --max-domain-size");
        return nullptr;
      }
      for (const uint32_t index : llvm::seq(domain->size()))
        values.insert((*domain)[index]);
    }
    return module.domains.intern(Domain(values.takeVector()));
  }

  /// Replaces each constant, repeated or ill-fitting variable by a copy over `common`, or without
  /// one, over its own domain.
  void channel(const Domain *common) {
    llvm::SmallDenseSet<VariableId, 16> seen;
    for (VariableId &id : function.scope) {
      const bool isRepeat = !seen.insert(id).second;
      const Domain *domain = common ? common : variable(id).domain;
      if (isRepeat) {
        id = makeCopy(id, domain);
      } else if (variable(id).isConstant() || !isPrefix(*variable(id).domain, *domain)) {
        const auto [copy, isNew] = additions.copies.try_emplace({id, domain});
        id = isNew ? copy->second = makeCopy(id, domain) : copy->second;
      }
    }
    lowered.push_back(function);
  }

  VariableId makeCopy(VariableId id, const Domain *domain) {
    const VariableId copy = module.addVariable(variable(id).name, domain, function.source);
    const ir::Variable &original = variable(id);
    ir::Scope scope{copy};
    SmallVector<const Domain *, 2> params{domain};
    if (!original.isConstant()) {
      scope.push_back(id);
      params.push_back(original.domain);
    }
    const auto isEqual = [&](ir::Builder &builder) {
      const ir::NodeId own = builder.param(0);
      return builder.make(ir::Op::Eq, own,
                          original.isConstant()
                              ? builder.constant(static_cast<double>(original.constantValue()))
                              : builder.param(1));
    };
    if (domain->size() > 1)
      lowered.push_back(
          module.addBody(ir::hardFormula(params, isEqual), std::move(scope), function.source));
    return copy;
  }

  ir::Module &module;
  Context &context;
  ir::Function function;
  ir::Global &global;
  std::vector<ir::Function> &lowered;
  Additions &additions;
};

} // namespace

void lowerGlobals(ir::Module &module, Context &context) {
  Additions additions;
  module.replaceFunctions(ir::BodyKind::Global,
                          [&](const ir::Function &function, std::vector<ir::Function> &lowered) {
                            GlobalLowering(module, context, function, lowered, additions).run();
                            return true;
                          });
}

} // namespace cpc::passes
