#include "Model/Declare/FitData.h"

#include <cmath>

namespace cpc::frontend {
namespace {

using Kind = Datum::Kind;

const ir::Labels &addLabels(ArrayRef<DataText> texts, Span name, Model &model) {
  ir::Labels &labels = model.module.constants->labels.emplace_back(name.str());
  for (const DataText &each : texts)
    labels.add(each.text);
  return labels;
}

class Fitter {
public:
  Fitter(Entity &entity, const Fitting &fitting, Model &model, Joins &joins)
      : entity(entity), written(fitting.written), fallback(fitting.fallback),
        isLastChance(fitting.isLastChance), model(model), joins(joins), orders(entity.axes.size()) {
  }

  bool fit(const Datum &datum) {
    if (datum.kind == Kind::Flat)
      checkShape(datum);
    else
      checkLengths(datum, 0);
    if (datum.kind == Kind::List && !entity.axes.empty() && !datum.keys && !datum.otherKeys)
      joins.noteUnlabelled({entity.name, written[0], entity.axes[0], false, false}, datum.source);
    makeRoom();
    if (datum.kind == Kind::Flat)
      placeItems(datum, entity.axes.size(), 0, {});
    else
      place(datum, 0, 0);
    if (fallback && fallback->kind != Kind::Number)
      leaves.emplace_back(allOthers, fallback);
    if (holdsNumerals()) {
      if (!isLastChance && !hasNumbers && !entity.axes.empty())
        return false;
      for (const auto &[offset, leaf] : std::exchange(leaves, {}))
        setNumber(offset, leaf->number);
    }
    const bool holdsSets = !leaves.empty() && leaves.front().second->kind != Kind::Text;
    if (holdsSets && fallback && fallback->kind != Kind::Set)
      failMixed(*fallback, "sets; write 'default {}'");
    const auto isNumeral = [](const auto &leaf) { return leaf.second->isNumeral; };
    if (!leaves.empty() && hasNumbers)
      failMixed(*std::ranges::min(leaves, {}, isNumeral).second, "numbers");
    for (const auto &[offset, leaf] : leaves)
      collectTexts(*leaf, holdsSets);
    if (!findLabels(holdsSets))
      return false;

    entity.kind = holdsSets ? Entity::Kind::Sets : Entity::Kind::Numbers;
    if (holdsSets)
      entity.sets.resize(entity.size(), fallback ? setOf(*fallback) : ir::Set());
    for (const auto &[offset, leaf] : leaves) {
      if (!holdsSets)
        setNumber(offset, static_cast<double>(entity.labels->find(leaf->text).value_or(0)));
      else if (offset != allOthers)
        entity.sets[offset] = setOf(*leaf);
    }
    return true;
  }

private:
  /// The offset of the default.
  static constexpr uint64_t allOthers = UINT64_MAX;

  void makeRoom() {
    entity.given.clear();
    if (!fallback) {
      entity.numbers.assign(entity.size(), 0);
      return;
    }
    entity.fallback = fallback->number;
    const double limit = fallback->kind == Kind::Set
                             ? static_cast<double>(model.input.limits.bindings)
                             : ir::maxExact;
    if (spaceOf(entity.axes) > limit)
      fail(entity.name, quote(entity.name) + " has " + formatCount(spaceOf(entity.axes)) +
                            " entries, and the limit is " + formatCount(limit));
  }

  void setNumber(uint64_t offset, double number) {
    if (!entity.fallback)
      entity.numbers[offset] = number;
    else if (offset == allOthers)
      entity.fallback = number;
    else
      entity.given[offset] = number;
  }

  void placeNumber(uint64_t offset, double number) {
    if (fallback && std::isnan(number))
      return;
    hasNumbers = true;
    setNumber(offset, number);
  }

  /// Whether all texts are numbers too, and cannot be labels.
  bool holdsNumerals() const {
    const auto hasAll = [&](const ir::Labels &labels) {
      return llvm::all_of(leaves, [&](const auto &leaf) { return labels.find(leaf.second->text); });
    };
    return !leaves.empty() &&
           llvm::all_of(leaves, [](const auto &leaf) { return leaf.second->isNumeral; }) &&
           (hasNumbers || llvm::none_of(model.module.constants->labels, hasAll));
  }

  bool isGap(const Datum &datum) const { return fallback && datum.kind == Kind::Unknown; }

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

  /// For each item, its position on the axis; empty if they stay in order.
  const std::vector<uint64_t> &orderOf(const Datum &list, size_t axis) {
    auto &[keys, order] = orders[axis];
    if (list.keys != keys || list.otherKeys) {
      const Entity *set = model.entities.find(written[axis]);
      const bool isOwn = axis > 0 && set && llvm::any_of(written, [&](Span each) {
                           return each.begin() == set->name.begin();
                         });
      order = joins.orderOf(
          list, {entity.name, written[axis], entity.axes[axis], fallback != nullptr, isOwn});
    }
    keys = list.keys;
    return order;
  }

