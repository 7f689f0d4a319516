// Evaluates a formula on many tuples at once, which need not be neighbours.
#pragma once

#include "cpc/IR/Formula.h"

namespace cpc::analysis {

class ColumnEvaluator {
public:
  static constexpr size_t lanes = 128;

  /// The formula must have no Call.
  explicit ColumnEvaluator(const ir::Formula &formula);

  /// `tuples` has the indices of up to `lanes` tuples, one after the other. Valid until the next
  /// call.
  ArrayRef<double> operator()(ArrayRef<uint32_t> tuples);

private:
  const ir::Formula &formula;
  std::vector<double> columns;
};

} // namespace cpc::analysis
