// The part of Joins that lists the ways in which a table's columns could place its rows, and takes
// one.
#include "Data/Sheets/KeyColumns.h"
#include "Model/Declare/Joins.h"

#include <llvm/ADT/DenseSet.h>

namespace cpc::frontend {

static bool isSameSet(const ir::Set &a, const ir::Set &b) {
  return a.labels == b.labels && a.size() == b.size() && a.min() == b.min() && a.max() == b.max();
}

std::vector<Joins::Join> Joins::listJoins(const Datum &list, const Axis &axis) const {
  const Keys *own = list.keys && !list.keys->isNumbering ? list.keys.get() : nullptr;
  std::vector<Join> joins;
  if (auto join = own ? joinAsMembers(*own, axis) : std::nullopt)
    joins.push_back(std::move(*join));
  const bool areMembers = !joins.empty();
  if (list.size() != axis.set.size() && !axis.hasDefault)
    return joins;
  SmallVector<const Keys *> others;
  for (const Keys &keys : list.otherKeys ? ArrayRef(*list.otherKeys) : std::nullopt)
    if (!keys.isNumbering && !(list.keys && list.keys->isStated))
      others.push_back(&keys);
  // Any small numbers may be in a set of integers by chance.
  for (const Keys *keys : axis.set.labels ? ArrayRef(others) : std::nullopt)
    if (auto join = joinAsMembers(*keys, axis))
      joins.push_back(std::move(*join));
  // So may keys that an earlier table has in the same column, though it did not take them.
  if (own && (!areMembers || (!own->header.empty() && !axis.set.labels)))
    addJoinsByName(*own, axis, joins);
  for (const Keys *keys : others)
    addJoinsByName(*keys, axis, joins);
  // A slip or a new label in the key column is no reason to take a less likely one.
  if (own && !areMembers && axis.set.labels &&
      (hasHeaderOfSource(axis.written, *own) || spells(own->header, axis.written)))
    std::erase_if(
        joins, [&](const Join &join) { return join.keys != own && join.sign < Sign::SameHeader; });
  return joins;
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
  Join join{&keys, {}, std::move(order)};
  join.sign = signOf(join, axis);
  return join;
}

void Joins::addJoinsByName(const Keys &keys, const Axis &axis, std::vector<Join> &joins) const {
  for (const Known &earlier : known) {
    Join join{&keys, {}, {}, &earlier};
    llvm::DenseSet<uint64_t> taken;
    const auto isNew = [&](const DataText &key) {
      const auto found = earlier.positions.find(key.text.lower());
      return found != earlier.positions.end() &&
             taken.insert(join.order.emplace_back(found->second)).second;
    };
    if (!isSameSet(earlier.set, axis.set) || !llvm::all_of(keys.labels, isNew))
      continue;
    join.sign = signOf(join, axis);
    joins.push_back(std::move(join));
  }
}

Joins::Sign Joins::signOf(const Join &join, const Axis &axis) const {
  const Keys &keys = *join.keys;
  const Known *earlier = join.earlier;
  const bool hasSameHeader = earlier
                                 ? !keys.header.empty() && isHeaderFor(keys.header, earlier->header)
                                 : hasHeaderOfSource(axis.written, keys);
  const auto countsUp = [](const auto &key) {
    return integerKey(key.value().text) == static_cast<int64_t>(key.index()) + 1;
  };
  if (earlier && hasSameHeader && earlier->place.data() == keys.labels.front().source.data())
    return Sign::SameColumn;
  if (isRowIdHeader(keys.header) && llvm::is_sorted(join.order) &&
      llvm::all_of(llvm::enumerate(keys.labels), countsUp))
    return Sign::Counting;
  if (spells(keys.header, axis.written))
    return Sign::Named;
  if (hasSameHeader && !(earlier && keys.mayBeMeasure && !keys.isStated))
    return Sign::SameHeader;
  if (llvm::all_of(keys.labels, [](const DataText &key) { return spellsDate(key.text); }))
    return Sign::Chance;
  if (earlier)
    return areIntegers(keys) ? Sign::Chance : Sign::SameValues;
  return keys.isFirst && axis.set.labels ? Sign::SameHeader : Sign::SameValues;
}

const Joins::Join &Joins::chooseJoin(ArrayRef<Join> joins, const Axis &axis) {
  const Join &best = *std::ranges::max_element(joins, {}, &Join::sign);
  const Keys &keys = *best.keys;
  if (keys.isStated || keys.header.empty() || best.sign == Sign::SameColumn)
    return best;
  const auto isMissedEarlier = [&](const Join &other) {
    return other.keys == best.keys && other.order != best.order && other.earlier && !best.earlier &&
           !isRowIdHeader(other.earlier->header) && !other.earlier->header.empty();
  };
  // Within one table, the choice of its key has had its own hint.
  const auto isRival = [&](const Join &other) {
    return other.keys != best.keys && other.order != best.order &&
           (other.earlier || other.sign == Sign::SameHeader || best.earlier);
  };
  const auto toConfirm = [&] {
    return "write '" + spellKeyClause(keys.header) + "' after " + quote(axis.array) +
           " in the model to confirm this reading, or ";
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
                     "this column would pair the rows otherwise, and is passed over; " +
                         toConfirm() + "'" + spellKeyClause(rival->keys->header) + "'");
  else if (best.earlier && best.sign == Sign::Chance && !llvm::is_sorted(best.order))
    diagnostics.report(Severity::Hint, keys.labels.front().source,
                       "these rows are joined by this column; " + toConfirm() +
                           "'by row' to keep their order",
                       Note{best.earlier->place, "the same values are here"});
  return best;
}

} // namespace cpc::frontend
