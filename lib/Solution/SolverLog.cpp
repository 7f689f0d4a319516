#include "cpc/Solution/SolverLog.h"

#include "cpc/Support/Text.h"
#include "cpc/Target/Toulbar2.h"

#include <llvm/ADT/DenseSet.h>
#include <llvm/ADT/StringExtras.h>

namespace cpc::solution {
namespace {

/// toulbar2's signal handler prints this on a line of its own, wherever the output stands.
constexpr StringRef timeLimitMessage = "Time limit expired";

/// An index, or what -s=2 and -s=3 print: `v7`, `x=v7`.
bool isValue(StringRef word) {
  if (const auto [name, value] = word.split('='); isName(name) && !value.empty())
    word = value;
  word.consume_front("v");
  return looksLikeInteger(word);
}

/// After the problem's values come those of the variables that toulbar2 adds, such as `q0`.
bool isValueLine(Span line) {
  if (!isValue(takeWord(line)))
    return false;
  return llvm::all_of(splitWords(line), [](StringRef word) {
    return looksLikeInteger(word.drop_front(word.rfind('=') + 1).drop_while(startsName));
  });
}

/// With -B=2, the solutions of subproblems are announced like any other, as `index:value` pairs.
bool isPartialSolution(Span line) {
  const auto [index, value] = takeWord(line).split(':');
  return looksLikeInteger(index) && !value.empty();
}

/// The state of one run of the solver.
class RunReader {
public:
  explicit RunReader(const ir::Objective &objective) : objective(objective) {}

  void read(Span line, Span &rest) {
    // The values of a cfn file may be any labels, so there the line is known by its place.
    const bool followsAnnouncement =
        log.isOfCfn && !announcement.empty() && line.begin() == announcement.end() + 2;
    if (followsAnnouncement || isValueLine(line)) {
      readValues(line, rest);
      return;
    }
    hasOtherLines = true;
    if (const auto bound = boundIn(line); bound && diverseRound <= 1) {
      log.bound = std::max(log.bound.value_or(0), bound->cost);
      initialBound = bound->isInitial && !hasSearched ? log.bound : initialBound;
    }
    if (isPartialSolution(line)) {
      announcement = {};
      solvedLastCluster = true;
    } else {
      log.isRecognised |= readSolution(line, rest) || readInput(line) || readClaim(line);
    }
  }

  /// Whether `line` belongs to another run.
  bool endsAt(Span line) const {
    const bool loads = line.starts_with("loading ") && line.contains(" file:");
    return target::isBanner(line) ||
           (hasSearched && (loads || (line.starts_with("Read ") && line.contains(" variables, "))));
  }

  SolverLog finish(ArrayRef<StringRef> flags) {
    // A log with its header has stray numbers too, so there a solution must be announced.
    if (log.solutions.empty() && (log.isRecognised || !hasOtherLines) &&
        (log.variableCount.empty() || computesPartitionFunction)) {
      log.solutions = std::move(bareLines);
      log.isRecognised = true;
    }
    if (!announcement.empty())
      log.bareAnnouncement = announcement;

    trust.limitByFlags(flags);
    // With -I, a run that solves one cluster ends in "No solution". 1.1.1 leaves no other trace.
    trust.noSolution &= !solvedLastCluster;
    log.optimum = trust.optimum ? log.optimum : std::nullopt;
    log.bound = trust.laterBounds ? log.bound : initialBound;
    log.bound = trust.optimum && !hasClusters && !log.isOfCfn ? log.bound : std::nullopt;
    log.partHasNoSolution = log.provesNoSolution && !trust.noSolution;
    log.provesNoSolution &= trust.noSolution;
    log.hasAllSolutions &= trust.count;
    // Restarts and discrepancy search meet solutions again.
    llvm::DenseSet<StringRef> seen;
    llvm::erase_if(log.solutions, [&](const LoggedSolution &solution) {
      return solution.moreValues.empty() && !seen.insert(solution.values).second;
    });
    return std::move(log);
  }

private:
  std::optional<ir::Cost> takeCost(Span &text) const {
    const Span word = takeWord(text);
    return log.isOfCfn && objective.isStated() ? objective.totalAt(word) : parseInteger(word);
  }

  void addSolution(Span values, std::optional<ir::Cost> cost, Span &rest) {
    LoggedSolution &solution = log.solutions.emplace_back(values, cost, rest.empty());
    hasSearched = true;
    if (!rest.starts_with(timeLimitMessage))
      return;
    solution.mayBeCut = log.wasStopped = true;
    takeLine(rest);
    Span ahead = rest;
    if (const Span more = takeLine(ahead); isValueLine(more)) {
      solution.moreValues = more;
      rest = ahead;
    }
  }

  void readValues(Span line, Span &rest) {
    if (announcement.empty()) {
      bareLines.push_back({line, std::nullopt});
      return;
    }
    Span cost = std::exchange(announcement, {}).split(':').second;
    addSolution(line, takeCost(cost), rest);
  }

  bool readSolution(Span line, Span &rest) {
    if (line.starts_with("New solution:")) {
      // With -v=2, the whole problem is printed between this and the values.
      announcement = line;
      hasSearched = true;
      if (log.variableCount == "0")
        readValues(rest.take_front(0), rest);
      return true;
    }
    if (!looksLikeInteger(takeWord(line)) || !line.consume_front(" solution(") ||
        !line.contains("):"))
      return false;
    auto [cost, values] = line.split("):");
    announcement = {};
    addSolution(values.ltrim(), takeCost(cost), rest);
    return true;
  }

