#include "Workbook/Workbook.h"

#include "Workbook/Numbers.h"
#include "Workbook/Package.h"
#include "cpc/Support/Source.h"
#include "cpc/Support/Text.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/ADT/StringMap.h>
#include <llvm/Support/ConvertUTF.h>

#include <map>

namespace cpc {
namespace workbook {
namespace {

using namespace std::string_view_literals;

constexpr StringRef zipSignature = "PK\3\4";
/// The container of the old binary format, and of encrypted files.
constexpr StringRef compoundSignature = "\xD0\xCF\x11\xE0";
constexpr StringRef saveAs = "; save it as .xlsx, or its sheets as .csv";

/// Its row and its column, from 1.
using Place = std::pair<uint32_t, uint32_t>;
using Cells = std::map<Place, std::string>;

/// For a reference such as C7.
Place placeOf(StringRef reference) {
  constexpr uint32_t maxRows = 1 << 20;
  const StringRef letters = reference.take_while(llvm::isUpper);
  Place place{0, 0};
  for (const char letter : letters)
    place.second = (26 * place.second) + (letter - 'A' + 1);
  if (letters.empty() || letters.size() > 3 ||
      reference.drop_front(letters.size()).getAsInteger(10, place.first) || place.first == 0 ||
      place.first > maxRows)
    throw Unreadable{"it is damaged: " + quote(reference) + " is not a cell"};
  return place;
}

/// A string may be in several runs, and have characters written as `_x000D_`.
std::string textOf(pugi::xml_node string) {
  constexpr size_t escapeSize = 7;
  std::string written = childNamed(string, "t").child_value();
  for (const pugi::xml_node run : childrenNamed(string, "r"))
    written += childNamed(run, "t").child_value();
  std::string text;
  for (StringRef rest = written; !rest.empty();) {
    unsigned character = 0;
    std::array<char, UNI_MAX_UTF8_BYTES_PER_CODE_POINT> bytes{};
    char *end = bytes.data();
    const bool isEscape = rest.starts_with("_x") && rest.substr(escapeSize - 1).starts_with("_") &&
                          !rest.substr(2, 4).getAsInteger(16, character) &&
                          llvm::ConvertCodePointToUTF8(character, end);
    text += isEscape ? StringRef(bytes.data(), end - bytes.data()) : rest.take_front();
    rest = rest.drop_front(isEscape ? escapeSize : 1);
  }
  return text;
}

/// On one line, and in quotes where a reader of tab-separated text needs them.
std::string asField(StringRef text) {
  std::string field;
  for (const char c : text) {
    if (static_cast<unsigned char>(c) >= ' ')
      field.append(c == '"' ? 2 : 1, c);
    else if (!field.ends_with(' '))
      field += ' ';
  }
  return text.contains('"') ? '"' + field + '"' : StringRef(field).trim().str();
}

class Reader {
public:
  explicit Reader(Package &package) : package(package) {}

  std::vector<Worksheet> read() {
    if (!package.has("xl/workbook.xml"))
      throw Unreadable{(package.has("content.xml") ? "it is an OpenDocument file"
                                                   : "it is a zip archive, and no .xlsx workbook") +
                       saveAs.str()};
    const llvm::StringMap<std::string> paths = readRelations();
    const pugi::xml_document document = package.read("xl/workbook.xml");
    const pugi::xml_node book = document.document_element();
    isFrom1904 = childNamed(book, "workbookPr").attribute("date1904").as_bool();
    awaitsCalculation = childNamed(book, "calcPr").attribute("fullCalcOnLoad").as_bool();
    std::vector<Worksheet> sheets;
    for (const pugi::xml_node sheet : childrenNamed(childNamed(book, "sheets"), "sheet")) {
      const pugi::xml_attribute id = sheet.find_attribute(
          [](pugi::xml_attribute each) { return localName(each.name()) == "id"; });
      sheets.push_back(
          {sheet.attribute("name").value(),
           StringRef(sheet.attribute("state").value()).ends_with_insensitive("hidden"),
           asText(cellsOf(package.read(paths.lookup(id.value())).document_element()))});
    }
    if (sheets.empty())
      throw Unreadable{"it has no sheet"};
    return sheets;
  }

private:
  /// Reads the strings and the styles, and returns the paths of all parts by their ids.
  llvm::StringMap<std::string> readRelations() {
    llvm::StringMap<std::string> paths;
    const pugi::xml_document relations = package.read("xl/_rels/workbook.xml.rels");
    for (const pugi::xml_node relation : relations.document_element().children()) {
      StringRef target = relation.attribute("Target").value();
      const std::string path = target.consume_front("/") ? target.str() : "xl/" + target.str();
      const StringRef type = relation.attribute("Type").value();
      paths[relation.attribute("Id").value()] = path;
      if (type.ends_with("/sharedStrings") && package.has(path))
        readStrings(package.read(path).document_element());
      else if (type.ends_with("/styles"))
        readStyles(package.read(path).document_element());
    }
    return paths;
  }

  void readStrings(pugi::xml_node table) {
    for (const pugi::xml_node string : childrenNamed(table, "si"))
      strings.push_back(textOf(string));
  }

