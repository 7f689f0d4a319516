#include "cpc/Solution/Report.h"

#include "cpc/Support/Text.h"

#include <llvm/ADT/SetVector.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/JSON.h>

namespace cpc::solution {
namespace {

using llvm::json::OStream;

int64_t valueOf(const ir::Module &module, const Assignment &assignment, size_t id) {
  return (*module.variables[id].domain)[assignment[id]];
}

auto distinct(ArrayRef<ir::VariableId> scope) {
  return llvm::SmallSetVector<ir::VariableId, 8>(scope.begin(), scope.end());
}

std::string asUtf8(StringRef text) {
  return llvm::json::isUTF8(text) ? text.str() : llvm::json::fixUTF8(text);
}

llvm::json::Value costAsJson(std::optional<ir::Cost> cost) {
  return cost && cost != ir::forbidden ? llvm::json::Value(*cost) : nullptr;
}

template <class Ids>
void writeValues(OStream &json, const ir::Module &module, const Assignment &assignment,
                 const Ids &ids) {
  json.attributeObject("values", [&] {
    for (const size_t id : ids)
      json.attribute(module.variables[id].name, valueOf(module, assignment, id));
  });
}

std::string jsonAbout(const ir::Module &module, StringRef status,
                      function_ref<void(OStream &)> writeRest) {
  std::string text;
  llvm::raw_string_ostream stream(text);
  OStream json(stream, 2);
  json.object([&] {
    json.attribute("problem", asUtf8(module.name));
    json.attribute("status", status);
    writeRest(json);
  });
  return text + "\n";
}

} // namespace

std::string answerAsSol(const Answer &answer, const ir::Module &module, bool all) {
  std::string text = "# problem: " + escapeControls(module.name) + "\n";
  if (all)
    text += "# solutions: " + std::to_string(answer.solutions.size()) +
            (answer.isComplete ? ", which is all\n" : ", and there may be more\n");
  for (const auto &[number, solution] : llvm::enumerate(answer.solutions)) {
    if (all)
      text += "\n# solution " + std::to_string(number + 1) + "\n";
    text += "# cost: " + (solution.cost ? std::to_string(*solution.cost) : "unknown") + "\n";
    text += solution.isOptimal ? "# status: optimal\n" : "# status: feasible, not proved optimal\n";
    for (const auto &[id, variable] : llvm::enumerate(module.variables))
      text += variable.name + " " + std::to_string(valueOf(module, solution.assignment, id)) + "\n";
  }
  return text;
}

std::string answerAsJson(const Answer &answer, const ir::Module &module, bool all) {
  static constexpr std::array<StringRef, 4> statuses{"optimal", "feasible", "infeasible",
                                                     "unknown"};
  return jsonAbout(module, statuses.at(static_cast<size_t>(answer.verdict)), [&](OStream &json) {
    const auto writeSolution = [&](const Solution &solution) {
      json.attribute("cost", costAsJson(solution.cost));
      writeValues(json, module, solution.assignment, llvm::seq(module.variables.size()));
    };
    if (!all) {
      llvm::for_each(answer.solutions, writeSolution);
      return;
    }
    json.attribute("complete", answer.isComplete);
    json.attributeArray("solutions", [&] {
      for (const Solution &solution : answer.solutions)
        json.object([&] { writeSolution(solution); });
    });
  });
}

std::string checkAsText(const Check &check) {
  constexpr size_t longestExcerpt = 72;
  const ir::Cost total = check.evaluation.total;
  std::string text =
      "total cost: " + (total == ir::forbidden ? "forbidden" : std::to_string(total));
  if (total != ir::forbidden && check.module.forbids(total))
    text += ", which is forbidden: UB is " + std::to_string(check.module.ub.value_or(0));
  text += "\n";
  for (const auto &[function, cost] : check.evaluation.charges) {
    const Span line = function->source;
    text += escapeControls(check.sources.describe(line)) +
            (cost == ir::forbidden ? ": violated: " : ": cost " + std::to_string(cost) + ": ") +
            escapeControls(llvm::join(splitWords(line.take_front(longestExcerpt)), " ")) +
            (line.size() > longestExcerpt ? "..." : "");
    for (const ir::VariableId id : distinct(function->scope))
      text += (id == function->scope.front() ? "  with " : " ") + check.module.variables[id].name +
              "=" + std::to_string(valueOf(check.module, check.assignment, id));
    text += "\n";
  }
  return text;
}

std::string checkAsJson(const Check &check) {
  return jsonAbout(
      check.module, check.module.forbids(check.evaluation.total) ? "forbidden" : "feasible",
      [&](OStream &json) {
        json.attribute("cost", costAsJson(check.module.forbids(check.evaluation.total)
                                              ? ir::forbidden
                                              : check.evaluation.total));
        json.attributeArray("lines", [&] {
          for (const Charge &charge : check.evaluation.charges) {
            json.object([&] {
              if (const auto position = check.sources.locate(charge.function->source)) {
                json.attribute("file", asUtf8(position->source->name));
                json.attribute("line", static_cast<int64_t>(position->line));
              }
              json.attribute("cost", costAsJson(charge.cost));
              writeValues(json, check.module, check.assignment, distinct(charge.function->scope));
            });
          }
        });
      });
}

} // namespace cpc::solution
