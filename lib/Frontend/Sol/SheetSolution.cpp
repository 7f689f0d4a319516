// A solution as a sheet: a row for each variable, with its name, its indices and its value.
#include "Common/DomainParser.h"
#include "Data/Sheets/Sheet.h"
#include "Sol/Settings.h"

namespace cpc::frontend {

/// Takes the cell `word`, which is not the last.
static bool takeHeader(StringRef &header, StringRef word) {
  if (!header.consume_front(word) || header.ltrim(" \"").find_first_of(",;\t") != 0)
    return false;
  header = header.ltrim(" \",;\t");
  return true;
}

bool isSolutionSheet(const Source &source) {
  const std::string header = source.text.take_until([](char c) { return c == '\n'; }).lower();
  StringRef rest = StringRef(header).trim(" \",;\t");
  takeHeader(rest, "solution");
  return takeHeader(rest, "name") && rest.ends_with("value");
}

/// Without the apostrophe that keeps it from being a formula, if a spreadsheet has left that.
static int64_t valueIn(const DataText &cell, const ir::Labels *labels) {
  if (!labels)
    return expectValue(cell.source.trim('"'));
  // The blanks at the ends of a label are there only in the source.
  const StringRef inner = cell.source.starts_with("\"") ? cell.source.drop_front().drop_back() : "";
  const std::string padded = inner.take_while(isBlank).str() + cell.text.str() +
                             inner.ltrim(" \t").drop_front(inner.trim(" \t").size()).str();
  for (const StringRef text : {StringRef(padded), cell.text})
    for (const StringRef label : {text.drop_front(text.starts_with("'")), text})
      if (const auto number = labels->find(label))
        return *number;
  // A spreadsheet saves them without quotes.
  const auto isSame = [&](StringRef label) { return label.trim() == cell.text; };
  if (llvm::count_if(labels->all(), isSame) == 1)
    return llvm::find_if(labels->all(), isSame) - labels->all().begin() + 1;
  fail(cell.source, quote(cell.text) + " is not in " + ir::Set::of(*labels).describe() +
                        suggestLabel(cell.text, *labels));
}

static ir::VariableId variableOf(const DataText &name, ArrayRef<DataText> indices,
                                 const ir::Module &module, const Symbols &symbols,
                                 const Diagnostics &diagnostics) {
  const auto array = std::ranges::find(module.variableArrays, name.text, &ir::VariableArray::name);
  const bool isArray = array != module.variableArrays.end();
  const auto single = symbols.find(name.text.drop_front(name.text.starts_with("'")));
  if (!isArray && !single)
    fail(name.source, symbols.whyUnknown(name.text, SIZE_MAX, diagnostics).message);
  const ArrayRef<ir::Set> axes = isArray ? ArrayRef(array->axes) : std::nullopt;
  while (indices.size() > axes.size() && indices.back().text.empty())
    indices = indices.drop_back();
  if (indices.size() != axes.size())
    fail(name.source, quote(name.text) + " has " + plural(axes.size(), "dimension") +
                          ", and this row has " + Twine(indices.size()));
  uint64_t offset = 0;
  for (const auto &[axis, cell] : llvm::zip_equal(axes, indices)) {
    const auto position = axis.positionOf(valueIn(cell, axis.labels));
    if (!position)
      fail(cell.source, quote(cell.text) + " is not in " + axis.describe());
    offset = (offset * axis.size()) + *position;
  }
  return isArray ? array->first + static_cast<ir::VariableId>(offset) : single.value_or(0);
}

std::vector<Setting> readSolutionSheet(const Source &source, const ir::Module &module,
                                       const Symbols &symbols, Diagnostics &diagnostics) {
  std::vector<Setting> settings;
  attempt(diagnostics, [&] {
    llvm::BumpPtrAllocator allocator;
    TextStore store(allocator);
    SheetChoices choices;
    choices.delimiter = source.text[source.text.find_first_of(",;\t")];
    Sheet sheet(source.text, false, choices, store);
    const size_t last = std::ranges::count_if(
                            sheet.row(0), [](const DataText &cell) { return !cell.text.empty(); }) -
                        1;
    // --all and --best number their solutions in a first column.
    const size_t name = sheet.row(0)[0].text.equals_insensitive("solution") ? 1 : 0;
    std::optional<StringRef> number;
    for (const size_t row : llvm::seq<size_t>(1, sheet.height())) {
      const ArrayRef<DataText> cells = sheet.row(row);
      // An empty value leaves the variable free.
      if (last <= name || cells[last].text.empty())
        continue;
      if (name > 0 && std::exchange(number, cells[0].text).value_or(cells[0].text) != cells[0].text)
        fail(cells[0].source, "another solution starts here; keep only the rows of one");
      attempt(diagnostics, [&] {
        const ir::VariableId id = variableOf(cells[name], cells.slice(name + 1, last - name - 1),
                                             module, symbols, diagnostics);
        settings.push_back({id, valueIn(cells[last], module.variables[id].labels),
                            cells[last].source, cells[name].source});
      });
    }
  });
  return settings;
}

} // namespace cpc::frontend
