#include "Model/Joins.h"

#include "Data/Sheets/Sample.h"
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

/// Also without accents, wide forms, and a point or blanks at the ends.
std::u32string outlineOf(StringRef text) {
  constexpr char32_t firstAccented = U'\u00E0';
  constexpr std::u32string_view unaccented =
      U"aaaaaa\u00E6ceeeeiiii\u00F0nooooo\u00F7\u00F8uuuuy\u00FEy";
  std::u32string outline;
  for (const char32_t c : folded(text.trim(" ."))) {
    if (c - firstAccented < unaccented.size())
      outline += unaccented[c - firstAccented];
    else if (c >= U'\uFF01' && c <= U'\uFF5E')
      outline += static_cast<char32_t>(c - U'\uFF01' + U'!');
    else if (c < U'\u0300' || c > U'\u036F')
      outline += c;
  }
  return outline;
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
  const std::string adviceOnGaps =
      "; if the file lists only some entries, give " + quote(axis.array) + " a 'default'";
  std::vector<uint64_t> order;
  llvm::DenseMap<uint64_t, Span> seen;
  LabelFinder finder(set.labels);
  for (const DataText &key : list.keys->labels) {
    const auto position = positionOf(key.text, set, finder);
    if (!position) {
      const std::string near = set.labels ? suggestLabel(key.text, *set.labels) : "";
      fail(key.source,
           quote(key.text) + " is not in " + set.describe() +
               (near.empty() && axis.isOwn ? adviceOnGaps : near),
           declared);
    }
    if (const auto [first, isNew] = seen.try_emplace(*position, key.source); !isNew)
      failTwice(key, first->second);
    order.push_back(*position);
  }
  for (uint64_t position = 0; order.size() < set.size() && !axis.hasDefault; ++position)
    if (!seen.contains(position))
      fail(list.source,
           "there is no entry here for " + spellValue(set[position], set.labels) + adviceOnGaps,
           declared);
  return order;
}

bool areIntegers(const Keys &keys) {
  return llvm::any_of(keys.labels, [](const DataText &key) { return integerKey(key.text); });
}

std::vector<std::string> namesIn(const Keys &keys) {
  std::vector<std::string> names;
  for (const DataText &key : keys.labels)
    names.push_back(key.text.lower());
  return names;
}

bool isSameSet(const ir::Set &a, const ir::Set &b) {
  return a.labels == b.labels && a.size() == b.size() && a.min() == b.min() && a.max() == b.max();
}

} // namespace

void hintAtLookAlikes(ArrayRef<DataText> labels, Diagnostics &diagnostics) {
  std::map<std::u32string, const DataText *> seen;
  for (const DataText &label : labels)
    if (const auto [first, isNew] = seen.try_emplace(outlineOf(label.text), &label); !isNew)
      diagnostics.report(Severity::Hint, label.source,
                         quote(label.text) + " and " + quote(first->second->text) +
                             " are taken for two labels; spell them alike, or declare the set",
                         Note{first->second->source, "the other is here"});
}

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

  // Keys that are members go before any other names, unless they are only a numbering.
  const bool hasRealKeys = own && !own->isNumbering;
  const bool fitsSize = list.size() == axis.set.size();
  auto joined = (fitsSize || axis.hasDefault) && !(areMembers && hasRealKeys)
                    ? joinByNames(names, axis)
                    : std::nullopt;
  std::vector<uint64_t> order;
  if (joined)
    order = std::move(*joined);
  else if (areMembers || (hasRealKeys && (axis.set.labels || areIntegers(*own))))
    order = lookUp(list, axis);
  else if (fitsSize)
    checkUnjoined(names, list, axis);
  for (const Keys *keys : fitsSize ? ArrayRef(names) : std::nullopt)
    remember(*keys, order, axis);
  // Another sheet may have the same numbers in a column that it does not take for its labels.
  if (areMembers && !own->header.empty() && !axis.set.labels)
    remember(*own, order, axis);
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
      if (order != sorted && areIntegers(*keys) && !keys->header.empty() &&
          !keys->header.equals_insensitive(earlier.header))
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
  const Keys *unmatched = nullptr;
  for (const Keys *keys : names) {
    const bool isOwn = keys == list.keys.get();
    // A column of numbers that nothing marks as keys is more likely a measure.
    const bool looksLikeKeys = isOwn || !areIntegers(*keys) || isIdHeader(keys->header);
    unmatched = looksLikeKeys && axis.set.labels ? keys : unmatched;
    for (const Known &earlier : known) {
      // Two axes of one array may well name other things with the same numbers.
      const bool isSameAxis = earlier.written.data() == axis.written.data();
      if (earlier.written != axis.written || (earlier.array == axis.array && !isSameAxis))
        continue;
      const std::vector<std::string> own = namesIn(*keys);
      if (own == earlier.names)
        return;
      const auto isKnown = [&](StringRef name) { return earlier.positions.contains(name); };
      const bool hasSameHeader = keys->header.equals_insensitive(earlier.header);
      const bool isSameKind = isOwn ? isSameAxis || llvm::any_of(own, isKnown) : hasSameHeader;
      unmatched = looksLikeKeys || hasSameHeader ? keys : unmatched;
      if (!isSameKind || !looksLikeKeys)
        continue;
      const Note note{earlier.place, "those keys are here"};
      if (const auto stranger = llvm::find_if_not(own, isKnown); stranger != own.end()) {
        const DataText &key = keys->labels[stranger - own.begin()];
        fail(key.source,
             quote(key.text) + " is not among the keys that " + quote(earlier.array) + " has for " +
                 axis.written + ", so the two cannot be joined",
             note);
      }
      fail(keys->labels.front().source,
           "these keys cannot be joined to those of " + quote(earlier.array) +
               ", because some are given twice; give each row a key of its own",
           note);
    }
  }
  if (unmatched)
    diagnostics.hint(
        unmatched->labels.front().source,
        "these keys do not match those that " + axis.written +
            " has elsewhere, so the entries are taken in order; give all files the "
            "same keys, or for a sheet, confirm this with ':no-labels' after its name");
}

void Joins::remember(const Keys &keys, ArrayRef<uint64_t> order, const Axis &axis) {
  // Rows of one array mostly repeat their keys, and then the first has told all.
  const auto isTold = [&](const Known &earlier) {
    return earlier.written.data() == axis.written.data() && earlier.header == keys.header;
  };
  if (keys.labels.empty() || llvm::any_of(known, isTold))
    return;
  Known &added = known.emplace_back(Known{axis.array,
                                          axis.written,
                                          axis.set,
                                          keys.header,
                                          keys.labels.front().source,
                                          namesIn(keys),
                                          {}});
  for (const auto &[index, name] : llvm::enumerate(added.names))
    added.positions.try_emplace(name, order.empty() ? index : order[index]);
}

SmallVector<StringRef, 2> Joins::headersFor(StringRef written) const {
  SmallVector<StringRef, 2> headers;
  for (const Known &earlier : known)
    if (earlier.written == written && !earlier.header.empty())
      headers.push_back(earlier.header);
  return headers;
}

bool Joins::knows(StringRef written, StringRef key) const {
  return llvm::any_of(known, [&](const Known &earlier) {
    return earlier.written == written && earlier.positions.contains(key.lower());
  });
}

} // namespace cpc::frontend
