// Puts the items of a keyed list where their keys belong.
//
// Mostly the keys are members of the index set. But `data weight[1..n], value[1..n]` may come from
// two files that both name their rows, each in its own order. Names mean nothing to 1..n, so the
// first list is taken in order, its names are remembered, and the second is joined to it by them.
//
// Several columns may be able to join two tables, as an order's number is, and by chance its two
// dates. The one whose header both tables have is taken, and if another would pair the rows
// otherwise, a hint says so.
#pragma once

#include "Model/Declare/LookAlikes.h"

#include <llvm/ADT/StringMap.h>

namespace cpc::frontend {

class Joins {
public:
  explicit Joins(Diagnostics &diagnostics) : diagnostics(diagnostics) {}

  /// An index of an array that is being read.
  struct Axis {
    Span array;
    /// The set, as the declaration has it.
    Span written;
    const ir::Set &set;
    /// Some of its members may have no entry.
    bool hasDefault;
    /// The set is the keys of this array's first list.
    bool isOwn;
  };

  /// For each item of `list`, its position on the axis; empty if they stay in order. Throws
  /// SyntaxError.
  std::vector<uint64_t> orderOf(const Datum &list, const Axis &axis);

  /// Of the keys that earlier lists have had for the set that is written so.
  SmallVector<StringRef, 2> headersFor(StringRef written) const;
  bool knows(StringRef written, StringRef key) const;

  /// For an array that lists its entries in order, without labels.
  void noteUnlabelled(const Axis &axis, Span place);

  /// The first column that has been the key for the set that is written so.
  void noteSource(StringRef written, const Keys &keys);
  StringRef sourceHeaderOf(StringRef written) const { return sourceHeaders.lookup(written); }
  bool hasHeaderOfSource(StringRef written, const Keys &keys) const;

  /// After an error for a key that is not in its set: that axis, as it is written.
  Span axisOfStranger;

private:
  /// The positions that an earlier list gave to some names.
  struct Known {
    Span array;
    Span written;
    ir::Set set;
    StringRef header;
    Span place;
    /// In lower case. If some repeat, they can join nothing.
    std::vector<std::string> names;
    llvm::StringMap<uint64_t> positions;
  };

  /// How much speaks for joining by a column, from the least.
  enum class Sign : uint8_t {
    /// Dates or numbers under another header, or what may be a measure.
    Chance,
    /// An id that only counts the rows.
    Counting,
    SameValues,
    /// Or it is the first column, and has the labels of the set.
    SameHeader,
    /// The header is the name of the set.
    Named,
    /// It is the very column that an earlier array had.
    SameColumn,
  };

  struct Join {
    const Keys *keys;
    Sign sign;
    std::vector<uint64_t> order;
    /// Null if the keys are members of the set.
    const Known *earlier = nullptr;
  };

  /// A list without labels, and one whose integer keys have moved its entries. They may have been
  /// two columns of one table.
  struct Pairing {
    Span unlabelled;
    Span unlabelledPlace;
    Span movedPlace;
  };

  // In ChooseJoin.cpp.
  std::vector<Join> listJoins(const Datum &list, const Axis &axis) const;
  std::optional<Join> joinAsMembers(const Keys &keys, const Axis &axis) const;
  void addJoinsByName(const Keys &keys, const Axis &axis, std::vector<Join> &joins) const;
  Sign signOf(const Join &join, const Axis &axis) const;
  const Join &chooseJoin(ArrayRef<Join> joins, const Axis &axis);

  static bool areIntegers(const Keys &keys);
  static std::optional<uint64_t> positionOf(StringRef key, const ir::Set &set, LabelFinder &finder);
  void hintAtPairing(const Pairing &pairing, const Axis &axis);
  std::vector<uint64_t> lookUp(const Datum &list, const Axis &axis);
  void checkUnjoined(ArrayRef<const Keys *> names, const Datum &list, const Axis &axis);
  void remember(const Keys &keys, ArrayRef<uint64_t> order, const Axis &axis);

  Diagnostics &diagnostics;
  std::vector<Known> known;
  // These two are by the set, as it is written.
  llvm::StringMap<StringRef> sourceHeaders;
  llvm::StringMap<Pairing> pairings;
};

/// The integer that a key spells, if an index can be it.
std::optional<int64_t> integerKey(StringRef text);

} // namespace cpc::frontend
