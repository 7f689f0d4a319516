#include "Grid.h"
#include "Shown.h"
#include "cpc/Solution/Report.h"
#include "cpc/Support/Text.h"

#include <llvm/ADT/SetVector.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/Unicode.h>

namespace cpc::solution {
namespace {

std::string spelled(const ir::Module &module, const Assignment &assignment, size_t id) {
  return spellValue(valueOf(module, assignment, id), module.variables[id].labels);
}

std::string settingOf(const ir::Module &module, const Assignment &assignment, size_t id) {
  return module.variables[id].name + " " + spelled(module, assignment, id) + "\n";
}

size_t widthOf(StringRef text) {
  const int width = llvm::sys::unicode::columnWidthUTF8(text);
  return width < 0 ? text.size() : width;
}

/// The first column is set to the left, and so are the others if they hold labels.
std::string aligned(ArrayRef<Row> rows, bool holdsLabels) {
  std::vector<size_t> widths(rows.front().size());
  for (const Row &row : rows)
    for (const auto [width, cell] : llvm::zip_equal(widths, row))
      width = std::max(width, widthOf(cell));
  std::string text;
  for (const Row &row : rows) {
    std::string line;
    for (const auto &[column, cell] : llvm::enumerate(row)) {
      const std::string padding(widths[column] - widthOf(cell), ' ');
      line += (column == 0 ? "" : "  ") +
              (column == 0 || holdsLabels ? cell + padding : padding + cell);
    }
    text += StringRef(line).rtrim(' ').str() + "\n";
  }
  return text;
}

std::string alignedGridOf(const ir::VariableArray &array, const ir::Module &module,
                          const Assignment &assignment) {
  const auto shown = [](int64_t value, const ir::Labels *labels) {
    return escapeControls(textOf(value, labels));
  };
  return aligned(gridOf(array, module, assignment, array.name, shown),
                 spaceOf(array.axes) > 0 && module.variables[array.first].labels);
}

std::string answerAsText(const Answer &answer, const ir::Module &module, bool all,
                         function_ref<std::string(const Assignment &)> valuesOf) {
  std::string text = "# problem: " + escapeControls(module.name) + "\n";
  const char *const whole = answer.isRanking ? ", which are the best\n" : ", which is all\n";
  if (all)
    text += "# solutions: " + std::to_string(answer.solutions.size()) +
            (answer.isComplete ? whole : ", and there may be more\n");
  for (const auto &[number, solution] : llvm::enumerate(answer.solutions)) {
    if (all)
      text += "\n# solution " + std::to_string(number + 1) + "\n";
    text += "# cost: " + (solution.cost ? std::to_string(*solution.cost) : "unknown") + "\n";
    if (module.objective.isStated() && solution.cost)
      text += "# objective: " + module.objective.valueAt(*solution.cost) + "\n";
    if (solution.cost && !solution.later.empty())
      text += "# objectives: " +
              llvm::join(objectivesOf(module, *solution.cost, solution.later), ", ") + "\n";
    // Below a proved optimum in a ranking, there is no doubt left.
    const bool isWorse = answer.isRanking && answer.verdict == Verdict::Optimal;
    text += solution.isOptimal
                ? "# status: optimal\n"
                : (isWorse ? "# status: feasible\n" : "# status: feasible, not proved optimal\n");
    if (answer.bound && !all)
      text += "# bound: " + module.objective.valueAt(*answer.bound) + "\n";
    text += valuesOf(solution.assignment);
    for (const ir::Output &output : module.outputs) {
      const double value = valueOf(output, solution.assignment);
      text += "# " + output.name + " = " +
              (output.labels && std::abs(value) < ir::maxExact
                   ? spellValue(static_cast<int64_t>(value), output.labels)
                   : formatReal(value)) +
              "\n";
    }
  }
  return text;
}

} // namespace

std::string answerAsSol(const Answer &answer, const ir::Module &module, bool all) {
  return answerAsText(answer, module, all, [&](const Assignment &assignment) {
    std::string text;
    for (const size_t id : llvm::seq(module.firstDefined()))
      text += settingOf(module, assignment, id);
    return text;
  });
}

std::string answerAsGrid(const Answer &answer, const ir::Module &module, bool all) {
  return answerAsText(answer, module, all, [&](const Assignment &assignment) {
    std::string text;
    const auto addSingle = [&](size_t id) { text += settingOf(module, assignment, id); };
    forEachDeclaration(module, addSingle, [&](const ir::VariableArray &array) {
      if (array.axes.size() <= 2)
        text += (StringRef(text).ends_with("\n\n") ? "" : "\n") +
                alignedGridOf(array, module, assignment) + "\n";
      else
        for (const size_t offset : llvm::seq(static_cast<size_t>(spaceOf(array.axes))))
          addSingle(array.first + offset);
    });
    return text;
  });
}

std::string excerptOf(Span statement) {
  constexpr size_t longestExcerpt = 72;
  return escapeControls(llvm::join(splitWords(statement.take_front(longestExcerpt)), " ")) +
         (statement.size() > longestExcerpt ? "..." : "");
}

std::string conflictAsText(const Explanation &explanation) {
  const auto &[module, sources, status, conflict] = explanation;
  if (status != Feasibility::Infeasible)
    return status == Feasibility::Feasible
               ? "the model has a solution, so there is nothing to explain\n"
               : "";
  std::string text =
      conflict.isMinimal
          ? "these cannot hold together, but without any one of them, the others can:\n"
          : "these cannot hold together; the search was cut short, so they are not minimal:\n";
  for (const auto &[kind, origin, isFixed] : conflict.causes) {
    static constexpr std::array<StringRef, 3> prefixes{"", "the pin ", "the UB of "};
    const std::string bindings = module.constants->bindings.describe(origin.binding);
    text += escapeControls(sources.describe(origin.text())) + ": " +
            prefixes.at(static_cast<size_t>(kind)).str() + excerptOf(origin.text()) +
            (bindings.empty() ? "" : "  with " + bindings) +
            (isFixed ? "  (not tested: the model may need it to compile)\n" : "\n");
  }
  return text;
}

std::string checkAsText(const Check &check) {
  const ir::Module &module = check.module;
  const ir::Cost total = check.evaluation.total;
  std::string text =
      "total cost: " + (total == ir::forbidden ? "forbidden" : std::to_string(total));
  if (total != ir::forbidden && module.forbids(total))
    text += ", which is forbidden: UB is " + module.objective.valueAt(module.ub.value_or(0));
  text += "\n";
  if (module.objective.isStated() && total != ir::forbidden)
    text += "objective: " + module.objective.valueAt(total) + "\n";
  if (const auto all = objectivesOf(module, total, check.evaluation.later); !all.empty())
    text += "objectives: " + llvm::join(all, ", ") + "\n";
  for (const auto &[function, cost, offset, objective, priority] : check.evaluation.charges) {
    text += escapeControls(check.sources.describe(function->source.text())) +
            (priority > 1 ? ": priority " + std::to_string(priority) + ", " : ": ") +
            (cost ? (objective->maximizes() ? "value " : "cost ") + objective->format(*cost)
                  : "violated") +
            ": " + excerptOf(function->source.text());
    const std::string bindings = module.constants->bindings.describe(function->source.binding);
    text += bindings.empty() ? "" : "  with " + bindings;
    const ir::Scope &scope = function->scope;
    for (const ir::VariableId id :
         llvm::SmallSetVector<ir::VariableId, 8>(scope.begin(), scope.end()))
      text += (id != scope.front() ? " " : (bindings.empty() ? "  with " : "; ")) +
              module.variables[id].name + "=" + spelled(module, check.assignment, id);
    text += "\n";
  }
  return text;
}

} // namespace cpc::solution
