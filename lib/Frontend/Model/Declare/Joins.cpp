#include "Model/Declare/Joins.h"

#include "Data/Sheets/Layout.h"
#include "Data/Sheets/Sample.h"
#include "cpc/IR/Cost.h"

#include <llvm/ADT/DenseMap.h>

namespace cpc::frontend {
namespace {

std::vector<std::string> namesIn(const Keys &keys) {
  std::vector<std::string> names;
  for (const DataText &key : keys.labels)
    names.push_back(key.text.lower());
  return names;
}

} // namespace

std::optional<int64_t> integerKey(StringRef text) {
  const auto value = parseInteger(text);
  return value && *value <= ir::maxExactInteger && *value >= -ir::maxExactInteger ? value
                                                                                  : std::nullopt;
}

bool Joins::areIntegers(const Keys &keys) {
  return llvm::any_of(keys.labels, [](const DataText &key) { return integerKey(key.text); });
}

std::optional<uint64_t> Joins::positionOf(StringRef key, const ir::Set &set, LabelFinder &finder) {
  const auto value = set.labels ? finder.find(key) : integerKey(key);
  return value ? set.positionOf(*value) : std::nullopt;
}

std::vector<uint64_t> Joins::orderOf(const Datum &list, const Axis &axis) {
  const Keys *own = list.keys.get();
  const bool isStated = own && own->isStated;
  const bool hasRealKeys = own && !own->isNumbering;
  const bool areMembers = own && joinAsMembers(*own, axis);
  const bool fitsSize = list.size() == axis.set.size();
  SmallVector<const Keys *> names;
  if (hasRealKeys && !areMembers)
    names.push_back(own);
  const size_t ownNames = names.size();
  for (const Keys &other : list.otherKeys ? ArrayRef(*list.otherKeys) : std::nullopt)
    if (!other.isNumbering)
      names.push_back(&other);

  std::vector<uint64_t> order;
  const std::vector<Join> joins = listJoins(list, axis);
  const Join *join = joins.empty() ? nullptr : &chooseJoin(joins, axis);
  const bool isByRow = isStated && !hasRealKeys;
  if (join && !join->earlier)
    noteSource(axis.written, *join->keys);
  if (join && (join->earlier || join->keys != own))
    order = join->order;
  else if (isByRow ? !fitsSize && !axis.set.labels
                   : areMembers || (hasRealKeys && (axis.set.labels || areIntegers(*own))))
    order = lookUp(list, axis);
  else if (fitsSize)
    checkUnjoined(ArrayRef(names).take_front(isStated ? ownNames : SIZE_MAX), list, axis);
  if (areMembers && fitsSize && !isStated && !axis.set.labels && !llvm::is_sorted(order) &&
      (own->header.empty() || axis.hasDefault))
    if (Pairing &pairing = pairings[axis.written]; !pairing.movedPlace.data()) {
      pairing.movedPlace = own->labels.front().source;
      hintAtPairing(pairing, axis);
    }
  // Another sheet may have the same keys in a column that it does not take for its labels.
  if (areMembers && !own->header.empty() && (!axis.set.labels || (join && join->keys != own)))
    names.push_back(own);
  for (const Keys *keys : fitsSize || !order.empty() ? ArrayRef(names) : std::nullopt)
    remember(*keys, order, axis);
  return order;
}

/// The keys are members of the set, each once.
std::vector<uint64_t> Joins::lookUp(const Datum &list, const Axis &axis) {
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
      axisOfStranger = axis.written;
      const std::string near = set.labels ? suggestLabel(key.text, *set.labels) : "";
      fail(key.source,
           quote(key.text) + " is not in " + set.describe() +
               (near.empty() && axis.isOwn ? adviceOnGaps : near),
           declared);
    }
    if (const auto [first, isNew] = seen.try_emplace(*position, key.source); !isNew)
      fail(key.source,
           quote(key.text) + " is given twice" +
               (list.keys->header.empty()
                    ? ""
                    : "; if the rows have another key, or none, write 'by (COLUMN)' or 'by row' "
                      "after " +
                          quote(axis.array) + " in the model"),
           Note{first->second, "it is also given here"});
    order.push_back(*position);
  }
  for (uint64_t position = 0; order.size() < set.size() && !axis.hasDefault; ++position)
    if (!seen.contains(position))
      fail(list.source,
           "there is no entry here for " + spellValue(set[position], set.labels) + adviceOnGaps,
           declared);
  return order;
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
  if (unmatched && unmatched->isStated)
    fail(unmatched->labels.front().source,
         "these keys do not match those that " + axis.written +
             " has elsewhere; give all files the same keys, or write 'by row' after " +
             quote(axis.array) + " to take the entries in order");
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
    return earlier.header == keys.header &&
           (earlier.written.data() == axis.written.data() ||
            (earlier.written == axis.written &&
             earlier.place.data() == keys.labels.front().source.data()));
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

void Joins::noteUnlabelled(const Axis &axis, Span place) {
  if (Pairing &pairing = pairings[axis.written]; pairing.unlabelled.empty()) {
    pairing.unlabelled = axis.array;
    pairing.unlabelledPlace = place;
    hintAtPairing(pairing, axis);
  }
}

void Joins::hintAtPairing(const Pairing &pairing, const Axis &axis) {
  if (!pairing.unlabelled.empty() && pairing.movedPlace.data())
    diagnostics.report(Severity::Hint, pairing.unlabelledPlace,
                       quote(pairing.unlabelled) +
                           " has no labels, so it is taken in the order of " + axis.written +
                           ", which is not that of another list; give it keys, or sort that list",
                       Note{pairing.movedPlace, "the other is here"});
}

void Joins::noteSource(StringRef written, const Keys &keys) {
  if (!keys.header.empty())
    sourceHeaders.try_emplace(written, keys.header);
}

bool Joins::hasHeaderOfSource(StringRef written, const Keys &keys) const {
  return !keys.header.empty() && isHeaderFor(keys.header, sourceHeaders.lookup(written));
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
