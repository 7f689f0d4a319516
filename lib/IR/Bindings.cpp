#include "cpc/IR/Bindings.h"

namespace cpc::ir {

uint32_t Bindings::add(uint32_t outer, Index index, int64_t value) {
  auto &[before, indices, entries] = blocks.empty() ? blocks.emplace_back() : blocks.front();
  // A statement has few indices, and the innermost comes last.
  const auto found = llvm::find_if(llvm::reverse(indices), [&](const Index &known) {
    return known.name.data() == index.name.data() && known.labels == index.labels;
  });
  const bool isNew = found == indices.rend();
  const size_t number = isNew ? indices.size() : indices.rend() - found - 1;
  if (isNew)
    indices.push_back(index);
  // Field by field: a wide copy of what has just been written narrowly stalls the processor.
  Entry &entry = entries.emplace_back();
  entry.outer = outer;
  entry.index = static_cast<uint32_t>(number);
  entry.value = value;
  return static_cast<uint32_t>(entries.size());
}

uint32_t Bindings::append(Bindings other) {
  CPC_ASSERT(other.blocks.size() <= 1, "it is the bindings of one statement");
  const auto before = static_cast<uint32_t>(
      blocks.empty() ? 0 : blocks.back().before + blocks.back().entries.size());
  if (!other.blocks.empty())
    blocks.emplace_back(std::move(other.blocks.front())).before = before;
  return before;
}

SmallVector<std::pair<Bindings::Index, int64_t>> Bindings::list(uint32_t binding) const {
  SmallVector<std::pair<Index, int64_t>> found;
  if (binding == none)
    return found;
  const auto &[before, indices, entries] = *std::prev(
      llvm::partition_point(blocks, [&](const Block &block) { return block.before < binding; }));
  for (binding -= before; binding != none; binding = entries[binding - 1].outer)
    found.emplace_back(indices[entries[binding - 1].index], entries[binding - 1].value);
  std::ranges::reverse(found);
  return found;
}

std::string Bindings::describe(uint32_t binding) const {
  std::string text;
  for (const auto &[index, value] : list(binding))
    text += (text.empty() ? "" : ", ") + index.name.str() + " = " + spellValue(value, index.labels);
  return text;
}

} // namespace cpc::ir
