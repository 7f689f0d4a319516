// MiniZinc's data files. An assignment is read only when it is asked for, so those that the model
// does not declare may use any of MiniZinc, and they may come in any order.
#pragma once

#include "Data/Datum.h"

#include <llvm/ADT/MapVector.h>
#include <llvm/ADT/StringSet.h>

#include <functional>

namespace cpc::frontend {

class DznFile {
public:
  /// A number or a set that the file names, and leaves to the model or to other files.
  using Outside = std::function<std::optional<Datum>(Span name)>;

  /// `indexSets` are those that the model's data has as indices. Throws SyntaxError, as does
  /// `valueOf`.
  DznFile(Span text, TextStore &store, Outside outside, llvm::StringSet<> indexSets,
          Diagnostics &diagnostics);

  /// Each place where `name` is assigned.
  ArrayRef<Span> placesOf(StringRef name) const;
  /// For a name that has a place.
  Datum valueOf(Span name);

  std::vector<Span> names() const;

private:
  friend class DznParser;

  struct Assignment {
    SmallVector<Span, 1> places;
    Span value;
    bool isCalledEnum = false;
    bool isBeingRead = false;
    /// Kept once another assignment has used it.
    std::optional<Datum> known;
  };

  struct Enum {
    Span name;
    /// The file calls it one, it is large, and the model has it as an index.
    std::tuple<bool, size_t, bool> likelihood;
    std::vector<StringRef> members;
    llvm::StringMap<size_t> positions;
  };

  /// A file seldom says which of its sets of names are enums. This is the likeliest that has all of
  /// `members`, and the first of those; null if there is none.
  const Enum *enumOf(ArrayRef<StringRef> members);

  void findEnums();

  // In DznKeys.cpp.
  /// Takes back the last item of `list`, which has turned out to be an index.
  DataText takeKey(Datum &list, Span written);
  /// MiniZinc orders the members of an enum, and the entries that they index, as the enum does.
  void sortByEnum(std::vector<DataText> &names, Datum &list);
  /// The same for the keys of a list, which may also be integers.
  void sortByKeys(std::vector<DataText> &keys, Datum &list);
  /// For lists of lists that have their keys.
  void sortAllLevels(Datum &list);
  /// The first key may stand alone, as in `[0: 5, 6, 7]`.
  void setKeys(Datum &list, std::vector<DataText> keys, bool firstHasKey = false);

  llvm::MapVector<StringRef, Assignment> assignments;
  std::optional<std::vector<Enum>> enums;
  TextStore &store;
  Outside outside;
  llvm::StringSet<> indexSets;
  Diagnostics &diagnostics;
  unsigned depth = 0;
};

} // namespace cpc::frontend
