// The part of DataFiles that finds out what each file is, and which names it may give.
#include "Data/DataFiles.h"
#include "Data/Json.h"
#include "Data/Records.h"
#include "cpc/Support/Compression.h"

#include <llvm/Support/Path.h>

namespace cpc::frontend {

/// A name whose `from` has a `!` says itself where it is, unless that is a header of this file.
void DataFiles::nameByStem(File &file) const {
  for (const StringRef stem : file.titles) {
    const bool wasNamed = !file.name.empty();
    for (const auto &[name, item] : declared) {
      const bool isElsewhere =
          StringRef(item.key).rtrim('!').contains('!') && placesOfKey(file, item.key).empty();
      if (!wasNamed &&
          ((name.equals_insensitive(stem) && !isElsewhere) || stem.equals_insensitive(item.key)) &&
          (file.name.empty() || name == stem))
        file.name = name;
    }
  }
}

void DataFiles::open(const DataFile &given, DznFile::Outside outside) {
  const StringRef path = withoutCompressionSuffix(given.source->name);
  const std::string suffix = llvm::sys::path::extension(path).lower();
  const StringRef stem = llvm::sys::path::stem(path);
  const Span start = given.source->text.take_front(0);
  if (!given.name.empty() && !declared.contains(given.name))
    fail(start, "--data gives this file as " + quote(given.name) +
                    ", which no 'data' statement of the model declares");
  if (const auto offset = given.source->respellings.oddCodePageAt)
    diagnostics.hint(given.source->text.substr(*offset, 0),
                     "this file is not UTF-8, so it is read as Windows-1252; if these letters look "
                     "wrong, save it as UTF-8");
  if (!given.source->sheets.empty()) {
    openWorkbook(given, stem);
    return;
  }
  if (suffix == ".xlsx" || suffix == ".xls" || suffix == ".ods")
    fail(start, "this is text, and no workbook; save it as .xlsx, or if it is CSV, call it .csv");
  const bool isSheet = suffix == ".csv" || suffix == ".tsv";
  if (!isSheet && suffix != ".json" && !given.choices.empty())
    fail(start, "only a sheet or JSON records take words after the file's name in --data");
  File file{.source = given.source,
            .name = given.name,
            .titles = {stem},
            .choices = SheetChoices::parse(given.choices, start)};
  if (suffix == ".json") {
    openJson(file);
  } else if (isSheet) {
    openSheet(file, suffix == ".tsv");
  } else if (suffix == ".dzn") {
    llvm::StringSet<> indexSets;
    for (const auto &each : declared)
      for (const Span set : each.second.sets())
        indexSets.insert(set);
    file.dzn.emplace(given.source->text, store, std::move(outside), std::move(indexSets),
                     diagnostics);
    file.name.clear();
    files.push_back(std::move(file));
  } else if (given.name.empty()) {
    plainTexts.push_back(given.source->text);
  } else {
    files.push_back(std::move(file));
  }
}

void DataFiles::openJson(File &file) {
  Datum whole = parseJson(file.source->text, store);
  if (!whole.keys)
    nameByStem(file);
  if (!whole.keys && file.name.empty() && !areRecords(whole))
    fail(whole.source, "a JSON file is an object by name, or records; to give it as one array, "
                       "write --data NAME=FILE");
  File &kept = files.emplace_back(std::move(file));
  const Datum &json = kept.json.emplace(std::move(whole));
  const bool isNamed = !kept.name.empty();
  const auto addRecords = [&](const Datum &records, StringRef title, bool isSpare) {
    if (areRecords(records))
      files.push_back({.source = kept.source,
                       .titles = {title},
                       .isSpare = isSpare,
                       .choices = kept.choices,
                       .records = &records});
  };
  addRecords(json, kept.titles.front(), json.keys || isNamed);
  if (json.keys && !isNamed)
    for (const auto &[key, item] : llvm::zip(json.keys->labels, json.items))
      addRecords(item, key.text, true);
}

void DataFiles::openSheet(File &file, bool prefersTabs) {
  Sheet &sheet = file.sheet.emplace(file.source->text, prefersTabs, file.choices, store);
  nameByStem(file);
  const StringRef key = keyIn(file, file.name);
  const SmallVector<size_t, 1> own = columnsNamed(sheet, key);
  const auto isKey = [&](StringRef title) { return title.equals_insensitive(keyOf(file.name)); };
  const bool hasOtherKey = keyOf(file.name) != file.name;
  if (hasOtherKey && own.empty() && llvm::none_of(file.titles, isKey))
    fail(sheet.row(sheet.top()).front().source,
         "this sheet is given as " + quote(file.name) + ", and has no column " + quote(key));
  // A file of records may be named after one of its columns.
  file.hasRecords = file.name.empty() || (hasOtherKey && !own.empty()) ||
                    (sheet.width() > 2 && llvm::any_of(own, [](size_t at) { return at > 0; }));
  files.push_back(std::move(file));
}

void DataFiles::openWorkbook(const DataFile &given, StringRef stem) {
  const Span start = given.source->text.take_front(0);
  const auto isCalled = [](StringRef name) {
    return [name](const Source *sheet) { return name.equals_insensitive(*sheet->sheetName); };
  };
  std::vector<const Source *> sheets = given.source->sheets;
  std::string names;
  for (const Source *sheet : sheets)
    names += (names.empty() ? "" : ", ") + quote(*sheet->sheetName);
  const auto keep = [&](auto isWanted) { std::erase_if(sheets, std::not_fn(isWanted)); };
  const auto isShown = [](const Source *sheet) { return !sheet->isHidden; };

  const auto [first, rest] = StringRef(given.choices).split(':');
  const bool isChosen = llvm::any_of(sheets, isCalled(first));
  Diagnostics ignored;
  if (!isChosen && !attempt(ignored, [&, word = first] { SheetChoices::parse(word, start); }))
    fail(start, "this workbook has no sheet " + quote(first) + "; it has " + names);
  SheetChoices choices = SheetChoices::parse(isChosen ? rest : given.choices, start);
  choices.delimiter = '\t';
  choices.isWorkbook = true;
  if (isChosen)
    keep(isCalled(first));
  else if (const auto [title, column] = keyOf(given.name).rsplit('!');
           !column.empty() && llvm::any_of(sheets, isCalled(title)))
    keep(isCalled(title));
  else if (!given.name.empty() && llvm::any_of(sheets, isCalled(given.name)))
    keep(isCalled(given.name));
  else
    keep([&](const Source *sheet) {
      return sheet->text.find_first_not_of(",;\t \"\n") != Span::npos &&
             (given.name.empty() || isShown(sheet));
    });
  if (sheets.empty())
    fail(start, "this workbook has no cells");
  if (!given.name.empty() && sheets.size() > 1)
    fail(start, "this workbook has the sheets " + names + "; say which is " + quote(given.name) +
                    ", as in --data " + given.name + "=FILE:SHEET");
  for (const Source *sheet : sheets) {
    File file{.source = sheet,
              .name = given.name,
              .titles = {*sheet->sheetName},
              .isSpare = sheet->isHidden && !isChosen && given.name.empty(),
              .choices = choices};
    // An only sheet is mostly called Sheet1, so the file's name speaks for it.
    if (isShown(sheet) && llvm::count_if(sheets, isShown) == 1)
      file.titles.push_back(stem);
    openSheet(file, true);
  }
}

} // namespace cpc::frontend
