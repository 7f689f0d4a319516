// The part of the resolver that says why a name is unknown, and what may have been meant.
#include "Model/Functions.h"
#include "Model/Resolve/Resolver.h"
#include "Syntax/Mistakes.h"

#include <llvm/ADT/StringSet.h>

namespace cpc::frontend {

/// It is lenient: a name that is an index anywhere in the tree counts as one everywhere.
bool Resolver::isKnown(const Expr &expr) const {
  const Span name = expr.name();
  if (expr.kind == ExprKind::Call)
    return builtinNamed(name) || model.library.find(name) || functionNamed(name);
  const Entity *entity = model.entities.find(name);
  return model.symbols.idOf(name) < scope->visible.variables ||
         (entity && entity->number < scope->visible.entities) || name == "ub" || name == "inf" ||
         argumentFor(name) || isIndex(name) || label(name, nullptr) || tree().hasIndex(name);
}

std::string Resolver::whyNoFunction(Span name) const {
  if (scope->function && scope->function->name == name)
    return quote(name) + " cannot call itself; an array may use its own earlier entries, as in "
                         "'a[i in 1..n] = i == 1 ? 1 : 2 * a[i - 1]'";
  const Entity *entity = model.entities.find(name);
  if (entity && entity->kind == Entity::Kind::Function)
    return quote(name) + " is used before it is defined";
  if (entity && !entity->axes.empty())
    return quote(name) + " is an array, so its indices go in [ ]";
  if (const StringRef own = spellingOfForeignFunction(name); !own.empty())
    return quote(name) + " is not a function; did you mean " + own.str() + "?";
  if (name == "shared")
    return "'shared(...)' must be the whole line";
  if (llvm::is_contained({"rand", "srand", "systime"}, name))
    return quote(name) + " is not allowed: a formula must give the same cost at every run";
  if (llvm::is_contained({"system", "close", "fflush", "printf", "print", "getline"}, name))
    return quote(name) + " is not allowed: a formula has no side effects";
  if (name == "length")
    return "'length' works on strings, and a formula computes with numbers; for an array or a set, "
           "use 'size'";
  if (llvm::is_contained({"substr", "index", "split", "sprintf", "match", "sub", "gsub"}, name))
    return quote(name) + " works on strings, and a formula computes with numbers";
  if (findBuiltin(name.lower()))
    return quote(name) + " is not a function, because case matters; did you mean " +
           quote(name.lower()) + "?";
  Suggester suggester(name);
  for (const Builtin &builtin : allBuiltins())
    if (!builtin.isPrivate())
      suggester.consider(builtin.name);
  for (const Entity &other : llvm::concat<const Entity>(prelude().list(), model.entities.list()))
    if (other.kind == Entity::Kind::Function && other.name != name && other.name.front() != '_')
      suggester.consider(other.name);
  suggester.consider("shared");
  model.library.offerNames(suggester);
  const std::string suggestion = suggester.suggestion();
  return quote(name) + " is not a function" +
         (suggestion.empty()
              ? "; load your own with --lib, or define it, as in '" + name.str() + "(a) = 2 * a'"
              : suggestion);
}

SyntaxError Resolver::whyUnknown(const Expr &expr) const {
  const Span name = expr.name();
  if (expr.kind == ExprKind::Call)
    return {name, whyNoFunction(name)};
  if (std::string advice = adviceOnForeignWord(name); !advice.empty() && !model.symbols.find(name))
    return {name, std::move(advice)};
  if (const Entity *entity = model.entities.find(name))
    return {name,
            quote(name) + " is used before it is declared",
            {{entity->name, "it is declared here"}}};
  if (model.symbols.find(name) || name == model.module.name || diagnostics.isFull(Severity::Error))
    return model.symbols.whyUnknown(name, scope->visible.variables, diagnostics);
  Suggester suggester(name);
  for (const Span parameter :
       scope->function ? ArrayRef(scope->function->indexNames) : std::nullopt)
    suggester.consider(parameter);
  for (const Span index : llvm::make_first_range(scope->indices))
    suggester.consider(index);
  for (const ir::Variable &variable :
       ArrayRef(model.module.variables).take_front(scope->visible.variables))
    if (variable.name == variable.source.text())
      suggester.consider(variable.name);
  for (const Entity &entity : model.entities.list())
    if (entity.number < scope->visible.entities)
      suggester.consider(entity.name);
  for (const ir::Labels &labels : model.module.constants->labels)
    for (const std::string &text : labels.all())
      suggester.consider(text);
  return {name, quote(name) + " is not declared" + suggester.suggestion()};
}

void Resolver::failUnknown(const Expr &expr) const {
  SyntaxError error = whyUnknown(expr);
  llvm::StringSet<> seen{expr.name()};
  for (const Expr &other : library ? ArrayRef<Expr>() : tree().all()) {
    if (other.hasName() && error.others.size() < Diagnostics::maxShown &&
        isWithin(other.text, statement) && seen.insert(other.name()).second && !isKnown(other))
      error.others.push_back(whyUnknown(other));
  }
  throw SyntaxError(std::move(error));
}

void Resolver::checkNamesOf(const Entity &function) {
  std::vector<Argument> arguments(function.indexNames.size());
  scope->function = &function;
  scope->arguments = arguments;
  statement = tree()[function.root].text;
  for (const Expr &expr : tree().all())
    if (expr.hasName() && !isKnown(expr))
      failUnknown(expr);
}

void Resolver::failUnknownLabel(Span text) const {
  if (model.module.constants->labels.empty())
    fail(text, "a formula computes with numbers, not strings");
  Suggester suggester(text.drop_front().drop_back());
  for (const ir::Labels &labels : model.module.constants->labels)
    for (const std::string &known : labels.all())
      suggester.consider(known);
  fail(text, "no set has the label " + text.take_front(80) + suggester.suggestion());
}

} // namespace cpc::frontend
