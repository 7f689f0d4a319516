#include "Model/FitData.h"

#include <llvm/Support/ConvertUTF.h>
#include <llvm/Support/Unicode.h>

#include <map>

namespace cpc::frontend {
namespace {

using Kind = Datum::Kind;

std::optional<int64_t> integerKey(StringRef text) {
  const auto value = parseInteger(text);
  return value && *value <= ir::maxExactInteger && *value >= -ir::maxExactInteger ? value
                                                                                  : std::nullopt;
}

/// Without what a header may have in another way: the case of letters, and how words are joined.
std::u32string folded(StringRef text) {
  std::vector<llvm::UTF32> characters(text.size());
  const llvm::UTF8 *bytes = text.bytes_begin();
  llvm::UTF32 *end = characters.data();
  llvm::ConvertUTF8toUTF32(&bytes, text.bytes_end(), &end, end + characters.size(),
                           llvm::lenientConversion);
  std::u32string result;
  for (const llvm::UTF32 character : llvm::make_range(characters.data(), end))
    result += character == '_' ? U' '
                               : static_cast<char32_t>(llvm::sys::unicode::foldCharSimple(
                                     static_cast<int>(character)));
  return result;
}

/// Finds a label as it is written, or else the only one that differs just in case.
class LabelFinder {
public:
  explicit LabelFinder(const ir::Labels *labels) : labels(labels) {}

  std::optional<int64_t> find(StringRef text) {
    if (const auto exact = labels->find(text))
      return exact;
    if (byFolded.empty())
      for (const auto &[index, label] : llvm::enumerate(labels->all()))
        byFolded.emplace(folded(label), index + 1);
    const std::u32string key = folded(text);
    return byFolded.count(key) == 1 ? std::optional(byFolded.find(key)->second) : std::nullopt;
  }

private:
  const ir::Labels *labels;
  std::multimap<std::u32string, int64_t> byFolded;
};

const ir::Labels &addLabels(ArrayRef<DataText> texts, Span name, Model &model) {
  ir::Labels &labels = model.module.constants->labels.emplace_back(name.str());
  for (const DataText &each : texts)
    labels.add(each.text);
  return labels;
}

class Fitter {
public:
  Fitter(Entity &entity, Model &model) : entity(entity), model(model), orders(entity.axes.size()) {}

  bool fit(const Datum &datum, bool isLastChance) {
    if (datum.kind == Kind::Flat)
      checkShape(datum);
    else
      checkLengths(datum, 0);
    entity.numbers.assign(entity.size(), 0);
    if (datum.kind == Kind::Flat)
      placeItems(datum, entity.axes.size(), 0, {});
    else
      place(datum, 0, 0);
    const bool holdsSets = !leaves.empty() && leaves.front().second->kind != Kind::Text;
    if (!leaves.empty() && leaves.size() != entity.numbers.size())
      failMixed(*leaves.front().second, "numbers");
    for (const auto &[offset, leaf] : leaves)
      collectTexts(*leaf, holdsSets);
    if (!findLabels(holdsSets, isLastChance))
      return false;

    entity.kind = holdsSets ? Entity::Kind::Sets : Entity::Kind::Numbers;
    entity.sets.resize(holdsSets ? leaves.size() : 0);
    for (const auto &[offset, leaf] : leaves) {
      if (holdsSets)
        entity.sets[offset] = setOf(*leaf);
      else
        entity.numbers[offset] = static_cast<double>(entity.labels->find(leaf->text).value_or(0));
    }
    return true;
  }

private:
  [[noreturn]] void failAt(Span place, const Twine &message) const {
    fail(place, message, Note{entity.name, quote(entity.name) + " is declared here"});
  }

  [[noreturn]] void failMixed(const Datum &odd, StringRef others) const {
    failAt(odd.source, "this is " + odd.describe() + ", but other entries of " +
                           quote(entity.name) + " are " + others);
  }

  void checkShape(const Datum &flat) const {
    if (flat.shape.size() != entity.axes.size())
      failAt(flat.source, "this is " + flat.describe() + ", but " + quote(entity.name) + " has " +
                              Twine(entity.axes.size()));
    for (const auto [set, axis] : llvm::zip_equal(flat.shape, entity.axes)) {
      const double size =
          set.last ? std::max(0.0, *set.last - set.number + 1) : static_cast<double>(set.size());
      if (set.kind == Kind::Set && size != static_cast<double>(axis.size()))
        failAt(set.source, "this index set has " + formatCount(size) + " members, but " +
                               axis.describe() + " has " + Twine(axis.size()));
      requireSameOrder(set, axis, entity.name);
    }
    if (static_cast<double>(flat.size()) != spaceOf(entity.axes))
      failAt(flat.source, "this has " + plural(flat.size(), "value") + ", but " +
                              quote(entity.name) + " needs " + formatCount(spaceOf(entity.axes)));
  }

