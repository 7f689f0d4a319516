#include "Model/DataStatement.h"

#include "Model/DataReport.h"
#include "Model/FitData.h"
#include "Syntax/DataItems.h"
#include "Syntax/ExpressionParser.h"
#include "Syntax/Statements.h"

#include <llvm/ADT/StringSet.h>

namespace cpc::frontend {

using Kind = Datum::Kind;

/// Whether a sheet is one array depends on all the names, also those of later statements.
static llvm::StringMap<std::string> dataNamesOf(const CpInput &input) {
  llvm::StringMap<std::string> names;
  for (const Source *source :
       input.data.empty() ? ArrayRef<const Source *>() : ArrayRef(input.model)) {
    StatementSplitter splitter;
    for (Span rest = source->text; !rest.empty();) {
      const Span statement = splitter.take(rest);
      Diagnostics ignored;
      if (firstNameOf(statement) != "data" || isLiteralDomain(statement.substr(4)))
        continue;
      attempt(ignored, [&] {
        for (const DataItem &item : splitDataItems(statement.substr(4)))
          names.try_emplace(firstNameOf(item.head), item.key);
      });
    }
  }
  return names;
}

DataReader::DataReader(Model &model, Declarations &declarations, Diagnostics &diagnostics)
    : model(model), declarations(declarations), diagnostics(diagnostics),
      files(
          model.input.data, dataNamesOf(model.input), [this](Span name) { return outside(name); },
          diagnostics),
      joins(diagnostics) {}

std::optional<Datum> DataReader::outside(Span name) {
  const Entity *entity = model.entities.find(name);
  if (entity && entity->axes.empty() && entity->kind == Entity::Kind::Numbers && !entity->labels)
    return Datum::ofNumber(entity->numbers.front(), name);
  if (entity && entity->axes.empty() && entity->kind == Entity::Kind::Sets) {
    const ir::Set &set = entity->sets.front();
    if (set.isRange() && !set.labels)
      return Datum{Kind::Set, name, static_cast<double>(set.min()), static_cast<double>(set.max())};
  }
  const auto given = entity ? std::nullopt : model.overrideOf(name);
  const auto number = given ? parseReal(*given) : std::nullopt;
  return number ? std::optional(Datum::ofNumber(*number, name)) : std::nullopt;
}

void DataReader::read(Span statement) {
  tree.clear();
  // The tree grows while it is parsed, so all of that comes first.
  std::vector<std::pair<ExprId, ExprId>> parsed;
  for (const DataItem &item : splitDataItems(statement.drop_front(firstNameOf(statement).size()))) {
    const ExprId head = tree[parseList(item.head, tree, diagnostics)].firstChild;
    parsed.emplace_back(
        head, item.fallback.empty() ? noExpr : parseExpression(item.fallback, tree, diagnostics));
  }
  if (parsed.empty())
    fail(statement, "expected the names of the data, as in 'data n, w[1..n]'");
  std::vector<Item> waiting;
  const auto guard = [&](Item &item, function_ref<void()> work) {
    if (attempt(diagnostics, work))
      return;
    hasFailed = true;
    declarations.markBroken(item.name);
    for (const Expr *axis : item.axes)
      declarations.markBroken(openNameOf(*axis).value_or(item.name));
  };
  for (const auto &[head, fallback] : parsed) {
    const Expr &expr = tree[head];
    if (expr.kind != ExprKind::Name && expr.kind != ExprKind::Element)
      fail(expr.text, "expected a name, perhaps with its index sets, as in 'd[City, City]'");
    Item item{expr.name(), {}, {.name = expr.name()}, {}};
    item.fallback = fallback == noExpr ? nullptr : &tree[fallback];
    for (const Expr &axis : tree.children(expr)) {
      const bool hasIndex = axis.kind == ExprKind::Membership;
      item.axes.push_back(hasIndex ? &tree[tree[axis.firstChild].nextSibling] : &axis);
      item.indexNames.push_back(hasIndex ? tree[axis.firstChild].text : Span());
    }
    guard(item, [&] {
      if (!readItem(item))
        waiting.push_back(std::move(item));
    });
  }
  for (Item &item : waiting)
    guard(item, [&] { fit(item, true); });
}

bool DataReader::readItem(Item &item) {
  declarations.requireNew(item.name);
  const auto given = model.overrideOf(item.name);
  const auto place = files.placeOf(item.name, !given);
  if (given) {
    if (place)
      fail(*given, quote(item.name) + " is given twice", Note{*place, "it is also given here"});
    if (!item.axes.empty())
      fail(*given, "-D gives one number, and " + quote(item.name) + " is an array");
    declarations.defineFromCommandLine(item.name, *given);
    if (DataReport *report = model.input.dataReport)
      reportOn(*model.entities.find(item.name), *given, {}, *report);
    return true;
  }
  for (const Expr *axis : item.axes)
    takeImplied(*axis);
  // An array that no file has is more likely misspelt than empty.
  if (!place && item.fallback && item.axes.empty() && !files.hasPlainFiles()) {
    item.place = item.fallback->text;
    return fit(item, false);
  }
  if (!place) {
    readPlain(item);
    return true;
  }
  item.place = *place;
  for (const Expr *axis : item.axes)
    if (const auto open = openNameOf(*axis))
      origins.try_emplace(*open, *place);
  item.datum = take(item);
  findAxes(item);
  return fit(item, false);
}

Datum DataReader::take(const Item &item) {
  const auto isLabel = [&](StringRef text) {
    return llvm::any_of(model.module.constants->labels,
                        [&](const ir::Labels &labels) { return labels.find(text); });
  };
  Wanted wanted{item.name,
                {},
                isLabel,
                item.fallback != nullptr,
                !item.fallback || item.fallback->kind == ExprKind::SetList};
  for (const auto [axis, indexName] : llvm::zip_equal(item.axes, item.indexNames)) {
    Wanted::Axis &added = wanted.axes.emplace_back(Wanted::Axis{
        joins.headersFor(axis->text), axis->text, std::nullopt,
        [this, written = axis->text](StringRef key) { return joins.knows(written, key); }});
    for (const Span name : {axis->kind == ExprKind::Name ? axis->text : Span(), indexName})
      if (!name.empty())
        added.names.push_back(name);
    if (!openNameOf(*axis))
      added.set = declarations.setOf(tree, *axis);
  }
  return files.take(wanted);
}

Datum DataReader::valueOfDefault(const Expr &expr) {
  const Entity *named = expr.kind == ExprKind::Name ? model.entities.find(expr.text) : nullptr;
  const bool isLabel = expr.kind == ExprKind::Label ||
                       (named && named->kind == Entity::Kind::Label) ||
                       (expr.kind == ExprKind::Name && expr.text != "inf" &&
                        model.kindOf(expr.text) == NameKind::Undeclared);
  if (isLabel)
    return Datum::ofText({files.keep(ir::readLabel(expr.text).value_or("")), expr.text});
  if (expr.kind == ExprKind::SetList && expr.firstChild == noExpr)
    return {Kind::Set, expr.text};
  const double number = declarations.numberOf(tree, expr);
  if (std::isnan(number))
    fail(expr.text, "this default is not a number");
  return Datum::ofNumber(number, expr.text);
}

bool DataReader::fit(Item &item, bool isLastChance) {
  const Datum fallback = item.fallback ? valueOfDefault(*item.fallback) : Datum();
  if (item.fallback && item.axes.empty() &&
      (item.datum.kind == Kind::Unknown || std::isnan(item.datum.number)))
    item.datum = fallback;
  Fitting fitting{{}, item.fallback && !item.axes.empty() ? &fallback : nullptr, isLastChance};
  for (const Expr *axis : item.axes)
    fitting.written.push_back(axis->text);
  const bool fits = fitData(item.datum, item.entity, fitting, model, joins);
  if (fits)
    declare(item);
  return fits;
}

void DataReader::declare(Item &item) {
  if (DataReport *report = model.input.dataReport) {
    SmallVector<AxisOrigin, 2> axes;
    for (const Expr *axis : item.axes) {
      const Span name = lastOf(*axis).text;
      const Entity *declared = model.entities.find(name);
      const Span given = origins.lookup(name);
      axes.push_back({axis->text, given.data() ? given : (declared ? declared->name : axis->text)});
    }
    reportOn(item.entity, item.place, axes, *report);
  }
  declarations.add(std::move(item.entity));
}

void DataReader::readPlain(Item &item) {
  if (files.isBroken || (hasFailed && files.hasPlainFiles()))
    failSilently();
  if (!files.hasPlainFiles())
    fail(item.name, quote(item.name) + " is not in the data" + files.adviceFor(item.name) +
                        (item.axes.empty() ? ", or write -D " + item.name.str() + "=VALUE" : ""));
  item.place = files.nextNumber();
  if (llvm::any_of(item.axes, [&](const Expr *axis) { return openNameOf(*axis).has_value(); }))
    defineFromSize(item, files.numbersLeft(), files.nextNumber());
  for (const Expr *axis : item.axes)
    item.entity.axes.push_back(declarations.setOf(tree, *axis));
  const double needed = spaceOf(item.entity.axes);
  item.entity.kind = Entity::Kind::Numbers;
  item.entity.numbers = files.takeNumbers(static_cast<uint64_t>(std::min(needed, 1e18)));
  if (static_cast<double>(item.entity.numbers.size()) < needed)
    fail(files.nextNumber(),
         "there are too few numbers: " + quote(item.name) + " needs " + formatCount(needed) +
             ", and gets " + Twine(item.entity.numbers.size()),
         Note{item.name, "it is declared here"});
  declare(item);
}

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

/// With a default, no one list need have all the labels.
void DataReader::defineFromAllKeys(const Item &item, const Expr &axis) {
  const auto name = openNameOf(axis);
  Keys all;
  llvm::StringSet<> seen;
  std::vector<const Datum *> level{&item.datum};
  for (const Expr *each : item.axes) {
    const bool isSameSet = openNameOf(*each) == name;
    for (const Datum *list : std::exchange(level, {})) {
      for (const DataText &key :
           isSameSet && list->keys ? ArrayRef(list->keys->labels) : std::nullopt)
        if (seen.insert(key.text).second)
          all.labels.push_back(key);
      llvm::append_range(level, llvm::make_pointer_range(list->items));
    }
  }
  if (all.labels.empty())
    return;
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

void DataReader::finish() {
  attempt(diagnostics, [&] {
    if (hasFailed || !files.hasPlainFiles() || files.nextNumber().empty())
      return;
    fail(files.nextNumber(),
         "there are too many numbers: the model's data ends before this one, and " +
             Twine(files.numbersLeft()) + " are left");
  });
}

} // namespace cpc::frontend
