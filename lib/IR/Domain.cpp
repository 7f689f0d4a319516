#include "cpc/IR/Domain.h"

#include <numeric>

namespace cpc::ir {

Domain::Domain(int64_t first, uint32_t size)
    : least(first), greatest(first + size - 1), count(size) {
  CPC_ASSERT(size > 0, "a domain has a value");
}

Domain::Domain(std::vector<int64_t> written)
    : least(*llvm::min_element(written)), greatest(*llvm::max_element(written)),
      count(static_cast<uint32_t>(written.size())) {
  if (greatest - least + 1 == count && llvm::is_sorted(written))
    return;
  values = std::move(written);
  byValue.resize(count);
  std::iota(byValue.begin(), byValue.end(), 0);
  if (!llvm::is_sorted(values))
    llvm::sort(byValue, [&](uint32_t a, uint32_t b) { return values[a] < values[b]; });
}

std::optional<uint32_t> Domain::search(int64_t value) const {
  const uint32_t index =
      *llvm::partition_point(byValue, [&](uint32_t other) { return values[other] < value; });
  return values[index] == value ? std::optional(index) : std::nullopt;
}

llvm::hash_code hash_value(const Domain &domain) {
  return llvm::hash_combine(domain.least, domain.count, ArrayRef(domain.values));
}

const Domain *DomainPool::intern(Domain domain) {
  const size_t hash = hash_value(domain);
  for (const auto &entry : llvm::make_range(byHash.equal_range(hash)))
    if (*entry.second == domain)
      return entry.second.get();
  return byHash.emplace(hash, std::make_shared<const Domain>(std::move(domain)))->second.get();
}

double spaceOf(ArrayRef<uint32_t> sizes) {
  return std::accumulate(sizes.begin(), sizes.end(), 1.0, std::multiplies<>());
}

Sizes sizesOf(ArrayRef<const Domain *> domains) {
  Sizes sizes;
  for (const Domain *domain : domains)
    sizes.push_back(domain->size());
  return sizes;
}

} // namespace cpc::ir
