#include "Model/Resolver.h"

#include "Common/DomainParser.h"
#include "Syntax/ExpressionParser.h"

#include <llvm/ADT/StringSwitch.h>
#include <llvm/Support/SaveAndRestore.h>

namespace cpc::frontend {
namespace {

using ir::Op;
using Kind = Entity::Kind;

void adopt(Form &parent, Form child) {
  parent.isConstant &= child.isConstant;
  parent.children.push_back(std::move(child));
}

bool isArithmetic(const Form &form, unsigned depth = 0) {
  constexpr unsigned maxDepth = 12;
  if (form.kind == FormKind::Constant)
    return form.number == std::trunc(form.number);
  const bool isOperator = llvm::is_contained(
      {FormKind::Index, FormKind::Not, FormKind::Negation, FormKind::Abs, FormKind::Chain},
      form.kind);
  return isOperator && depth < maxDepth &&
         llvm::all_of(
             form.children,
             [&](const Form &child) {
               return child.joiner != Op::Div && child.joiner != Op::Pow &&
                      isArithmetic(child, depth + 1);
             });
}

struct Function {
  FormKind kind = FormKind::Call;
  Op op = Op::Constant;
  size_t arguments = 0;
};

Function functionNamed(StringRef name) {
  return llvm::StringSwitch<Function>(name)
      .Case("hard", {FormKind::Hard, {}, 1})
      .Case("soft", {FormKind::Soft, {}, 2})
      .Case("implies", {FormKind::Implies, {}, 2})
      .Case("abs", {FormKind::Abs, {}, 1})
      .Case("size", {FormKind::Size, {}, 1})
      .Case("count", {FormKind::Count, Op::Add})
      .Case("sum", {FormKind::Aggregate, Op::Add})
      .Case("min", {FormKind::Aggregate, Op::Min})
      .Case("max", {FormKind::Aggregate, Op::Max})
      .Case("all", {FormKind::Aggregate, Op::And})
      .Case("any", {FormKind::Aggregate, Op::Or})
      .Case("alldiff", {FormKind::Aggregate, Op::AllDiff})
      .Default({});
}

bool isSeveral(const Form &form) {
  return form.kind == FormKind::WholeArray || form.kind == FormKind::Comprehension;
}

} // namespace

const Entity *Resolver::find(Span name) const {
  const Entity *entity = model.entities.find(name);
  if (entity && entity->number >= visible.entities)
    fail(name, quote(name) + " is used before it is declared",
         Note{entity->name, "it is declared here"});
  if (entity && entity->kind == Kind::Broken)
    failSilently();
  return entity;
}

void Resolver::failUndeclared(Span name) const {
  Suggester suggester(name);
  if (!model.symbols.find(name) && name != model.module.name) {
    for (const Span index : indices)
      suggester.consider(index);
    for (const Entity &entity : model.entities.list())
      if (entity.number < visible.entities)
        suggester.consider(entity.name);
    for (const ir::Labels &labels : model.module.constants->labels)
      for (const std::string &text : labels.all())
        suggester.consider(text);
  }
  if (const std::string suggestion = suggester.suggestion(); !suggestion.empty())
    fail(name, quote(name) + " is not declared" + suggestion);
  model.symbols.resolve(name, visible.variables, diagnostics);
  fail(name, quote(name) + " is a single variable, and not an array or a set");
}

void Resolver::addIndex(Span name) {
  const Entity *entity = model.entities.find(name);
  const auto variable = model.symbols.find(name);
  const auto outer = name.empty() ? indices.end() : llvm::find(indices, name);
  Span hidden = outer == indices.end() ? Span() : *outer;
  if (entity && entity->number < visible.entities)
    hidden = entity->name;
  else if (variable && *variable < visible.variables)
    hidden = model.module.variables[*variable].source.text();
  if (!hidden.empty())
    fail(name, "the index " + quote(name) + " would hide a declared name; choose another",
         Note{hidden, "it is declared here"});
  if (indices.size() >= Limits::nesting)
    fail(name, "a statement can have " + Twine(Limits::nesting) + " indices");
  indices.push_back(name);
}

void Resolver::addClauses(ExprId first, std::vector<Form> &clauses) {
  for (ExprId id = first; id != noExpr; id = tree[id].nextSibling) {
    const Expr &clause = tree[id];
    const Expr &inner = tree[clause.firstChild];
    if (clause.kind == ExprKind::Filter) {
      Form &filter = clauses.emplace_back(Form{FormKind::Filter, clause.text});
      adopt(filter, constant(inner, "the condition of an 'if'"));
      filter.isArithmetic = isArithmetic(filter.children.front());
      continue;
    }
    adopt(clauses.emplace_back(Form{FormKind::Generator, clause.text}), set(inner));
    addIndex(clause.text);
  }
}

void Resolver::requireConstant(const Form &form, StringRef role) const {
  if (form.isConstant)
    return;
  const Form *culprit = &form;
  const auto varies = [](const Form &child) { return !child.isConstant; };
  while (llvm::any_of(culprit->children, varies))
    culprit = &*llvm::find_if(culprit->children, varies);
  fail(culprit->text,
       role + " must be constant, but " + quote(culprit->text) + " depends on a variable" +
           (role.contains("'if'") ? "; multiply by the condition, or use 'implies'" : ""));
}

Form Resolver::constant(const Expr &expr, StringRef role) {
  const llvm::SaveAndRestore folds(keepsConstants, false);
  Form form = number(expr);
  requireConstant(form, role);
  return form;
}

bool Resolver::isSet(const Expr &expr) const {
  if (expr.kind == ExprKind::Group)
    return isSet(tree[expr.firstChild]);
  const bool isNamed = expr.kind == ExprKind::Name || expr.kind == ExprKind::Element;
  const Entity *entity = isNamed && !isIndex(expr.name()) ? find(expr.name()) : nullptr;
  return expr.kind == ExprKind::Range || expr.kind == ExprKind::SetList ||
         (entity && entity->kind == Kind::Sets);
}

Form Resolver::set(const Expr &expr) {
  const llvm::SaveAndRestore folds(keepsConstants, false);
  if (!isSet(expr)) {
    const Form other = item(expr);
    fail(expr.text, "expected a set, such as '1..n' or '{2, 3}', but " + quote(expr.text) +
                        (isSeveral(other) ? " is an array; loop over its index set"
                                          : " is a number; did you mean '1.." +
                                                expr.text.take_front(40).str() + "'?"));
  }
  if (expr.kind == ExprKind::Group)
    return set(tree[expr.firstChild]);
  Form form{expr.kind == ExprKind::Range ? FormKind::Range : FormKind::SetList, expr.text};
  if (expr.kind == ExprKind::Name || expr.kind == ExprKind::Element)
    form = element(expr, FormKind::NamedSet);
  else
    for (const Expr &child : tree.children(expr))
      adopt(form, expr.kind == ExprKind::Range ? number(child) : item(child));
  requireConstant(form, "a set");
  return form;
}

Form Resolver::variables(const Expr &expr) {
  const llvm::SaveAndRestore keeps(keepsConstants, true);
  Form form = item(expr);
  if (form.kind != FormKind::Variable && (!form.entity || form.entity->kind != Kind::Variables))
    fail(expr.text, quote(expr.text) + " is not a variable");
  for (const Form &index : form.children)
    requireConstant(index, "an index here");
  return form;
}

Form Resolver::number(const Expr &expr) {
  Form form = item(expr);
  if (form.kind == FormKind::WholeArray)
    fail(expr.text, quote(expr.text) + " is an array; give it " +
                        (form.entity->axes.size() == 1 ? "an index" : "indices") +
                        ", or take its 'sum', 'min' or 'max'");
  if (form.kind == FormKind::Comprehension)
    fail(expr.text, "only 'sum', 'count', 'min', 'max', 'all', 'any', 'alldiff' and '{...}' take a "
                    "comprehension; for a function each, start the line with 'for'");
  return form;
}

Form Resolver::item(const Expr &expr) {
  constexpr unsigned levelsPerBracket = 2;
  const NestingLevel level(depth, expr.text, levelsPerBracket * Limits::nesting);
  Form form = resolve(expr);
  form.joiner = expr.joiner;
  form.isMirrored = expr.isMirrored;
  return form;
}

Form Resolver::parentOf(FormKind kind, const Expr &expr) {
  Form form{kind, expr.text};
  for (const Expr &child : tree.children(expr))
    adopt(form, number(child));
  return form;
}

Form Resolver::resolve(const Expr &expr) {
  switch (expr.kind) {
  case ExprKind::Number: return {.text = expr.text, .number = expr.value};
  case ExprKind::Name: return name(expr);
  case ExprKind::Call: return call(expr);
  case ExprKind::Group: return number(tree[expr.firstChild]);
  case ExprKind::Not: return parentOf(FormKind::Not, expr);
  case ExprKind::Negation: return parentOf(FormKind::Negation, expr);
  case ExprKind::Chain: return parentOf(FormKind::Chain, expr);
  case ExprKind::Choice: return parentOf(FormKind::Choice, expr);
  case ExprKind::Element: return element(expr, FormKind::Element);
  case ExprKind::Label:
    if (auto form = label(expr.text, nullptr))
      return std::move(*form);
    break;
  case ExprKind::Membership: {
    Form form{FormKind::Membership, expr.text};
    adopt(form, number(tree[expr.firstChild]));
    adopt(form, set(tree[tree[expr.firstChild].nextSibling]));
    return form;
  }
  case ExprKind::Comprehension: {
    Form form{FormKind::Comprehension, expr.text};
    const size_t outer = indices.size();
    addClauses(tree[expr.firstChild].nextSibling, form.children);
    adopt(form, number(tree[expr.firstChild]));
    indices.resize(outer);
    return form;
  }
  case ExprKind::ArrayList:
    fail(expr.text, "an array needs a name, as in 'w = [3, 1, 4]'; use ( ) to group");
  case ExprKind::Range:
  case ExprKind::SetList:
  case ExprKind::Generator:
  case ExprKind::Filter:
    fail(expr.text, "this is a set, where a number belongs; test it with 'in', or loop over it");
  }
  if (model.module.constants->labels.empty())
    fail(expr.text, "a formula computes with numbers, not strings");
  Suggester suggester(expr.text.drop_front().drop_back());
  for (const ir::Labels &labels : model.module.constants->labels)
    for (const std::string &text : labels.all())
      suggester.consider(text);
  fail(expr.text, "no set has the label " + expr.text.take_front(80) + suggester.suggestion());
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

Form Resolver::variable(Span name) {
  const ir::VariableId id = model.symbols.resolve(name, visible.variables, diagnostics);
  const ir::Variable &own = model.module.variables[id];
  if (keepsConstants || own.domain->size() > 1)
    return {.kind = FormKind::Variable, .text = name, .isConstant = false, .id = id};
  // Declarations come before the pins are applied.
  const auto given = own.labels ? std::nullopt : model.overrideOf(name);
  return {.text = name,
          .number = static_cast<double>(given ? expectValue(*given) : own.domain->min()),
          .labels = own.labels};
}

Form Resolver::name(const Expr &expr) {
  const Span text = expr.text;
  if (const auto index = llvm::find(indices, text); index != indices.end())
    return {.kind = FormKind::Index,
            .text = text,
            .id = static_cast<uint32_t>(index - indices.begin())};
  const Entity *entity = find(text);
  if (entity && entity->kind != Kind::Label) {
    if (entity->axes.empty() || entity->kind == Kind::Sets)
      return element(expr, FormKind::Element);
    return {.kind = FormKind::WholeArray,
            .text = text,
            .isConstant = entity->kind == Kind::Numbers,
            .entity = entity};
  }
  if (model.symbols.find(text).value_or(visible.variables) < visible.variables)
    return variable(text);
  if (auto form = label(text, entity))
    return std::move(*form);
  if (text != "ub")
    failUndeclared(text);
  return {.text = text, .number = model.valueOfUb(text)};
}

Form Resolver::element(const Expr &expr, FormKind kind) {
  const Span name = expr.name();
  const Entity *entity = find(name);
  if (!entity && isIndex(name))
    fail(name, quote(name) + " is an index, and not an array");
  if (!entity)
    failUndeclared(name);
  if (entity->kind == Kind::Sets && kind != FormKind::NamedSet)
    fail(expr.text,
         quote(expr.text) + " is a set, where a number belongs; test it with 'in', or loop over it",
         Note{entity->name, "it is declared here"});
  const llvm::SaveAndRestore folds(keepsConstants, false);
  Form form = parentOf(kind, expr);
  if (form.children.size() != entity->axes.size() ||
      (form.children.empty() && expr.kind == ExprKind::Element))
    fail(expr.text,
         entity->axes.empty()
             ? quote(name) + " is not an array"
             : quote(name) + " takes " + std::to_string(entity->axes.size()) +
                   (entity->axes.size() == 1 ? " index" : " indices") + ", not " +
                   std::to_string(form.children.size()) +
                   (*expr.text.end() == '[' ? "; put them in one pair of brackets" : ""),
         Note{entity->name, "it is declared here"});
  if (entity->kind == Kind::Numbers && entity->axes.empty())
    return {.text = expr.text, .number = entity->numbers.front(), .labels = entity->labels};
  form.entity = entity;
  form.isConstant &= entity->kind == Kind::Numbers || entity->kind == Kind::Sets;
  return form;
}

Form Resolver::call(const Expr &expr) {
  const Span name = expr.name();
  const Function function = functionNamed(name);
  Form form{function.kind, expr.text};
  form.op = function.op;
  const bool takesSet = function.kind == FormKind::Size && !model.library.find(name);
  for (const Expr &child : tree.children(expr)) {
    if (takesSet && isSet(child))
      adopt(form, set(child));
    else if (function.op != Op::Constant && isSet(child))
      fail(child.text, quote(name) + " takes numbers, not a set; write '" + name + "(i for i in " +
                           child.text.take_front(40) + ")'");
    else
      adopt(form, function.op == Op::Constant && !takesSet ? number(child) : item(child));
  }
  const size_t count = form.children.size();
  if (takesSet && (count != 1 || (form.children[0].kind < FormKind::NamedSet &&
                                  form.children[0].kind != FormKind::WholeArray)))
    fail(expr.text, "'size' takes one set or array");
  if (takesSet)
    form.isConstant = true;
  if (const Entity *entity = model.entities.find(name);
      entity && function.kind == FormKind::Call && !entity->axes.empty())
    fail(name, quote(name) + " is an array, so its indices go in [ ]");

  // The Elaborator has the library's functions, and says what is wrong with a count.
  const bool isExtreme = function.op == Op::Min || function.op == Op::Max;
  if (llvm::none_of(form.children, isSeveral) &&
      (model.library.find(name) || (function.arguments != 0 && count != function.arguments) ||
       (isExtreme && count < 2)))
    form.kind = FormKind::Call;
  return form;
}

} // namespace cpc::frontend
