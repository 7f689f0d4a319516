#include "Data/Datum.h"

namespace cpc::frontend {

void Datum::add(Datum item) {
  if (item.kind == Kind::Number) {
    add(item.number, item.source);
    return;
  }
  for (const double earlier : std::exchange(numbers, {}))
    items.push_back(ofNumber(earlier, source));
  items.push_back(std::move(item));
}

Datum Datum::item(size_t index) const {
  return items.empty() ? ofNumber(numbers[index], keys ? (*keys)[index].source : source)
                       : items[index];
}

std::string Datum::describe() const {
  switch (kind) {
  case Kind::Number: return "a number";
  case Kind::Text: return "the text " + quote(text);
  case Kind::List: return "a list of " + std::to_string(size());
  case Kind::Set: return "a set";
  case Kind::Flat: return "an array of " + plural(shape.size(), "dimension");
  case Kind::Unknown: break;
  }
  return "an unknown name";
}

} // namespace cpc::frontend
