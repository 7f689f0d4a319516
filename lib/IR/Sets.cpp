#include "cpc/IR/Sets.h"

#include "cpc/Support/Text.h"

#include <llvm/ADT/DenseSet.h>
#include <llvm/ADT/StringExtras.h>

namespace cpc::ir {

bool Labels::add(StringRef text) {
  if (!numbers.try_emplace(text, texts.size() + 1).second)
    return false;
  texts.push_back(text.str());
  return true;
}

std::optional<int64_t> Labels::find(StringRef text) const {
  const auto found = numbers.find(text);
  return found == numbers.end() ? std::nullopt : std::optional(found->second);
}

std::string suggestLabel(StringRef text, const Labels &labels) {
  Suggester suggester(text);
  for (const std::string &label : labels.all())
    suggester.consider(label);
  return suggester.suggestion();
}

std::string spellLabel(StringRef text) {
  if (isName(text))
    return text.str();
  std::string spelled = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\')
      spelled += {'\\', c};
    else if (llvm::isASCII(c) && !llvm::isPrint(c))
      spelled += "\\x" + llvm::toHex(StringRef(&c, 1));
    else
      spelled += c;
  }
  return spelled + '"';
}

std::optional<std::string> readLabel(StringRef word) {
  if (!word.consume_front("\""))
    return word.str();
  std::string text;
  while (!word.empty() && word.front() != '"') {
    std::string byte;
    if (word.starts_with("\\x") && word.size() > 4 &&
        llvm::tryGetFromHex(word.substr(2, 2), byte) && llvm::isASCII(byte)) {
      text += byte;
      word = word.drop_front(4);
      continue;
    }
    word = word.drop_front(word.starts_with("\\\"") || word.starts_with("\\\\") ? 1 : 0);
    text += word.front();
    word = word.drop_front();
  }
  return word == "\"" ? std::optional(text) : std::nullopt;
}

static bool hasLabel(int64_t value, const Labels *labels) {
  return labels && value >= 1 && value <= static_cast<int64_t>(labels->all().size());
}

std::string textOf(int64_t value, const Labels *labels) {
  return hasLabel(value, labels) ? labels->all()[value - 1] : std::to_string(value);
}

std::string spellValue(int64_t value, const Labels *labels) {
  return hasLabel(value, labels) ? spellLabel(textOf(value, labels)) : std::to_string(value);
}

Set Set::range(int64_t first, int64_t last, const Labels *labels) {
  Set set;
  set.first = first;
  set.count = last < first ? 0 : static_cast<uint64_t>(last - first) + 1;
  set.labels = labels;
  return set;
}

Set Set::of(std::vector<int64_t> values, const Labels *labels) {
  if (std::ranges::adjacent_find(values, std::greater_equal()) != values.end()) {
    llvm::SmallDenseSet<int64_t, 16> seen;
    std::erase_if(values, [&](int64_t value) { return !seen.insert(value).second; });
  }
  if (values.empty())
    return range(1, 0, labels);
  return of(Domain(std::move(values)), labels);
}

Set Set::of(Domain domain, const Labels *labels) {
  Set set = range(domain.min(), domain.min() + domain.size() - 1, labels);
  if (!domain.isRange())
    set.listed = std::make_shared<const Domain>(std::move(domain));
  return set;
}

bool Set::includes(const Set &other) const {
  if (isRange())
    return other.size() == 0 || (min() <= other.min() && other.max() <= max());
  return listed == other.listed || llvm::all_of(llvm::seq(other.size()), [&](uint64_t position) {
           return positionOf(other[position]).has_value();
         });
}

std::string Set::describe() const {
  constexpr uint64_t maxShown = 8;
  if (labels && count == labels->all().size() && !labels->name.empty())
    return labels->name;
  if (isRange() && !labels && count > 0)
    return std::to_string(min()) + ".." + std::to_string(max());
  std::string text = "{";
  for (uint64_t position = 0; position < std::min(count, maxShown); ++position)
    text += (position == 0 ? "" : ", ") + spellValue((*this)[position], labels);
  return text + (count > maxShown ? ", ...}" : "}");
}

double spaceOf(ArrayRef<Set> axes) {
  double space = 1;
  for (const Set &axis : axes)
    space *= static_cast<double>(axis.size());
  return space;
}

SmallVector<int64_t, 4> indicesAt(ArrayRef<Set> axes, uint64_t offset) {
  SmallVector<int64_t, 4> indices(axes.size());
  for (size_t axis = axes.size(); axis-- > 0; offset /= axes[axis].size())
    indices[axis] = axes[axis][offset % axes[axis].size()];
  return indices;
}

std::string elementName(StringRef array, ArrayRef<Set> axes, uint64_t offset) {
  std::string name = array.str();
  for (const auto [axis, index] : llvm::enumerate(indicesAt(axes, offset)))
    name += (axis == 0 ? "[" : ",") + spellValue(index, axes[axis].labels);
  return axes.empty() ? name : name + "]";
}

} // namespace cpc::ir
