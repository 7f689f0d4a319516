// Constant numbers that formulas look up with Op::Element.
#pragma once

#include "cpc/Support/LLVM.h"

#include <memory>
#include <mutex>
#include <unordered_map>
#include <vector>

namespace cpc::ir {

class Array {
public:
  /// At least one value.
  explicit Array(std::vector<double> given);

  ArrayRef<double> values() const { return entries; }

  bool isSorted() const { return sorted; }
  bool hasInfinity() const;

  /// The nearest position that exists. Lanes of padding may ask for any.
  size_t positionAt(double index) const {
    return index > 0 ? static_cast<size_t>(std::min(index, static_cast<double>(entries.size() - 1)))
                     : 0;
  }

  double at(double index) const { return entries[positionAt(index)]; }

  /// What is true of some entries. The bounds leave out NaN.
  struct Summary {
    double least;
    double greatest;
    bool isIntegral;
    bool hasNaN;
    bool hasNegativeZero;
  };
  /// True of the entries from `first` to `last`, and perhaps of more.
  Summary summarise(size_t first, size_t last) const;

private:
  std::vector<double> entries;
  Summary whole;
  bool sorted;
};

/// Keeps each distinct array once, so that equal look-ups are equal nodes. It is thread-safe.
class ArrayPool {
public:
  const Array &intern(std::vector<double> values);

private:
  std::mutex mutex;
  std::unordered_multimap<size_t, std::unique_ptr<Array>> byHash;
};

} // namespace cpc::ir
