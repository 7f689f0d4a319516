// The value of one assignment of a dzn file: the part of MiniZinc that data is written in.
#include "Data/Dzn.h"
#include "Data/DznWords.h"
#include "Syntax/ExpressionParser.h"
#include "cpc/IR/Sets.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/SaveAndRestore.h>

namespace cpc::frontend {
namespace {

using Kind = Datum::Kind;

constexpr size_t maxSetSize = 10'000'000;

std::vector<double> membersOf(const Datum &set) {
  if (set.kind != Kind::Set || !set.items.empty())
    fail(set.source, "expected a set of integers, found " + set.describe());
  std::vector<double> members = set.numbers;
  if (set.last && !(*set.last - set.number < maxSetSize))
    fail(set.source, "this set has too many members");
  for (int64_t step = 0; set.last && set.number + static_cast<double>(step) <= *set.last &&
                         static_cast<size_t>(step) < maxSetSize;
       ++step)
    members.push_back(set.number + static_cast<double>(step));
  return members;
}

/// MiniZinc's sets of integers have no order of their own.
void sortMembers(Datum &set) {
  std::erase_if(set.numbers, [](double member) { return std::isnan(member); });
  llvm::sort(set.numbers);
  set.numbers.erase(llvm::unique(set.numbers), set.numbers.end());
}

} // namespace

class DznParser {
public:
  DznParser(DznFile &file, Span text) : file(file), text(text) {}

  Datum parseAll() {
    Datum value = parseExpression();
    skipSpace(text);
    if (!text.empty())
      failHere("';'");
    return value;
  }

private:
  bool takeIf(StringRef symbol) {
    skipSpace(text);
    const bool isWord = startsName(symbol.front());
    return (!isWord || text.take_while(continuesName) == symbol) && text.consume_front(symbol);
  }

  void expect(StringRef symbol) {
    if (!takeIf(symbol))
      failHere("'" + symbol.str() + "'");
  }

  [[noreturn]] void failHere(const Twine &expected) const {
    if (text.empty())
      fail(Span(text.begin() - 1, 0), "expected " + expected + " before the end of the assignment");
    const Span word = text.take_front(std::max<size_t>(text.take_while(continuesName).size(), 1));
    fail(word, "expected " + expected + ", found " + quote(word) +
                   (word == "|" ? "; cpc reads no comprehensions in data" : ""));
  }

  Span since(const char *begin) const { return {begin, static_cast<size_t>(text.begin() - begin)}; }

  /// In an index set of `arrayNd`, what depends on an unknown name is left to the model.
  template <class Compute> Datum combine(const Datum &a, const Datum &b, Compute compute) {
    for (const Datum *operand : {&a, &b}) {
      if (isInShape && operand->kind != Kind::Number)
        return {Kind::Unknown, operand->source};
      if (operand->kind == Kind::Text && !operand->source.starts_with("\""))
        fail(operand->source, quote(operand->text) + " is neither in the data nor declared above");
      if (operand->kind != Kind::Number)
        fail(operand->source, "expected a number, found " + operand->describe());
    }
    return compute(a.number, b.number);
  }

  Datum parseExpression() {
    constexpr unsigned maxDepth = 200;
    skipSpace(text);
    const NestingLevel level(file.depth, text.take_front(), maxDepth);
    Datum left = parseRange();
    while (true) {
      if (takeIf("union")) {
        left = {.kind = Kind::Set, .source = left.source, .numbers = membersOf(left)};
        llvm::append_range(left.numbers, membersOf(parseRange()));
        sortMembers(left);
      } else if (takeIf("++")) {
        Datum right = parseRange();
        if (left.kind != Kind::List || right.kind != Kind::List || left.keys || right.keys)
          fail(right.source, "'++' joins lists");
        for (const double number : right.numbers)
          left.add(number, right.source);
        for (Datum &item : right.items)
          left.add(std::move(item));
      } else {
        return left;
      }
      if (left.size() > maxSetSize)
        fail(left.source, "this has too many members");
    }
  }

  Datum parseRange() {
    const char *begin = text.begin();
    Datum first = parseSum();
    if (!takeIf(".."))
      return first;
    const Datum last = parseSum();
    return combine(first, last,
                   [&](double a, double b) { return Datum{Kind::Set, since(begin), a, b}; });
  }

  Datum parseSum() {
    const char *begin = text.begin();
    for (Datum left = parseProduct();;) {
      skipSpace(text);
      const bool adds = !text.starts_with("++") && takeIf("+");
      if (!adds && !takeIf("-"))
        return left;
      left = combine(left, parseProduct(), [&](double a, double b) {
        return Datum::ofNumber(adds ? a + b : a - b, since(begin));
      });
    }
  }

