#include "Common/DomainParser.h"

#include "cpc/IR/Cost.h"

#include <llvm/ADT/DenseSet.h>

namespace cpc::frontend {
namespace {

struct WrittenRange {
  Span word;
  int64_t first;
  int64_t last;

  uint64_t size() const { return std::abs(last - first) + 1; }
};

WrittenRange parseRange(Span word) {
  if (!word.contains('.') || !word.contains("..")) {
    const int64_t value = expectValue(word);
    return {word, value, value};
  }
  const auto [first, last] = word.split("..");
  if (first.empty() || last.empty())
    fail(word, "a range needs both its ends, with no blanks, as in 1..9");
  return {word, expectValue(first), expectValue(last)};
}

} // namespace

int64_t expectValue(Span word) {
  const int64_t value = expectInteger(word, "a value");
  if (value > ir::maxExactInteger || value < -ir::maxExactInteger)
    fail(word, "a value must be within 2^53 of zero, so that formulas can hold it exactly");
  return value;
}

ir::Domain parseDomain(Span text, const Limits &limits, Diagnostics &diagnostics) {
  SmallVector<WrittenRange, 16> runs;
  uint64_t size = 0;
  bool increases = true;
  for (Span rest = text, word = takeWord(rest); !word.empty(); word = takeWord(rest)) {
    const WrittenRange run = parseRange(word);
    increases &= run.first <= run.last && (runs.empty() || runs.back().last < run.first);
    size += run.size();
    if (size > Limits::solverInt)
      fail(word, "this domain has " + Twine(size) + " values or more, and toulbar2 can hold " +
                     Twine(Limits::solverInt));
    runs.push_back(run);
  }
  if (runs.empty())
    fail(text, "expected a value");
  if (increases && runs.back().last - runs.front().first + 1 == static_cast<int64_t>(size))
    return {runs.front().first, static_cast<uint32_t>(size)};
  if (size > limits.domainSize)
    fail(text.trim(), "this domain has " + Twine(size) + " values, and the limit is " +
                          Twine(limits.domainSize) +
                          "; make it one increasing range, or raise --max-domain-size");

  std::vector<int64_t> values;
  values.reserve(size);
  const bool mayRepeat = !increases && runs.size() > 1;
  llvm::DenseSet<int64_t> seen;
  for (const WrittenRange &run : runs) {
    bool warned = false;
    for (int64_t value = run.first, left = static_cast<int64_t>(run.size()); left > 0;
         --left, value += run.first < run.last ? 1 : -1) {
      if (!mayRepeat || seen.insert(value).second)
        values.push_back(value);
      else if (!std::exchange(warned, true))
        diagnostics.warning(run.word, "the value " + Twine(value) +
                                          " is repeated in this domain; the repeat is dropped");
    }
  }
  return ir::Domain(std::move(values));
}

} // namespace cpc::frontend
