#include "Plan/Plan.h"
#include "cpc/Support/Text.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/FormatVariadic.h>

namespace cpc::tabulate {

std::string nameOf(const Axis &axis, const Task &task) {
  return task.names[axis.param] + (axis.place == 0 ? "" : "." + std::to_string(axis.place));
}

static std::string describeGoal(const Plan &plan, const Task &task) {
  const std::string tuples = formatCount(ir::spaceOf(ir::sizesOf(task.formula.params))) + " tuples";
  if (!plan.background)
    return "compute all " + tuples +
           (std::holds_alternative<TruthTable>(plan.method) ? ", as a truth table" : "");
  return "search " + tuples + " for those that " +
         (plan.background == ir::forbidden ? "are not forbidden"
                                           : "do not cost " + std::to_string(*plan.background)) +
         ", about " + formatCount(plan.rows) + (plan.isOrdered() ? "" : ", and sort them");
}

std::string describe(const Plan &plan, const Task &task) {
  std::string text = describeGoal(plan, task) + "\n";
  Task probed = task;
  const auto *join = std::get_if<Join>(&plan.method);
  const Sieve *sieve = join ? std::get_if<Sieve>(&join->probes) : nullptr;
  if (join) {
    const auto namesOf = [&](const Side &side) {
      std::vector<std::string> names;
      for (const uint32_t param : side.params)
        names.push_back(task.names[param]);
      return names;
    };
    probed.names = namesOf(join->equation.probed);
    text += "  solve an equation: index " + llvm::join(namesOf(join->equation.indexed), ", ") +
            ", and look up each key " + (sieve ? "that passes a sieve\n" : "of these stages\n");
  }
  if (sieve) {
    std::vector<std::string> moduli;
    for (const Sieve::Modulus &modulus : sieve->moduli)
      moduli.push_back(std::to_string(modulus.value));
    text +=
        llvm::formatv("  sieve, passes {0:P3}: a bit for each {1}, modulo {2}\n", sieve->passRate,
                      nameOf(plan.axes.back(), probed), llvm::join(moduli, ", "));
  }
  if (!plan.stages())
    return text;
  const auto &[program, estimate, compiled, guardTexts] = *plan.stages();
  for (const auto &[index, stage] : llvm::enumerate(program.stages)) {
    std::vector<std::string> axes;
    for (const Axis &axis :
         ArrayRef(plan.axes).slice(stage.firstParam, stage.endParam - stage.firstParam))
      axes.push_back(nameOf(axis, probed) + " (" + std::to_string(axis.size()) + ")");
    text +=
        llvm::formatv("  stage {0}: axes {1}; {2}, {3}, runs: {4}, {5}\n", index,
                      axes.empty() ? "none" : llvm::join(axes, ", "), plural(stage.lanes, "lane"),
                      plural(stage.body.size(), "step"), formatCount(estimate.runs[index]),
                      llvm::is_contained(compiled, index) ? "jit" : "interp");
    if (stage.guard != staged::noStep)
      text += llvm::formatv("    guard, passes {0:P1}: {1}\n", estimate.passRates[index],
                            guardTexts[index]);
  }
  return text;
}

} // namespace cpc::tabulate