  Datum parseProduct() {
    static constexpr std::array<StringRef, 4> symbols{"*", "/", "div", "mod"};
    const char *begin = text.begin();
    for (Datum left = parseUnary();;) {
      const auto *symbol = llvm::find_if(symbols, [&](StringRef each) { return takeIf(each); });
      if (symbol == symbols.end())
        return left;
      left = combine(left, parseUnary(), [&](double a, double b) {
        if (b == 0 && symbol != symbols.begin())
          fail(since(begin), "this divides by zero");
        const std::array results{a * b, a / b, std::trunc(a / b), std::fmod(a, b)};
        return Datum::ofNumber(results[symbol - symbols.begin()], since(begin));
      });
    }
  }

  Datum parseUnary() {
    double sign = 1;
    bool hasSign = false;
    for (; takeIf("-") || takeIf("+"); hasSign = true)
      sign = text.begin()[-1] == '-' ? -sign : sign;
    Datum value = parsePrimary();
    if (takeIf("^"))
      value = combine(value, parsePrimary(), [&](double a, double b) {
        return Datum::ofNumber(std::pow(a, b), value.source);
      });
    return hasSign ? combine(value, value,
                             [&](double a, double) {
                               return Datum::ofNumber((sign * a) + 0.0, value.source);
                             })
                   : std::move(value);
  }

  Datum parsePrimary() {
    skipSpace(text);
    const char *begin = text.begin();
    if (uint64_t hexadecimal = 0; text.consume_front("0x") && !text.consumeInteger(16, hexadecimal))
      return Datum::ofNumber(static_cast<double>(hexadecimal), since(begin));
    double number = 0;
    if (const char *after = text.empty() ? text.begin() : scanNumber(text.begin(), number);
        after != text.begin()) {
      text = text.drop_front(after - text.begin());
      return Datum::ofNumber(number, since(begin));
    }
    if (text.starts_with("\""))
      return parseString();
    if (takeIf("(")) {
      Datum inner = parseExpression();
      expect(")");
      return inner;
    }
    if (takeIf("[|"))
      return parseRows(since(begin));
    if (takeIf("["))
      return parseList(Kind::List, since(begin), "]");
    if (takeIf("{"))
      return parseList(Kind::Set, since(begin), "}");
    if (text.empty() || (!startsName(text.front()) && text.front() != '\''))
      failHere("a value");
    const DataText name = takeName(text);
    if (takeIf("("))
      return parseCall(name.source);
    Datum value = valueOfName(name);
    return text.starts_with("[") ? parseEntryOf(value) : std::move(value);
  }

  /// Of a list that counts from 1.
  Datum parseEntryOf(const Datum &list) {
    expect("[");
    const Datum index = parseExpression();
    expect("]");
    if (list.kind != Kind::List || list.keys)
      fail(list.source, "in data, cpc can index only a plain list, and this is " + list.describe());
    return combine(index, index, [&](double position, double) {
      if (!(position >= 1 && position <= static_cast<double>(list.size())) ||
          position != std::trunc(position))
        fail(index.source, "this index is not in 1.." + Twine(list.size()));
      return list.item(static_cast<size_t>(position) - 1);
    });
  }

  Datum parseString() {
    const Span written = text.take_front(quotedLength(text));
    text = text.drop_front(written.size());
    const auto content = ir::readLabel(written);
    if (!content)
      fail(written, "this string is not closed");
    return Datum::ofText({file.store.save(*content), written});
  }

  /// A name that stands for nothing else is a member of an enum.
  Datum valueOfName(DataText name) {
    if (name.source == "true" || name.source == "false")
      return Datum::ofNumber(name.source == "true" ? 1 : 0, name.source);
    if (name.source == "infinity")
      return Datum::ofNumber(HUGE_VAL, name.source);
    auto *own = file.assignments.find(name.text);
    std::optional<Datum> value;
    if (own != file.assignments.end() && !own->second.isBeingRead) {
      if (!own->second.known)
        own->second.known = file.valueOf(name.text);
      value = own->second.known;
    } else {
      value = file.outside(name.text);
    }
    if (!value)
      return isInShape ? Datum{Kind::Unknown, name.source} : Datum::ofText(name);
    value->source = name.source;
    return std::move(*value);
  }

  /// Adds one item, quickly if it is a plain number.
  void parseInto(Datum &list) {
    double number = 0;
    const char *after = text.empty() ? text.begin() : scanSignedNumber(text.begin(), number);
    if (after != text.begin() && *after == ',') {
      list.add(number, text.take_front());
      text = text.drop_front(after - text.begin());
    } else {
      list.add(parseExpression());
    }
  }

