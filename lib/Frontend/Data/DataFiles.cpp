#include "Data/DataFiles.h"

#include "Data/Records.h"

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
           ".xlsx, .json or .dzn");
    else if (end - at > exactDigits && isRoundedInteger(Span(at, end - at)))
      failRounded(Span(at, end - at));
    else
      at = end;
  }
  text = text.drop_front(at - text.begin());
}

} // namespace

DataFiles::DataFiles(ArrayRef<DataFile> given, llvm::StringMap<std::string> declared,
                     const DznFile::Outside &outside, Diagnostics &diagnostics)
    : declared(std::move(declared)), diagnostics(diagnostics) {
  for (const DataFile &file : given)
    isBroken |= !attempt(diagnostics, [&] { open(file, outside); });
}

StringRef DataFiles::keyOf(StringRef name) const {
  const auto found = declared.find(name);
  return found == declared.end() ? name : StringRef(found->second);
}

bool DataFiles::isDeclared(StringRef header) const {
  return llvm::any_of(declared, [&](const auto &each) { return isHeaderFor(header, each.second); });
}

SmallVector<Span, 1> DataFiles::placesIn(File &file, StringRef name) const {
  const StringRef key = keyOf(name);
  SmallVector<Span, 1> places;
  if (!file.name.empty() && !file.hasRecords) {
    if (file.name == name)
      places.push_back(file.source->text.take_front(0));
  } else if (file.dzn) {
    llvm::append_range(places, file.dzn->placesOf(key));
  } else if (file.sheet) {
    for (const size_t column : columnsNamed(*file.sheet, key))
      places.push_back(file.sheet->row(file.sheet->top())[column].source);
  } else if (file.records) {
    // What has been taken out of the JSON is no longer there.
    if (const auto field = areRecords(*file.records) ? findField(*file.records, key) : std::nullopt)
      places.push_back(field->source);
  } else if (file.json && file.json->keys) {
    for (const DataText &each : file.json->keys->labels)
      if (each.text == key)
        places.push_back(each.source);
    for (const auto &[index, each] : llvm::enumerate(file.json->keys->labels))
      if (places.empty() && each.text == name && index < file.json->items.size() &&
          areRecords(file.json->items[index]))
        places.push_back(each.source);
  }
  return places;
}

DataFiles::File *DataFiles::fileOf(Span name, bool takesSpares) {
  File *found = nullptr;
  Span first;
  for (const bool isSpare : {false, true}) {
    if (isSpare && (found || !takesSpares || hasPlainFiles()))
      break;
    for (File &file : files) {
      if (file.isSpare != isSpare)
        continue;
      for (const Span place : placesIn(file, name)) {
        if (found)
          fail(place, quote(name) + " is given twice", Note{first, "it is also given here"});
        found = &file;
        first = place;
      }
    }
  }
  return found;
}

std::optional<Span> DataFiles::placeOf(Span name, bool takesSpares) {
  File *file = fileOf(name, takesSpares);
  return file ? std::optional(placesIn(*file, name).front()) : std::nullopt;
}

Datum DataFiles::takeFromSheet(File &file, const Wanted &wanted) {
  Sheet &sheet = *file.sheet;
  const StringRef key = keyOf(wanted.name);
  const auto isData = [&](size_t column) {
    return llvm::any_of(declared, [&](const auto &each) {
      return llvm::is_contained(columnsNamed(sheet, each.second), column);
    });
  };
  const SheetUse use{sheet, wanted,
                     file.hasRecords ? std::optional(columnsNamed(sheet, key).front())
                                     : std::nullopt,
                     file.name == wanted.name && (key == wanted.name || !file.hasRecords), isData};
  if (file.isSpare && !file.wasRead)
    diagnostics.hint(file.source->text.take_front(0),
                     quote(wanted.name) + " is read from this hidden sheet; to confirm that, name "
                                          "the sheet after its file in --data");
  // Each column of records would repeat the hints of the first.
  Diagnostics repeated;
  Diagnostics &hints = std::exchange(file.wasRead, true) ? repeated : diagnostics;
  return readArray(use, chooseLayout(use, hints), hints);
}

