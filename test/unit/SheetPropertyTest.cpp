// Random arrays, saved in the layouts of pandas, R and spreadsheets, must read back the same, or
// with a message that points into the file.
#include "Harness.h"

#include <llvm/ADT/StringExtras.h>

#include <numeric>

namespace cpc::test {
namespace {

using Row = std::vector<std::string>;

/// A list has one column.
struct Table {
  bool isList;
  Row rowNames;
  Row columnNames;
  std::vector<std::vector<int64_t>> values;
};

Row namesFor(Random &random, size_t count, ArrayRef<StringRef> words) {
  const uint64_t kind = random.below(6);
  Row names;
  for (size_t i = 0; i < count; ++i) {
    const std::array all{std::to_string(i), std::to_string(i + 1), std::to_string(2019 + i),
                         words[0].take_front().str() + std::to_string(i + 1), words[i].str()};
    names.push_back(all[std::min<uint64_t>(kind, all.size() - 1)]);
  }
  return names;
}

Table randomTable(Random &random) {
  const bool isList = random.below(3) == 0;
  Table table{
      isList,
      namesFor(random, between(random, 2, 6), {"Ann", "Bob", "Cleo", "Dev", "Eve", "Fay"}),
      isList ? Row{oneOf(random, {"w", "0", "amount", "2024"})}
             : namesFor(random, between(random, 2, 5), {"paint", "wire", "plumb", "roof", "dig"}),
      {}};
  const int64_t greatest = std::stoi(oneOf(random, {"1", "9", "9", "99", "999"}));
  table.values.resize(table.rowNames.size());
  for (auto &row : table.values)
    while (row.size() < table.columnNames.size())
      row.push_back(between(random, 0, greatest));
  return table;
}

class SheetWriter {
public:
  SheetWriter(Random &random, const Table &table) : random(random), table(table) {}

  std::string text() {
    const bool isLong = !table.isList && random.below(4) == 0;
    isLong ? writeLong() : writeWide();
    const std::string delimiter = oneOf(random, {",", ",", ";", "\t"});
    std::string result;
    for (const Row &row : rows)
      result += llvm::join(row, delimiter) + "\n";
    return result;
  }

private:
  static bool areWords(const Row &names) { return !isdigit(names.front().front()); }

  void writeLong() {
    const bool isSwapped = random.below(2) == 0;
    const bool hasIndex = random.below(2) == 0;
    const auto add = [&](const std::string &index, const std::string &row,
                         const std::string &column, const std::string &value) {
      rows.push_back({isSwapped ? column : row, isSwapped ? row : column, value});
      if (hasIndex)
        rows.back().insert(rows.back().begin(), index);
    };
    add("", "person", oneOf(random, {"Task", "task_id"}), oneOf(random, {"w", "value"}));
    for (const auto &[i, row] : llvm::enumerate(table.rowNames))
      for (const auto &[j, column] : llvm::enumerate(table.columnNames))
        add(std::to_string(rows.size() - 1), row, column, std::to_string(table.values[i][j]));
  }

  void writeWide() {
    const bool hasHeader = random.below(4) != 0;
    const bool hasLabels = random.below(4) != 0;
    const bool isFromR = hasHeader && hasLabels && random.below(4) == 0;
    const bool hasTotals = hasHeader && hasLabels && !isFromR && random.below(6) == 0;
    const bool hasIndex =
        hasHeader && hasLabels && !isFromR && areWords(table.rowNames) && random.below(6) == 0;
    const auto quoted = [&](const std::string &name) { return isFromR ? '"' + name + '"' : name; };
    if (hasHeader && !isFromR && areWords(table.columnNames) && random.below(6) == 0)
      rows = {{"Prices for May"}, {""}};
    const auto addRow = [&](const std::string &index, const std::string &label, Row cells) {
      if (hasLabels)
        cells.insert(cells.begin(), quoted(label));
      if (hasIndex)
        cells.insert(cells.begin(), index);
      rows.push_back(std::move(cells));
    };
    Row header;
    llvm::transform(table.columnNames, std::back_inserter(header), quoted);
    if (hasTotals && !table.isList)
      header.emplace_back("Total");
    if (hasHeader)
      addRow("", isFromR ? "" : oneOf(random, {hasIndex ? "name" : "", "Person", "who"}), header);
    if (isFromR && random.below(2) == 0)
      rows.back().erase(rows.back().begin());

    std::vector<int64_t> sums(header.size());
    for (const auto &[number, label] : llvm::enumerate(table.rowNames)) {
      std::vector<int64_t> values = table.values[number];
      if (values.size() < header.size())
        values.push_back(std::accumulate(values.begin(), values.end(), int64_t{0}));
      std::ranges::transform(sums, values, sums.begin(), std::plus());
      addRow(std::to_string(number), label, textsOf(values));
    }
    if (hasTotals)
      addRow(std::to_string(table.rowNames.size()), oneOf(random, {"Total", "All"}), textsOf(sums));
  }

  static Row textsOf(ArrayRef<int64_t> values) {
    Row texts;
    for (const int64_t value : values)
      texts.push_back(std::to_string(value));
    return texts;
  }

  Random &random;
  const Table &table;
  std::vector<Row> rows;
};

struct Reading {
  /// Row by row; empty after an error.
  std::vector<int64_t> values;
  bool hasMessage;
};

Reading read(const Table &table, StringRef sheet, bool knowsRows) {
  std::string model = "p\n";
  if (knowsRows && !isdigit(table.rowNames.front().front()))
    model += "Person = {" + llvm::join(table.rowNames, ", ") + "}\n";
  model += table.isList ? "data w[Person]\nx[i in Person] w[i]..w[i]\n"
                        : "data w[Person, Task]\nx[i in Person, j in Task] w[i, j]..w[i, j]\n";
  driver::Compilation compilation({});
  compilation.addDataText("sheet.csv", sheet, "w");
  compilation.addText("test.cp", model);
  Reading reading{};
  if (compilation.read())
    for (const ir::Variable &variable : compilation.module.variables)
      reading.values.push_back(variable.domain->min());
  reading.hasMessage = llvm::any_of(compilation.takeDiagnostics(), [](const auto &diagnostic) {
    return StringRef(diagnostic.text).starts_with("sheet.csv:");
  });
  return reading;
}

} // namespace

TEST_CASE("a sheet reads back as the same array, or with a message") {
  size_t sheets = 0;
  size_t right = 0;
  forEachSeed(2000, [&](Random &random) {
    const Table table = randomTable(random);
    const std::string sheet = SheetWriter(random, table).text();
    const bool knowsRows = random.below(3) == 0;
    INFO("\n", sheet, "a list: ", table.isList, ", with known rows: ", knowsRows);
    std::vector<int64_t> expected;
    for (const auto &row : table.values)
      llvm::append_range(expected, row);
    const Reading reading = read(table, sheet, knowsRows);
    CHECK((reading.values == expected || reading.hasMessage));
    ++sheets;
    right += reading.values == expected ? 1 : 0;
  });
  // Messages alone would not do.
  CHECK(right + 1 >= sheets * 4 / 5);
}

} // namespace cpc::test
