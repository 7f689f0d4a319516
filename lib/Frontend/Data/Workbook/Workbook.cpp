#include "Data/Workbook/Workbook.h"

#include "Data/Workbook/Grid.h"
#include "Data/Workbook/Numbers.h"
#include "cpc/Support/Source.h"
#include "cpc/Support/Text.h"

#include <llvm/ADT/SmallString.h>
#include <llvm/Support/ConvertUTF.h>
#include <llvm/Support/Path.h>

#include <map>

namespace cpc::frontend {
namespace workbook {
namespace {

using namespace std::string_view_literals;

constexpr StringRef zipSignature = "PK\3\4";
/// The container of the old binary format, and of encrypted files.
constexpr StringRef compoundSignature = "\xD0\xCF\x11\xE0";
constexpr StringRef saveAs = "; save it as .xlsx, or its sheets as .csv";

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

struct Relation {
  std::string id;
  /// The last word of its type.
  std::string kind;
  std::string path;
};

/// The parts that `part` refers to; for an empty path, those of the package.
std::vector<Relation> relationsOf(StringRef part, Package &package) {
  namespace path = llvm::sys::path;
  const StringRef folder = path::parent_path(part);
  llvm::SmallString<64> list = folder;
  path::append(list, "_rels", path::filename(part) + ".rels");
  std::vector<Relation> relations;
  if (!package.has(std::string(list)))
    return relations;
  const pugi::xml_document document = package.read(std::string(list));
  for (const pugi::xml_node relation : document.document_element().children()) {
    StringRef target = relation.attribute("Target").value();
    llvm::SmallString<64> whole = target.consume_front("/") ? "" : folder;
    path::append(whole, target);
    path::remove_dots(whole, true);
    relations.push_back({relation.attribute("Id").value(),
                         StringRef(relation.attribute("Type").value()).rsplit('/').second.str(),
                         std::string(whole)});
  }
  return relations;
}

std::string pathOfBook(Package &package) {
  for (const Relation &relation : relationsOf("", package))
    if (relation.kind == "officeDocument" && relation.path.ends_with(".xml") &&
        package.has(relation.path))
      return relation.path;
  return "xl/workbook.xml";
}

class Reader {
public:
  explicit Reader(Package &package) : package(package) {}

  std::vector<Worksheet> read() {
    const std::string path = pathOfBook(package);
    const pugi::xml_document document =
        package.has(path) ? package.read(path) : pugi::xml_document();
    const pugi::xml_node book = document.document_element();
    if (localName(book.name()) != "workbook")
      throw Unreadable{(package.has("content.xml") ? "it is an OpenDocument file"
                                                   : "it is a zip archive, and no .xlsx workbook") +
                       saveAs.str()};
    const std::vector<Relation> relations = relationsOf(path, package);
    for (const Relation &relation : relations) {
      if (relation.kind == "sharedStrings" && package.has(relation.path))
        readStrings(package.read(relation.path).document_element());
      else if (relation.kind == "styles")
        readStyles(package.read(relation.path).document_element());
    }
    isFrom1904 = childNamed(book, "workbookPr").attribute("date1904").as_bool();
    std::vector<Worksheet> sheets;
    std::vector<Contents> contents;
    for (const pugi::xml_node sheet : childrenNamed(childNamed(book, "sheets"), "sheet")) {
      const StringRef id = sheet
                               .find_attribute([](pugi::xml_attribute each) {
                                 return localName(each.name()) == "id";
                               })
                               .value();
      const auto part = std::ranges::find(relations, id.str(), &Relation::id);
      if (!id.empty() && part == relations.end())
        throw Unreadable{"it is damaged: its sheet " + quote(sheet.attribute("name").value()) +
                         " has no part"};
      // Charts, dialogs and macros are sheets too.
      if (id.empty() || part->kind != "worksheet")
        continue;
      sheets.push_back({sheet.attribute("name").value(),
                        StringRef(sheet.attribute("state").value()).ends_with_insensitive("hidden"),
                        ""});
      contents.push_back(contentsOf(package.read(part->path).document_element()));
    }
    if (sheets.empty())
      throw Unreadable{"it has no sheet"};
    const bool distrustsZeros = hasPlaceholders(childNamed(book, "calcPr"));
    for (auto [sheet, each] : llvm::zip_equal(sheets, contents)) {
      for (const auto &[area, isZero] : each.doubtful)
        if (!isZero || distrustsZeros)
          each.grid.fill(area, uncalculatedCell);
      each.grid.spreadMerged(each.merged);
      sheet.text = each.grid.asText();
    }
    return sheets;
  }

private:
  struct Contents {
    Grid grid;
    std::vector<Area> merged = {};
    /// The results of formulas that have no value stored, or else a 0.
    std::vector<std::pair<Area, bool>> doubtful = {};
  };

