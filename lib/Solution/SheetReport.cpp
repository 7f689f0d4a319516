// A solution as CSV, for a spreadsheet.
#include "Grid.h"
#include "Shown.h"
#include "cpc/Solution/Report.h"
#include "cpc/Support/Text.h"

#include <llvm/ADT/StringExtras.h>

namespace cpc::solution {
namespace {

/// A spreadsheet would run a text that starts like a formula, so it gets an apostrophe.
std::string textCell(StringRef text) {
  std::string cell = text.ltrim(' ').find_first_of("=+-@'\t\r") == 0 ? "'" : "";
  for (const char c : text)
    cell.append(c == '"' ? 2 : 1, c);
  return !text.empty() && llvm::all_of(text, continuesName) ? cell : '"' + cell + '"';
}

std::string valueCell(int64_t value, const ir::Labels *labels) {
  return labels ? textCell(textOf(value, labels)) : std::to_string(value);
}

class SheetWriter {
public:
  SheetWriter(const ir::Module &module, SheetStyle style) : module(module), style(style) {
    for (const ir::VariableArray &array : module.variableArrays)
      rank = std::max(rank, array.axes.size());
  }

  void addHeader(bool all) {
    Row header = all ? Row{"solution", "name"} : Row{"name"};
    for (const size_t axis : llvm::seq(rank))
      header.push_back("index" + std::to_string(axis + 1));
    header.emplace_back("value");
    add(header);
  }

  /// Each row starts with `lead`.
  void addSolution(const Assignment &assignment, const Row &lead) {
    const auto addEntry = [&](StringRef name, ArrayRef<ir::Set> axes, size_t first, size_t offset) {
      Row row = lead;
      row.push_back(textCell(name));
      for (const auto [axis, index] : llvm::zip_equal(axes, indicesAt(axes, offset)))
        row.push_back(valueCell(index, axis.labels));
      row.resize(row.size() + (style.isGrid ? 0 : rank - axes.size()));
      row.push_back(valueCell(valueOf(module, assignment, first + offset),
                              module.variables[first + offset].labels));
      add(row);
    };
    const auto addArray = [&](const ir::VariableArray &array) {
      if (style.isGrid && array.axes.size() <= 2) {
        addGap();
        for (const Row &row : gridOf(array, module, assignment, textCell(array.name), valueCell))
          add(row);
        addGap();
        return;
      }
      for (const size_t offset : llvm::seq(static_cast<size_t>(spaceOf(array.axes))))
        addEntry(array.name, array.axes, array.first, offset);
    };
    forEachDeclaration(
        module, [&](ir::VariableId id) { addEntry(module.variables[id].name, {}, id, 0); },
        addArray);
  }

  void add(const Row &row) {
    text += std::exchange(needsGap, false) ? "\n" : "";
    text += llvm::join(row, StringRef(&style.delimiter, 1)) + "\n";
  }
  void addGap() { needsGap = !text.empty(); }

  /// Without a byte-order mark, Excel takes the text for that of its country's code page.
  std::string finish() const { return (llvm::isASCII(text) ? "" : "\xEF\xBB\xBF") + text; }

private:
  const ir::Module &module;
  SheetStyle style;
  size_t rank = 0;
  std::string text;
  bool needsGap = false;
};

} // namespace

std::string answerAsSheet(const Answer &answer, const ir::Module &module, bool all,
                          SheetStyle style) {
  SheetWriter writer(module, style);
  if (!style.isGrid)
    writer.addHeader(all);
  for (const auto &[index, solution] : llvm::enumerate(answer.solutions)) {
    const std::string number = std::to_string(index + 1);
    if (all && style.isGrid) {
      writer.addGap();
      writer.add({"solution", number});
    }
    writer.addSolution(solution.assignment, all && !style.isGrid ? Row{number} : Row());
  }
  return writer.finish();
}

} // namespace cpc::solution
