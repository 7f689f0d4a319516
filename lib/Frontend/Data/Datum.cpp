#include "Data/Datum.h"

#include <llvm/ADT/APInt.h>
#include <llvm/ADT/MapVector.h>

#include <cmath>

namespace cpc::frontend {

bool isRoundedInteger(StringRef text) {
  constexpr unsigned mantissaBits = 53;
  llvm::APInt value;
  return !text.ltrim("+-").getAsInteger(10, value) && !value.isZero() &&
         value.getActiveBits() - value.countr_zero() > mantissaBits;
}

void failRounded(Span place) {
  fail(place, "this integer is above 2^53, and would be rounded; use coarser units, or write it "
              "with an exponent, as in 9.2e18, if it need not be exact");
}

std::optional<double> specialNumber(StringRef text,
                                    function_ref<std::optional<double>(StringRef)> readNumber) {
  if (text.consume_back("%")) {
    const auto percent = readNumber(text.rtrim());
    // 7.1 / 100 is not the double nearest to 0.071.
    return percent ? std::optional(parseReal(formatReal(*percent) + "e-2").value_or(*percent / 100))
                   : std::nullopt;
  }
  const bool isNegative = text.consume_front("-");
  text.consume_front("+");
  if (text.equals_insensitive("inf") || text.equals_insensitive("infinity"))
    return isNegative ? -HUGE_VAL : HUGE_VAL;
  return std::nullopt;
}

static Datum nestSome(const Datum &list, ArrayRef<std::vector<DataText>> levels,
                      ArrayRef<size_t> items, Span place, bool areStated) {
  Datum nested{Datum::Kind::List, place};
  Keys keys{.labels = {}, .isStated = areStated};
  llvm::MapVector<StringRef, std::vector<size_t>> groups;
  for (const size_t index : items) {
    const DataText &key = levels.front()[index];
    if (levels.size() > 1) {
      groups[key.text].push_back(index);
      continue;
    }
    keys.labels.push_back(key);
    list.items.empty() ? nested.add(list.numbers[index], key.source)
                       : nested.add(list.items[index]);
  }
  for (const auto &[text, group] : groups) {
    keys.labels.push_back(levels.front()[group.front()]);
    nested.add(nestSome(list, levels.drop_front(), group, keys.labels.back().source, areStated));
  }
  nested.keys = std::make_shared<const Keys>(std::move(keys));
  return nested;
}

Datum nestByKeys(const Datum &list, ArrayRef<std::vector<DataText>> levels, bool areStated) {
  return nestSome(list, levels, llvm::to_vector(llvm::seq(list.size())), list.source, areStated);
}

bool Datum::isRounded() const {
  return kind == Kind::Rounded ||
         (std::abs(number) >= 0x1p53 && integer && isRoundedInteger(std::to_string(*integer)));
}

void Datum::add(Datum item) {
  if (item.kind == Kind::Number && !item.isRounded()) {
    add(item.number, item.source);
    return;
  }
  for (const double earlier : std::exchange(numbers, {}))
    items.push_back(ofNumber(earlier, source));
  items.push_back(std::move(item));
}

Datum Datum::item(size_t index) const {
  return items.empty() ? ofNumber(numbers[index], keys ? keys->labels[index].source : source)
                       : items[index];
}

void Datum::sortMembers() {
  std::erase_if(numbers, [](double member) { return std::isnan(member); });
  llvm::sort(numbers);
  numbers.erase(llvm::unique(numbers), numbers.end());
}

Datum Datum::asArray() const {
  return {.kind = Kind::List, .source = source, .items = {ofText({text, source})}, .keys = keys};
}

std::string Datum::describe() const {
  switch (kind) {
  case Kind::Number:
  case Kind::Rounded: return "a number";
  case Kind::Text: return "the text " + quote(text);
  case Kind::List: return "a list of " + std::to_string(size());
  case Kind::Set: return "a set";
  case Kind::Flat: return "an array of " + plural(shape.size(), "dimension");
  case Kind::Unknown: break;
  }
  return "an unknown name";
}

} // namespace cpc::frontend
