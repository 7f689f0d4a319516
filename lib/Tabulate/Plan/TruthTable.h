// Generated models often spell a relation out, as logic over tests of one variable each:
//
//   hard((x == 1 && y == 3) || (x == 2 && z != 4) || ...)
//
// Staging such a formula takes longer than running it. But a test is a regular pattern of bits,
// one for each tuple, so a small space can be computed straight from the formula.
#pragma once

#include "cpc/IR/Formula.h"
#include "cpc/Support/IntArray.h"

namespace cpc::tabulate {

class TruthTable {
public:
  /// Nothing unless `formula` is such logic, or a choice between two costs by it.
  static std::optional<TruthTable> of(const ir::Formula &formula, std::optional<ir::Cost> ub);

  /// The cost of every tuple.
  IntArray costs() const;

  /// Its operations on patterns.
  size_t size() const { return steps.size(); }

private:
  /// A test has a bit for each index of `param` at which it holds. Else `op` joins earlier steps.
  struct Step {
    ir::Op op = ir::Op::Param;
    uint32_t param = 0;
    uint64_t indices = 0;
    std::array<uint32_t, 2> operands{};
    uint32_t lastUser = 0;
  };

  ir::Sizes sizes;
  std::vector<Step> steps;
  std::array<ir::Cost, 2> costByTruth{};
};

} // namespace cpc::tabulate
