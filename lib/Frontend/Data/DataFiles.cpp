#include "Data/DataFiles.h"

#include "Data/Json.h"
#include "cpc/Support/Compression.h"

#include <llvm/Support/Path.h>

namespace cpc::frontend {
namespace {

bool separatesNumbers(char c) {
  return c == ' ' || c == '\n' || isBlank(c) || c == ',' || c == ';';
}

void skipToNumber(Span &text) {
  for (text = text.drop_while(separatesNumbers); text.starts_with("#");)
    text = text.substr(text.find('\n')).drop_while(separatesNumbers);
}

/// Appends to `numbers` until it has `count`, or the text ends.
void readNumbers(Span &text, uint64_t count, std::vector<double> &numbers) {
  const char *at = text.begin();
  while (numbers.size() < count) {
    while (at != text.end() && separatesNumbers(*at))
      ++at;
    if (at != text.end() && *at == '#')
      at = std::find(at, text.end(), '\n');
    else if (at == text.end())
      break;
    else if (const char *end = scanSignedNumber(at, numbers.emplace_back());
             end == at || !(separatesNumbers(*end) || *end == '#'))
      fail(Span(at, text.end() - at).take_until(separatesNumbers),
           "expected a number; a file is read as plain numbers unless its name ends in .csv, .tsv, "
           ".json or .dzn");
    else if (end - at > exactDigits && isRoundedInteger(Span(at, end - at)))
      failRounded(Span(at, end - at));
    else
      at = end;
  }
  text = text.drop_front(at - text.begin());
}

} // namespace

DataFiles::DataFiles(ArrayRef<DataFile> given, llvm::StringSet<> declared,
                     const DznFile::Outside &outside, Diagnostics &diagnostics)
    : declared(std::move(declared)), diagnostics(diagnostics) {
  for (const DataFile &file : given)
    isBroken |= !attempt(diagnostics, [&] { open(file, outside); });
}

void DataFiles::open(const DataFile &given, DznFile::Outside outside) {
  const StringRef path = withoutCompressionSuffix(given.source->name);
  const std::string suffix = llvm::sys::path::extension(path).lower();
  const StringRef stem = llvm::sys::path::stem(path);
  const Span text = given.source->text;
  File file{given.source, given.name};
  if (!given.name.empty() && !declared.contains(given.name))
    fail(text.take_front(0), "--data gives this file as " + quote(given.name) +
                                 ", which no 'data' statement of the model declares");
  const auto nameByStem = [&] {
    for (const StringRef name : declared.keys())
      if (given.name.empty() && name.equals_insensitive(stem) &&
          (file.name.empty() || name == stem))
        file.name = name;
  };
  const bool isSheet = suffix == ".csv" || suffix == ".tsv";
  if (!isSheet && !given.choices.empty())
    fail(text.take_front(0), "only a .csv or .tsv file takes words after its name in --data");
  if (suffix == ".json") {
    file.json = parseJson(text, store);
    if (!file.json->keys)
      nameByStem();
    if (!file.json->keys && file.name.empty())
      fail(file.json->source, "a JSON file is an object by name; to give it as one array, write "
                              "--data NAME=FILE");
  } else if (suffix == ".dzn") {
    file.dzn.emplace(text, store, std::move(outside));
    file.name.clear();
  } else if (isSheet) {
    Sheet &sheet = file.sheet.emplace(
        text, suffix == ".tsv", SheetChoices::parse(given.choices, text.take_front(0)), store);
    nameByStem();
    // A file of records may be named after one of its columns.
    file.hasRecords = file.name.empty() ||
                      (sheet.width() > 2 && llvm::any_of(columnsNamed(sheet, file.name),
                                                         [](size_t column) { return column > 0; }));
  } else if (given.name.empty()) {
    plainTexts.push_back(text);
    return;
  }
  files.push_back(std::move(file));
}

SmallVector<Span, 1> DataFiles::placesIn(File &file, StringRef name) {
  SmallVector<Span, 1> places;
  if (!file.name.empty() && !file.hasRecords) {
    if (file.name == name)
      places.push_back(file.source->text.take_front(0));
  } else if (file.dzn) {
    llvm::append_range(places, file.dzn->placesOf(name));
  } else if (file.sheet) {
    for (const size_t column : columnsNamed(*file.sheet, name))
      places.push_back(file.sheet->row(file.sheet->top())[column].source);
  } else if (file.json) {
    for (const DataText &key : file.json->keys->labels)
      if (key.text == name)
        places.push_back(key.source);
  }
  return places;
}

DataFiles::File *DataFiles::fileOf(Span name) {
  File *found = nullptr;
  Span first;
  for (File &file : files) {
    for (const Span place : placesIn(file, name)) {
      if (found)
        fail(place, quote(name) + " is given twice", Note{first, "it is also given here"});
      found = &file;
      first = place;
    }
  }
  return found;
}

std::optional<Span> DataFiles::placeOf(Span name) {
  File *file = fileOf(name);
  return file ? std::optional(placesIn(*file, name).front()) : std::nullopt;
}

Datum DataFiles::takeFromSheet(File &file, const Wanted &wanted) {
  Sheet &sheet = *file.sheet;
  const auto isData = [&](size_t column) {
    return llvm::any_of(declared.keys(), [&](StringRef each) {
      return llvm::is_contained(columnsNamed(sheet, each), column);
    });
  };
  const SheetUse use{sheet, wanted,
                     file.hasRecords ? std::optional(columnsNamed(sheet, wanted.name).front())
                                     : std::nullopt,
                     file.name == wanted.name, isData};
  // Each column of records would repeat the hints of the first.
  Diagnostics repeated;
  Diagnostics &hints = std::exchange(file.wasRead, true) ? repeated : diagnostics;
  return readArray(use, chooseLayout(use, hints), hints);
}

Datum DataFiles::take(const Wanted &wanted) {
  const Span name = wanted.name;
  const size_t rank = wanted.axes.size();
  File &file = *fileOf(name);
  if (file.dzn)
    return file.dzn->valueOf(name);
  if (file.sheet)
    return takeFromSheet(file, wanted);
  if (!file.json) {
    Span text = file.source->text;
    Datum flat{Datum::Kind::Flat, text.take_front(0)};
    flat.shape.resize(rank);
    readNumbers(text, UINT64_MAX, flat.numbers);
    return rank == 0 && flat.size() == 1 ? Datum::ofNumber(flat.numbers[0], flat.source) : flat;
  }
  Datum &object = *file.json;
  const auto isName = [&](const DataText &key) { return key.text == name; };
  if (!file.name.empty() &&
      !(object.keys && object.size() == 1 && isName(object.keys->labels.front())))
    return std::move(object);
  const size_t index = llvm::find_if(object.keys->labels, isName) - object.keys->labels.begin();
  if (object.items.empty() || object.items[index].kind == Datum::Kind::Number)
    return Datum::ofNumber(object.items.empty() ? object.numbers[index]
                                                : object.items[index].number,
                           object.keys->labels[index].source);
  return rank == 0 ? object.items[index] : std::move(object.items[index]);
}

std::optional<Datum> DataFiles::findImplied(Span name) {
  const bool isGiven =
      llvm::any_of(files, [&](File &file) { return !file.sheet && !placesIn(file, name).empty(); });
  return isGiven && !fileOf(name)->sheet ? std::optional(take({name, {}, nullptr})) : std::nullopt;
}

std::vector<double> DataFiles::takeNumbers(uint64_t count) {
  std::vector<double> numbers;
  for (Span &text : plainTexts) {
    numbers.reserve(std::min<uint64_t>(count, numbers.size() + text.size()));
    readNumbers(text, count, numbers);
  }
  return numbers;
}

uint64_t DataFiles::numbersLeft() const {
  std::vector<double> numbers;
  for (Span text : plainTexts)
    readNumbers(text, UINT64_MAX, numbers);
  return numbers.size();
}

Span DataFiles::nextNumber() {
  for (Span &text : plainTexts) {
    skipToNumber(text);
    if (!text.empty())
      return text.take_until(separatesNumbers);
  }
  return {plainTexts.back().end() - 1, 0};
}

std::string DataFiles::adviceFor(Span name) {
  Suggester suggester(name);
  for (File &file : files) {
    if (file.dzn)
      for (const Span known : file.dzn->names())
        suggester.consider(known);
    if (file.sheet)
      for (const DataText &cell : file.sheet->row(file.sheet->top()))
        suggester.consider(cell.text);
    if (file.json && file.json->keys)
      for (const DataText &key : file.json->keys->labels)
        suggester.consider(key.text);
  }
  if (std::string suggestion = suggester.suggestion(); !suggestion.empty())
    return suggestion;
  if (llvm::any_of(files, [](const File &file) { return file.sheet && file.name.empty(); }))
    return "; no column has that header. If a whole sheet is this array, write --data " +
           name.str() + "=FILE";
  return "; give a file that has it with --data";
}

} // namespace cpc::frontend
