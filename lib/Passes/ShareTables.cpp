#include "Support/Bodies.h"

namespace cpc::passes {

void shareTables(ir::Module &module, Context &context) {
  // Only a table with a twin in shape is hashed: a lone one may be huge.
  const auto shapeOf = [](const ir::Table &table) {
    return llvm::hash_combine(table.sizes(), table.defaultCost(), table.rowCount());
  };
  llvm::DenseMap<llvm::hash_code, uint32_t> shapes;
  for (const ir::Table &table : module.tables)
    ++shapes[shapeOf(table)];
  std::vector<uint64_t> hashes(module.tables.size());
  forEachTable(module, context, [&](ir::Table &table, size_t index) {
    table.shared = true;
    hashes[index] = shapes.lookup(shapeOf(table)) > 1 ? table.hash() : size_t{shapeOf(table)};
  });

  llvm::DenseMap<uint64_t, SmallVector<uint32_t, 1>> byHash;
  std::vector<uint32_t> newBodies;
  for (const auto &[index, hash] : llvm::enumerate(hashes)) {
    const ir::Table &table = module.tables[index];
    // DenseMap reserves the two greatest keys, and the shift keeps clear of them.
    auto &candidates = byHash[hash >> 1];
    const auto *equal = llvm::find_if(
        candidates, [&](uint32_t other) { return table.hasSameRows(module.tables[other]); });
    newBodies.push_back(equal != candidates.end() ? *equal : candidates.emplace_back(index));
  }
  redirect(module, ir::BodyKind::Table, newBodies);
}

} // namespace cpc::passes
