#include "Model/Joins.h"

#include "cpc/IR/Cost.h"

#include <llvm/ADT/DenseMap.h>
#include <llvm/Support/ConvertUTF.h>
#include <llvm/Support/Unicode.h>

#include <map>

namespace cpc::frontend {
namespace {

/// Without what a header may have in another way: the case of letters, and how words are joined.
std::u32string folded(StringRef text) {
  std::vector<llvm::UTF32> characters(text.size());
  const llvm::UTF8 *bytes = text.bytes_begin();
  llvm::UTF32 *end = characters.data();
  llvm::ConvertUTF8toUTF32(&bytes, text.bytes_end(), &end, end + characters.size(),
                           llvm::lenientConversion);
  std::u32string result;
  for (const llvm::UTF32 character : llvm::make_range(characters.data(), end))
    result += character == '_' ? U' '
                               : static_cast<char32_t>(llvm::sys::unicode::foldCharSimple(
                                     static_cast<int>(character)));
  return result;
}

/// Finds a label as it is written, or else the only one that differs just in case.
class LabelFinder {
public:
  explicit LabelFinder(const ir::Labels *labels) : labels(labels) {}

  std::optional<int64_t> find(StringRef text) {
    if (const auto exact = labels->find(text))
      return exact;
    if (byFolded.empty())
      for (const auto &[index, label] : llvm::enumerate(labels->all()))
        byFolded.emplace(folded(label), index + 1);
    const std::u32string key = folded(text);
    return byFolded.count(key) == 1 ? std::optional(byFolded.find(key)->second) : std::nullopt;
  }

private:
  const ir::Labels *labels;
  std::multimap<std::u32string, int64_t> byFolded;
};

std::optional<uint64_t> positionOf(StringRef key, const ir::Set &set, LabelFinder &finder) {
  const auto value = set.labels ? finder.find(key) : integerKey(key);
  return value ? set.positionOf(*value) : std::nullopt;
}

[[noreturn]] void failTwice(const DataText &key, Span first) {
  fail(key.source, quote(key.text) + " is given twice", Note{first, "it is also given here"});
}

/// The keys are members of the set, each once.
std::vector<uint64_t> lookUp(const Datum &list, const Joins::Axis &axis) {
  const ir::Set &set = axis.set;
  const Note declared{axis.array, quote(axis.array) + " is declared here"};
  std::vector<uint64_t> order;
  llvm::DenseMap<uint64_t, Span> seen;
  LabelFinder finder(set.labels);
  for (const DataText &key : list.keys->labels) {
    const auto position = positionOf(key.text, set, finder);
    if (!position)
      fail(key.source,
           quote(key.text) + " is not in " + set.describe() +
               (set.labels ? suggestLabel(key.text, *set.labels) : ""),
           declared);
    if (const auto [first, isNew] = seen.try_emplace(*position, key.source); !isNew)
      failTwice(key, first->second);
    order.push_back(*position);
  }
  for (uint64_t position = 0; order.size() < set.size(); ++position)
    if (!seen.contains(position))
      fail(list.source, "there is no entry here for " + spellValue(set[position], set.labels),
           declared);
  return order;
}

bool areIntegers(const Keys &keys) {
  return llvm::any_of(keys.labels, [](const DataText &key) { return integerKey(key.text); });
}

bool isSameSet(const ir::Set &a, const ir::Set &b) {
  return a.labels == b.labels && a.size() == b.size() && a.min() == b.min() && a.max() == b.max();
}

} // namespace

std::optional<int64_t> integerKey(StringRef text) {
  const auto value = parseInteger(text);
  return value && *value <= ir::maxExactInteger && *value >= -ir::maxExactInteger ? value
                                                                                  : std::nullopt;
}

std::vector<uint64_t> Joins::orderOf(const Datum &list, const Axis &axis) {
  LabelFinder finder(axis.set.labels);
  const Keys *own = list.keys.get();
  const bool areMembers = own && llvm::all_of(own->labels, [&](const DataText &key) {
                            return positionOf(key.text, axis.set, finder);
                          });
  SmallVector<const Keys *> names;
  if (own && !areMembers && !own->isNumbering)
    names.push_back(own);
  if (list.otherKeys)
    for (const Keys &other : *list.otherKeys)
      if (!other.isNumbering)
        names.push_back(&other);

  std::vector<uint64_t> order;
  if (areMembers && !own->isNumbering) {
    order = lookUp(list, axis);
  } else if (auto joined =
                 list.size() == axis.set.size() ? joinByNames(names, axis) : std::nullopt) {
    order = std::move(*joined);
  } else if (areMembers || (own && !own->isNumbering && (axis.set.labels || areIntegers(*own)))) {
    order = lookUp(list, axis);
  } else if (list.size() == axis.set.size()) {
    checkUnjoined(names, list, axis);
  }
  for (const Keys *keys : list.size() == axis.set.size() ? ArrayRef(names) : std::nullopt)
    remember(*keys, order, axis);
  return order;
}

std::optional<std::vector<uint64_t>> Joins::joinByNames(ArrayRef<const Keys *> names,
                                                        const Axis &axis) {
  for (const Keys *keys : names) {
    for (const Known &earlier : known) {
      std::vector<uint64_t> order;
      for (const DataText &key :
           isSameSet(earlier.set, axis.set) ? ArrayRef(keys->labels) : std::nullopt)
        if (const auto found = earlier.positions.find(key.text.lower());
            found != earlier.positions.end())
          order.push_back(found->second);
      std::vector<uint64_t> sorted = order;
      llvm::sort(sorted);
      if (order.size() < keys->labels.size() || llvm::unique(sorted) != sorted.end())
        continue;
      if (order != sorted && areIntegers(*keys) && !keys->header.equals_insensitive(earlier.header))
        diagnostics.report(Severity::Hint, keys->labels.front().source,
                           "these rows are joined by this column; if they are to stay in order, "
                           "add ':no-labels' to the file's name in --data, or give both columns "
                           "one header to confirm this reading",
                           Note{earlier.place, "the same numbers are here"});
      return order;
    }
  }
  return std::nullopt;
}

/// A list is about to be taken in order, though it has names.
void Joins::checkUnjoined(ArrayRef<const Keys *> names, const Datum &list, const Axis &axis) {
  const Known *other = nullptr;
  for (const Keys *keys : names) {
    for (const Known &earlier : known) {
      // Two axes of one array may well name other things with the same numbers.
      const bool isSameAxis = earlier.written.data() == axis.written.data();
      if (earlier.written != axis.written || (earlier.array == axis.array && !isSameAxis))
        continue;
      const auto isKnown = [&](const DataText &key) {
        return earlier.positions.contains(key.text.lower());
      };
      const auto stranger = llvm::find_if_not(keys->labels, isKnown);
      const bool isOwn = keys == list.keys.get();
      const bool isSameKind = isOwn ? isSameAxis || llvm::any_of(keys->labels, isKnown)
                                    : keys->header.equals_insensitive(earlier.header);
      if (isSameKind && stranger != keys->labels.end())
        fail(stranger->source,
             quote(stranger->text) + " is not among the keys that " + quote(earlier.array) +
                 " has for " + axis.written + ", so the two cannot be joined",
             Note{earlier.place, "those keys are here"});
      other = &earlier;
    }
  }
  if (!names.empty() && (other || axis.set.labels))
    diagnostics.hint(names.front()->labels.front().source,
                     "these keys match none that " + axis.written +
                         " has elsewhere, so the entries are taken in order; give all files the "
                         "same keys, or none");
}

void Joins::remember(const Keys &keys, ArrayRef<uint64_t> order, const Axis &axis) {
  // Rows of one array mostly repeat their keys, and then the first has told all.
  const auto isTold = [&](const Known &earlier) {
    return earlier.written.data() == axis.written.data() && earlier.header == keys.header;
  };
  if (keys.labels.empty() || llvm::any_of(known, isTold))
    return;
  Known added{axis.array, axis.written, axis.set, keys.header, keys.labels.front().source, {}};
  for (const auto &[index, key] : llvm::enumerate(keys.labels))
    // Names that repeat cannot join anything.
    if (!added.positions.try_emplace(key.text.lower(), order.empty() ? index : order[index]).second)
      return;
  known.push_back(std::move(added));
}

} // namespace cpc::frontend
