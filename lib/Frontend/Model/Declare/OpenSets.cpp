// The part of DataReader that gives the sets and bounds that are not declared their values.
#include "Model/Declare/DataStatement.h"
#include "Model/Declare/FitData.h"
#include "Model/Declare/LookAlikes.h"

namespace cpc::frontend {

using Kind = Datum::Kind;

const Expr &DataReader::lastOf(const Expr &axis) const {
  return axis.kind == ExprKind::Range ? tree[tree[axis.firstChild].nextSibling] : axis;
}

std::optional<Span> DataReader::openNameOf(const Expr &axis) const {
  const Expr &last = lastOf(axis);
  return last.kind == ExprKind::Name && model.kindOf(last.text) == NameKind::Undeclared
             ? std::optional(last.text)
             : std::nullopt;
}

/// An open name that the data or -D has under that very name.
void DataReader::takeImplied(const Expr &axis) {
  const auto name = openNameOf(axis);
  if (const Entity *declared =
          axis.kind == ExprKind::Name ? model.entities.find(axis.text) : nullptr;
      declared && declared->sets.size() == 1 && declared->sets.front().labels)
    if (const auto own = files.findImplied(axis.text); own && !own->keys)
      requireSameOrder(*own, declared->sets.front(), declared->name);
  if (!name)
    return;
  if (const auto given = model.overrideOf(*name)) {
    declarations.defineFromCommandLine(*name, *given);
    return;
  }
  const auto datum = files.findImplied(*name);
  if (!datum)
    return;
  const bool isLabels = datum->kind == Kind::List && !datum->keys && !datum->items.empty() &&
                        datum->items.front().kind == Kind::Text;
  if (axis.kind == ExprKind::Range ? datum->kind != Kind::Number
                                   : datum->kind != Kind::Set && !isLabels)
    return;
  Entity entity{.name = *name};
  origins[*name] = datum->source;
  fitData(*datum, entity, {}, model, joins);
  declarations.add(std::move(entity));
}

void DataReader::defineFromLength(const Expr &axis, uint64_t length) {
  Entity entity{.name = openNameOf(axis).value_or("")};
  if (axis.kind == ExprKind::Range) {
    entity.kind = Entity::Kind::Numbers;
    entity.numbers = {declarations.numberOf(tree, tree[axis.firstChild]) +
                      static_cast<double>(length) - 1};
  } else {
    entity.kind = Entity::Kind::Sets;
    entity.sets = {ir::Set::range(1, static_cast<int64_t>(length))};
  }
  declarations.add(std::move(entity));
}

/// `list` is a level of the data, or one of the index sets of a flat array.
void DataReader::defineFrom(const Expr &axis, const Datum &list) {
  Entity entity{.kind = Entity::Kind::Sets, .name = openNameOf(axis).value_or("")};
  if (list.keys)
    joins.noteSource(axis.text, *list.keys);
  if (list.kind == Kind::Set)
    fitData(list, entity, {}, model, joins);
  else if (list.keys && axis.kind != ExprKind::Range)
    entity.sets = {setOfKeys(list.keys->labels, entity.name, model)};
  if (entity.sets.empty() || axis.kind == ExprKind::Range)
    defineFromLength(axis, entity.sets.empty() ? list.size() : entity.sets.front().size());
  else
    declarations.add(std::move(entity));
}

/// Where only the number of entries is known, one open name can follow from it.
void DataReader::defineFromSize(const Item &item, uint64_t entries, Span place) {
  const Expr *open = nullptr;
  double known = 1;
  double power = 0;
  for (const Expr *axis : item.axes) {
    if (const auto name = openNameOf(*axis); name && open && name != openNameOf(*open))
      fail(*name, "the number of entries cannot tell both " + quote(*name) + " and " +
                      quote(openNameOf(*open).value_or("")) + "; declare one, or give it with -D");
    open = openNameOf(*axis) ? axis : open;
    power += open == axis ? 1 : 0;
    known *= open == axis ? 1 : static_cast<double>(declarations.setOf(tree, *axis).size());
  }
  if (!open)
    return;
  const double length =
      known == 0 ? 0 : std::round(std::pow(static_cast<double>(entries) / known, 1 / power));
  if (std::pow(length, power) * known != static_cast<double>(entries))
    fail(place,
         Twine(entries) + " numbers do not fill " + quote(item.name) + " for any " +
             quote(openNameOf(*open).value_or("")),
         Note{item.name, "it is declared here"});
  defineFromLength(*open, static_cast<uint64_t>(length));
}

std::vector<const Keys *> DataReader::keysAlong(const Item &item, const Expr &axis) const {
  std::vector<const Keys *> found;
  std::vector<const Datum *> level{&item.datum};
  for (const Expr *each : item.axes) {
    for (const Datum *list : std::exchange(level, {})) {
      // The rows of a matrix share their keys.
      if (lastOf(*each).text == lastOf(axis).text && list->keys &&
          (found.empty() || found.back() != list->keys.get()))
        found.push_back(list->keys.get());
      llvm::append_range(level, llvm::make_pointer_range(list->items));
    }
  }
  return found;
}

/// An array that must be whole knows its set best, so where there is one, only it may add to it.
void DataReader::noteLaterLabels(const Item &item) {
  const Span written = std::exchange(joins.axisOfStranger, {});
  const auto *axis = llvm::find_if(
      item.axes, [&](const Expr *each) { return each->text.data() == written.data(); });
  const Span name = axis == item.axes.end() ? Span() : lastOf(**axis).text;
  if (!growing.contains(name) || (item.fallback && files.hasWholeArrayOn(name)))
    return;
  const ir::Set &set = item.entity.axes[axis - item.axes.begin()];
  LabelFinder finder(set.labels);
  std::vector<LaterLabels::Label> &later = model.laterLabels.bySet[name];
  llvm::StringSet<> seen;
  for (const LaterLabels::Label &label : later)
    seen.insert(label.text);
  std::vector<DataText> strangers;
  bool isRelated = false;
  size_t integers = 0;
  for (const Keys *keys : keysAlong(item, **axis)) {
    isRelated |= joins.hasHeaderOfSource(written, *keys);
    for (const DataText &key : keys->labels) {
      const auto value = set.labels ? finder.find(key.text) : integerKey(key.text);
      const bool isMember = value && set.positionOf(*value);
      isRelated |= isMember;
      if (!isMember && seen.insert(key.text).second)
        integers += integerKey(strangers.emplace_back(key).text) ? 1 : 0;
    }
  }
  // Numbers among names, or names among numbers, are more likely another column.
  if (set.labels ? !isRelated && integers == strangers.size() : integers < strangers.size())
    return;
  for (const DataText &key : strangers)
    later.push_back({key.text.str(), key.source, !isRelated});
  model.laterLabels.haveGrown |= !strangers.empty();
}

/// Such a label may also be a slip, or from the wrong column.
void DataReader::hintAtLaterLabels(Span set, ArrayRef<DataText> earlier) {
  constexpr size_t maxCompared = 1'000'000;
  const std::vector<LaterLabels::Label> &later = model.laterLabels.bySet[set];
  const std::string advice = "; to confirm that, declare the set";
  if (const auto first = std::ranges::find(later, true, &LaterLabels::Label::isUnrelated);
      first != later.end())
    diagnostics.hint(first->source, "none of these keys is in another array on " + quote(set) +
                                        ", so they are added to it" + advice);
  for (const LaterLabels::Label &label :
       ArrayRef(later).take_front(maxCompared / (earlier.size() + 1))) {
    // Numbered labels are all alike.
    Suggester suggester(label.text);
    for (const DataText &other : llvm::any_of(label.text, isDigit) ? std::nullopt : earlier)
      suggester.consider(other.text);
    if (const std::string near = suggester.suggestion(); !near.empty())
      diagnostics.hint(label.source, quote(label.text) + " is added to " + quote(set) + near);
  }
}

/// With a default, no one list need have all the labels.
void DataReader::defineFromAllKeys(const Item &item, const Expr &axis) {
  const auto name = openNameOf(axis);
  Keys all;
  llvm::StringSet<> seen;
  for (const Keys *keys : keysAlong(item, axis)) {
    joins.noteSource(axis.text, *keys);
    llvm::copy_if(keys->labels, std::back_inserter(all.labels),
                  [&](const DataText &key) { return seen.insert(key.text).second; });
  }
  if (all.labels.empty())
    return;
  growing.insert(name.value_or(""));
  hintAtLaterLabels(name.value_or(""), all.labels);
  for (const LaterLabels::Label &label : model.laterLabels.bySet[name.value_or("")])
    all.labels.push_back({files.keep(label.text), label.source});
  hintAtLookAlikes(all.labels, diagnostics);
  const auto integerOf = [](const DataText &key) { return integerKey(key.text); };
  const bool areIntegers = llvm::all_of(all.labels, integerOf);
  if (areIntegers)
    std::ranges::sort(all.labels, {}, integerOf);
  Entity entity{.name = name.value_or("")};
  entity.kind = axis.kind == ExprKind::Range ? Entity::Kind::Numbers : Entity::Kind::Sets;
  if (axis.kind != ExprKind::Range)
    entity.sets = {setOfKeys(all.labels, entity.name, model)};
  else if (areIntegers)
    entity.numbers = {static_cast<double>(integerOf(all.labels.back()).value_or(0))};
  else
    return;
  declarations.add(std::move(entity));
}

void DataReader::findAxes(Item &item) {
  const Datum &datum = item.datum;
  for (const Expr *axis : item.axes)
    if (item.fallback && openNameOf(*axis))
      defineFromAllKeys(item, *axis);
  if (datum.kind == Kind::Flat && datum.shape.size() == item.axes.size()) {
    for (const auto [axis, set] : llvm::zip_equal(item.axes, datum.shape))
      if (openNameOf(*axis) && set.kind == Kind::Set)
        defineFrom(*axis, set);
    defineFromSize(item, datum.size(), datum.source);
  }
  // Labels say more than a length, so they go first.
  for (const bool wantsKeys : {true, false}) {
    const Datum empty{Kind::List, datum.source};
    const Datum *level = &datum;
    for (const Expr *axis : item.axes) {
      if (openNameOf(*axis) && level->isEnumMember())
        defineFrom(*axis, level->asArray());
      else if (openNameOf(*axis) && (!wantsKeys || level->keys))
        defineFrom(*axis, level->kind == Kind::List ? *level : empty);
      level = level->items.empty() ? &empty : &level->items.front();
    }
  }
  for (const Expr *axis : item.axes)
    item.entity.axes.push_back(declarations.setOf(tree, *axis));
}

} // namespace cpc::frontend