  /// For each key, its position on the axis.
  const std::vector<uint64_t> &orderOf(const Datum &list, size_t axis) {
    auto &[keys, order] = orders[axis];
    if (keys == list.keys.get())
      return order;
    const ir::Set &set = entity.axes[axis];
    order.clear();
    llvm::DenseMap<uint64_t, Span> seen;
    LabelFinder finder(set.labels);
    for (const auto &[text, source] : *list.keys) {
      const auto value = set.labels ? finder.find(text) : integerKey(text);
      const auto position = value ? set.positionOf(*value) : std::nullopt;
      if (!position)
        failAt(source, quote(text) + " is not in " + set.describe() +
                           (set.labels ? suggestLabel(text, *set.labels) : ""));
      if (const auto [first, isNew] = seen.try_emplace(*position, source); !isNew)
        fail(source, quote(text) + " is given twice", Note{first->second, "it is also given here"});
      order.push_back(*position);
    }
    for (uint64_t position = 0; order.size() < set.size(); ++position)
      if (!seen.contains(position))
        failAt(list.source, "there is no entry here for " + spellValue(set[position], set.labels));
    keys = list.keys.get();
    return order;
  }

  /// This comes first, so that no memory is taken for entries that the file does not have.
  void checkLengths(const Datum &datum, size_t axis) {
    if (axis == entity.axes.size())
      return;
    const ir::Set &set = entity.axes[axis];
    if (datum.kind == Kind::List && datum.keys && !isByPosition(datum, set))
      orderOf(datum, axis);
    else if (datum.kind != Kind::List || datum.size() != set.size())
      failAt(datum.source, "this is " + datum.describe() + ", but " + quote(entity.name) +
                               " needs a list of " + Twine(set.size()) + " here, one for each of " +
                               set.describe());
    if (axis + 1 < entity.axes.size() && !datum.numbers.empty())
      failAt(datum.source, "this is a list of numbers, but " + quote(entity.name) + " has " +
                               plural(entity.axes.size(), "dimension"));
    for (const Datum &item : datum.items)
      checkLengths(item, axis + 1);
  }

  /// Labels mean nothing to a set of integers, so a list that has them is then taken in order.
  static bool isByPosition(const Datum &list, const ir::Set &set) {
    return !set.labels && llvm::none_of(*list.keys, [](const DataText &key) {
      return integerKey(key.text).has_value();
    });
  }

  /// The items of `list` start at `offset`, counted in entries of level `axis`.
  void placeItems(const Datum &list, size_t axis, uint64_t offset, ArrayRef<uint64_t> order) {
    for (const auto [index, number] : llvm::enumerate(list.numbers))
      entity.numbers[offset + (order.empty() ? index : order[index])] = number;
    for (const auto &[index, item] : llvm::enumerate(list.items))
      place(item, axis, offset + (order.empty() ? index : order[index]));
  }

  void place(const Datum &datum, size_t axis, uint64_t offset) {
    if (axis < entity.axes.size()) {
      const bool hasOrder = datum.keys && !isByPosition(datum, entity.axes[axis]);
      placeItems(datum, axis + 1, offset * entity.axes[axis].size(),
                 hasOrder ? ArrayRef(orderOf(datum, axis)) : ArrayRef<uint64_t>());
    } else if (datum.kind == Kind::Number) {
      entity.numbers[offset] = datum.number;
    } else if (datum.kind == Kind::Unknown) {
      failAt(datum.source, "this entry has no value; write 0 if that is meant");
    } else {
      leaves.emplace_back(offset, &datum);
    }
  }

  void collectTexts(const Datum &leaf, bool holdsSets) {
    if ((leaf.kind != Kind::Text) != holdsSets)
      failMixed(leaf, holdsSets ? "sets" : "labels");
    if (leaf.kind == Kind::Flat || leaf.keys)
      failAt(leaf.source, "this is " + leaf.describe() + (leaf.keys ? " by label" : "") + ", but " +
                              quote(entity.name) + " has only " +
                              plural(entity.axes.size(), "dimension"));
    for (const Datum &member : holdsSets ? ArrayRef(leaf.items) : leaf) {
      if (member.kind != Kind::Text)
        failAt(member.source, "a set holds integers, or labels, and this has " + member.describe() +
                                  "; does " + quote(entity.name) + " need another index?");
      texts.push_back({member.text, member.source});
    }
  }