  /// XlsxWriter stores a 0 for each formula, and leaves the calculation to the next program. Others
  /// ask for that too, though they have calculated, which any other result shows.
  bool hasPlaceholders(pugi::xml_node settings) const {
    constexpr unsigned xlsxWriterId = 124519;
    const bool asksToCalculate = settings.attribute("fullCalcOnLoad").as_bool();
    if (settings.attribute("calcId").as_uint() == xlsxWriterId)
      return asksToCalculate || !settings.attribute("calcOnSave").as_bool(true);
    return asksToCalculate && !hasCalculated;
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
    const StringRef value = childNamed(cell, "v").child_value();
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
      return value.trim() == "0" || value.trim().equals_insensitive("false") ? "FALSE" : "TRUE";
    const unsigned style = cell.attribute("s").as_uint();
    const NumberKind kind = style < kinds.size() ? kinds[style] : NumberKind::Plain;
    if (type == "d")
      return spellMoment(value, kind);
    const auto number = type.empty() || type == "n" ? parseReal(value) : std::nullopt;
    return number ? spellNumber(*number, kind, isFrom1904) : value.str();
  }

  /// A formula on an array stands in the first cell of its results.
  void noteFormula(pugi::xml_node cell, Place place, Contents &contents) {
    const pugi::xml_node formula = childNamed(cell, "f");
    if (formula.empty())
      return;
    const pugi::xml_node stored = childNamed(cell, "v");
    const StringRef value = stored.child_value();
    const StringRef type = cell.attribute("t").value();
    const StringRef results = formula.attribute("ref").value();
    const bool isArray = StringRef(formula.attribute("t").value()) == "array" && !results.empty();
    const bool isMissing = stored.empty() || (value.empty() && type != "str");
    if (isMissing || value == "0")
      contents.doubtful.emplace_back(isArray ? Area::of(results) : Area{place, place}, !isMissing);
    else
      hasCalculated |= !value.empty();
  }

  Contents contentsOf(pugi::xml_node sheet) {
    Contents contents{Grid(package)};
    Place place{0, 0};
    for (const pugi::xml_node row : childrenNamed(childNamed(sheet, "sheetData"), "row")) {
      place = placeOf("A" + std::to_string(row.attribute("r").as_uint(place.first + 1)));
      place.second = 0;
      for (const pugi::xml_node cell : childrenNamed(row, "c")) {
        const StringRef reference = cell.attribute("r").value();
        const StringRef type = cell.attribute("t").value();
        place = reference.empty() ? Place(place.first, place.second + 1) : placeOf(reference);
        contents.grid.put(place, valueOf(cell),
                          llvm::is_contained({"s", "str", "inlineStr"}, type));
        noteFormula(cell, place, contents);
      }
    }
    for (const pugi::xml_node merge : childrenNamed(childNamed(sheet, "mergeCells"), "mergeCell"))
      contents.merged.push_back(Area::of(merge.attribute("ref").value()));
    return contents;
  }

  Package &package;
  std::vector<std::string> strings;
  /// For each style.
  std::vector<NumberKind> kinds;
  bool isFrom1904 = false;
  /// Some formula has a result other than 0.
  bool hasCalculated = false;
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

} // namespace cpc::frontend
