// A solution as CSV, for a spreadsheet.
#include "Values.h"
#include "cpc/Solution/Report.h"
#include "cpc/Support/Text.h"

#include <llvm/ADT/StringExtras.h>

namespace cpc::solution {

/// A spreadsheet would run a text that starts like a formula, so it gets an apostrophe.
static std::string textCell(StringRef text) {
  std::string cell = text.find_first_of("=+-@'\t\r") == 0 ? "'" : "";
  for (const char c : text)
    cell.append(c == '"' ? 2 : 1, c);
  return llvm::all_of(text, continuesName) ? cell : '"' + cell + '"';
}

static std::string valueCell(int64_t value, const ir::Labels *labels) {
  return labels ? textCell(textOf(value, labels)) : std::to_string(value);
}

std::string answerAsSheet(const Answer &answer, const ir::Module &module, bool all) {
  size_t rank = 0;
  for (const ir::VariableArray &array : module.variableArrays)
    rank = std::max(rank, array.axes.size());
  std::string text = all ? "solution,name" : "name";
  for (const size_t axis : llvm::seq(rank))
    text += ",index" + std::to_string(axis + 1);
  text += ",value\n";
  for (const auto &[number, solution] : llvm::enumerate(answer.solutions)) {
    const std::string start = all ? std::to_string(number + 1) + "," : "";
    const Assignment &assignment = solution.assignment;
    const auto addRow = [&](StringRef name, ArrayRef<ir::Set> axes, size_t first, size_t offset) {
      text += start + textCell(name);
      for (const auto [axis, index] : llvm::zip_equal(axes, indicesAt(axes, offset)))
        text += "," + valueCell(index, axis.labels);
      text += std::string(1 + rank - axes.size(), ',') +
              valueCell(valueOf(module, assignment, first + offset),
                        module.variables[first + offset].labels) +
              "\n";
    };
    forEachDeclaration(
        module, [&](ir::VariableId id) { addRow(module.variables[id].name, {}, id, 0); },
        [&](const ir::VariableArray &array) {
          for (const size_t offset : llvm::seq(static_cast<size_t>(spaceOf(array.axes))))
            addRow(array.name, array.axes, array.first, offset);
        });
  }
  return text;
}

} // namespace cpc::solution
