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

DataFiles::DataFiles(ArrayRef<DataFile> given, llvm::StringMap<DataItem> declared,
                     const DznFile::Outside &outside, Diagnostics &diagnostics)
    : declared(std::move(declared)), diagnostics(diagnostics) {
  for (const DataFile &file : given)
    isBroken |= !attempt(diagnostics, [&] { open(file, outside); });
}

StringRef DataFiles::keyOf(StringRef name) const {
  const auto found = declared.find(name);
  return found == declared.end() ? name : StringRef(found->second.key);
}

std::optional<StringRef> DataFiles::columnAfterTitle(const File &file, StringRef name) const {
  const StringRef key = keyOf(name);
  for (size_t mark = key.find('!'); mark != StringRef::npos; mark = key.find('!', mark + 1)) {
    // A spreadsheet's formulas have a title of several words in single quotes.
    const auto isTitle = [&](StringRef title) {
      return llvm::any_of(std::array{key.take_front(mark), key.take_front(mark).trim('\'')},
                          [&](StringRef written) { return written.equals_insensitive(title); });
    };
    if (llvm::any_of(file.titles, isTitle))
      return key.substr(mark + 1);
  }
  return std::nullopt;
}

/// A header may have a `!` of its own. A file that is given as the array needs no such title.
StringRef DataFiles::keyIn(File &file, StringRef name) const {
  const StringRef key = keyOf(name);
  if (!key.contains('!') || !placesOfKey(file, key).empty())
    return key;
  const StringRef last = key.rsplit('!').second;
  return columnAfterTitle(file, name).value_or(file.name == name && !last.empty() ? last : key);
}

SmallVector<Span, 1> DataFiles::placesOfKey(File &file, StringRef key) {
  SmallVector<Span, 1> places;
  if (file.dzn) {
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
  }
  return places;
}

SmallVector<Span, 1> DataFiles::placesIn(File &file, StringRef name) const {
  const bool isWhole = !file.name.empty() && !file.hasRecords;
  if (isWhole && file.name == name)
    return {file.source->text.take_front(0)};
  if (isWhole && !(file.sheet && columnAfterTitle(file, name)))
    return {};
  SmallVector<Span, 1> places = placesOfKey(file, keyIn(file, name));
  if (places.empty() && file.json && file.json->keys && !columnAfterTitle(file, name))
    for (const auto &[each, item] : llvm::zip(file.json->keys->labels, file.json->items))
      if (places.empty() && each.text == name && areRecords(item))
        places.push_back(each.source);
  return places;
}

bool DataFiles::hasWholeArrayOn(StringRef set) const {
  return llvm::any_of(declared, [&](const auto &each) {
    return each.second.fallback.empty() && llvm::any_of(each.second.sets(), [&](Span written) {
             return written == set || written.rsplit("..").second.trim() == set;
           });
  });
}

DataFiles::File *DataFiles::fileOf(Span name, bool takesSpares) {
  File *found = nullptr;
  Span first;
  for (const bool isSpare : {false, true}) {
    if (isSpare && (found || !takesSpares || hasPlainFiles()))
      break;
    for (File &file : files) {
      if ((file.isSpare && !columnAfterTitle(file, name)) != isSpare)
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
  const StringRef own = keyIn(file, wanted.name);
  Datum &json = *file.json;
  const auto member = memberFor(json, wanted.name, own, !file.name.empty());
  const DataText *label = member ? &json.keys->labels[*member] : nullptr;
  if (member && (json.items.empty() || json.items[*member].kind == Datum::Kind::Number))
    return Datum::ofNumber(json.item(*member).number, label->source);
  Datum &value = member ? json.items[*member] : json;
  const bool keyIsField = own != wanted.name && (!label || label->text != own);
  // Records under the array's own name stand in for the sheet that the model names.
  const bool dropsTitle =
      keyIsField && own.contains('!') && areRecords(value) && !findField(value, own);
  const StringRef key = dropsTitle ? own.rsplit('!').second : own;
  if (areRecords(value))
    if (const auto field =
            keyIsField ? findField(value, key) : fieldOfEntries(value, wanted, key, diagnostics))
      return takeFromRecords(file, value, field->text, wanted);
  if (keyIsField)
    fail(value.source, "this is given as " + quote(wanted.name) + ", and has no " + quote(key));
  const auto hasKey = [&](const auto &each) { return keyIn(file, each.first()) == key; };
  if (wanted.axes.empty() || llvm::count_if(declared, hasKey) > 1)
    return value;
  return std::move(value);
}

Datum DataFiles::take(const Wanted &wanted) {
  Datum datum = takeAsWritten(*fileOf(wanted.name), wanted);
  if (!wanted.by || datum.size() == 0 || (datum.keys && datum.keys->isStated))
    return datum;
  if (wanted.by->isByRow()) {
    datum.keys = nullptr;
    return datum;
  }
  const Note clause{wanted.by->source, "the model names key columns here"};
  if (!datum.keys)
    fail(datum.source,
         "this is no table, and has no keys; give " + quote(wanted.name) +
             " as a sheet or as records",
         clause);
  diagnostics.report(Severity::Hint, datum.source,
                     "this is no table, so its own labels are the keys, in their order", clause);
  return datum;
}

Datum DataFiles::takeAsWritten(File &file, const Wanted &wanted) {
  const StringRef key = keyIn(file, wanted.name);
  if (file.dzn)
    return file.dzn->valueOf(key);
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
  const auto titled =
      llvm::find_if(files, [&](File &file) { return columnAfterTitle(file, name); });
  const StringRef key = titled == files.end() ? keyOf(name) : keyIn(*titled, name);
  Suggester suggester(key);
  for (File &file : files) {
    if (titled != files.end() && !columnAfterTitle(file, name))
      continue;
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
      for (const DataText &member : file.json->keys->labels)
        suggester.consider(member.text);
  }
  if (std::string suggestion = suggester.suggestion(); !suggestion.empty())
    return suggestion;
  if (titled != files.end())
    return "; " + quote(keyOf(name).drop_back(key.size() + 1)) + " has no column " + quote(key);
  if (const auto [title, column] = key.rsplit('!'); !column.empty())
    return "; no sheet or file is called " + quote(title);
  if (key != name)
    return "; no file has a column or key " + quote(key);
  if (llvm::any_of(files, [](const File &file) { return file.sheet && file.name.empty(); }))
    return "; no column has that header. If a whole sheet is this array, write --data " +
           name.str() + "=FILE, or if a column has another name, declare it with 'from \"name\"'";
  return "; give a file that has it with --data";
}

} // namespace cpc::frontend
