#include "Model/Declare/Declarations.h"

#include "Common/DomainParser.h"
#include "Syntax/ExpressionParser.h"

#include <llvm/ADT/ScopeExit.h>

namespace cpc::frontend {

using Kind = Entity::Kind;

Declarations::Declarations(Model &model, Diagnostics &diagnostics)
    : model(model), diagnostics(diagnostics), expander(model, model.input.limits, diagnostics) {}

void Declarations::requireNew(Span name) const {
  const Entity *entity = model.entities.find(name);
  if (const auto id = model.symbols.find(name); entity || id)
    fail(name, quote(name) + " is already declared",
         Note{entity ? entity->name : model.module.variables[*id].source.text(),
              "it is declared here"});
}

void Declarations::add(Entity entity) {
  requireNew(entity.name);
  model.entities.add(std::move(entity));
}

void Declarations::markBroken(Span name) {
  if (!model.entities.find(name) && !model.symbols.find(name))
    model.entities.add({.name = name});
}

ir::Set Declarations::setOf(const Tree &tree, const Expr &expr) {
  const Form form = resolverFor(tree).set(expr);
  ir::Set set;
  expander.inStatement(expr.text, [&] { set = expander.set(form); });
  return set;
}

double Declarations::numberOf(const Tree &tree, const Expr &expr) {
  const Form form = resolverFor(tree).constant(expr, "a bound");
  double number = 0;
  expander.inStatement(expr.text, [&] { number = expander.value(form).number; });
  return number;
}

void Declarations::checkSize(const Entity &entity) const {
  if (const double size = spaceOf(entity.axes);
      size > static_cast<double>(model.input.limits.bindings))
    fail(entity.name, quote(entity.name) + " has " + formatCount(size) +
                          " entries, and the limit is " +
                          formatCount(static_cast<double>(model.input.limits.bindings)) +
                          "; make its sets smaller, or raise --max-bindings");
}

Entity Declarations::takeHead(Span &statement, Tree &tree) {
  Entity entity{.name = firstNameOf(statement)};
  requireNew(entity.name);
  const Span afterName = statement.drop_front(entity.name.size());
  const Span head = statement.take_front(
      entity.name.size() +
      (afterName.starts_with("[") ? std::min(bracketedLength(afterName), afterName.size()) : 0));
  statement = statement.drop_front(head.size()).ltrim();
  const ExprId root = parseExpression(head, tree, diagnostics);
  if (tree[root].kind == ExprKind::Element && tree[root].firstChild == noExpr)
    fail(head, "an array needs its index sets, as in 'x[1..n]'");
  for (const Expr &axis : tree.children(tree[root])) {
    const bool isNamed =
        axis.kind == ExprKind::Membership && tree[axis.firstChild].kind == ExprKind::Name;
    try {
      entity.axes.push_back(setOf(tree, isNamed ? tree[tree[axis.firstChild].nextSibling] : axis));
    } catch (SyntaxError &error) {
      if (!error.message.empty() && llvm::is_contained(entity.indexNames, error.span))
        error.message = "an array is rectangular, so one index set cannot depend on another index";
      throw;
    }
    entity.indexNames.push_back(isNamed ? tree[axis.firstChild].text : Span());
  }
  checkSize(entity);
  return entity;
}

void Declarations::forEachEntry(const Entity &entity, Span statement,
                                function_ref<void(uint64_t)> body) {
  expander.inStatement(statement, [&] {
    for (const uint64_t offset : llvm::seq(entity.size()))
      expander.elements.inEntry(entity, offset, [&] { body(offset); });
  });
}

/// Words that are all new become labels. Nothing, if they are anything but new or known labels.
std::optional<ir::Set> Declarations::labelsOf(ArrayRef<Span> words, Span name, Span place) {
  std::vector<std::string> texts;
  for (const Span word : words) {
    const Entity *entity = model.entities.find(word);
    const auto text = isName(word) || word.starts_with("\"") ? ir::readLabel(word) : std::nullopt;
    if (!text || model.symbols.find(word) || (entity && entity->kind != Kind::Label))
      return std::nullopt;
    if (llvm::is_contained(texts, *text))
      fail(word, "the label " + quote(*text) + " is repeated");
    texts.push_back(*text);
  }
  for (const ir::Labels &labels : model.module.constants->labels) {
    std::vector<int64_t> numbers;
    for (const std::string &text : texts)
      if (const auto number = labels.find(text))
        numbers.push_back(*number);
    if (numbers.size() == texts.size())
      return ir::Set::of(std::move(numbers), &labels);
  }
  for (const Span word : words)
    if (const Entity *known = model.entities.find(word))
      fail(place,
           "labels must be all new, or all of one set, and " + quote(word) + " is of " +
               ir::Set::of(*known->labels).describe(),
           Note{known->name, "it is declared here"});
  ir::Labels &labels = model.module.constants->labels.emplace_back(name.str());
  for (const auto [word, text] : llvm::zip_equal(words, texts)) {
    labels.add(text);
    if (isName(word))
      add({.kind = Kind::Label,
           .name = word,
           .numbers = {static_cast<double>(labels.all().size())},
           .labels = &labels});
  }
  return ir::Set::of(labels);
}

void Declarations::declareVariables(Span statement) {
  const auto breakName = llvm::make_scope_exit([&] { markBroken(firstNameOf(statement)); });
  Tree tree;
  Resolver resolver = resolverFor(tree);
  Span values = statement;
  const Entity entity = takeHead(values, tree);
  for (const Span name : entity.indexNames)
    resolver.addIndex(name);
  SmallVector<Span> words;
  for (Span rest = values; !rest.ltrim().empty();)
    words.push_back(takeBracketedWord(rest));

  std::optional<ir::Set> fixed;
  if (isLiteralDomain(values)) {
    fixed = ir::Set::of(parseDomain(values, model.input.limits, diagnostics));
  } else if (words.size() > 1 &&
             llvm::none_of(words, [&](Span word) { return resolver.isIndex(word); })) {
    fixed = labelsOf(words, "", values);
  }
  if (fixed) {
    addVariables(entity, statement, [&] { return *fixed; }, true);
    return;
  }
  const ExprId root = parseExpression(values, tree, diagnostics);
  const Form form = resolver.set(tree[root]);
  const bool isFixed = llvm::all_of(entity.indexNames, std::mem_fn(&Span::empty));
  addVariables(
      entity, statement,
      [&] {
        const ir::Set set = expander.set(form);
        if (set.size() == 0)
          fail(values, "this domain is empty");
        if (set.size() > Limits::solverInt)
          fail(values, "this domain has " + Twine(set.size()) + " values, and toulbar2 can hold " +
                           Twine(Limits::solverInt));
        return set;
      },
      isFixed);
}

/// With `isFixed`, every variable has the same domain.
void Declarations::addVariables(Entity entity, Span statement, function_ref<ir::Set()> domainOf,
                                bool isFixed) {
  ir::Module &module = model.module;
  requireNew(entity.name);
  entity.kind = Kind::Variables;
  entity.first = static_cast<ir::VariableId>(module.variables.size());
  ir::Variable variable{{}, nullptr, entity.name, std::nullopt};
  forEachEntry(entity, statement, [&](uint64_t offset) {
    if (!variable.domain || !isFixed) {
      const ir::Set set = domainOf();
      variable.domain = module.domains.intern(set.asDomain());
      variable.labels = set.labels;
      variable.storage = set.isRange() && set.size() > largestEnumeratedRange && !set.labels
                             ? ir::Storage::Either
                             : ir::Storage::Enumerated;
    }
    variable.name = elementName(entity.name, entity.axes, offset);
    module.variables.push_back(variable);
  });
  if (entity.axes.empty()) {
    model.symbols.declareLast();
    return;
  }
  module.variableArrays.push_back({entity.name.str(), entity.axes, entity.first});
  add(std::move(entity));
}

} // namespace cpc::frontend
