#include "Data/Json.h"

#include "Syntax/ExpressionParser.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/ADT/bit.h>
#include <llvm/Support/JSON.h>

namespace cpc::frontend {
namespace {

using Kind = Datum::Kind;

class JsonParser {
public:
  JsonParser(Span text, TextStore &store) : at(text.begin()), end(text.end()), store(store) {}

  Datum parseAll() {
    Datum result = parseValue();
    skipSpace();
    if (at != end)
      failHere("the end of the file");
    return result;
  }

private:
  static constexpr unsigned maxDepth = 100;

  void skipSpace() {
    while (at != end && (isBlank(*at) || *at == '\n'))
      ++at;
  }

  bool takeIf(char expected) {
    skipSpace();
    const bool found = at != end && *at == expected;
    at += found;
    return found;
  }

  [[noreturn]] void failHere(StringRef expected) const {
    if (at == end)
      fail(Span(end - 1, 0), "expected " + expected + " before the end of the file");
    const Span rest(at, end - at);
    const Span word = rest.take_front(std::max<size_t>(rest.take_while(continuesName).size(), 1));
    fail(word, "expected " + expected + ", found " + quote(word) +
                   (*at == '\'' ? "; JSON has only double quotes" : ""));
  }

  DataText parseString() {
    const Span written(at, quotedLength(Span(at, end - at)));
    at = written.end();
    if (written.size() > 1 && written.back() == '"' && !written.contains('\\'))
      return {written.drop_front().drop_back(), written};
    auto value = llvm::json::parse(written);
    if (!value) {
      llvm::consumeError(value.takeError());
      fail(written, "this string is not closed, or has a bad escape");
    }
    return {store.save(value->getAsString().value_or("")), written};
  }

  Datum parseText() {
    const auto plainNumber = [](StringRef text) -> std::optional<double> {
      double value = 0;
      if (text.empty() || scanSignedNumber(text.begin(), value) != text.end() ||
          isRoundedInteger(text))
        return std::nullopt;
      return value;
    };
    Datum datum = Datum::ofText(parseString());
    const auto plain = plainNumber(datum.text.trim());
    const auto number = plain ? plain : specialNumber(datum.text.trim(), plainNumber);
    datum.isNumeral = number.has_value();
    datum.number = number.value_or(0);
    return datum;
  }

  void parseInto(Datum &list) {
    skipSpace();
    double number = 0;
    const char *after = at == end ? at : scanSignedNumber(at, number);
    const Span written(std::exchange(at, after), 0);
    if (after == written.begin())
      list.add(parseValue());
    else
      list.addWritten(number, spanning(written, Span(after, 0)), Span(written.begin(), 1));
  }

  Datum parseValue() {
    skipSpace();
    const Span rest(at, end - at);
    if (rest.starts_with("\""))
      return parseText();
    if (rest.starts_with("[") || rest.starts_with("{")) {
      const NestingLevel level(depth, rest.take_front(), maxDepth);
      ++at;
      return rest.front() == '[' ? parseList(rest.take_front()) : parseObject(rest.take_front());
    }
    double number = 0;
    at = rest.empty() ? at : scanSignedNumber(at, number);
    if (const Span written = rest.take_front(at - rest.begin()); !written.empty())
      return {isRoundedInteger(written) ? Kind::Rounded : Kind::Number, written, number};
    if (rest.starts_with("-Infinity")) {
      at += StringRef("-Infinity").size();
      return Datum::ofNumber(-HUGE_VAL, rest.take_front());
    }
    const Span word = rest.take_while(continuesName);
    if (word != "true" && word != "false" && word != "null" && word != "NaN" && word != "Infinity")
      failHere("a value");
    at = word.end();
    if (word == "Infinity")
      return Datum::ofNumber(HUGE_VAL, word);
    return word == "true" || word == "false" ? Datum::ofNumber(word == "true" ? 1 : 0, word)
                                             : Datum{Kind::Unknown, word};
  }

  Datum parseList(Span bracket) {
    Datum list{Kind::List, bracket};
    if (takeIf(']'))
      return list;
    do
      parseInto(list);
    while (takeIf(','));
    if (!takeIf(']'))
      failHere("',' or ']'");
    return list;
  }

