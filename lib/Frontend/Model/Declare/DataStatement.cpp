#include "Model/Declare/DataStatement.h"

#include "Model/Declare/DataReport.h"
#include "Model/Declare/FitData.h"
#include "Syntax/ExpressionParser.h"
#include "Syntax/Statements.h"

namespace cpc::frontend {

using Kind = Datum::Kind;

/// Whether a sheet is one array depends on all the names, also those of later statements.
static llvm::StringMap<DataItem> dataItemsOf(const CpInput &input) {
  llvm::StringMap<DataItem> names;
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
          names.try_emplace(firstNameOf(item.head), item);
      });
    }
  }
  return names;
}

DataReader::DataReader(Model &model, Declarations &declarations, Diagnostics &diagnostics)
    : model(model), declarations(declarations), diagnostics(diagnostics),
      files(
          model.input.data, dataItemsOf(model.input), [this](Span name) { return outside(name); },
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
  const std::vector<DataItem> written =
      splitDataItems(statement.drop_front(firstNameOf(statement).size()));
  for (const DataItem &item : written) {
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
    noteLaterLabels(item);
    declarations.markBroken(item.name);
    for (const Expr *axis : item.axes)
      declarations.markBroken(openNameOf(*axis).value_or(item.name));
  };
  for (const auto &[parts, clauses] : llvm::zip_equal(parsed, written)) {
    const auto [head, fallback] = parts;
    const Expr &expr = tree[head];
    if (expr.kind != ExprKind::Name && expr.kind != ExprKind::Element)
      fail(expr.text, "expected a name, perhaps with its index sets, as in 'd[City, City]'");
    Item item{expr.name(), {}, {.name = expr.name()}, {}};
    item.fallback = fallback == noExpr ? nullptr : &tree[fallback];
    item.by = clauses.by;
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
  if (item.by && (item.axes.empty() || item.by->columns.size() > item.axes.size()))
    fail(item.by->source, "there is one key for each index, and " + quote(item.name) + " has " +
                              Twine(item.axes.size()));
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
                !item.fallback || item.fallback->kind == ExprKind::SetList,
                item.by ? &*item.by : nullptr};
  for (const auto [axis, indexName] : llvm::zip_equal(item.axes, item.indexNames)) {
    Wanted::Axis &added = wanted.axes.emplace_back(Wanted::Axis{
        {},
        joins.headersFor(axis->text),
        joins.sourceHeaderOf(axis->text),
        axis->text,
        std::nullopt,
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
