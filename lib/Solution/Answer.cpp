#include "cpc/Solution/Answer.h"

#include "cpc/Support/Text.h"

namespace cpc::solution {
namespace {

constexpr StringRef otherModel =
    "; is this the log of another model, or of other -D or --lib flags?";

class Matcher {
public:
  Matcher(const SolverLog &log, const ir::Module &module,
          function_ref<bool(size_t)> isVariableCount)
      : log(log), module(module), isVariableCount(isVariableCount),
        ownCount(module.variables.size() -
                 llvm::count_if(module.variables, std::mem_fn(&ir::Variable::isConstant))) {}

  bool fitsCount(size_t count, Span where, Diagnostics &diagnostics) const {
    if (count == ownCount || (count > ownCount && isVariableCount(count)))
      return true;
    diagnostics.error(where, "the solver had " + plural(count, "variable") +
                                 ", but the model has " + Twine(ownCount) + otherModel);
    return false;
  }

  std::optional<Solution> match(const LoggedSolution &logged, Diagnostics &diagnostics) const {
    const SmallVector<StringRef, 8> words = splitWords(logged.values);
    // After those that it has read, toulbar2 prints the variables that it has added itself.
    const bool mayHaveMore =
        !log.variableCount.empty() || llvm::any_of(module.globals, [](const ir::Global &global) {
          return global.kind() == ir::GlobalKind::Opaque;
        });
    if ((!mayHaveMore || words.size() < ownCount) &&
        !fitsCount(words.size(), logged.values, diagnostics))
      return std::nullopt;
    Solution solution{{}, logged.cost};
    const Span *word = words.begin();
    for (const ir::Variable &variable : module.variables) {
      const auto index =
          variable.isConstant() ? variable.pin.value_or(0) : indexOf(*word++, variable);
      if (!index) {
        diagnostics.error(word[-1], quote(variable.name) + " has no such value" + otherModel);
        return std::nullopt;
      }
      solution.assignment.push_back(*index);
    }

    const auto evaluation = evaluate(module, solution.assignment, diagnostics);
    if (!evaluation)
      return std::nullopt;
    if (module.forbids(evaluation->total)) {
      diagnostics.error(logged.values, "the model forbids this solution" + otherModel);
      return std::nullopt;
    }
    if (evaluation->unknown)
      return solution;
    if (logged.cost && logged.cost != evaluation->total) {
      diagnostics.error(logged.values, "the solver says that this solution costs " +
                                           Twine(*logged.cost) + ", but in the model it costs " +
                                           Twine(evaluation->total) + otherModel);
      return std::nullopt;
    }
    solution.cost = evaluation->total;
    return solution;
  }

private:
  /// A name such as `v7` stands for a value in cpc's cfn files, and for an index in wcsp.
  std::optional<uint32_t> indexOf(StringRef word, const ir::Variable &variable) const {
    const bool hasOwnName = word.consume_front(variable.name + "=");
    word = word.contains('=') ? word.split('=').second : word;
    const bool isValue =
        word.consume_front("v") && (log.isOfCfn || (hasOwnName && log.variableCount.empty()));
    const auto number = parseInteger(word);
    if (number && isValue && !variable.isInterval())
      return variable.domain->indexOf(*number);
    return number && *number >= 0 && *number < variable.domain->size()
               ? std::optional(static_cast<uint32_t>(*number))
               : std::nullopt;
  }

  const SolverLog &log;
  const ir::Module &module;
  function_ref<bool(size_t)> isVariableCount;
  size_t ownCount;
};

} // namespace

Answer interpret(const Source &source, const ir::Module &module, bool all,
                 function_ref<bool(size_t)> isVariableCount, Diagnostics &diagnostics) {
  const SolverLog log = parseSolverLog(source.text);
  if (!log.isRecognised) {
    diagnostics.error(source.text.take_front(0),
                      "this is neither toulbar2's output nor a file that it wrote with -w; to "
                      "check a .sol file, use --check");
    return {Verdict::Unreadable};
  }
  const Matcher matcher(log, module, isVariableCount);
  if (const auto count = parseInteger(log.variableCount);
      count && !matcher.fitsCount(*count, log.variableCount, diagnostics))
    return {Verdict::Mismatch};
  if (log.solutions.empty() && !log.bareAnnouncement.empty()) {
    diagnostics.error(log.bareAnnouncement,
                      "the log does not have the values of this solution; run toulbar2 with -s");
    return {Verdict::Unreadable};
  }
  const auto isIndexed = [](const ir::Variable &variable) {
    return variable.isConstant() || (variable.domain->isRange() && variable.domain->min() == 0);
  };
  if (log.variableCount.empty() && !log.solutions.empty() &&
      log.solutions.back().values.starts_with("v") && !log.solutions.back().values.contains('=') &&
      !llvm::all_of(module.variables, isIndexed)) {
    diagnostics.error(log.solutions.back().values,
                      "these names are values if the solver read cfn, and indices if it read wcsp; "
                      "write the file with -w=1");
    return {Verdict::Unreadable};
  }
  if (log.solutions.empty())
    return {log.provesNoSolution ? Verdict::Infeasible : Verdict::Unknown};

  ArrayRef<LoggedSolution> logged = log.solutions;
  if (Diagnostics ignored;
      logged.size() > 1 && logged.back().endsLog && !matcher.match(logged.back(), ignored)) {
    diagnostics.warning(logged.back().values,
                        "the log ends in the middle of this solution; the one before it is taken");
    logged = logged.drop_back();
  }
  Answer answer{Verdict::Feasible, {}, log.hasAllSolutions};
  for (const LoggedSolution &each : all ? logged : logged.take_back()) {
    auto solution = matcher.match(each, diagnostics);
    if (!solution)
      return {Verdict::Mismatch};
    answer.solutions.push_back(std::move(*solution));
  }
  if (log.optimum && log.optimum == answer.solutions.back().cost)
    answer.verdict = Verdict::Optimal;
  return answer;
}

} // namespace cpc::solution