  Datum parseObject(Span brace) {
    Datum object{Kind::List, brace};
    std::vector<DataText> keys;
    if (!takeIf('}')) {
      do {
        skipSpace();
        if (at == end || *at != '"')
          failHere("a name in double quotes");
        keys.push_back(parseString());
        if (!takeIf(':'))
          failHere("':'");
        parseInto(object);
      } while (takeIf(','));
      if (!takeIf('}'))
        failHere("',' or '}'");
    }
    if (depth > 1 && keys.size() == 2 && keys[0].text == "axes" && keys[1].text == "float64" &&
        object.items.size() == 2)
      return unpack(object.items[0], object.items[1]);
    if (keys.size() == 1 && object.items.size() == 1) {
      // MiniZinc writes an enum's member as {"e": "A"}. Only the model can tell that from an array
      // whose one label is e, so it keeps its key.
      if (keys[0].text == "e" && object.items[0].kind == Kind::Text && depth > 1) {
        object.items[0].keys = std::make_shared<const Keys>(Keys{std::move(keys)});
        return object.items[0];
      }
      if (keys[0].text == "set" && object.items[0].kind == Kind::List && depth > 1)
        return asSet(object.items[0]);
    }
    if (!lastKeys ||
        !std::ranges::equal(lastKeys->labels, keys, {}, &DataText::text, &DataText::text))
      lastKeys = std::make_shared<const Keys>(Keys{std::move(keys)});
    object.keys = lastKeys;
    return object;
  }

  /// Each axis is a length or a list of labels. The entries are little-endian doubles in
  /// hexadecimal.
  static Datum unpack(const Datum &axes, const Datum &packed) {
    constexpr size_t digitsPerEntry = 2 * sizeof(double);
    std::vector<Datum> levels = axes.items;
    for (const double length : axes.numbers)
      levels.push_back(Datum::ofNumber(length, axes.source));
    double entries = 1;
    for (Datum &level : levels) {
      std::vector<DataText> labels;
      for (const Datum &label : level.items)
        labels.push_back({label.text, label.source});
      if (level.kind == Kind::List) {
        level.number = static_cast<double>(labels.size());
        level.keys = std::make_shared<const Keys>(Keys{std::move(labels)});
      }
      entries *= level.number >= 1 && level.number == std::trunc(level.number) ? level.number : NAN;
    }
    if (levels.empty() || levels.size() > maxDepth ||
        entries * digitsPerEntry != static_cast<double>(packed.text.size()))
      fail(axes.source, "these axes do not fit the length of 'float64'");
    StringRef digits = packed.text;
    return unpackLevel(levels, digits, axes.source);
  }

  static Datum unpackLevel(ArrayRef<Datum> levels, StringRef &digits, Span place) {
    Datum list{.kind = Kind::List, .source = place, .keys = levels.front().keys};
    for (auto left = static_cast<size_t>(levels.front().number); left > 0; --left) {
      if (levels.size() > 1) {
        list.add(unpackLevel(levels.drop_front(), digits, place));
        continue;
      }
      uint64_t bits = 0;
      unsigned all = 0;
      for (const char digit : digits.take_front(2 * sizeof bits)) {
        all |= llvm::hexDigitValue(digit);
        bits = (bits << 4) | (llvm::hexDigitValue(digit) & 0xF);
      }
      digits = digits.drop_front(2 * sizeof bits);
      const auto value = std::bit_cast<double>(llvm::byteswap(bits));
      if (all > 0xF || std::isnan(value))
        fail(place, "an entry of this array is not a number");
      list.numbers.push_back(value + 0.0);
    }
    return list;
  }

  /// A member that is a pair is a range.
  static Datum asSet(const Datum &members) {
    constexpr double maxMembers = 1e7;
    Datum set{.kind = Kind::Set, .source = members.source, .numbers = members.numbers};
    for (const Datum &member : members.items) {
      if (member.kind != Kind::List) {
        set.add(member);
        continue;
      }
      if (member.numbers.size() != 2)
        fail(member.source, "a range in a set is its two ends");
      if (members.size() == 1)
        return {Kind::Set, member.source, member.numbers[0], member.numbers[1]};
      const double count = member.numbers[1] - member.numbers[0] + 1;
      if (!(static_cast<double>(set.size()) + count <= maxMembers))
        fail(member.source, "this set has too many members");
      for (int64_t step = 0; static_cast<double>(step) < count; ++step)
        set.add(member.numbers[0] + static_cast<double>(step), member.source);
    }
    set.sortMembers();
    return set;
  }

  const char *at;
  const char *end;
  TextStore &store;
  unsigned depth = 0;
  std::shared_ptr<const Keys> lastKeys;
};

} // namespace

Datum parseJson(Span text, TextStore &store) { return JsonParser(text, store).parseAll(); }

} // namespace cpc::frontend
