// The named conditions: what each takes, and what it means. A formula has one as a single node, a
// Call, wherever it stands. The definitions here are the ones that cost a solution, and the
// property tests hold each expansion and each incremental form to them.
#pragma once

#include "cpc/Support/LLVM.h"

#include <llvm/ADT/DenseMap.h>

#include <cmath>
#include <optional>

namespace cpc::ir {

enum class Condition : uint8_t {
  AllDiff,
  AllDiffExcept,
  Inverse,
  Circuit,
  Subcircuit,
  Routes,
  NoOverlap,
  NoOverlap2d,
  Cumulative,
  Table,
  Regular,
  Increasing,
  LexLe,
};

struct Parameter {
  enum class Kind : uint8_t {
    Number,
    List,
    /// Distinct constant integers, such as the indices of an array.
    Keys,
  };

  Kind kind;
  /// Lists with the same letter have the same size. 0 is no letter.
  char size = 0;
  /// Parameters with the same letter may all be multiplied by a number above 0, which keeps the
  /// meaning. That is how decimals stay exact.
  char unit = 0;
};

/// The values for each parameter. A number is a list of one.
using Arguments = ArrayRef<ArrayRef<double>>;

struct ConditionInfo {
  Condition condition;
  StringRef name;
  ArrayRef<Parameter> parameters;
  bool (*holds)(Arguments arguments);
  /// What the sizes must satisfy beyond their letters, if anything.
  bool (*fits)(ArrayRef<size_t> sizes) = nullptr;
};

const ConditionInfo &infoOf(Condition condition);
std::optional<Condition> conditionNamed(StringRef name);

/// Whether it takes a successor for each stop, and the stops' keys.
constexpr bool isRound(Condition condition) {
  return condition == Condition::Circuit || condition == Condition::Subcircuit ||
         condition == Condition::Routes;
}

/// Finds a value among some keys.
class Places {
public:
  explicit Places(ArrayRef<double> keys);

  /// The position of `value`, or the number of keys if it is none of them.
  size_t operator()(double value) const {
    if (!(value >= least && value <= greatest) || value != std::trunc(value))
      return count;
    if (areConsecutive())
      return static_cast<size_t>(value - least);
    const auto found = places.find(static_cast<int64_t>(value));
    return found == places.end() ? count : found->second;
  }

  /// They rise by 1 from the first.
  bool areConsecutive() const { return places.empty(); }

private:
  size_t count;
  double least = 1;
  double greatest = 0;
  llvm::DenseMap<int64_t, size_t> places;
};

} // namespace cpc::ir
