#include "Formulas/FormulaPool.h"

namespace cpc::frontend {

uint32_t FormulaPool::keep(const ir::Formula &formula) {
  const uint64_t hash = formula.hash();
  const uint32_t number = formulas.intern(formula, hash);
  if (number == hashes.size())
    hashes.push_back(hash);
  return number;
}

uint32_t FormulaPool::intern(FormulaBuilder &builder, ir::NodeId root) {
  constexpr size_t maxNodes = 64;
  constexpr size_t maxSeen = 1 << 14;
  if (builder.nodes().size() > maxNodes)
    return keep(builder.finish(root));

  uint64_t hash = builder.hash() + root;
  for (const ir::Domain *domain : builder.params())
    hash = (hash + reinterpret_cast<uintptr_t>(domain)) * 0x9E3779B97F4A7C15;
  // The high bits are the well-mixed ones. The shift also keeps clear of DenseMap's reserved keys.
  const uint64_t key = hash >> 24;
  if (const auto found = seen.find(key); found != seen.end()) {
    const Built &built = found->second;
    if (built.root == root && std::ranges::equal(built.nodes, builder.nodes()) &&
        std::ranges::equal(built.domains, builder.params()))
      return built.number;
  }
  const uint32_t number = keep(builder.finish(root));
  if (seen.size() < maxSeen)
    seen[key] = {builder.nodes(), llvm::to_vector<4>(builder.params()), root, number};
  return number;
}

} // namespace cpc::frontend
