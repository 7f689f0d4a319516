// The indices that a dzn file writes before its entries, and the order that enums give them.
#include "Common/SyntaxError.h"
#include "Data/Dzn.h"
#include "cpc/IR/Cost.h"
#include "cpc/Support/Text.h"

#include <llvm/ADT/SmallVectorExtras.h>

namespace cpc::frontend {

using Kind = Datum::Kind;

DataText DznFile::takeKey(Datum &list, Span written) {
  const Datum key = list.item(list.size() - 1);
  list.items.empty() ? list.numbers.pop_back() : list.items.pop_back();
  if (key.kind != Kind::Text && key.kind != Kind::Number)
    fail(written, "expected an index, found " + key.describe());
  return {key.kind == Kind::Text ? key.text : store.save(formatReal(key.number)), written};
}

void DznFile::sortByEnum(std::vector<DataText> &names, Datum &list) {
  const auto isName = [](const DataText &name) { return !name.source.starts_with("\""); };
  const Enum *whole = llvm::all_of(names, isName) && names.size() > 1
                          ? enumOf(llvm::map_to_vector(names, std::mem_fn(&DataText::text)))
                          : nullptr;
  if (!whole)
    return;
  auto order = llvm::to_vector(llvm::seq(names.size()));
  std::ranges::stable_sort(
      order, {}, [&](size_t index) { return whole->positions.lookup(names[index].text); });
  const std::vector<DataText> oldNames = names;
  const Datum old = std::exchange(list, {list.kind, list.source});
  for (const auto [place, index] : llvm::enumerate(order)) {
    names[place] = oldNames[index];
    list.add(old.item(index));
  }
}

void DznFile::setKeys(Datum &list, std::vector<DataText> keys, bool firstHasKey) {
  if (keys.size() == 1 && firstHasKey) {
    const auto first = ir::asExactInteger(parseReal(keys[0].text).value_or(NAN));
    const Enum *whole = first ? nullptr : enumOf(keys[0].text);
    const size_t start = whole ? whole->positions.lookup(keys[0].text) : 0;
    while (keys.size() < list.size() &&
           (first || (whole && start + keys.size() < whole->members.size())))
      keys.push_back({first ? store.save(Twine(*first + static_cast<int64_t>(keys.size())))
                            : whole->members[start + keys.size()],
                      keys[0].source});
  }
  if (keys.empty())
    return;
  if (keys.size() != list.size())
    fail(list.source, "either every item has an index before its ':', or only the first, or none");
  sortByEnum(keys, list);
  list.keys = std::make_shared<const Keys>(Keys{std::move(keys)});
}

} // namespace cpc::frontend