  /// This comes first, so that no memory is taken for entries that the file does not have.
  void checkLengths(const Datum &datum, size_t axis) {
    if (axis == entity.axes.size() || isGap(datum))
      return;
    if (datum.isEnumMember()) {
      checkLengths(datum.asArray(), axis);
      return;
    }
    const ir::Set &set = entity.axes[axis];
    // Only keys can say which entries are missing.
    const bool isComplete = datum.size() == set.size();
    if (datum.kind != Kind::List ||
        !(isComplete || (orderOf(datum, axis).size() == datum.size() && fallback)))
      failAt(datum.source, "this is " + datum.describe() + ", but " + quote(entity.name) +
                               " needs a list of " + Twine(set.size()) + " here, one for each of " +
                               set.describe());
    if (axis + 1 < entity.axes.size() && !datum.numbers.empty())
      failAt(datum.source, "this is a list of numbers, but " + quote(entity.name) + " has " +
                               plural(entity.axes.size(), "dimension"));
    for (const Datum &item : datum.items)
      checkLengths(item, axis + 1);
  }

  /// The items of `list` start at `offset`, counted in entries of level `axis`.
  void placeItems(const Datum &list, size_t axis, uint64_t offset, ArrayRef<uint64_t> order) {
    for (const auto [index, number] : llvm::enumerate(list.numbers))
      placeNumber(offset + (order.empty() ? index : order[index]), number);
    for (const auto &[index, item] : llvm::enumerate(list.items))
      place(item, axis, offset + (order.empty() ? index : order[index]));
  }

  void place(const Datum &datum, size_t axis, uint64_t offset) {
    if (isGap(datum))
      return;
    if (axis < entity.axes.size() && datum.isEnumMember()) {
      const Datum array = datum.asArray();
      const ArrayRef<uint64_t> order = orderOf(array, axis);
      leaves.emplace_back((offset * entity.axes[axis].size()) + (order.empty() ? 0 : order[0]),
                          &datum);
    } else if (axis < entity.axes.size()) {
      placeItems(datum, axis + 1, offset * entity.axes[axis].size(), orderOf(datum, axis));
    } else if (datum.isRounded()) {
      failRounded(datum.source);
    } else if (datum.kind == Kind::Number) {
      placeNumber(offset, datum.number);
    } else if (datum.kind == Kind::Unknown) {
      failAt(datum.source, "this entry has no value; write 0 if that is meant, or give " +
                               quote(entity.name) + " a 'default'");
    } else {
      leaves.emplace_back(offset, &datum);
    }
  }

  void collectTexts(const Datum &leaf, bool holdsSets) {
    if ((leaf.kind != Kind::Text) != holdsSets)
      failMixed(leaf, holdsSets ? "sets" : "labels");
    if (leaf.kind == Kind::Flat || (leaf.keys && !leaf.isEnumMember()))
      failAt(leaf.source, "this is " + leaf.describe() + (leaf.keys ? " by label" : "") + ", but " +
                              quote(entity.name) + " has only " +
                              plural(entity.axes.size(), "dimension"));
    for (const Datum &member : holdsSets ? ArrayRef(leaf.items) : leaf) {
      if (member.isRounded())
        failRounded(member.source);
      if (member.kind != Kind::Text)
        failAt(member.source, "a set holds integers, or labels, and this has " + member.describe() +
                                  "; does " + quote(entity.name) + " need another index?");
      texts.push_back({member.text, member.source});
    }
  }

  bool findLabels(bool holdsSets) {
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
    // A list keeps its order, but a set has that of its labels.
    if (leaf.kind == Kind::Set)
      llvm::sort(members);
    return ir::Set::of(std::move(members), entity.labels);
  }

  Entity &entity;
  ArrayRef<Span> written;
  const Datum *fallback;
  bool isLastChance;
  bool hasNumbers = false;
  Model &model;
  Joins &joins;
  /// For each axis, the keys that it met last, and their positions.
  std::vector<std::pair<std::shared_ptr<const Keys>, std::vector<uint64_t>>> orders;
  /// The entries that are not numbers, with their offsets.
  std::vector<std::pair<uint64_t, const Datum *>> leaves;
  std::vector<DataText> texts;
};

} // namespace

bool fitData(const Datum &datum, Entity &entity, const Fitting &fitting, Model &model,
             Joins &joins) {
  return Fitter(entity, fitting, model, joins).fit(datum);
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
