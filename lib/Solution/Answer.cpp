#include "cpc/Solution/Answer.h"

#include "cpc/Support/Text.h"
#include "cpc/Target/Toulbar2.h"

namespace cpc::solution {
namespace {

constexpr StringRef otherModel =
    "; is this the log of another model, or of other -D or --lib flags?";

class Matcher {
public:
  Matcher(const SolverLog &log, const ir::Module &module, const ir::Legend &legend)
      : log(log), module(module), legend(legend),
        own(ArrayRef(module.variables).take_front(module.firstDefined())),
        ownCount(own.size() - llvm::count_if(own, std::mem_fn(&ir::Variable::isConstant))) {}

  bool fitsCount(size_t count, Span where, Diagnostics &diagnostics) const {
    if (count >= ownCount)
      return true;
    diagnostics.error(where, "the solver had " + plural(count, "variable") +
                                 ", but the model has " + Twine(ownCount) + otherModel);
    return false;
  }

  std::optional<Solution> match(const LoggedSolution &logged, Diagnostics &diagnostics) const {
    SmallVector<StringRef, 8> words = splitWords(logged.values);
    words.append(splitWords(logged.moreValues));
    if (!fitsCount(words.size(), logged.values, diagnostics))
      return std::nullopt;
    Solution solution{{}, logged.cost};
    const Span *word = words.begin();
    for (const auto &[id, variable] : llvm::enumerate(own)) {
      const auto index =
          variable.isConstant() ? variable.pin.value_or(0) : indexOf(*word++, variable);
      if (!index || *index + legend.skippedOf(id) >= variable.domain->size()) {
        diagnostics.error(word[-1], quote(variable.name) + " has no such value" + otherModel);
        return std::nullopt;
      }
      solution.assignment.push_back(*index + legend.skippedOf(id));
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
    if (logged.cost && !agrees(*logged.cost, evaluation->total)) {
      diagnostics.error(logged.values, "the solver says that this solution costs " +
                                           Twine(*logged.cost) + ", but in the model it costs " +
                                           Twine(evaluation->total) + otherModel +
                                           (*logged.cost > evaluation->total
                                                ? " If cpc had --optimum-only, give that too"
                                                : ""));
      return std::nullopt;
    }
    solution.cost = evaluation->total;
    solution.later = evaluation->later;
    return solution;
  }

private:
  bool agrees(ir::Cost logged, ir::Cost total) const {
    using enum ir::Legend::Costs;
    return logged == total || legend.costs == Ranks ||
           (legend.costs == AtLeast && logged > total) || isRoundedByTerm(logged, total);
  }

  /// Before version 1.2, cpc had no divisor, and rounded each term instead. Its logs are still
  /// read, though they prove nothing.
  bool isRoundedByTerm(ir::Cost logged, ir::Cost total) const {
    const ir::Cost divisor = module.objective.divisor;
    return divisor != 1 && std::abs(logged - (total / divisor)) <=
                               2 * static_cast<ir::Cost>(module.functions.size());
  }

  /// A name such as `v7` stands for a value in cpc's cfn files, and for an index in wcsp.
  std::optional<uint32_t> indexOf(StringRef word, const ir::Variable &variable) const {
    const auto unquoted = [](StringRef text) { return text.drop_front().drop_back().str(); };
    const bool hasOwnName = word.consume_front(unquoted(target::cfnString(variable.name)) + "=");
    for (uint32_t index = 0; variable.labels && index < variable.domain->size(); ++index)
      if ((log.isOfCfn || hasOwnName) &&
          word == unquoted(target::cfnValueName((*variable.domain)[index], variable.labels)))
        return index;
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
  const ir::Legend &legend;
  /// Those that the solver has, or that are constant.
  ArrayRef<ir::Variable> own;
  size_t ownCount;
};

} // namespace

Answer interpret(const Source &source, const ir::Module &module, bool all,
                 ArrayRef<StringRef> flags, Diagnostics &diagnostics, const ir::Legend &given) {
  // The weights of priorities may change with a release, so the solver's costs only rank.
  const bool isWeighed = !module.priorities.empty();
  const ir::Legend legend{isWeighed ? ir::Legend::Costs::Ranks : given.costs, given.skipped};
  SolverLog log =
      parseSolverLog(source.text, flags, isWeighed ? ir::Objective() : module.objective);
  if (!log.isRecognised) {
    diagnostics.error(source.text.take_front(0),
                      "this is neither toulbar2's output nor a file that it wrote with -w; to "
                      "check a .sol file, use --check");
    return {Verdict::Unreadable};
  }
  const Matcher matcher(log, module, legend);
  if (const auto count = parseInteger(log.variableCount);
      count && !matcher.fitsCount(*count, log.variableCount, diagnostics))
    return {Verdict::Mismatch};
  if (log.solutions.empty() && !log.bareAnnouncement.empty()) {
    diagnostics.error(log.bareAnnouncement,
                      "the log does not have the values of this solution; run toulbar2 with -s, "
                      "and without flags that only count");
    return {Verdict::Unreadable};
  }
  const auto isIndexed = [](const ir::Variable &variable) {
    return variable.isConstant() || (variable.domain->isRange() && variable.domain->min() == 0);
  };
  if (log.variableCount.empty() && !log.solutions.empty() &&
      log.solutions.back().values.starts_with("v") && !log.solutions.back().values.contains('=') &&
      !llvm::all_of(ArrayRef(module.variables).take_front(module.firstDefined()), isIndexed)) {
    diagnostics.error(log.solutions.back().values,
                      "these names are values if the solver read cfn, and indices if it read wcsp; "
                      "write the file with -w=1");
    return {Verdict::Unreadable};
  }
  llvm::erase_if(log.solutions, [&](const LoggedSolution &logged) {
    Diagnostics ignored;
    // The only solution of a log that was not stopped is more likely another model's.
    if (!logged.mayBeCut || (log.solutions.size() == 1 && !log.wasStopped) ||
        matcher.match(logged, ignored))
      return false;
    diagnostics.warning(logged.values,
                        "the log ends in the middle of this solution; it is left out");
    log.hasAllSolutions = false;
    return true;
  });
  if (log.solutions.empty() && log.provesNoSolution)
    return {Verdict::Infeasible, {}, true, "the solver proved that there is none below its bound"};
  if (log.solutions.empty())
    return {Verdict::Unknown,
            {},
            false,
            log.partHasNoSolution
                ? "the solver found none, but its flags left out part of the problem"
                : "the solver stopped before it found one"};

  ArrayRef<LoggedSolution> logged = log.solutions;
  if (!all) {
    const auto optimal = llvm::find_if(llvm::reverse(logged), [&](const LoggedSolution &each) {
      return log.optimum && each.cost == log.optimum;
    });
    logged = optimal == logged.rend() ? logged.take_back() : ArrayRef(*optimal);
  }
  Answer answer{Verdict::Feasible, {}, log.hasAllSolutions};
  for (const LoggedSolution &each : logged) {
    auto solution = matcher.match(each, diagnostics);
    if (!solution)
      return {Verdict::Mismatch};
    solution->isOptimal =
        log.optimum && each.cost.value_or(*log.optimum) == log.optimum &&
        (legend.costs == ir::Legend::Costs::Ranks ? each.cost.has_value()
                                                  : log.optimum == solution->cost);
    answer.solutions.push_back(std::move(*solution));
  }
  if (answer.solutions.back().isOptimal)
    answer.verdict = Verdict::Optimal;
  return answer;
}

} // namespace cpc::solution
