// What toulbar2 cannot take, or takes only with the right flags.
#include "cpc/Support/Text.h"
#include "cpc/Target/Toulbar2.h"

namespace cpc::target {
namespace {

std::string whatCfnLacks(const ir::Module &module, const ir::Function &function) {
  if (function.kind == ir::BodyKind::Table)
    return function.scope.size() == 1 && module.variables[function.scope[0]].isInterval()
               ? "a table on an interval variable"
               : "";
  const ir::Global &global = module.globals[function.body];
  const StringRef name = global.keyword->name;
  if (global.keyword->isArithmetic() && !cfnTakesArithmetic(module.objective))
    return quote(name) + " with decimals or 'maximize'";
  const auto isCost = [](const ir::GlobalParam &param) {
    return param.kind == ir::ParamKind::Cost;
  };
  if (name.starts_with("sgrammar") && global.metric() == "var" &&
      llvm::count_if(global.params, isCost) > 1)
    return "a 'var' grammar with weighted rules";
  if ((name == "alldiff" || name == "gcc") && !namesAgree(module, function.scope))
    return quote(name) + " on variables with different values";
  return name == "knapsackc" || name == "wcsp" ? quote(name) : "";
}

StringRef riskOf(const ir::Module &module, const ir::Function &function) {
  if (function.kind == ir::BodyKind::Table)
    return Solver::overflowsTuples(module.tables[function.body].sizes())
               ? "toulbar2 refuses a table on 4 or more variables if one has more than 32767 values"
               : "";
  const ir::Global &global = module.globals[function.body];
  if (global.keyword->name == "clique" && function.scope.size() <= 3)
    return "toulbar2 may ignore a clique on fewer than 4 variables";
  if (global.keyword->isArithmetic() || function.scope.empty())
    return "";
  const uint32_t values = *llvm::max_element(module.sizesOf(function.scope));
  if (values > Solver::maxTupleValues)
    return "toulbar2 may get a keyword wrong if one of its variables has more than 32767 values";
  if (global.keyword->name != "gcc")
    return "";
  const auto isStranger = [&](const ir::GlobalParam &param) {
    return param.kind == ir::ParamKind::Value && (param.value < 0 || param.value >= values);
  };
  return llvm::any_of(global.params, isStranger)
             ? "toulbar2 gives wrong answers if 'gcc' lists a value that no variable has"
             : "";
}

/// What only one version gets wrong.
StringRef hintOf(const ir::Module &module, const ir::Function &function, Solver solver) {
  if (function.kind == ir::BodyKind::Table)
    return function.scope.size() > solver.maxTableArity()
               ? "toulbar2 1.1 refuses a table on more than 1000 variables"
               : "";
  return module.globals[function.body].keyword->name == "gcc"
             ? "toulbar2 1.3 can lose solutions of 'gcc'; write 'sgcc'"
             : "";
}

} // namespace

bool checkLimits(const ir::Module &module, Format format, Solver solver, Diagnostics &diagnostics) {
  if (module.ub > ir::solverMaxCost)
    diagnostics.warning(
        module.header, "this UB exceeds " + Twine(ir::solverMaxCost) +
                           ", toulbar2's greatest cost; a solution that costs more will be missed");
  if (format == Format::Cfn && module.objective.divisor != 1)
    diagnostics.hint(module.header,
                     "the cfn format has no fractions, so the costs in this file are " +
                         Twine(module.objective.divisor) + " times the model's");
  bool ok = true;
  for (const ir::Function &function : module.functions) {
    CPC_ASSERT(function.kind != ir::BodyKind::Formula, "formulas have been tabulated");
    if (const StringRef risk = riskOf(module, function); !risk.empty())
      diagnostics.warning(function.source, risk);
    else if (const StringRef hint = hintOf(module, function, solver); !hint.empty())
      diagnostics.hint(function.source, hint);
    if (format != Format::Cfn)
      continue;
    if (const std::string what = whatCfnLacks(module, function); !what.empty()) {
      diagnostics.error(function.source,
                        "cpc cannot express " + what + " in the cfn format; write wcsp instead");
      ok = false;
    }
  }
  return ok;
}

std::optional<Version> versionIn(StringRef output) {
  StringRef text = output.split("version :").second.ltrim(" v");
  if (!text.contains('\n'))
    return std::nullopt;
  std::pair<unsigned, unsigned> number;
  if (text.consumeInteger(10, number.first) || !text.consume_front(".") ||
      text.consumeInteger(10, number.second))
    return Version::OnePointOne;
  return number >= std::pair(1U, 3U) ? Version::OnePointThree : Version::OnePointOne;
}

bool tellsOfLoading(StringRef output) {
  constexpr size_t start = 1 << 16;
  const StringRef head = output.take_front(start);
  return head.contains(" wcsp file: ") || head.contains(" variables, with ");
}

bool isSilencedBy(ArrayRef<std::string> flags) {
  return llvm::any_of(flags, [](StringRef flag) { return flag.starts_with("-v=-"); });
}

CostHazards CostHazards::of(const ir::Module &module, std::optional<ir::Cost> greatestTotal) {
  if (greatestTotal && *greatestTotal < ir::maxExactInteger)
    return {};
  const auto isReadRightly = [&](ir::Cost cost) {
    return cost <= ir::maxExactInteger || cost > ir::solverMaxCost ||
           static_cast<ir::Cost>(static_cast<double>(cost)) == cost;
  };
  const auto isExactTable = [&](const ir::Table &table) {
    return table.allCostsAre(isReadRightly);
  };
  const auto isExactGlobal = [&](const ir::Global &global) {
    return llvm::all_of(global.params, [&](const ir::GlobalParam &param) {
      return param.kind != ir::ParamKind::Cost || isReadRightly(param.value);
    });
  };
  return {!isReadRightly(module.ub.value_or(0)) || !llvm::all_of(module.tables, isExactTable) ||
              !llvm::all_of(module.globals, isExactGlobal),
          greatestTotal >= ir::solverMaxCost};
}

ir::Cost CostHazards::trustedTotal(Version version) const {
  if (mayRound && version == Version::OnePointOne)
    return ir::maxExactInteger;
  return mayOverflow ? ir::solverMaxCost : INT64_MAX;
}

bool dependsOnVersion(const ir::Module &module) {
  const auto isLarge = [](const ir::Formula &formula) {
    const auto isFree = [](const ir::Domain *domain) { return domain->size() > 1; };
    return llvm::count_if(formula.params, isFree) > 2 ||
           ir::spaceOf(ir::sizesOf(formula.params)) > Solver{Version::OnePointThree}.fineCells();
  };
  return !module.globals.empty() || llvm::any_of(module.formulas, isLarge);
}

static std::vector<std::string> preprocessingFlags(const ir::Module &module, Solver solver) {
  const auto wide = llvm::count_if(module.variables, [](const ir::Variable &variable) {
    return !variable.isInterval() && !variable.isConstant() &&
           variable.domain->size() > Solver::maxTupleValues;
  });
  // To eliminate a variable between two wide ones, the solver would make a table of all their
  // pairs.
  if (wide > 1)
    return {"-e:", "-f:"};
  // To merge two of its variables, 1.1.1 lists every tuple of a knapsack, and runs out of memory.
  if (solver.version == Version::OnePointOne &&
      llvm::any_of(module.globals,
                   [](const ir::Global &global) { return global.keyword->name == "knapsack"; }))
    return {"-f:"};
  // Merging could also put a wide variable in the place of one of its bits, in a keyword or a table
  // that cannot hold its values.
  if (wide > 0 && llvm::any_of(module.functions,
                               [](const ir::Function &each) { return each.scope.size() > 3; }))
    return {"-f:"};
  // By default, the solver drops a variable that another determines, such as a task's choice beside
  // its added place, and can then no longer branch on it. This merges only one-to-one pairs.
  if (llvm::any_of(module.variables, std::mem_fn(&ir::Variable::isAdded)))
    return {"-f=2"};
  return {};
}

std::vector<std::string> flagsFor(const ir::Module &module, Solver solver,
                                  ArrayRef<std::string> user) {
  std::vector<std::string> flags = preprocessingFlags(module, solver);
  // The solver tries the lowest values of a makespan first. If that is narrow, it may never come to
  // one that has a schedule, unless it starts anew now and then, for so many nodes.
  // It refuses to do so in a search by clusters.
  const auto asksForClusters = [](StringRef flag) {
    return flag.split('=').first == "-B" && flag != "-B=0";
  };
  if (module.legend.costs != ir::Legend::Costs::Equal && llvm::none_of(user, asksForClusters) &&
      llvm::any_of(module.variables, std::mem_fn(&ir::Variable::isInterval)))
    flags.emplace_back("-L=100000");
  return flags;
}

} // namespace cpc::target
