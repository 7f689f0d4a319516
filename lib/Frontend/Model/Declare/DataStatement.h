// The `data` statement: gives each of its names the values that a file has, in the declared shape.
#pragma once

#include "Data/DataFiles.h"
#include "Model/Declare/Declarations.h"
#include "Model/Declare/Joins.h"

namespace cpc::frontend {

class DataReader {
public:
  DataReader(Model &model, Declarations &declarations, Diagnostics &diagnostics);

  /// Each name that it cannot read has its own error.
  void read(Span statement);

  /// After the last statement.
  void finish();

private:
  /// A declared array, while its data is fitted to it.
  struct Item {
    Span name;
    SmallVector<const Expr *, 2> axes;
    Entity entity;
    Datum datum;
    /// For each axis, the name of its index, if it has one.
    SmallVector<Span, 2> indexNames = {};
    const Expr *fallback = nullptr;
    std::optional<KeyClause> by = std::nullopt;
    /// Where the data has it.
    Span place = {};
  };

  /// Returns false if its labels may be declared later in the statement.
  bool readItem(Item &item);
  void readPlain(Item &item);
  Datum take(const Item &item);
  Datum valueOfDefault(const Expr &expr);
  /// Declares the item if its data fits.
  bool fit(Item &item, bool isLastChance);
  void declare(Item &item);
  std::optional<Datum> outside(Span name);

  // In OpenSets.cpp.
  /// The upper bound of a range, or else all of the axis.
  const Expr &lastOf(const Expr &axis) const;
  /// The name in an axis that is not yet declared, if there is one.
  std::optional<Span> openNameOf(const Expr &axis) const;
  void takeImplied(const Expr &axis);
  void defineFromLength(const Expr &axis, uint64_t length);
  void defineFrom(const Expr &axis, const Datum &list);
  void defineFromSize(const Item &item, uint64_t entries, Span place);
  void defineFromAllKeys(const Item &item, const Expr &axis);
  void findAxes(Item &item);
  /// The lists of the item's data whose keys are members of that axis's set.
  std::vector<const Keys *> keysAlong(const Item &item, const Expr &axis) const;
  /// For an item that has failed.
  void noteLaterLabels(const Item &item);
  void hintAtLaterLabels(Span set, ArrayRef<DataText> earlier);

  Model &model;
  Declarations &declarations;
  Diagnostics &diagnostics;
  Tree tree;
  DataFiles files;
  Joins joins;
  /// For each set or bound that the data has given, where.
  llvm::StringMap<Span> origins;
  /// The sets and bounds that are all the keys that occur, because their first array has a default.
  llvm::StringSet<> growing;
  bool hasFailed = false;
};

} // namespace cpc::frontend
