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

/// `rankOf` gives the place of a name.
static void sortTogether(std::vector<DataText> &names, Datum &list,
                         function_ref<int64_t(StringRef)> rankOf) {
  const auto ranks =
      llvm::map_to_vector(names, [&](const DataText &name) { return rankOf(name.text); });
  if (llvm::is_sorted(ranks))
    return;
  auto order = llvm::to_vector(llvm::seq(names.size()));
  std::ranges::stable_sort(order, {}, [&](size_t index) { return ranks[index]; });
  const std::vector<DataText> oldNames = names;
  const Datum old = std::exchange(list, {list.kind, list.source});
  for (const auto [place, index] : llvm::enumerate(order)) {
    names[place] = oldNames[index];
    list.add(old.item(index));
  }
}

static bool isString(const DataText &name) { return name.source.starts_with("\""); }

void DznFile::sortByEnum(std::vector<DataText> &names, Datum &list) {
  const Enum *whole = llvm::none_of(names, isString) && names.size() > 1
                          ? enumOf(llvm::map_to_vector(names, std::mem_fn(&DataText::text)))
                          : nullptr;
  if (whole)
    sortTogether(names, list, [&](StringRef name) {
      return static_cast<int64_t>(whole->positions.lookup(name));
    });
}

void DznFile::sortByKeys(std::vector<DataText> &keys, Datum &list) {
  if (llvm::all_of(keys,
                   [](const DataText &key) { return !isString(key) && parseInteger(key.text); }))
    sortTogether(keys, list, [](StringRef key) { return parseInteger(key).value_or(0); });
  else
    sortByEnum(keys, list);
}

void DznFile::sortAllLevels(Datum &list) {
  if (list.kind != Kind::List || !list.keys)
    return;
  for (Datum &item : list.items)
    sortAllLevels(item);
  setKeys(list, std::exchange(list.keys, nullptr)->labels);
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
  sortByKeys(keys, list);
  list.keys = std::make_shared<const Keys>(Keys{std::move(keys)});
}

} // namespace cpc::frontend
