#include "Shown.h"
#include "cpc/Solution/Report.h"
#include "cpc/Support/Text.h"

#include <llvm/ADT/SetVector.h>
#include <llvm/Support/JSON.h>

namespace cpc::solution {
namespace {

using llvm::json::OStream;

llvm::json::Value costAsJson(std::optional<ir::Cost> cost) {
  return cost && cost != ir::forbidden ? llvm::json::Value(*cost) : nullptr;
}

llvm::json::Value asJson(int64_t value, const ir::Labels *labels) {
  return labels ? llvm::json::Value(asUtf8(textOf(value, labels))) : value;
}

/// A double would spoil the digits.
void writeDecimal(OStream &json, StringRef key, StringRef digits) {
  json.attributeBegin(key);
  json.rawValue(digits);
  json.attributeEnd();
}

class ValueWriter {
public:
  ValueWriter(OStream &json, const ir::Module &module, const Assignment &assignment)
      : json(json), module(module), assignment(assignment) {}

  void writeSingle(ir::VariableId id) {
    json.attribute(asUtf8(module.variables[id].name), valueAsJson(id));
  }

  void writeAll() {
    json.attributeObject("values", [&] {
      forEachDeclaration(
          module, [&](ir::VariableId id) { writeSingle(id); },
          [&](const ir::VariableArray &array) {
            ir::VariableId next = array.first;
            json.attributeBegin(array.name);
            writeEntries(array.axes, next);
            json.attributeEnd();
          });
    });
    if (!module.outputs.empty())
      json.attributeObject("expressions", [&] {
        for (const ir::Output &output : module.outputs)
          writeOutput(output);
      });
  }

private:
  llvm::json::Value valueAsJson(ir::VariableId id) const {
    return asJson(valueOf(module, assignment, id), module.variables[id].labels);
  }

  void writeEntries(ArrayRef<ir::Set> axes, ir::VariableId &next) {
    if (axes.empty()) {
      json.value(valueAsJson(next++));
      return;
    }
    const ir::Set &axis = axes.front();
    axis.labels ? json.objectBegin() : json.arrayBegin();
    for (uint64_t position = 0; position < axis.size(); ++position) {
      if (axis.labels)
        json.attributeBegin(asUtf8(textOf(axis[position], axis.labels)));
      writeEntries(axes.drop_front(), next);
      if (axis.labels)
        json.attributeEnd();
    }
    axis.labels ? json.objectEnd() : json.arrayEnd();
  }

  void writeOutput(const ir::Output &output) {
    const double value = valueOf(output, assignment);
    if (output.labels && std::abs(value) < ir::maxExact)
      json.attribute(output.name, asJson(static_cast<int64_t>(value), output.labels));
    else
      writeDecimal(json, output.name, std::isfinite(value) ? formatReal(value) : "null");
  }

