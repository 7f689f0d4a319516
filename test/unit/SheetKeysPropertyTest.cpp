// Tables with spare columns in every position must give the same array as without them, or a
// message that points into the file. With the keys stated, they give it in silence.
#include "Harness.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/FormatVariadic.h>

#include <map>
#include <numeric>

namespace cpc::test {
namespace {

using Cells = std::vector<std::string>;

struct Column {
  std::string header;
  Cells cells;
};

std::vector<size_t> shuffled(Random &random, size_t count) {
  std::vector<size_t> order(count);
  std::iota(order.begin(), order.end(), 0);
  for (size_t left = count; left > 1; --left)
    std::swap(order[left - 1], order[random.below(left)]);
  return order;
}

/// Ids, dates, times, texts or numbers; each differs from row to row, or repeats.
Column spareColumn(Random &random, size_t rows) {
  static constexpr std::array<StringRef, 8> headers{"id",    "offer", "ref",  "due",
                                                    "start", "note",  "size", "hours"};
  const size_t kind = random.below(headers.size());
  const bool repeats = kind > 2 && random.below(2) == 0;
  const std::vector<size_t> order = shuffled(random, rows);
  const bool isInOrder = random.below(2) == 0;
  Column column{headers[kind].str(), {}};
  for (size_t row = 0; row < rows; ++row) {
    const size_t n = repeats ? random.below(3) : (isInOrder ? row : order[row]);
    const std::array<std::string, headers.size()> texts{
        std::to_string(n + 1),
        std::to_string(n + 101),
        llvm::formatv("R-{0}", n + 7),
        llvm::formatv("2027-0{0}-{1,0+2}", 3 + (n / 28), 1 + (n % 28)),
        llvm::formatv("{0,0+2}:{1,0+2}", 8 + (n / 4), 15 * (n % 4)),
        llvm::formatv("see {0}{1}", static_cast<char>('k' + (n / 6)),
                      static_cast<char>('a' + (n % 6))),
        std::to_string(10 * (n + 2)),
        llvm::formatv("{0}.5", n)};
    column.cells.push_back(texts[kind]);
  }
  return column;
}

std::string withSpareColumns(Random &random, std::vector<Column> columns) {
  const size_t rows = columns.front().cells.size();
  for (int64_t left = between(random, 1, 3); left > 0; --left)
    if (Column spare = spareColumn(random, rows);
        std::ranges::count(columns, spare.header, &Column::header) == 0)
      columns.insert(columns.begin() + between(random, 0, std::ssize(columns)), std::move(spare));
  std::string text;
  for (size_t line = 0; line <= rows; ++line)
    for (const Column &column : columns)
      text += (line == 0 ? column.header : column.cells[line - 1]) +
              (&column == &columns.back() ? "\n" : ",");
  return text;
}

/// Words, codes or integers.
Cells labelsFor(Random &random, ArrayRef<StringRef> words) {
  const uint64_t kind = random.below(4);
  Cells labels;
  for (int64_t i = 0, count = between(random, 3, 6); i < count; ++i)
    labels.push_back(kind == 0   ? std::to_string(i + 1)
                     : kind == 1 ? words[0].take_front().str() + std::to_string(i + 1)
                                 : words[i].str());
  return labels;
}

/// What the model says to read the files, and what its variables should then be.
struct Case {
  std::string sets;
  /// Each with its key clause.
  std::vector<std::pair<std::string, std::string>> arrays;
  std::string variables;
  std::vector<std::string> files = {};
  /// By name, without those that are 0. If the labels do not matter, the names are empty.
  std::multimap<std::string, int64_t> expected = {};
};

std::string declaration(Random &random, StringRef name, const Cells &labels) {
  return random.below(3) == 0 ? name.str() + " = {" + llvm::join(labels, ", ") + "}\n" : "";
}

Cells people(Random &random) {
  return labelsFor(random, {"Ann", "Bob", "Cleo", "Dev", "Eve", "Fay"});
}
Cells tasks(Random &random) {
  return labelsFor(random, {"paint", "wire", "plumb", "roof", "dig", "tile"});
}

Case longTable(Random &random) {
  const Cells rows = people(random);
  const Cells columns = tasks(random);
  const bool isSparse = random.below(2) == 0;
  std::vector<Column> table{{oneOf(random, {"person", "worker", "who"}), {}},
                            {oneOf(random, {"task", "job", "what"}), {}},
                            {"w", {}}};
  Case made{declaration(random, "Person", rows) + declaration(random, "Task", columns),
            {{isSparse ? "w[Person, Task] default 0" : "w[Person, Task]",
              "by (" + table[0].header + ", " + table[1].header + ")"}},
            "x[i in Person, j in Task] w[i, j]..w[i, j]"};
  for (const size_t entry : shuffled(random, rows.size() * columns.size())) {
    if (isSparse && made.expected.size() > 2 && random.below(2) == 0)
      continue;
    const int64_t value = between(random, 1, 99);
    table[0].cells.push_back(rows[entry / columns.size()]);
    table[1].cells.push_back(columns[entry % columns.size()]);
    table[2].cells.push_back(std::to_string(value));
    made.expected.emplace("x[" + table[0].cells.back() + "," + table[1].cells.back() + "]", value);
  }
  made.files = {withSpareColumns(random, table)};
  return made;
}

/// Records in two files, in different orders. Their labels do not matter unless they are declared.
Case joinedRecords(Random &random) {
  const Cells keys = people(random);
  const std::string header = oneOf(random, {"person", "worker", "staff number"});
  const std::string clause = "by (\"" + header + "\")";
  Case made{declaration(random, "Person", keys),
            {{"v[Person]", clause}, {"w[Person]", clause}},
            "x[i in Person] 1000 * v[i] + w[i]..1000 * v[i] + w[i]"};
  for (const auto &[name, offset] : {std::pair("v", 10), {"w", 20}}) {
    std::vector<Column> table{{header, {}}, {name, {}}};
    for (const size_t row : shuffled(random, keys.size())) {
      table[0].cells.push_back(keys[row]);
      table[1].cells.push_back(std::to_string(offset + row));
    }
    made.files.push_back(withSpareColumns(random, table));
  }
  for (const auto &[row, key] : llvm::enumerate(keys))
    made.expected.emplace(made.sets.empty() ? "" : "x[" + key + "]",
                          (1000 * (10 + row)) + 20 + row);
  return made;
}

/// Only a declared set can tell a spare column of numbers from one more task.
Case wideTable(Random &random) {
  const Cells rows = people(random);
  const Cells columns{"paint", "wire", "plumb"};
  Case made{declaration(random, "Person", rows) + "Task = {paint, wire, plumb}\n",
            {{"w[Person, Task]", ""}},
            "x[i in Person, j in Task] w[i, j]..w[i, j]"};
  std::vector<Column> table{{oneOf(random, {"person", "worker"}), rows}};
  for (const std::string &task : columns) {
    Column &column = table.emplace_back(Column{task, {}});
    for (const std::string &row : rows) {
      const int64_t value = between(random, 1, 99);
      column.cells.push_back(std::to_string(value));
      made.expected.emplace(llvm::formatv("x[{0},{1}]", row, task), value);
    }
  }
  made.files = {withSpareColumns(random, table)};
  return made;
}

struct Reading {
  bool isRight;
  bool hasMessage;
};

Reading read(const Case &made, bool statesKeys) {
  std::string model = "p\n" + made.sets;
  for (const auto &[array, clause] : made.arrays)
    model += llvm::formatv("data {0} {1}\n", array, statesKeys ? clause : "");
  driver::Compilation compilation({});
  const bool isWide = made.arrays.front().second.empty();
  for (const auto &[number, text] : llvm::enumerate(made.files))
    compilation.addDataText("sheet" + std::to_string(number) + ".csv", text, isWide ? "w" : "");
  compilation.addText("test.cp", model + made.variables + "\n");
  std::vector<std::pair<std::string, int64_t>> found;
  if (compilation.read())
    for (const ir::Variable &variable : compilation.module.variables)
      if (variable.domain->min() != 0)
        found.emplace_back(made.expected.contains("") ? "" : variable.name, variable.domain->min());
  const std::vector<std::pair<std::string, int64_t>> expected(made.expected.begin(),
                                                              made.expected.end());
  return {std::ranges::is_permutation(found, expected),
          llvm::any_of(compilation.takeDiagnostics(), [](const auto &diagnostic) {
            return StringRef(diagnostic.text).starts_with("sheet");
          })};
}

/// Messages alone would not do, so at least `percentRight` of the tables must be read rightly.
void checkTables(function_ref<Case(Random &)> make, size_t percentRight) {
  size_t tables = 0;
  size_t right = 0;
  forEachSeed(1500, [&](Random &random) {
    const Case made = make(random);
    INFO("\n", made.sets, made.arrays.front().first, "\n", llvm::join(made.files, "\n"));
    const Reading guessed = read(made, false);
    CHECK((guessed.isRight || guessed.hasMessage));
    ++tables;
    right += guessed.isRight ? 1 : 0;
    if (made.arrays.front().second.empty())
      return;
    const Reading stated = read(made, true);
    CHECK((stated.isRight && !stated.hasMessage));
  });
  CHECK(100 * (right + 1) >= percentRight * tables);
}

} // namespace

TEST_CASE("a long table with spare columns gives the same array, or a message") {
  checkTables(longTable, 90);
}

TEST_CASE("records with spare columns are joined the same way, or with a message") {
  checkTables(joinedRecords, 90);
}

TEST_CASE("a matrix with spare columns is the same, or has a message") {
  checkTables(wideTable, 20);
}

} // namespace cpc::test
