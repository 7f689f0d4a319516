// A value from a data file, as every format has it, before the model gives it a shape.
#pragma once

#include "Common/SyntaxError.h"

#include <llvm/Support/StringSaver.h>

#include <memory>

namespace cpc::frontend {

/// A text without its quotes, and where it is written.
struct DataText {
  StringRef text;
  Span source;
};

/// What the items of a list are called.
struct Keys {
  std::vector<DataText> labels;
  /// Of their column in a sheet.
  StringRef header = {};
  /// They only number the items, as pandas and R do by default.
  bool isNumbering = false;
  /// The model says that they are the keys.
  bool isStated = false;
  /// Their column is the first, as a key's mostly is.
  bool isFirst = false;
  /// They are numbers to the right of the values, as measures mostly are.
  bool mayBeMeasure = false;
};

/// A double holds every integer of this many digits.
constexpr ptrdiff_t exactDigits = 15;

/// Whether `text` is an integer that no double holds.
bool isRoundedInteger(StringRef text);

/// For an integer that would be rounded.
[[noreturn]] void failRounded(Span place);

/// The value of `inf`, `-Infinity` and their like, or of a percentage. `readNumber` reads the
/// number before its sign.
std::optional<double> specialNumber(StringRef text,
                                    function_ref<std::optional<double>(StringRef)> readNumber);

struct Datum {
  enum class Kind : uint8_t {
    Number,
    Text,
    /// Items, by position or by `keys`.
    List,
    /// Items, or else the integers from `number` to `last`.
    Set,
    /// The items of a whole array in row-major order, with its index sets in `shape`.
    Flat,
    /// An integer that no double holds. It is an error only if the model reads it.
    Rounded,
    /// An index set that only the model knows, or an entry that has no value.
    Unknown,
  };

  Kind kind = Kind::Unknown;
  Span source;
  double number = 0;
  std::optional<double> last = std::nullopt;
  /// In a dzn file, the exact value of a number that MiniZinc takes for an integer. A list of
  /// integers has 0.
  std::optional<int64_t> integer = std::nullopt;
  StringRef text = {};
  /// A text such as "90" or 5%, which is `number` unless the model has such a label.
  bool isNumeral = false;
  /// While all items are numbers, they are kept here, without their places. NaN is an empty cell.
  std::vector<double> numbers = {};
  std::vector<Datum> items = {};
  /// The rows of a table share theirs.
  std::shared_ptr<const Keys> keys = nullptr;
  /// Further names of the items, by which lists from several files can be joined.
  std::shared_ptr<const std::vector<Keys>> otherKeys = nullptr;
  std::vector<Datum> shape = {};

  static Datum ofNumber(double value, Span source) { return {Kind::Number, source, value}; }
  static Datum ofText(DataText text) {
    return {.kind = Kind::Text, .source = text.source, .text = text.text};
  }

  size_t size() const { return numbers.size() + items.size(); }

  void add(double value, Span place) {
    if (items.empty())
      numbers.push_back(value);
    else
      items.push_back(ofNumber(value, place));
  }
  /// For a number that is read from `text`.
  void addWritten(double value, StringRef text, Span place) {
    if (text.size() > exactDigits && isRoundedInteger(text))
      add({Kind::Rounded, place});
    else
      add(value, place);
  }
  void add(Datum item);
  /// A number that has lost its place gets that of its key, or of the list.
  Datum item(size_t index) const;

  /// MiniZinc's sets of integers have no order of their own.
  void sortMembers();

  /// This as the value of an array: JSON's {"e": "A"} is then a list of one, and not a label.
  Datum asArray() const;
  bool isRounded() const;
  bool isEnumMember() const { return kind == Kind::Text && keys; }

  /// "a number", "a list of 3".
  std::string describe() const;
};

/// Turns a list into lists of lists. `levels[k][i]` is the key of item i at depth k.
Datum nestByKeys(const Datum &list, ArrayRef<std::vector<DataText>> levels, bool areStated = false);

/// Holds the texts that are not in a file as they are, because of escapes.
using TextStore = llvm::StringSaver;

/// Reads a number without a sign of its own at `at`, quickly if it is short. Returns where it ends,
/// which is `at` if there is none. The text must go on to some other character.
inline const char *scanNumber(const char *at, double &value) {
  static constexpr std::array<double, exactDigits + 1> tens{
      1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
  const char *begin = at;
  uint64_t digits = 0;
  for (; isDigit(*at); ++at)
    digits = (10 * digits) + (*at - '0');
  ptrdiff_t places = 0;
  if (*at == '.' && at[1] != '.' && (at != begin || isDigit(at[1])))
    for (++at; isDigit(*at); ++at, ++places)
      digits = (10 * digits) + (*at - '0');
  const bool hasExponent =
      at != begin && (*at | 0x20) == 'e' && isDigit(at[at[1] == '+' || at[1] == '-' ? 2 : 1]);
  if (hasExponent)
    for (at += 2; isDigit(*at);)
      ++at;
  if (hasExponent || at - begin > exactDigits)
    value = parseReal(StringRef(begin, at - begin)).value_or(0);
  else
    value = places == 0 ? static_cast<double>(static_cast<int64_t>(digits))
                        : static_cast<double>(static_cast<int64_t>(digits)) / tens[places];
  return at;
}

/// The same, with an optional sign.
inline const char *scanSignedNumber(const char *at, double &value) {
  const char *digits = at + (*at == '-' || *at == '+');
  const char *end = scanNumber(digits, value);
  value = *at == '-' ? 0 - value : value;
  return end == digits ? at : end;
}

} // namespace cpc::frontend