  OStream &json;
  const ir::Module &module;
  const Assignment &assignment;
};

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

void writeCost(OStream &json, const ir::Module &module, std::optional<ir::Cost> cost,
               ArrayRef<ir::Cost> later) {
  json.attribute("cost", costAsJson(cost));
  if (module.objective.isStated())
    writeDecimal(json, "objective",
                 cost && cost != ir::forbidden ? module.objective.valueAt(*cost) : "null");
  if (cost && !later.empty())
    json.attributeArray("objectives", [&] {
      for (const std::string &digits : objectivesOf(module, *cost, later))
        json.rawValue(digits);
    });
}

void writePlace(OStream &json, Origin origin, const ir::Module &module,
                const SourceManager &sources, bool alwaysHasBindings) {
  if (const auto position = sources.locate(origin.text())) {
    json.attribute("file", asUtf8(position->source->name));
    json.attribute("line", static_cast<int64_t>(position->line));
  }
  if (alwaysHasBindings || origin.binding != ir::Bindings::none)
    json.attributeObject("bindings", [&] {
      // A definition may use an index's name again. The innermost then stands.
      llvm::StringSet<> inner;
      auto list = module.constants->bindings.list(origin.binding);
      for (auto &[index, value] : llvm::reverse(list))
        index.name = inner.insert(index.name).second ? index.name : "";
      for (const auto &[index, value] : list)
        if (!index.name.empty())
          json.attribute(index.name, asJson(value, index.labels));
    });
}

/// In `values`, an index set of integers is a list. This says what those that are not 1..n hold.
void writeIndices(OStream &json, const ir::Module &module) {
  const auto isPlain = [](const ir::Set &axis) {
    return axis.labels || (axis.isRange() && axis.min() == 1);
  };
  llvm::json::Object arrays;
  for (const ir::VariableArray &array : module.variableArrays) {
    llvm::json::Array axes;
    for (const ir::Set &axis :
         llvm::all_of(array.axes, isPlain) ? std::nullopt : ArrayRef(array.axes)) {
      llvm::json::Array members;
      for (const uint64_t position : llvm::seq(axis.size()))
        members.push_back(asJson(axis[position], axis.labels));
      axes.emplace_back(std::move(members));
    }
    if (!axes.empty())
      arrays[array.name] = std::move(axes);
  }
  if (!arrays.empty())
    json.attribute("indices", std::move(arrays));
}

} // namespace

std::string answerAsJson(const Answer &answer, const ir::Module &module, bool all) {
  static constexpr std::array<StringRef, 4> statuses{"optimal", "feasible", "infeasible",
                                                     "unknown"};
  return jsonAbout(module, statuses.at(static_cast<size_t>(answer.verdict)), [&](OStream &json) {
    const auto writeSolution = [&](const Solution &solution) {
      writeCost(json, module, solution.cost, solution.later);
      ValueWriter(json, module, solution.assignment).writeAll();
    };
    if (answer.bound)
      writeDecimal(json, "bound", module.objective.valueAt(*answer.bound));
    if (answer.bound && !answer.boundSource.empty())
      json.attribute("bound_source", answer.boundSource);
    if (!answer.solutions.empty())
      writeIndices(json, module);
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

std::string conflictAsJson(const Explanation &explanation) {
  static constexpr std::array<StringRef, 3> statuses{"feasible", "infeasible", "unknown"};
  static constexpr std::array<StringRef, 3> kinds{"line", "pin", "ub"};
  const auto writeConflict = [&](OStream &json) {
    json.attribute("minimal", explanation.conflict.isMinimal);
    json.attributeArray("conflict", [&] {
      for (const Cause &cause : explanation.conflict.causes)
        json.object([&] {
          json.attribute("kind", kinds.at(static_cast<size_t>(cause.kind)));
          writePlace(json, cause.origin, explanation.module, explanation.sources, true);
          json.attribute("text", asUtf8(excerptOf(cause.origin.text())));
          json.attribute("fixed", cause.isFixed);
        });
    });
  };
  return jsonAbout(explanation.module, statuses.at(static_cast<size_t>(explanation.status)),
                   writeConflict);
}

std::string checkAsJson(const Check &check) {
  const ir::Module &module = check.module;
  const bool isForbidden = module.forbids(check.evaluation.total);
  const auto writeCharge = [&](OStream &json, const Charge &charge) {
    const ir::Function &function = *charge.function;
    writePlace(json, function.source, module, check.sources, false);
    if (!module.priorities.empty())
      json.attribute("priority", static_cast<int64_t>(charge.priority));
    json.attribute("cost", costAsJson(charge.cost ? *charge.cost - charge.offset : ir::forbidden));
    if (charge.objective->isStated())
      writeDecimal(json, "objective",
                   charge.cost ? charge.objective->format(*charge.cost) : "null");
    json.attributeObject("values", [&] {
      for (const ir::VariableId id :
           llvm::SmallSetVector<ir::VariableId, 8>(function.scope.begin(), function.scope.end()))
        ValueWriter(json, module, check.assignment).writeSingle(id);
    });
  };
  return jsonAbout(module, isForbidden ? "forbidden" : "feasible", [&](OStream &json) {
    writeCost(json, module, isForbidden ? ir::forbidden : check.evaluation.total,
              check.evaluation.later);
    json.attributeArray("lines", [&] {
      for (const Charge &charge : check.evaluation.charges)
        json.object([&] { writeCharge(json, charge); });
    });
  });
}

} // namespace cpc::solution
