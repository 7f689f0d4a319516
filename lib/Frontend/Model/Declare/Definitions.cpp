// The statements with an `=`: constants, sets, arrays, named expressions and functions.
#include "Model/Declare/Declarations.h"
#include "Syntax/ExpressionParser.h"

#include <llvm/ADT/ScopeExit.h>
#include <llvm/ADT/StringExtras.h>

namespace cpc::frontend {

using Kind = Entity::Kind;

void Declarations::defineFunction(Span statement) {
  const Span name = firstNameOf(statement);
  // `nvalues(x) = 3` is a condition with a slip, and to take it as a definition would lose it.
  const auto isDeclared = [&](Span parameter) {
    return model.kindOf(parameter.trim()) != NameKind::Undeclared;
  };
  const Span parameters = statement.split('(').second.split(')').first;
  // The later names of the prelude are not among these, since stored models may define them so.
  const bool isTaken =
      findBuiltin(name) ||
      llvm::is_contained({"circuit", "no_overlap", "cumulative", "table", "regular", "inverse",
                          "alldiff_except", "increasing", "lex_le", "nvalues"},
                         name);
  if (isClassicBuiltin(name) || model.library.find(name) ||
      (isTaken && !parameters.trim().empty() &&
       llvm::any_of(llvm::split(parameters, ','), isDeclared)))
    fail(statement.substr(statement.find('='), 1),
         "'=' assigns, and a formula has no side effects; did you mean '=='? To define a function, "
         "choose another name than " +
             quote(name));

  const auto breakName = llvm::make_scope_exit([&] { markBroken(name); });
  requireNew(name);
  Entity function = parseFunction(statement, diagnostics);
  function.first = static_cast<ir::VariableId>(model.module.variables.size());
  resolverFor(*function.tree).checkNamesOf(function);
  add(std::move(function));
}

void Declarations::define(Span statement) {
  const auto breakName = llvm::make_scope_exit([&] { markBroken(firstNameOf(statement)); });
  Tree tree;
  Span value = statement;
  Entity entity = takeHead(value, tree);
  const ExprId root = parseExpression(value.drop_front(), tree, diagnostics);
  const Span name = entity.name;
  const auto given = model.overrideOf(name);
  if (!given) {
    defineAs(std::move(entity), statement, tree, tree[root]);
    return;
  }
  const auto isConstant = [&] {
    const Form form = resolverFor(tree).any(tree[root]);
    return form.isConstant && form.sort != Sort::Array;
  };
  if (!entity.axes.empty() || tree[root].kind == ExprKind::ArrayList ||
      (tree[root].kind != ExprKind::SetList && !isConstant()))
    fail(*given, "-D replaces one constant, and " + quote(name) + " is not one",
         Note{name, "it is defined here"});
  defineFromCommandLine(name, *given);
}

void Declarations::defineFromCommandLine(Span name, Span value) {
  Tree tree;
  const ExprId root = parseExpression(value, tree, diagnostics);
  // A set in braces may have new labels.
  if (tree[root].kind != ExprKind::SetList && resolverFor(tree).any(tree[root]).sort != Sort::Set)
    resolverFor(tree).constant(tree[root], "the value of -D");
  defineAs({.name = name}, value, tree, tree[root]);
}

/// Checks the nested lists against the axes, which it adds if there are none.
void Declarations::collectLiteral(const Tree &tree, const Expr &expr, size_t axis, Entity &entity,
                                  std::vector<const Expr *> &entries) {
  const auto items = tree.children(expr);
  const bool isList = expr.kind == ExprKind::ArrayList;
  const auto count = static_cast<uint64_t>(isList ? std::distance(items.begin(), items.end()) : 0);
  if (isList && axis == entity.axes.size() && entity.hasDefaultAxes && entries.empty()) {
    entity.axes.push_back(ir::Set::range(1, static_cast<int64_t>(count)));
    entity.indexNames.emplace_back();
  }
  if (axis == entity.axes.size()) {
    if (isList)
      fail(expr.text,
           "this list is nested more deeply than " + quote(entity.name) + " has indices");
    entries.push_back(&expr);
    return;
  }
  if (!isList || count != entity.axes[axis].size())
    fail(expr.text, quote(entity.name) + " needs a list of " + Twine(entity.axes[axis].size()) +
                        " here" + (isList ? ", and this has " + std::to_string(count) : ""));
  for (const Expr &item : items)
    collectLiteral(tree, item, axis + 1, entity, entries);
}

/// For `row = x[1, Column]`, or `w[Colour] = [2 * i for i in 1..3]`, which pairs up by position.
void Declarations::defineAsArray(Entity &entity, Span statement, Form array) {
  expander.inStatement(statement, [&] {
    const Axes axes = expander.arrays.axesOf(array);
    if (entity.axes.empty()) {
      entity.axes.assign(axes.begin(), axes.end());
      entity.indexNames.resize(axes.size());
      entity.hasDefaultAxes = llvm::none_of(axes, [](const ir::Set &axis) { return axis.labels; });
    } else if (!std::ranges::equal(axes, entity.axes, {}, &ir::Set::size, &ir::Set::size)) {
      fail(array.text, "this has " + plural(expander.arrays.sizeOf(array), "number") +
                           ", and not the shape of " + quote(entity.name) + ", which has " +
                           Twine(entity.size()));
    }
    checkSize(entity);
    for (uint64_t offset = 0; array.isConstant && offset < entity.size(); ++offset)
      addNumber(entity, expander.arrays.entryOf(array, offset, entity.labels));
  });
  entity.kind = array.isConstant ? Kind::Numbers : Kind::ExpressionArray;
  if (!array.isConstant)
    entity.body = std::move(array);
}

void Declarations::addNumber(Entity &entity, const Value &entry) {
  entity.labels = entity.numbers.empty() || entry.labels == entity.labels ? entry.labels : nullptr;
  entity.numbers.push_back(entry.number);
}

/// `entity` is in the model already, so that an array can use its own earlier entries.
void Declarations::defineEntries(Entity &entity, Span statement, const Tree &tree,
                                 const Expr &value) {
  const auto isNamed = [](Span name) { return !name.empty(); };
  const bool hasIndices = llvm::any_of(entity.indexNames, isNamed);
  Visible visible{model.module.variables.size(), entity.number + (hasIndices ? 1U : 0U)};
  const auto resolve = [&](const Expr &expr, std::optional<Sort> sort) {
    Resolver resolver(model, tree, visible, diagnostics);
    resolver.statement = value.text;
    for (const Span name : entity.indexNames)
      resolver.addIndex(name);
    return sort ? resolver.ofSort(*sort, expr) : resolver.any(expr);
  };
  // Until a variable shows up, its own entries count as constants.
  entity.kind = Kind::Numbers;
  const Expr *first = &value;
  while (first->kind == ExprKind::ArrayList && first->firstChild != noExpr)
    first = &tree[first->firstChild];
  const Sort sort = first->kind == ExprKind::ArrayList ? Sort::Number : resolve(*first, {}).sort;
  if (sort == Sort::Array || sort == Sort::Items) {
    if (hasIndices)
      fail(value.text, "each entry must be a number or a set, and this is an array; give " +
                           quote(entity.name) + " one more index");
    defineAsArray(entity, statement, Resolver(model, tree, visible, diagnostics).any(value));
    return;
  }

  // Only numbers can be built on their own earlier entries.
  visible.entities = sort == Sort::Set ? entity.number : visible.entities;
  const bool isLiteral = value.kind == ExprKind::ArrayList;
  std::vector<const Expr *> entries;
  entity.hasDefaultAxes = isLiteral && entity.axes.empty();
  if (isLiteral)
    collectLiteral(tree, value, 0, entity, entries);
  else
    entries.push_back(&value);
  const auto resolveEntries = [&] {
    Form list{FormKind::List, value.text};
    for (const Expr *entry : entries)
      list.adopt(resolve(*entry, sort));
    return list;
  };
  const Form list = resolveEntries();
  if (!list.isConstant) {
    entity.kind = isLiteral ? Kind::ExpressionList : Kind::Expression;
    entity.body = isLiteral ? resolveEntries() : resolve(value, sort);
    return;
  }
  forEachEntry(entity, statement, [&](uint64_t offset) {
    const Form &form = list.children[isLiteral ? offset : 0];
    if (sort == Sort::Number)
      addNumber(entity, expander.value(form, entity.labels));
    else
      entity.sets.push_back(expander.set(form));
  });
  entity.kind = sort == Sort::Set ? Kind::Sets : Kind::Numbers;
}

void Declarations::defineAs(Entity entity, Span statement, const Tree &tree, const Expr &value) {
  if (value.kind == ExprKind::SetList && entity.axes.empty() && value.firstChild != noExpr) {
    SmallVector<Span> words;
    for (const Expr &item : tree.children(value))
      words.push_back(item.kind == ExprKind::Name || item.kind == ExprKind::Label ? item.text : "");
    if (const auto labels = labelsOf(words, entity.name, value.text)) {
      add({.kind = Kind::Sets, .name = entity.name, .sets = {*labels}});
      return;
    }
  }
  requireNew(entity.name);
  Entity &added = model.entities.add(std::move(entity));
  try {
    defineEntries(added, statement, tree, value);
  } catch (const SyntaxError &) {
    added.kind = Kind::Broken;
    throw;
  }
}

void Declarations::addOutputs() {
  // A sum that is too large for one formula may still be split by the objective.
  Limits limits = model.input.limits;
  limits.formulaSize *= 10;
  Expander own(model, limits, diagnostics);
  // The lines that use it may have guards. Where an index is outside, it has no value.
  own.checker.leavesIndicesUnchecked = true;
  for (const Entity &entity : model.entities.list()) {
    if (entity.kind != Kind::Expression || !entity.axes.empty())
      continue;
    attempt(diagnostics, [&] {
      own.inStatement(entity.body.text, [&] {
        own.startFormula();
        Value value = own.elements.entry(entity, 0);
        if (own.checker.indicesFit != ir::noNode)
          value = own.arithmetic.select({.node = own.checker.indicesFit}, value,
                                        {.number = NAN, .labels = value.labels});
        model.module.outputs.push_back({entity.name.str(),
                                        own.builder.finish(own.arithmetic.plain(value)),
                                        own.builder.scope(), value.labels});
      });
    });
  }
}

} // namespace cpc::frontend
