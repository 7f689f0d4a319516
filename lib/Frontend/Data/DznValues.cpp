// The value of one assignment of a dzn file: the part of MiniZinc that data is written in.
#include "Data/Dzn.h"
#include "Data/DznNumbers.h"
#include "Data/DznWords.h"
#include "Syntax/ExpressionParser.h"
#include "cpc/IR/Sets.h"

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

  /// In an index set of `arrayNd`, what depends on an unknown name is left to the model. This is
  /// then that unknown value. Anywhere else, an operand that is not a number is an error.
  std::optional<Datum> unknownAmong(std::initializer_list<const Datum *> operands) const {
    for (const Datum *operand : operands) {
      if (operand->kind == Kind::Number)
        continue;
      if (isInShape)
        return Datum{Kind::Unknown, operand->source};
      if (operand->kind == Kind::Text && !operand->source.starts_with("\""))
        fail(operand->source, quote(operand->text) + " is neither in the data nor declared above");
      fail(operand->source, "expected a number, found " + operand->describe());
    }
    return std::nullopt;
  }

  Datum apply(StringRef operation, const Datum &a, const Datum &b, const char *begin) const {
    auto unknown = unknownAmong({&a, &b});
    return unknown ? std::move(*unknown) : applyDzn(operation, a, b, since(begin));
  }

  Datum withSign(int64_t sign, const Datum &value, const char *begin) const {
    return apply("*", dznInteger(sign, value.source), value, begin);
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
        left.sortMembers();
      } else if (takeIf("++")) {
        Datum right = parseRange();
        if (left.kind != Kind::List || right.kind != Kind::List || left.keys || right.keys)
          fail(right.source, "'++' joins lists");
        left.integer = right.integer ? left.integer : std::nullopt;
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

  /// `1..4`, `1..<4`, `1<..4`, or `A..C` in an enum.
  Datum parseRange() {
    const char *begin = text.begin();
    Datum first = parseSum();
    const int skipped = takeIf("<..") ? 1 : 0;
    if (skipped == 0 && !takeIf(".."))
      return first;
    const int dropped = text.consume_front("<") ? 1 : 0;
    const Datum last = parseSum();
    const DznFile::Enum *whole = first.kind == Kind::Text && last.kind == Kind::Text
                                     ? file.enumOf({first.text, last.text})
                                     : nullptr;
    if (!whole)
      return unknownAmong({&first, &last})
          .value_or(Datum{Kind::Set, since(begin), first.number + skipped, last.number - dropped});
    Datum set{Kind::Set, since(begin)};
    for (size_t at = whole->positions.lookup(first.text) + skipped;
         at + dropped <= whole->positions.lookup(last.text); ++at)
      set.add(Datum::ofText({whole->members[at], set.source}));
    return set;
  }

  Datum parseSum() {
    const char *begin = text.begin();
    for (Datum left = parseProduct();;) {
      skipSpace(text);
      const bool adds = !text.starts_with("++") && takeIf("+");
      if (!adds && !takeIf("-"))
        return left;
      left = apply(adds ? "+" : "-", left, parseProduct(), begin);
    }
  }

  Datum parseProduct() {
    static constexpr std::array<StringRef, 4> symbols{"*", "/", "div", "mod"};
    const char *begin = text.begin();
    for (Datum left = parsePower();;) {
      const auto *symbol = llvm::find_if(symbols, [&](StringRef each) { return takeIf(each); });
      if (symbol == symbols.end())
        return left;
      left = apply(*symbol, left, parsePower(), begin);
    }
  }

  /// In MiniZinc, `^` groups to the left, and binds looser than a sign: -2^2 is 4.
  Datum parsePower() {
    const char *begin = text.begin();
    Datum left = parseUnary();
    while (takeIf("^"))
      left = apply("pow", left, parseUnary(), begin);
    return left;
  }

  Datum parseUnary() {
    skipSpace(text);
    const char *begin = text.begin();
    int64_t sign = 0;
    while (takeIf("-") || takeIf("+"))
      sign = (text.begin()[-1] == '-') == (sign < 0) ? 1 : -1;
    Datum value = parsePrimary();
    return sign == 0 ? std::move(value) : withSign(sign, value, begin);
  }

  Datum parsePrimary() {
    skipSpace(text);
    const char *begin = text.begin();
    if (auto number = takeDznNumber(text))
      return std::move(*number);
    if (text.starts_with("\""))
      return parseString();
    if (takeIf("(")) {
      Datum inner = parseExpression();
      expect(")");
      return inner;
    }
    if (takeIf("[|"))
      return parseLayers(since(begin));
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
    if (auto unknown = unknownAmong({&index}))
      return std::move(*unknown);
    const double position = index.number;
    if (!(position >= 1 && position <= static_cast<double>(list.size())) ||
        position != std::trunc(position))
      fail(index.source, "this index is not in 1.." + Twine(list.size()));
    return typed(list.item(static_cast<size_t>(position) - 1), !list.integer);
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
      return dznInteger(name.source == "true" ? 1 : 0, name.source);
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
    return own == file.assignments.end() ? typed(std::move(*value), false) : std::move(*value);
  }

  /// For a number that has lost its type.
  static Datum typed(Datum value, bool isReal) {
    value.integer =
        value.kind == Kind::Number && !isReal ? ir::asExactInteger(value.number) : std::nullopt;
    return value;
  }

  /// Adds one item, quickly if it is a plain number.
  void parseInto(Datum &list) {
    double number = 0;
    const char *after = text.empty() ? text.begin() : scanSignedNumber(text.begin(), number);
    if (after != text.begin() && *after == ',') {
      const Span written = text.take_front(after - text.begin());
      if (list.integer && !llvm::all_of(written.drop_front(), isDigit))
        list.integer.reset();
      list.addWritten(number, written, text.take_front());
      text = text.drop_front(written.size());
    } else {
      Datum item = parseExpression();
      if (item.kind == Kind::Number && !item.integer)
        list.integer.reset();
      list.add(std::move(item));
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
      keys.push_back(file.takeKey(list, since(begin).trim()));
      text = text.drop_front();
    }
  }

  /// Whether the next item is followed by a colon, and whether it is a tuple.
  std::pair<bool, bool> startsWithKey() {
    skipSpace(text);
    const size_t bracketed = text.starts_with("(") ? bracketedLength(text) : 0;
    const Span rest = text.substr(bracketed);
    const bool hasKey = rest.substr(rest.find_first_of(",:]")).starts_with(":");
    return {hasKey,
            hasKey && rest.ltrim().starts_with(":") && text.take_front(bracketed).contains(',')};
  }

  Datum parseList(Kind kind, Span bracket, StringRef closer) {
    const auto [firstHasKey, hasTuples] = startsWithKey();
    if (hasTuples)
      return parseEntriesByTuple(bracket);
    Datum list{.kind = kind, .source = bracket, .integer = 0};
    std::vector<DataText> keys;
    parseItems(list, closer, keys);
    expect(closer);
    if (kind == Kind::Set) {
      list.sortMembers();
      std::vector<DataText> members;
      for (const Datum &item : list.items)
        members.push_back({item.text, item.source});
      file.sortByEnum(members, list);
    }
    file.setKeys(list, std::move(keys), firstHasKey);
    return list;
  }

  /// `[(1, 1): 5, (1, 2): 6]`.
  Datum parseEntriesByTuple(Span bracket) {
    Datum list{Kind::List, bracket};
    std::vector<std::vector<DataText>> levels;
    while (takeIf("(")) {
      size_t level = 0;
      do {
        skipSpace(text);
        const char *begin = text.begin();
        Datum index{Kind::List, bracket};
        index.add(parseExpression());
        levels.resize(list.size() == 0 ? level + 1 : levels.size());
        if (level == levels.size())
          fail(since(begin), "the first entry has fewer indices");
        levels[level++].push_back(file.takeKey(index, since(begin).trim()));
      } while (takeIf(","));
      if (level < levels.size())
        failHere("another index");
      expect(")");
      expect(":");
      list.add(parseExpression());
      if (!takeIf(","))
        break;
    }
    expect("]");
    Datum nested = nestByKeys(list, levels);
    file.sortAllLevels(nested);
    return nested;
  }

  /// `[| 1, 2 | 3, 4 |]`, or with three dimensions, `[| |1, 2|3, 4|, |5, 6|7, 8| |]`.
  Datum parseLayers(Span bracket) {
    skipSpace(text);
    if (!text.starts_with("|") || text.drop_front().ltrim().starts_with("]")) {
      Datum rows = parseRows(bracket);
      takeIf("|");
      expect("]");
      return rows;
    }
    Datum layers{Kind::List, bracket};
    do {
      expect("|");
      layers.add(parseRows(text.take_front()));
    } while (takeIf(","));
    expect("|");
    expect("]");
    return layers;
  }

  /// Rows that each end in `|`, perhaps with a first one `A: B:`, and others that start with `C:`.
  Datum parseRows(Span bracket) {
    Datum rows{Kind::List, bracket};
    std::vector<DataText> rowKeys;
    std::vector<DataText> columnKeys;
    for (skipSpace(text); text.empty() || !StringRef("]|,").contains(text.front());
         skipSpace(text)) {
      Datum row{Kind::List, text.take_front()};
      std::vector<DataText> keys;
      parseItems(row, "|", keys);
      expect("|");
      if (row.size() == 0 && rows.size() == 0 && !keys.empty()) {
        columnKeys = std::move(keys);
        continue;
      }
      llvm::append_range(rowKeys, keys);
      file.setKeys(row, columnKeys);
      rows.add(std::move(row));
    }
    file.setKeys(rows, std::move(rowKeys));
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
    Datum entries = parseExpression();
    flat.integer = entries.integer;
    appendEntries(std::move(entries), flat);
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
    if (isBinary)
      return apply(name, first, second, name.begin());
    if (name == "abs")
      return withSign(first.number < 0 ? -1 : 1, first, name.begin());
    return unknownAmong({&first}).value_or(name == "anon_enum"
                                               ? Datum{Kind::Set, name, 1, first.number}
                                               : Datum::ofNumber(first.number, name));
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