  /// The lines that say which problem the solver had.
  bool readInput(Span line) {
    if (line.consume_front("cmd: ")) {
      trust.limitByFlags(splitWords(line));
    } else if (line.starts_with_insensitive("loading ") && line.contains(" file:")) {
      const StringRef kind = line.split(" file:").first;
      if (kind.ends_with("upper bound from") || kind.ends_with("solution in")) {
        trust.limitToBound();
      } else if (!kind.ends_with(" in")) {
        // The costs of several problems are added up.
        if (std::exchange(hasProblem, true))
          trust.limitToPart();
        log.isOfCfn = kind.ends_with_insensitive(" cfn");
      }
    } else if (line.starts_with("Input solution cost")) {
      trust.limitToBound();
    } else if (line.starts_with("Input (partial) assignment") ||
               line.starts_with("Generated random problem")) {
      trust.limitToPart();
    } else if (line.consume_front("Read ") && line.contains(" variables, with ")) {
      log.variableCount = takeWord(line);
    } else {
      return target::isBanner(line);
    }
    return true;
  }

  /// The lines that say how the search went.
  bool readClaim(Span line) {
    if (line.starts_with("--- Solving cluster subtree")) {
      solvedLastCluster = false;
      hasClusters = true;
    } else if (line.contains("+++ Search for solution")) {
      trust.count = false;
      ++diverseRound;
    } else if (line.starts_with(timeLimitMessage)) {
      log.wasStopped = true;
    } else if (line.contains("Log(Z)")) {
      computesPartitionFunction = true;
    } else if (diverseRound > 1 || !readProof(line)) {
      // Each later round of -div keeps away from the earlier solutions, so it proves nothing.
      return false;
    }
    return hasSearched = true;
  }

  bool readProof(Span line) {
    if (line.consume_front("Optimum:")) {
      log.optimum = takeCost(line);
    } else if (line.starts_with("No solution")) {
      // "No solution found in ..." means that a limit came first.
      log.provesNoSolution =
          !line.starts_with("No solution found") || line.contains("initial propagation");
    } else if (line.starts_with("Number of solutions")) {
      readCount(line);
    } else {
      return false;
    }
    return true;
  }

  /// "= 5" is exact, and ">= 5" and "~= 5" are not.
  void readCount(Span line) {
    Span text = line.split(':').second;
    const bool isExact = takeWord(text) == "=";
    const StringRef count = takeWord(text);
    log.hasAllSolutions =
        isExact && parseInteger(count) == static_cast<int64_t>(log.solutions.size());
    log.provesNoSolution = isExact && count == "0";
    if (log.solutions.empty() && !count.empty() && count != "0")
      log.bareAnnouncement = line;
  }

  ir::Objective objective;
  SolverLog log;
  Trust trust;
  /// A "New solution" line whose values are still to come.
  Span announcement;
  std::vector<LoggedSolution> bareLines;
  std::optional<ir::Cost> initialBound;
  unsigned diverseRound = 0;
  bool hasOtherLines = false;
  bool hasProblem = false;
  /// Its bounds may be those of subproblems.
  bool hasClusters = false;
  bool hasSearched = false;
  bool solvedLastCluster = false;
  bool computesPartitionFunction = false;
};

} // namespace

void Trust::limitByFlags(ArrayRef<StringRef> flags) {
  for (const auto [index, flag] : llvm::enumerate(flags)) {
    auto [name, value] = flag.split('=');
    // toulbar2 takes any prefix of an option that is no other's.
    const auto abbreviates = [&, name = name](StringRef option, size_t shortest) {
      return name.size() >= shortest && option.starts_with(name);
    };
    if (name == "-C" && value.empty() && index + 1 < flags.size())
      value = flags[index + 1];
    const bool roundsCosts = name == "-C" && parseInteger(value).value_or(0) < 1;
    if (flag.starts_with("-x=") || name == "-var" || name == "-I" || roundsCosts ||
        abbreviates("-random", 4))
      limitToPart();
    else if (name == "-ub" || name == "-x")
      limitToBound();
    else if (abbreviates("-rgap", 3) || name == "-div")
      count = false;
    if (name == "-a" || name == "-div" || abbreviates("-agap", 3) || abbreviates("-rgap", 3))
      laterBounds = false;
  }
}

std::optional<StatedBound> boundIn(Span line) {
  const bool isInitial = line.consume_front("Initial lower and upper bounds: [");
  const bool statesOne =
      (isInitial || line.consume_front("Optimality gap: [")) && line.contains(',');
  const auto cost = statesOne ? parseInteger(line.split(',').first) : std::nullopt;
  return cost ? std::optional(StatedBound{*cost, isInitial}) : std::nullopt;
}

SolverLog parseSolverLog(Span text, ArrayRef<StringRef> flags, const ir::Objective &objective) {
  RunReader run(objective);
  while (!text.empty()) {
    const Span line = takeLine(text);
    if (run.endsAt(line))
      run = RunReader(objective);
    if (!line.empty())
      run.read(line, text);
  }
  return run.finish(flags);
}

} // namespace cpc::solution