  /// Items up to `closer`, which stays. One that is followed by `:` is the key of the next.
  void parseItems(Datum &list, StringRef closer, std::vector<DataText> &keys) {
    for (skipSpace(text); !text.starts_with(closer); skipSpace(text)) {
      const char *begin = text.begin();
      parseInto(list);
      if (text.consume_front(",") || takeIf(","))
        continue;
      if (!text.starts_with(":"))
        return;
      const Span written = since(begin).trim();
      keys.push_back({list.items.empty() || list.items.back().kind != Kind::Text
                          ? written
                          : list.items.back().text,
                      written});
      list.items.empty() ? list.numbers.pop_back() : list.items.pop_back();
      text = text.drop_front();
    }
  }

  static void setKeys(Datum &list, std::vector<DataText> keys) {
    if (!keys.empty() && keys.size() != list.size())
      fail(list.source, "either every item has an index before its ':', or none has");
    if (!keys.empty())
      list.keys = std::make_shared<const std::vector<DataText>>(std::move(keys));
  }

  Datum parseList(Kind kind, Span bracket, StringRef closer) {
    Datum list{kind, bracket};
    std::vector<DataText> keys;
    parseItems(list, closer, keys);
    expect(closer);
    if (kind == Kind::Set)
      sortMembers(list);
    setKeys(list, std::move(keys));
    return list;
  }

  /// `[| 1, 2 | 3, 4 |]`, perhaps with a first row `A: B:` and rows that start with `C:`.
  Datum parseRows(Span bracket) {
    Datum rows{Kind::List, bracket};
    std::vector<DataText> rowKeys;
    std::vector<DataText> columnKeys;
    while (!takeIf("]") && !takeIf("|]")) {
      Datum row{Kind::List, text.take_front()};
      std::vector<DataText> keys;
      parseItems(row, "|", keys);
      expect("|");
      if (row.size() == 0 && rows.size() == 0 && !keys.empty()) {
        columnKeys = std::move(keys);
        continue;
      }
      llvm::append_range(rowKeys, keys);
      setKeys(row, columnKeys);
      rows.add(std::move(row));
    }
    setKeys(rows, std::move(rowKeys));
    return rows;
  }

  Datum parseCall(Span name) {
    size_t rank = 0;
    if (Span digits = name; !digits.consume_front("array") || !digits.consume_back("d") ||
                            digits.getAsInteger(10, rank) || rank == 0)
      return parseFunction(name);
    Datum flat{Kind::Flat, name};
    skipSpace(text);
    // array1d may be given only its list.
    while (flat.shape.size() < rank && (rank > 1 || !text.starts_with("["))) {
      const llvm::SaveAndRestore inShape(isInShape, true);
      flat.shape.push_back(parseExpression());
      expect(",");
    }
    const llvm::SaveAndRestore inShape(isInShape, false);
    appendEntries(parseExpression(), flat);
    takeIf(",");
    expect(")");
    flat.kind = flat.shape.empty() ? Kind::List : Kind::Flat;
    return flat;
  }

  static void appendEntries(Datum list, Datum &flat) {
    if (list.kind != Kind::List && list.kind != Kind::Flat)
      fail(list.source, "expected a list, found " + list.describe());
    if (flat.size() == 0)
      flat.numbers = std::exchange(list.numbers, {});
    for (const double number : list.numbers)
      flat.add(number, list.source);
    for (Datum &item : list.items)
      item.kind == Kind::List ? appendEntries(std::move(item), flat) : flat.add(std::move(item));
  }

  Datum parseFunction(Span name) {
    if (!llvm::is_contained({"anon_enum", "abs", "min", "max", "pow", "int2float"}, name))
      fail(name, "cpc does not know " + quote(name) + " in data; write out its value");
    const Datum first = parseExpression();
    const bool isBinary = name == "min" || name == "max" || name == "pow";
    if (isBinary)
      expect(",");
    const Datum second = isBinary ? parseExpression() : first;
    expect(")");
    return combine(first, second, [&](double a, double b) {
      if (name == "anon_enum")
        return Datum{Kind::Set, name, 1, a};
      if (!isBinary)
        return Datum::ofNumber(name == "abs" ? std::abs(a) : a, name);
      return Datum::ofNumber(
          name == "pow" ? std::pow(a, b) : (name == "min" ? std::min(a, b) : std::max(a, b)), name);
    });
  }

  DznFile &file;
  Span text;
  bool isInShape = false;
};

Datum DznFile::valueOf(Span name) {
  Assignment &assignment = assignments.find(name)->second;
  const llvm::SaveAndRestore reading(assignment.isBeingRead, true);
  return DznParser(*this, assignment.value).parseAll();
}

} // namespace cpc::frontend