  bool findLabels(bool holdsSets, bool isLastChance) {
    if (texts.empty())
      return true;
    const auto countIn = [&](const ir::Labels &labels) {
      return static_cast<size_t>(llvm::count_if(
          texts, [&](const DataText &each) { return labels.find(each.text).has_value(); }));
    };
    SmallVector<const ir::Labels *> fitting;
    const ir::Labels *nearest = nullptr;
    for (const ir::Labels &labels : model.module.constants->labels) {
      if (countIn(labels) == texts.size())
        fitting.push_back(&labels);
      nearest = !nearest || countIn(labels) >= countIn(*nearest) ? &labels : nearest;
    }
    // An array mostly leads from one set to another.
    const auto isAxis = [&](const ir::Labels *labels) {
      return llvm::any_of(entity.axes, [&](const ir::Set &axis) { return axis.labels == labels; });
    };
    if (!llvm::all_of(fitting, isAxis))
      llvm::erase_if(fitting, isAxis);
    if (fitting.size() > 1)
      failAt(texts.front().source, "these are labels of both " +
                                       ir::Set::of(*fitting[0]).describe() + " and " +
                                       ir::Set::of(*fitting[1]).describe() + "; declare " +
                                       quote(entity.name) + " before one of them");
    if (fitting.empty() && holdsSets && entity.axes.empty())
      fitting.push_back(&addLabels(texts, entity.name, model));
    entity.labels = fitting.empty() ? nullptr : fitting.front();
    if (entity.labels || !isLastChance)
      return entity.labels != nullptr;
    const DataText &stranger = *llvm::find_if(
        texts, [&](const DataText &each) { return !nearest || !nearest->find(each.text); });
    const bool isNear =
        nearest && (countIn(*nearest) > 0 || !suggestLabel(stranger.text, *nearest).empty());
    failAt(stranger.source,
           quote(stranger.text) + (isNear ? " is not in " + ir::Set::of(*nearest).describe() +
                                                suggestLabel(stranger.text, *nearest)
                                          : " is neither a number nor a label of a declared set"));
  }

  ir::Set setOf(const Datum &leaf) const {
    const auto integer = [&](double number) {
      const auto whole = ir::asExactInteger(number);
      if (!whole)
        failAt(leaf.source, "a set holds integers, and this has " + formatReal(number) + "; does " +
                                quote(entity.name) + " need another index?");
      return *whole;
    };
    if (leaf.last)
      return ir::Set::range(integer(leaf.number), integer(*leaf.last));
    if (entity.labels && !leaf.numbers.empty())
      failMixed(leaf, "sets of labels");
    std::vector<int64_t> members;
    llvm::transform(leaf.numbers, std::back_inserter(members), integer);
    for (const Datum &member : leaf.items)
      members.push_back(entity.labels->find(member.text).value_or(0));
    return ir::Set::of(std::move(members), entity.labels);
  }

  Entity &entity;
  Model &model;
  /// For each axis, the keys that it met last, and their positions.
  std::vector<std::pair<const std::vector<DataText> *, std::vector<uint64_t>>> orders;
  /// The entries that are not numbers, with their offsets.
  std::vector<std::pair<uint64_t, const Datum *>> leaves;
  std::vector<DataText> texts;
};

} // namespace

bool fitData(const Datum &datum, Entity &entity, Model &model, bool isLastChance) {
  return Fitter(entity, model).fit(datum, isLastChance);
}

void requireSameOrder(const Datum &given, const ir::Set &declared, Span name) {
  bool agrees = !given.last || declared.labels || !declared.isRange() || declared.size() == 0 ||
                given.number == static_cast<double>(declared.min());
  for (const auto &[position, item] : llvm::enumerate(given.items))
    agrees &=
        !declared.labels || item.kind != Kind::Text ||
        (position < declared.size() && item.text == textOf(declared[position], declared.labels));
  if (!agrees)
    fail(given.source,
         "this set does not have the members of " + declared.describe() +
             " in their order, so its lists would be misread",
         Note{name, quote(name) + " is declared here"});
}

ir::Set setOfKeys(ArrayRef<DataText> keys, Span name, Model &model) {
  std::vector<int64_t> integers;
  for (const DataText &key : keys)
    if (const auto value = integerKey(key.text); value && std::to_string(*value) == key.text)
      integers.push_back(*value);
  if (integers.size() == keys.size())
    return ir::Set::of(std::move(integers));
  return ir::Set::of(addLabels(keys, name, model));
}

} // namespace cpc::frontend
