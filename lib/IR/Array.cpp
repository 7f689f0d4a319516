#include "cpc/IR/Array.h"

#include "cpc/IR/Cost.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/xxhash.h>

namespace cpc::ir {

static Array::Summary summaryOf(ArrayRef<double> values) {
  Array::Summary summary{infinity, -infinity, true, false, false};
  for (const double value : values) {
    summary.least = value < summary.least ? value : summary.least;
    summary.greatest = value > summary.greatest ? value : summary.greatest;
    summary.isIntegral &=
        !(std::abs(value) < maxExact) || static_cast<double>(static_cast<int64_t>(value)) == value;
    summary.hasNaN |= std::isnan(value);
    summary.hasNegativeZero |= value == 0 && std::signbit(value);
  }
  if (summary.least > summary.greatest)
    std::swap(summary.least, summary.greatest);
  return summary;
}

static StringRef bytesOf(ArrayRef<double> values) {
  return {reinterpret_cast<const char *>(values.data()), values.size() * sizeof(double)};
}

Array::Array(std::vector<double> given)
    : entries(std::move(given)), whole(summaryOf(entries)),
      sorted(!whole.hasNaN && std::ranges::is_sorted(entries)) {
  CPC_ASSERT(!entries.empty(), "an array has an entry");
}

bool Array::hasInfinity() const { return std::isinf(whole.least) || std::isinf(whole.greatest); }

Array::Summary Array::summarise(size_t first, size_t last) const {
  constexpr size_t maxScanned = 256;
  if (sorted && whole.isIntegral)
    return {entries[first], entries[last], true, false, whole.hasNegativeZero};
  return last - first < maxScanned ? summaryOf(values().slice(first, last - first + 1)) : whole;
}

const Array &ArrayPool::intern(std::vector<double> values) {
  const size_t hash = llvm::xxh3_64bits(bytesOf(values));
  const std::scoped_lock lock(mutex);
  for (const auto &[key, array] : llvm::make_range(byHash.equal_range(hash)))
    if (bytesOf(array->values()) == bytesOf(values))
      return *array;
  return *byHash.emplace(hash, std::make_unique<Array>(std::move(values)))->second;
}

} // namespace cpc::ir
