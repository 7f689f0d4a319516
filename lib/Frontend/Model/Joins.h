// Puts the items of a keyed list where their keys belong.
//
// Mostly the keys are members of the index set. But `data weight[1..n], value[1..n]` may come from
// two files that both name their rows, each in its own order. Names mean nothing to 1..n, so the
// first list is taken in order, its names are remembered, and the second is joined to it by them.
#pragma once

#include "Data/Datum.h"
#include "cpc/IR/Sets.h"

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

  std::optional<std::vector<uint64_t>> joinByNames(ArrayRef<const Keys *> names, const Axis &axis);
  void checkUnjoined(ArrayRef<const Keys *> names, const Datum &list, const Axis &axis);
  void remember(const Keys &keys, ArrayRef<uint64_t> order, const Axis &axis);

  Diagnostics &diagnostics;
  std::vector<Known> known;
};

/// Where every new key becomes a label, a slip of the pen makes two of one.
void hintAtLookAlikes(ArrayRef<DataText> labels, Diagnostics &diagnostics);

/// The integer that a key spells, if an index can be it.
std::optional<int64_t> integerKey(StringRef text);

} // namespace cpc::frontend