Datum DataFiles::takeFromRecords(File &file, const Datum &records, StringRef field,
                                 const Wanted &wanted) {
  const auto isData = [&](StringRef other) { return other == field || isDeclared(other); };
  Diagnostics repeated;
  return readRecords({records, field, isData, file.choices}, wanted, store,
                     std::exchange(file.wasRead, true) ? repeated : diagnostics);
}

/// Which member of a JSON object gives `name`: the one with its `key`, or else the one with its own
/// name. Nothing if the whole file does, which it can only if it `isNamed` for it.
static std::optional<size_t> memberFor(const Datum &json, StringRef name, StringRef key,
                                       bool isNamed) {
  const ArrayRef<DataText> labels = json.keys ? ArrayRef(json.keys->labels) : std::nullopt;
  const auto *label = std::ranges::find(labels, key, &DataText::text);
  // Beside others, the name is just one of the array's labels.
  if (isNamed && (label == labels.end() || (key == name && labels.size() > 1)))
    return std::nullopt;
  return (label != labels.end() ? label : std::ranges::find(labels, name, &DataText::text)) -
         labels.begin();
}

Datum DataFiles::takeFromJson(File &file, const Wanted &wanted) {
  const StringRef key = keyOf(wanted.name);
  Datum &json = *file.json;
  const auto member = memberFor(json, wanted.name, key, !file.name.empty());
  const DataText *label = member ? &json.keys->labels[*member] : nullptr;
  if (member && (json.items.empty() || json.items[*member].kind == Datum::Kind::Number))
    return Datum::ofNumber(json.item(*member).number, label->source);
  Datum &value = member ? json.items[*member] : json;
  const bool keyIsField = key != wanted.name && (!label || label->text != key);
  if (areRecords(value))
    if (const auto field =
            keyIsField ? findField(value, key) : fieldOfEntries(value, wanted, key, diagnostics))
      return takeFromRecords(file, value, field->text, wanted);
  if (keyIsField)
    fail(value.source, "this is given as " + quote(wanted.name) + ", and has no " + quote(key));
  const auto hasKey = [&](const auto &each) { return each.second == key; };
  if (wanted.axes.empty() || llvm::count_if(declared, hasKey) > 1)
    return value;
  return std::move(value);
}

Datum DataFiles::take(const Wanted &wanted) {
  File &file = *fileOf(wanted.name);
  const StringRef key = keyOf(wanted.name);
  if (file.dzn)
    return file.dzn->valueOf(key == wanted.name ? wanted.name
                                                : placesIn(file, wanted.name).front());
  if (file.sheet)
    return takeFromSheet(file, wanted);
  if (const auto field = file.records ? findField(*file.records, key) : std::nullopt)
    return takeFromRecords(file, *file.records, field->text, wanted);
  if (file.json)
    return takeFromJson(file, wanted);
  Span text = file.source->text;
  Datum flat{Datum::Kind::Flat, text.take_front(0)};
  flat.shape.resize(wanted.axes.size());
  readNumbers(text, UINT64_MAX, flat.numbers);
  return wanted.axes.empty() && flat.size() == 1 ? Datum::ofNumber(flat.numbers[0], flat.source)
                                                 : flat;
}

std::optional<Datum> DataFiles::findImplied(Span name) {
  const auto hasNames = [](const File &file) { return !file.sheet && !file.records; };
  const bool isGiven = llvm::any_of(
      files, [&](File &file) { return hasNames(file) && !placesIn(file, name).empty(); });
  return isGiven && hasNames(*fileOf(name)) ? std::optional(take({name, {}, nullptr}))
                                            : std::nullopt;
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
  Suggester suggester(keyOf(name));
  for (File &file : files) {
    if (file.records && areRecords(*file.records))
      for (const DataText &field : file.records->items.front().keys->labels)
        suggester.consider(field.text);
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
  if (keyOf(name) != name)
    return "; no file has a column or key " + quote(keyOf(name));
  if (llvm::any_of(files, [](const File &file) { return file.sheet && file.name.empty(); }))
    return "; no column has that header. If a whole sheet is this array, write --data " +
           name.str() + "=FILE, or if a column has another name, declare it with 'from \"name\"'";
  return "; give a file that has it with --data";
}

} // namespace cpc::frontend
