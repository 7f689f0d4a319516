// The indices of the loops that are being run, and the count of their bindings.
#pragma once

#include "cpc/IR/Bindings.h"
#include "cpc/Support/Limits.h"
#include "cpc/Support/Source.h"

namespace cpc::frontend {

class OpenLoops {
public:
  struct Index {
    Span name;
    const ir::Labels *labels;
    int64_t value;
    /// How far its loop has come.
    uint64_t position = 0;
    uint64_t size = 1;
    uint32_t recorded = ir::Bindings::none;
  };

  /// An estimate refuses a statement only if it is this many times the limit.
  static constexpr double estimateMargin = 30;

  explicit OpenLoops(const Limits &limits) : limits(limits) {}

  void startStatement() {
    indices.clear();
    frame = spent = 0;
  }

  /// Counts bindings against their limit.
  void spend(Span place, uint64_t count);
  [[noreturn]] void failTooManyBindings(Span place, double expected);
  /// Adds the present indices to `bindings`, which must be the same for a whole statement.
  uint32_t record(ir::Bindings &bindings);
  /// "s = Lyon, w = 3".
  std::string describe() const;

  std::vector<Index> indices;
  /// Where the indices of the present statement or definition start.
  size_t frame = 0;
  uint64_t spent = 0;
  bool hasFiltered = false;

private:
  const Limits &limits;
};

} // namespace cpc::frontend
