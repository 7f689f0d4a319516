// The distinct formulas that one thread has built. Generated models repeat a few small ones
// endlessly, so those are recognised as they stand in the builder, before any copying.
#pragma once

#include "Formulas/FormulaBuilder.h"

namespace cpc::frontend {

class FormulaPool {
public:
  /// The number of the formula for `root`, over all of the builder's variables.
  uint32_t intern(FormulaBuilder &builder, ir::NodeId root);

  std::vector<ir::Formula> take() { return formulas.take(); }
  uint64_t hashOf(uint32_t number) const { return hashes[number]; }

private:
  struct Built {
    std::vector<ir::Node> nodes;
    SmallVector<const ir::Domain *, 4> domains;
    ir::NodeId root = 0;
    uint32_t number = 0;
  };

  uint32_t keep(const ir::Formula &formula);

  ir::FormulaSet formulas;
  std::vector<uint64_t> hashes;
  llvm::DenseMap<uint64_t, Built> seen;
};

} // namespace cpc::frontend
