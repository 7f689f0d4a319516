#include "Model/Joins.h"

#include "Data/Sheets/KeyColumns.h"
#include "Model/LookAlikes.h"
#include "cpc/IR/Cost.h"

#include <llvm/ADT/DenseMap.h>

namespace cpc::frontend {
namespace {

std::optional<uint64_t> positionOf(StringRef key, const ir::Set &set, LabelFinder &finder) {
  const auto value = set.labels ? finder.find(key) : integerKey(key);
  return value ? set.positionOf(*value) : std::nullopt;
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

std::optional<int64_t> integerKey(StringRef text) {
  const auto value = parseInteger(text);
  return value && *value <= ir::maxExactInteger && *value >= -ir::maxExactInteger ? value
                                                                                  : std::nullopt;
}

std::vector<uint64_t> Joins::orderOf(const Datum &list, const Axis &axis) {
  const Keys *own = list.keys.get();
  const bool isStated = own && own->isStated;
  const bool hasRealKeys = own && !own->isNumbering;
  std::optional<Join> ownJoin = own ? joinAsMembers(*own, axis) : std::nullopt;
  const bool areMembers = ownJoin.has_value();
  SmallVector<const Keys *> names;
  if (hasRealKeys && !areMembers)
    names.push_back(own);
  const size_t ownNames = names.size();
  for (const Keys &other : list.otherKeys ? ArrayRef(*list.otherKeys) : std::nullopt)
    if (!other.isNumbering)
      names.push_back(&other);
  const ArrayRef<const Keys *> joining = ArrayRef(names).take_front(isStated ? ownNames : SIZE_MAX);

  std::vector<Join> joins;
  if (hasRealKeys && ownJoin)
    joins.push_back(std::move(*ownJoin));
  const bool fitsSize = list.size() == axis.set.size();
  // Any small numbers may be in a set of integers by chance.
  for (const Keys *keys : axis.set.labels && (fitsSize || axis.hasDefault) ? joining : std::nullopt)
    if (auto join = joinAsMembers(*keys, axis))
      joins.push_back(std::move(*join));
  // So may keys that an earlier table has in the same column, though it did not take them.
  if (areMembers && !own->header.empty() && !axis.set.labels && (fitsSize || axis.hasDefault))
    addJoinsByName(*own, axis, joins);
  for (const Keys *keys : fitsSize || axis.hasDefault ? joining : std::nullopt)
    addJoinsByName(*keys, axis, joins);

  std::vector<uint64_t> order;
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
    checkUnjoined(joining, list, axis);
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

std::optional<Joins::Join> Joins::joinAsMembers(const Keys &keys, const Axis &axis) const {
  std::vector<uint64_t> order;
  LabelFinder finder(axis.set.labels);
  for (const DataText &key : keys.labels) {
    const auto position = positionOf(key.text, axis.set, finder);
    if (!position)
      return std::nullopt;
    order.push_back(*position);
  }
  Sign sign = signOf(keys, order, axis, hasHeaderOfSource(axis.written, keys));
  if (sign == Sign::SameValues && keys.isFirst && axis.set.labels)
    sign = Sign::SameHeader;
  return Join{&keys, sign, std::move(order)};
}

Joins::Sign Joins::signOf(const Keys &keys, ArrayRef<uint64_t> order, const Axis &axis,
                          bool hasSameHeader) {
  const auto countsUp = [](const auto &key) {
    return integerKey(key.value().text) == static_cast<int64_t>(key.index()) + 1;
  };
  if (isRowIdHeader(keys.header) && llvm::is_sorted(order) &&
      llvm::all_of(llvm::enumerate(keys.labels), countsUp))
    return Sign::Counting;
  if (spells(keys.header, axis.written))
    return Sign::Named;
  if (hasSameHeader)
    return Sign::SameHeader;
  return llvm::all_of(keys.labels, [](const DataText &key) { return spellsDate(key.text); })
             ? Sign::Dates
             : Sign::SameValues;
}

void Joins::addJoinsByName(const Keys &keys, const Axis &axis, std::vector<Join> &joins) const {
  for (const Known &earlier : known) {
    if (!isSameSet(earlier.set, axis.set))
      continue;
    std::vector<uint64_t> order;
    std::vector<bool> isTaken(axis.set.size());
    const auto isNew = [&](const DataText &key) {
      const auto found = earlier.positions.find(key.text.lower());
      if (found == earlier.positions.end() || isTaken[found->second])
        return false;
      isTaken[order.emplace_back(found->second)] = true;
      return true;
    };
    if (!llvm::all_of(keys.labels, isNew))
      continue;
    const bool hasHeader = !keys.header.empty();
    const Sign sign =
        hasHeader && earlier.place.data() == keys.labels.front().source.data()
            ? Sign::SameColumn
            : signOf(keys, order, axis, hasHeader && isHeaderFor(keys.header, earlier.header));
    joins.push_back({&keys, sign, std::move(order), &earlier});
  }
}

const Joins::Join &Joins::chooseJoin(ArrayRef<Join> joins, const Axis &axis) {
  const Join &best = *std::ranges::max_element(joins, {}, &Join::sign);
  const Keys &keys = *best.keys;
  if (keys.isStated || keys.header.empty() || best.sign == Sign::SameColumn)
    return best;
  // Within one table, the choice of its key has had its own hint.
  const auto isRival = [&](const Join &other) {
    const bool isElsewhere = other.earlier || other.sign == Sign::SameHeader;
    return other.keys != best.keys && other.order != best.order && (isElsewhere || best.earlier) &&
           (other.sign != Sign::Dates || best.sign < Sign::SameHeader);
  };
  const auto isMissedEarlier = [&](const Join &other) {
    return other.keys == best.keys && other.order != best.order && other.earlier && !best.earlier &&
           !isRowIdHeader(other.earlier->header) && !other.earlier->header.empty();
  };
  if (const Join *missed = llvm::find_if(joins, isMissedEarlier); missed != joins.end())
    diagnostics.hint(missed->earlier->place,
                     "this column has the keys of " + quote(axis.array) +
                         ", and is passed over; if it is the key here too, write '" +
                         spellKeyClause(missed->earlier->header) + "' after " +
                         quote(missed->earlier->array) +
                         " in the model, and else state the one that is");
  else if (const Join *rival = llvm::find_if(joins, isRival); rival != joins.end())
    diagnostics.hint(rival->keys->labels.front().source,
                     "this column would pair the rows otherwise, and is passed over; write '" +
                         spellKeyClause(keys.header) + "' after " + quote(axis.array) +
                         " in the model to confirm this reading, or '" +
                         spellKeyClause(rival->keys->header) + "'");
  else if (best.earlier && !llvm::is_sorted(best.order) && best.sign < Sign::SameHeader &&
           !isHeaderFor(keys.header, best.earlier->header) &&
           (areIntegers(keys) || best.sign == Sign::Dates))
    diagnostics.report(Severity::Hint, keys.labels.front().source,
                       "these rows are joined by this column; write '" +
                           spellKeyClause(keys.header) + "' after " + quote(axis.array) +
                           " in the model to confirm this reading, or 'by row' to keep their order",
                       Note{best.earlier->place, "the same values are here"});
  return best;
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
