// The data files of one run, in which the model's names are looked up.
#pragma once

#include "Data/Dzn.h"
#include "Data/Sheets/Layout.h"
#include "cpc/Frontend/Frontend.h"

#include <llvm/ADT/StringMap.h>

namespace cpc::frontend {

class DataFiles {
public:
  /// `declared` are the items of all the model's `data` statements, by name. A file that cannot be
  /// read has its error here.
  DataFiles(ArrayRef<DataFile> given, llvm::StringMap<DataItem> declared,
            const DznFile::Outside &outside, Diagnostics &diagnostics);

  /// Where a file gives `name`, if one does. It is an error if several do. Hidden sheets and the
  /// records within a JSON object are *spare*: they count only if nothing else can give the name.
  std::optional<Span> placeOf(Span name, bool takesSpares);

  /// For a name that has a place.
  Datum take(const Wanted &wanted);

  /// A set or a bound that only an index names. Sheets have none.
  std::optional<Datum> findImplied(Span name);

  /// The next `count` of the plain numbers, or all that are left if those are fewer.
  std::vector<double> takeNumbers(uint64_t count);
  uint64_t numbersLeft() const;
  bool hasPlainFiles() const { return !plainTexts.empty(); }
  /// Where the next plain number is, or else the end of the last such file.
  Span nextNumber();

  /// Whether some array on this set, or with this upper bound, must list all of it.
  bool hasWholeArrayOn(StringRef set) const;

  /// "; did you mean ...", or what else may help with a name that no file has.
  std::string adviceFor(Span name);

  /// A copy that lives as long as the texts of the files.
  StringRef keep(StringRef text) { return store.save(text); }

  /// Some file could not be read, so a missing name is no news.
  bool isBroken = false;

private:
  struct File {
    const Source *source;
    /// The array that the whole file is, if any.
    std::string name = {};
    /// What `from "Rooms!Capacity"` may call it: its sheet, its stem, or its key in a JSON object.
    SmallVector<StringRef, 2> titles = {};
    /// Its columns are arrays, by their headers.
    bool hasRecords = false;
    bool isSpare = false;
    /// The index sets of each array that it has given.
    std::vector<SmallVector<Span, 2>> readings = {};
    /// The cells under the headers that other tables have too.
    llvm::StringMap<llvm::StringSet<>> sharedCells{};
    std::set<std::pair<const char *, std::string>> hintsGiven = {};
    SheetChoices choices = {};
    std::optional<Datum> json = std::nullopt;
    /// Part of some file's `json`.
    const Datum *records = nullptr;
    std::optional<DznFile> dzn = std::nullopt;
    std::optional<Sheet> sheet = std::nullopt;
  };

  // OpenFiles.cpp.
  void open(const DataFile &given, DznFile::Outside outside);
  void openJson(File &file);
  void openSheet(File &file, bool prefersTabs);
  void openWorkbook(const DataFile &given, StringRef stem);
  void nameByStem(File &file) const;

  /// What `from` gives, or else the name.
  StringRef keyOf(StringRef name) const;
  /// The part of that after the file's title, if it starts with one.
  std::optional<StringRef> columnAfterTitle(const File &file, StringRef name) const;
  /// The column or key that `file` would have `name` under.
  StringRef keyIn(File &file, StringRef name) const;
  static SmallVector<Span, 1> placesOfKey(File &file, StringRef key);
  SmallVector<Span, 1> placesIn(File &file, StringRef name) const;
  File *fileOf(Span name, bool takesSpares = true);
  Datum takeAsWritten(File &file, const Wanted &wanted);
  Datum takeFromJson(File &file, const Wanted &wanted);

  // TakeTables.cpp.
  static const llvm::StringSet<> &cellsUnder(File &file, StringRef header);
  bool isShared(StringRef header, File &file, const Wanted &wanted);
  const KeyClause *clauseFor(File &file, ArrayRef<Span> sets) const;
  Datum takeFromTable(File &file, Wanted wanted,
                      function_ref<Datum(const Wanted &, Diagnostics &)> read);
  Datum takeFromSheet(File &file, const Wanted &wanted);
  Datum takeFromRecords(File &file, const Datum &records, StringRef field, const Wanted &wanted);

  llvm::StringMap<DataItem> declared;
  Diagnostics &diagnostics;
  llvm::BumpPtrAllocator allocator;
  TextStore store{allocator};
  std::deque<File> files;
  /// What is left of each file of plain numbers.
  std::deque<Span> plainTexts;
};

} // namespace cpc::frontend
