#include "Model/Resolve/Resolver.h"

#include "Common/DomainParser.h"
#include "Model/Functions.h"
#include "Syntax/Mistakes.h"
#include "Syntax/Nesting.h"

#include <llvm/ADT/StringSwitch.h>
#include <llvm/Support/SaveAndRestore.h>

namespace cpc::frontend {
namespace {

using ir::Op;
using Kind = Entity::Kind;

bool isArithmetic(const Form &form, unsigned depth = 0) {
  constexpr unsigned maxDepth = 12;
  if (form.kind == FormKind::Constant)
    return form.number == std::trunc(form.number);
  const bool isOperator =
      llvm::is_contained({FormKind::Index, FormKind::Unary, FormKind::Chain}, form.kind);
  return isOperator && depth < maxDepth &&
         llvm::all_of(
             form.children,
             [&](const Form &child) {
               return child.joiner != Op::Div && child.joiner != Op::Pow &&
                      isArithmetic(child, depth + 1);
             });
}

std::string pluralIndices(size_t count) {
  return std::to_string(count) + (count == 1 ? " index" : " indices");
}

/// How to say `e for ... if c` in a call of `function`, where c has variables.
StringRef withoutFilterIn(StringRef function) {
  return llvm::StringSwitch<StringRef>(function)
      .Case("sum", "; multiply by the condition, or write '(CONDITION ? ITEM : 0)'")
      .Case("prod", "; write '(CONDITION ? ITEM : 1)'")
      .Case("min", "; write '(CONDITION ? ITEM : inf)', or a number above all items for 'inf'")
      .Case("max", "; write '(CONDITION ? ITEM : -inf)', or a number below all items for '-inf'")
      .Cases("count", "any", "; join the condition to the item with '&&'")
      .Case("alldiff", "; give the items that are left out one value, and use 'alldiff_except'")
      .Default("; put the condition in the body, with 'implies' or '?:'");
}

/// Where a mistake may have come from.
SmallVector<Note, 1> declarationOf(const Form &form) {
  if (!form.entity)
    return {};
  return {{form.entity->name, "it is declared here"}};
}

} // namespace

bool Resolver::isPrelude() const { return scope->function && isInPrelude(scope->function->name); }

bool Resolver::isIndex(StringRef name) const {
  return llvm::is_contained(llvm::make_first_range(scope->indices), name);
}

const Entity *Resolver::find(Span name) const {
  const Entity *entity = model.entities.find(name);
  if (entity && entity->number >= scope->visible.entities)
    return nullptr;
  if (entity && entity->kind == Kind::Broken)
    failSilently();
  return entity;
}

void Resolver::addIndex(Span name) {
  Span hidden;
  for (const Span outer : llvm::make_first_range(scope->indices))
    hidden = outer == name ? outer : hidden;
  if (const Argument *argument = argumentFor(name))
    hidden = scope->function->indexNames[argument - scope->arguments.begin()];
  else if (const Entity *entity = model.entities.find(name);
           entity && entity->number < scope->visible.entities)
    hidden = entity->name;
  else if (const ir::VariableId id = model.symbols.idOf(name); id < scope->visible.variables)
    hidden = model.module.variables[id].source.text();
  if (!hidden.empty())
    fail(name, "the index " + quote(name) + " would hide a declared name; choose another",
         Note{hidden, "it is declared here"});
  if (openIndices >= Limits::nesting)
    fail(name, "a statement can have " + Twine(Limits::nesting) + " indices");
  scope->indices.emplace_back(name, openIndices++);
}

void Resolver::addClauses(ExprId first, std::vector<Form> &clauses) {
  for (ExprId id = first; id != noExpr; id = tree()[id].nextSibling) {
    const Expr &clause = tree()[id];
    const Expr &inner = tree()[clause.firstChild];
    Form form{.kind = FormKind::Filter, .text = clause.text, .sort = Sort::Items};
    if (clause.kind == ExprKind::Filter) {
      form.adopt(constant(inner, "the condition of an 'if'"));
      form.isArithmetic = isArithmetic(form.children.front());
    } else {
      form.kind = FormKind::Generator;
      form.adopt(set(inner));
      addIndex(clause.text);
      // Messages show only the model's own indices.
      form.text = isPrelude() ? Span() : form.text;
    }
    clauses.push_back(std::move(form));
  }
}

void Resolver::requireConstant(const Form &form, StringRef role) const {
  if (form.isConstant)
    return;
  const Form *culprit = &form;
  const auto varies = [](const Form &child) { return !child.isConstant; };
  while (llvm::any_of(culprit->children, varies))
    culprit = &*llvm::find_if(culprit->children, varies);
  const StringRef adviceOnFilter = withoutFilterIn(gatherer);
  fail(culprit->text, role + " must be constant, but " + quote(culprit->text) +
                          " depends on a variable" + (role.contains("'if'") ? adviceOnFilter : ""));
}

Form Resolver::constant(const Expr &expr, StringRef role) {
  const llvm::SaveAndRestore folds(keepsConstants, false);
  Form form = number(expr);
  requireConstant(form, role);
  return form;
}

void Resolver::requireSort(Sort sort, const Form &form, Span written) const {
  if (form.sort == sort)
    return;
  // In the prelude, a parameter is better shown as the argument that the model gave.
  const Span text = isInPrelude(written) ? form.text : written;
  if (form.sort == Sort::Items)
    fail(text,
         "only 'sum', 'count', 'min', 'max', 'all', 'any', 'alldiff' and '{...}' take a "
         "comprehension; for an array, put it in [ ], and for a function each, start the line "
         "with 'for'");
  if (sort == Sort::Set && isInPrelude(written))
    fail(text, "expected a set; write its members in { }, as in '{2}' or '{2, 3}'");
  if (sort == Sort::Set)
    fail(text, "expected a set, such as '1..n' or '{2, 3}', but " + quote(text) +
                   (form.sort == Sort::Array
                        ? " is an array; loop over its index set, 'indices(" +
                              text.take_front(40).str() + ")'"
                        : " is a number; did you mean '1.." + text.take_front(40).str() + "'?"));
  if (sort == Sort::Array && form.sort == Sort::Set)
    fail(text, "expected an array, but " + quote(text) + " is a set");
  if (sort == Sort::Array)
    fail(text, "expected an array, but " + quote(text) + " is a number" +
                   (isInPrelude(written)
                        ? "; to repeat it, write '[" + text.take_front(40).str() + " for i in ...]'"
                        : ""));
  if (form.sort == Sort::Set)
    fail(text,
         (form.entity ? quote(text) : "this") +
             " is a set, where a number belongs; test it with 'in', or loop over it",
         declarationOf(form));
  fail(text, quote(text) + " is an array; give it " + (form.rank == 1 ? "an index" : "indices") +
                 ", or take its 'sum', 'min' or 'max'" +
                 (form.kind == FormKind::List ? ". Use ( ) to group" : ""));
}

Form Resolver::ofSort(Sort sort, const Expr &expr) {
  Form form = any(expr);
  requireSort(sort, form, expr.text);
  return form;
}

Form Resolver::number(const Expr &expr) { return ofSort(Sort::Number, expr); }

Form Resolver::set(const Expr &expr) { return ofSort(Sort::Set, expr); }

Form Resolver::variables(const Expr &expr) {
  const llvm::SaveAndRestore keeps(keepsConstants, true);
  Form form = any(expr);
  const bool isSlice = form.kind == FormKind::Slice;
  const Entity *array = isSlice ? form.children.back().entity : form.entity;
  if (form.kind != FormKind::Variable && (!array || array->kind != Kind::Variables))
    fail(expr.text, quote(expr.text) + " is not a variable");
  for (const Form &index : ArrayRef(form.children).drop_back(isSlice ? 1 : 0))
    requireConstant(index, "an index here");
  return form;
}

Form Resolver::line(const Expr &expr, bool isShared, ir::Scope &named) {
  const auto isBeyondAwk = [&](const Expr &each) {
    return each.kind == ExprKind::Call ? functionNamed(each.name()) != nullptr
                                       : each.kind == ExprKind::Name && find(each.text);
  };
  const bool isAwk = tree().isPlain && llvm::none_of(tree().all(), isBeyondAwk);
  named.clear();
  const llvm::SaveAndRestore keeps(keepsConstants, isAwk || isShared);
  const llvm::SaveAndRestore lists(namedVariables, isAwk ? &named : nullptr);
  return number(expr);
}

Form Resolver::any(const Expr &expr) {
  const llvm::SaveAndRestore whole(statement, statement.empty() ? expr.text : statement);
  if (openCalls > 0 && ++expanded > Limits::expandedCalls)
    fail(statement, "with the calls of its functions written out, this has more than " +
                        Twine(Limits::expandedCalls) +
                        " operations; give a name to an argument or a result that is used twice");
  Form form = descend(depth, expr.text, [&] { return resolve(expr); });
  form.joiner = expr.joiner;
  form.isMirrored = expr.isMirrored;
  return form;
}

Form Resolver::parentOf(FormKind kind, const Expr &expr, Op op) {
  Form form{.kind = kind, .text = expr.text, .op = op};
  const auto children = tree().children(expr);
  form.children.reserve(std::distance(children.begin(), children.end()));
  for (const Expr &child : children)
    form.adopt(number(child));
  return form;
}

Form Resolver::comprehension(const Expr &expr) {
  Form form{.kind = FormKind::Comprehension, .text = expr.text, .sort = Sort::Items};
  const size_t outer = scope->indices.size();
  const llvm::SaveAndRestore open(openIndices);
  addClauses(tree()[expr.firstChild].nextSibling, form.children);
  form.adopt(any(tree()[expr.firstChild]));
  if (form.children.back().sort == Sort::Set)
    requireSort(Sort::Number, form.children.back(), tree()[expr.firstChild].text);
  scope->indices.truncate(outer);
  return form;
}

/// A list of arrays is an array with one more index.
Form Resolver::list(const Expr &expr) {
  Form form{.kind = FormKind::List, .text = expr.text, .sort = Sort::Array, .rank = 1};
  for (const Expr &child : tree().children(expr)) {
    form.adopt(any(child));
    const Form &added = form.children.back();
    const Form &item = added.sort == Sort::Items ? added.children.back() : added;
    if (item.sort == Sort::Set)
      requireSort(Sort::Number, item, child.text);
    if (form.children.size() > 1 && form.rank != item.rank + 1)
      fail(child.text, "the items of a list must all be numbers, or arrays of one shape");
    form.rank = item.rank + 1;
  }
  return form;
}

void Resolver::hintAtDate(Span date) {
  if (llvm::none_of(diagnostics.kept(),
                    [&](const Diagnostic &earlier) { return earlier.span.data() == date.data(); }))
    diagnostics.hint(date, "this is " + Twine(date.contains('-') ? "a subtraction" : "a division") +
                               ", and no date; write a date as a label, in double quotes, or if "
                               "the arithmetic is meant, put blanks in it");
}

Form Resolver::resolve(const Expr &expr) {
  switch (expr.kind) {
  case ExprKind::Number:
    if (const Span date = dateAt(expr.text); !date.empty())
      hintAtDate(date);
    return {.text = expr.text, .number = expr.value};
  case ExprKind::Name: return name(expr);
  case ExprKind::Call: return call(expr);
  case ExprKind::Group: {
    const Expr &child = tree()[expr.firstChild];
    Form inner = expr.text.front() == '+' ? number(child) : any(child);
    // A call's text must start with its name.
    inner.text = inner.kind == FormKind::Chain ? expr.text : inner.text;
    return inner;
  }
  case ExprKind::Not: return parentOf(FormKind::Unary, expr, Op::Not);
  case ExprKind::Negation: return parentOf(FormKind::Unary, expr, Op::Neg);
  case ExprKind::Chain: return parentOf(FormKind::Chain, expr);
  case ExprKind::Choice: return parentOf(FormKind::Choice, expr);
  case ExprKind::Element: return element(expr);
  case ExprKind::Subscript: {
    const Expr &array = tree()[expr.firstChild];
    return indexed(expr, ofSort(Sort::Array, array), array.nextSibling);
  }
  case ExprKind::Label:
    if (auto form = label(expr.text, nullptr))
      return std::move(*form);
    failUnknownLabel(expr.text);
  case ExprKind::Membership: {
    Form form{FormKind::Membership, expr.text};
    form.adopt(number(tree()[expr.firstChild]));
    form.adopt(set(tree()[tree()[expr.firstChild].nextSibling]));
    return form;
  }
  case ExprKind::Comprehension: return comprehension(expr);
  case ExprKind::ArrayList: return list(expr);
  case ExprKind::Range:
  case ExprKind::SetList: {
    const llvm::SaveAndRestore folds(keepsConstants, false);
    const bool isRange = expr.kind == ExprKind::Range;
    Form form{.kind = isRange ? FormKind::Range : FormKind::SetList,
              .text = expr.text,
              .sort = Sort::Set};
    for (const Expr &child : tree().children(expr)) {
      form.adopt(any(child));
      if (isRange || form.children.back().sort == Sort::Set)
        requireSort(Sort::Number, form.children.back(), child.text);
    }
    requireConstant(form, "a set");
    return form;
  }
  case ExprKind::Generator:
  case ExprKind::Filter: break;
  }
  llvm_unreachable("clauses go to addClauses");
}

std::optional<Form> Resolver::label(Span text, const Entity *declared) const {
  const auto wanted = ir::readLabel(text);
  if (!wanted)
    fail(text, "this label has no closing quote");
  std::optional<Form> form;
  for (const ir::Labels &labels : model.module.constants->labels)
    if (const auto number = labels.find(*wanted))
      form = form ? Form{FormKind::Label, text}
                  : Form{.text = text, .number = static_cast<double>(*number), .labels = &labels};
  if (form && declared) {
    form->number = declared->numbers.front();
    form->labels = declared->labels;
  }
  return form;
}

Form Resolver::variable(Span name, ir::VariableId id) {
  if (namedVariables)
    namedVariables->push_back(id);
  const ir::Variable &own = model.module.variables[id];
  if (keepsConstants || own.domain->size() > 1)
    return {.kind = FormKind::Variable, .text = name, .isConstant = false, .id = id};
  // Declarations come before the pins are applied.
  const auto given = own.labels ? std::nullopt : model.overrideOf(name);
  return {.text = name,
          .number = static_cast<double>(given ? expectValue(*given) : own.domain->min()),
          .labels = own.labels};
}

Form Resolver::nameInLibrary(Span text) const {
  const auto local = llvm::find(library->parameters, text);
  if (local == library->parameters.end() && text != "ub")
    fail(text, "unexpected " + quote(text));
  if (local == library->parameters.end())
    return {.text = text, .number = model.valueOfUb(text)};
  return {.kind = FormKind::Local,
          .text = text,
          .isConstant = false,
          .id = static_cast<uint32_t>(local - library->parameters.begin())};
}

/// For a Name, or the name of an Element.
Form Resolver::name(const Expr &expr) {
  const Span text = expr.name();
  if (Argument *argument = argumentFor(text))
    return resolveArgument(*argument);
  if (const ir::VariableId id = model.symbols.idOf(text); id < scope->visible.variables)
    return variable(text, id);
  if (library)
    return nameInLibrary(text);
  for (const auto &[index, number] : scope->indices)
    if (index == text)
      return {.kind = FormKind::Index, .text = text, .id = number};
  CPC_ASSERT(!isPrelude(), "the prelude has no other names");
  const Entity *entity = find(text);
  if (entity && entity->kind == Kind::Function)
    fail(text, quote(text) + " is a function, so its arguments go in ( )",
         Note{entity->name, "it is defined here"});
  if (entity && entity->kind == Kind::Numbers && entity->axes.empty())
    return {.text = text, .number = entity->numbers.front(), .labels = entity->labels};
  if (entity && entity->kind != Kind::Label) {
    Form form{.kind = FormKind::WholeArray,
              .text = text,
              .isConstant = entity->kind == Kind::Numbers || entity->kind == Kind::Sets,
              .sort = Sort::Array,
              .rank = static_cast<uint16_t>(entity->axes.size()),
              .entity = entity};
    // An array of sets is no value, so its name alone is one that lacks its indices.
    const bool isSingle = entity->axes.empty() || entity->kind == Kind::Sets;
    return isSingle && expr.kind == ExprKind::Name ? indexed(expr, std::move(form), noExpr)
                                                   : std::move(form);
  }
  // A label that is declared further down is in its set already.
  if (auto form = entity || !model.entities.find(text) ? label(text, entity) : std::nullopt)
    return std::move(*form);
  if (text != "ub" && text != "inf")
    failUnknown(expr);
  return {.text = text, .number = text == "ub" ? model.valueOfUb(text) : ir::infinity};
}

Form Resolver::element(const Expr &expr) {
  Form array = name(expr);
  const Span written = expr.name();
  if (argumentFor(written))
    requireSort(Sort::Array, array, written);
  else if (isIndex(written))
    fail(written, quote(written) + " is an index, and not an array");
  else if (model.symbols.idOf(written) < scope->visible.variables)
    fail(written, quote(written) + " is a single variable, and not an array or a set");
  else if (array.rank == 0)
    fail(expr.text, quote(written) + " is not an array",
         find(written) ? ArrayRef(Note{find(written)->name, "it is declared here"})
                       : ArrayRef<Note>());
  return indexed(expr, std::move(array), expr.firstChild);
}

Form Resolver::indexed(const Expr &expr, Form array, ExprId firstIndex) {
  const llvm::SaveAndRestore folds(keepsConstants, false);
  const Entity *entity = array.kind == FormKind::WholeArray ? array.entity : nullptr;
  const bool holdsSets = entity && entity->kind == Kind::Sets;
  Form form{.kind = FormKind::Entry, .text = expr.text, .isConstant = array.isConstant};
  for (ExprId id = firstIndex; id != noExpr; id = tree()[id].nextSibling) {
    form.adopt(any(tree()[id]));
    if (form.children.back().sort == Sort::Set && !holdsSets)
      ++form.rank;
    else
      requireSort(Sort::Number, form.children.back(), tree()[id].text);
  }
  if (form.children.size() != array.rank)
    fail(expr.text,
         quote(array.text) + " takes " + pluralIndices(array.rank) + ", not " +
             std::to_string(form.children.size()) +
             (*expr.text.end() == '[' ? "; put them in one pair of brackets" : ""),
         declarationOf(array));
  if (form.rank > 0) {
    form.kind = FormKind::Slice;
    form.sort = Sort::Array;
  } else if (entity) {
    form.kind = holdsSets ? FormKind::NamedSet : FormKind::Element;
    form.sort = holdsSets ? Sort::Set : Sort::Number;
    form.entity = entity;
    if (holdsSets)
      requireConstant(form, "a set");
    return form;
  }
  form.adopt(std::move(array));
  return form;
}

} // namespace cpc::frontend
