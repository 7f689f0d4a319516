#include "Cp/TableParser.h"

#include "Common/Costs.h"
#include "cpc/IR/TableBuilder.h"

#include <llvm/ADT/SetVector.h>

namespace cpc::frontend {
namespace {

ir::Cost toTableCost(int64_t written) { return std::max(written, ir::forbidden); }

/// Reads a plain integer of up to 18 digits, and the character after it. Null on anything else.
[[gnu::always_inline]] inline const char *readPlain(const char *at, int64_t &value, char after) {
  constexpr ptrdiff_t maxDigits = 18;
  const bool isNegative = *at == '-';
  const char *digits = at += isNegative;
  uint64_t magnitude = 0;
  for (; isDigit(*at); ++at)
    magnitude = (10 * magnitude) + (*at - '0');
  value = static_cast<int64_t>(isNegative ? -magnitude : magnitude);
  return at != digits && at - digits <= maxDigits && *at == after ? at + 1 : nullptr;
}

class TupleReader {
public:
  TupleReader(const ir::Module &module, ArrayRef<ir::VariableId> columns, ir::TableBuilder &builder,
              Diagnostics &diagnostics)
      : builder(builder), diagnostics(diagnostics), decimals(module.objective.decimals),
        tuple(columns.size()) {
    for (const ir::VariableId id : columns) {
      variables.push_back(&module.variables[id]);
      domains.push_back(module.variables[id].domain);
    }
  }

  void read(Span lines) {
    for (const char *at = lines.begin(); at != lines.end();) {
      if (const char *next = decimals ? nullptr : readPlainLine(at)) {
        at = next;
        continue;
      }
      Span rest(at, lines.end() - at);
      if (const Span line = takeLine(rest); !line.empty())
        attempt(diagnostics, [&] { readLine(line); });
      at = rest.begin();
    }
  }

private:
  /// The line as a program writes it, with single blanks. Any other goes to readLine.
  const char *readPlainLine(const char *line) {
    const char *at = line;
    int64_t value = 0;
    for (size_t column = 0; column < domains.size(); ++column) {
      at = readPlain(at, value, ' ');
      const auto index = at ? domains[column]->indexOf(value) : std::nullopt;
      if (!index)
        return nullptr;
      tuple[column] = *index;
    }
    at = readPlain(at, value, '\n');
    if (at)
      builder.add(tuple, toTableCost(value), line);
    return at;
  }

  void readLine(Span line) {
    const SmallVector<StringRef, 8> words = splitWords(line);
    SmallVector<int64_t> numbers;
    for (const Span word : words)
      numbers.push_back(word.end() == line.end() ? expectCost(word, "a cost", decimals)
                                                 : expectInteger(word, "a value"));
    if (words.size() != tuple.size() + 1)
      fail(line, "a tuple of this table has " + plural(tuple.size(), "value") +
                     " and a cost, but this line has " + plural(words.size(), "integer"));
    for (size_t column = 0; column < tuple.size(); ++column) {
      const auto index = domains[column]->indexOf(numbers[column]);
      if (!index) {
        if (!variables[column]->isConstant())
          diagnostics.warning(words[column], Twine(numbers[column]) + " is not in the domain of " +
                                                 quote(variables[column]->name) +
                                                 "; the tuple is skipped");
        return;
      }
      tuple[column] = *index;
    }
    builder.add(tuple, toTableCost(numbers.back()), line.begin());
  }

  ir::TableBuilder &builder;
  Diagnostics &diagnostics;
  std::optional<unsigned> decimals;
  SmallVector<const ir::Variable *, 4> variables;
  SmallVector<const ir::Domain *, 4> domains;
  ir::Tuple tuple;
};

} // namespace

void warnOfRepeats(ArrayRef<const char *> repeats, Diagnostics &diagnostics) {
  for (const char *place : repeats)
    diagnostics.warning(Span(place, 1), "this tuple is listed twice; its last cost stands");
}

ir::Table parseTable(const TableText &text, ArrayRef<ir::VariableId> columns,
                     const ir::Module &module, ir::Scope &scope, Diagnostics &diagnostics) {
  const ir::Cost defaultCost = toTableCost(
      expectCost(splitWords(text.head).back(), "a default cost", module.objective.decimals));

  size_t bytes = 0;
  for (const Span lines : text.tuples)
    bytes += lines.size();
  ir::TableBuilder builder(module.sizesOf(columns), defaultCost,
                           bytes / (4 * (columns.size() + 1)));
  TupleReader reader(module, columns, builder, diagnostics);
  for (const Span lines : text.tuples)
    reader.read(lines);
  ir::Table table = builder.finish();
  warnOfRepeats(builder.repeats(), diagnostics);

  llvm::SmallDenseMap<ir::VariableId, uint32_t, 8> places;
  SmallVector<ir::Column> projection;
  for (const ir::VariableId id : columns) {
    const auto [place, isNew] = places.try_emplace(id, scope.size());
    if (isNew)
      scope.push_back(id);
    projection.push_back({false, place->second});
  }
  return scope.size() == columns.size() ? std::move(table)
                                        : project(table, projection, module.sizesOf(scope));
}

} // namespace cpc::frontend