  void readStyles(pugi::xml_node styles) {
    std::map<unsigned, StringRef> codes;
    for (const pugi::xml_node format : childrenNamed(childNamed(styles, "numFmts"), "numFmt"))
      codes[format.attribute("numFmtId").as_uint()] = format.attribute("formatCode").value();
    for (const pugi::xml_node style : childrenNamed(childNamed(styles, "cellXfs"), "xf")) {
      const unsigned id = style.attribute("numFmtId").as_uint();
      kinds.push_back(kindOfFormat(id, codes[id]));
    }
  }

  std::string valueOf(pugi::xml_node cell) const {
    const StringRef type = cell.attribute("t").value();
    const pugi::xml_node stored = childNamed(cell, "v");
    StringRef value = stored.child_value();
    // XlsxWriter stores a 0 for each formula, and asks the next program to calculate.
    if (!childNamed(cell, "f").empty() &&
        (stored.empty() || (value.empty() && type != "str") || (awaitsCalculation && value == "0")))
      return uncalculatedCell.str();
    if (type == "inlineStr")
      return textOf(childNamed(cell, "is"));
    if (value.empty())
      return "";
    if (size_t index = 0; type == "s") {
      if (value.getAsInteger(10, index) || index >= strings.size())
        throw Unreadable{"it is damaged: it has no string number " + quote(value)};
      return strings[index];
    }
    if (type == "b")
      return value == "0" ? "FALSE" : "TRUE";
    if (type == "d" && !value.consume_back("T00:00:00") && value.count(':') == 2)
      value.consume_back(":00");
    const auto number = type.empty() || type == "n" ? parseReal(value) : std::nullopt;
    const unsigned style = cell.attribute("s").as_uint();
    return number ? spellNumber(*number, style < kinds.size() ? kinds[style] : NumberKind::Plain,
                                isFrom1904)
                  : value.str();
  }

  void put(Cells &cells, Place place, std::string field) {
    package.spend(field.size());
    if (!field.empty())
      cells.insert_or_assign(cells.end(), place, std::move(field));
  }

  Cells cellsOf(pugi::xml_node sheet) {
    Cells cells;
    Place place{0, 0};
    for (const pugi::xml_node row : childrenNamed(childNamed(sheet, "sheetData"), "row")) {
      place = {row.attribute("r").as_uint(place.first + 1), 0};
      for (const pugi::xml_node cell : childrenNamed(row, "c")) {
        const StringRef reference = cell.attribute("r").value();
        place = reference.empty() ? Place(place.first, place.second + 1) : placeOf(reference);
        put(cells, place, asField(valueOf(cell)));
      }
    }
    // A cell that is merged downwards speaks for each of its rows, as pandas writes outer labels.
    const uint32_t lastRow = cells.empty() ? 0 : cells.rbegin()->first.first;
    for (const pugi::xml_node merge : childrenNamed(childNamed(sheet, "mergeCells"), "mergeCell")) {
      const auto [from, to] = StringRef(merge.attribute("ref").value()).split(':');
      const auto first = cells.find(placeOf(from));
      const Place last = placeOf(to.empty() ? from : to);
      if (first != cells.end() && first->first.second == last.second)
        for (uint32_t row = std::min(last.first, lastRow); row > first->first.first; --row)
          put(cells, {row, last.second}, first->second);
    }
    return cells;
  }

  std::string asText(const Cells &cells) {
    std::string text;
    Place at{1, 1};
    for (const auto &[place, field] : cells) {
      const uint32_t lines = place.first - at.first;
      const uint32_t tabs = place.second - (lines == 0 ? at.second : 1);
      package.spend(uint64_t{lines} + tabs);
      text.append(lines, '\n').append(tabs, '\t').append(field);
      at = place;
    }
    return text + "\n";
  }

  Package &package;
  std::vector<std::string> strings;
  /// For each style.
  std::vector<NumberKind> kinds;
  bool isFrom1904 = false;
  bool awaitsCalculation = false;
};

std::vector<Worksheet> read(StringRef bytes, uint64_t maxBytes) {
  // The name of a stream, in UTF-16.
  constexpr StringRef encrypted = "E\0n\0c\0r\0y\0p\0t\0e\0d\0P\0a\0c\0k\0a\0g\0e"sv;
  if (bytes.starts_with(compoundSignature))
    throw Unreadable{bytes.contains(encrypted) ? "it is encrypted; save a copy without a password"
                                               : "it is in the old .xls format" + saveAs.str()};
  Package package(bytes, maxBytes);
  return Reader(package).read();
}

} // namespace
} // namespace workbook

bool looksLikeWorkbook(StringRef bytes) {
  return bytes.starts_with(workbook::zipSignature) ||
         bytes.starts_with(workbook::compoundSignature);
}

llvm::Expected<std::vector<Worksheet>> readWorkbook(StringRef bytes, uint64_t maxBytes) {
  try {
    return workbook::read(bytes, maxBytes);
  } catch (const workbook::Unreadable &error) {
    return llvm::createStringError(error.reason);
  }
}

} // namespace cpc
