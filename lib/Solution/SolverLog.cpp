#include "cpc/Solution/SolverLog.h"

#include "cpc/Support/Text.h"

namespace cpc::solution {
namespace {

/// An index, or what -s=2 and -s=3 print: `v7`, `x=v7`.
bool isValue(StringRef word) {
  if (const auto [name, value] = word.split('='); isName(name) && !value.empty())
    word = value;
  word.consume_front("v");
  return looksLikeInteger(word);
}

bool isValueLine(Span line) { return llvm::all_of(splitWords(line), isValue); }

std::optional<ir::Cost> takeCost(Span &text) { return parseInteger(takeWord(text)); }

/// Takes what a line says of the run as a whole. Returns whether it said anything.
bool readStatus(Span line, SolverLog &log) {
  if (line.consume_front("Optimum:")) {
    log.optimum = takeCost(line);
  } else if (line.starts_with("No solution")) {
    // "No solution found in ..." means that a limit came first.
    log.provesNoSolution =
        !line.starts_with("No solution found") || line.contains("initial propagation");
  } else if (line.starts_with("Number of solutions")) {
    const SmallVector<StringRef, 8> count = splitWords(line.split(':').second);
    log.hasAllSolutions = count.size() == 2 && count[0] == "=" &&
                          parseInteger(count[1]) == static_cast<int64_t>(log.solutions.size());
    log.provesNoSolution = count.size() == 2 && count[0] == "=" && count[1] == "0";
    if (log.solutions.empty() && count.size() == 2 && count[1] != "0")
      log.bareAnnouncement = line;
  } else if (line.starts_with_insensitive("loading ") && line.contains(" file:")) {
    log = {};
    log.isOfCfn = line.starts_with_insensitive("loading cfn");
  } else if (line.consume_front("Read ") && line.contains(" variables, with ")) {
    const bool isOfCfn = log.isOfCfn;
    log = {};
    log.isOfCfn = isOfCfn;
    log.variableCount = takeWord(line);
  } else {
    return line.starts_with("Time limit expired") || line.contains("toulbar2  version");
  }
  return true;
}

} // namespace

SolverLog parseSolverLog(Span text) {
  SolverLog log;
  std::vector<LoggedSolution> bareLines;
  bool hasOtherLines = false;
  while (!text.empty()) {
    Span line = takeLine(text);
    if (line.empty())
      continue;
    if (isValueLine(line)) {
      bareLines.push_back({line, std::nullopt, false});
      continue;
    }
    hasOtherLines = true;
    const Span whole = line;
    if (line.consume_front("New solution:")) {
      Span ahead = text;
      if (const Span values = takeLine(ahead); !text.empty() && isValueLine(values)) {
        text = ahead;
        log.solutions.push_back({values, takeCost(line), text.empty()});
      } else {
        log.bareAnnouncement = whole;
      }
    } else if (looksLikeInteger(takeWord(line)) && line.consume_front(" solution(") &&
               line.contains("):")) {
      const auto [cost, values] = line.split("):");
      log.solutions.push_back({values.ltrim(), parseInteger(cost), text.empty()});
    } else if (!readStatus(whole, log)) {
      continue;
    }
    log.isRecognised = true;
  }
  // A -w file, or a run with -v=-1.
  if (log.solutions.empty() && (log.isRecognised || !hasOtherLines)) {
    log.solutions = std::move(bareLines);
    log.isRecognised = true;
  }
  return log;
}

} // namespace cpc::solution
