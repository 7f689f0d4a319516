// The part of the resolver that finds the function of a call, and checks its arguments.
#include "Model/Functions.h"
#include "Model/Resolve/Resolver.h"

#include <llvm/Support/SaveAndRestore.h>

namespace cpc::frontend {

using ir::Op;

static void requireCount(Span name, size_t count, unsigned least, unsigned most,
                         ArrayRef<Note> notes = {}) {
  if (count >= least && count <= most)
    return;
  const std::string wanted = least == most || most == Builtin::any
                                 ? plural(least, "argument")
                                 : std::to_string(least) + " or " + plural(most, "argument");
  fail(name,
       quote(name) + " takes " + (most == Builtin::any ? "at least " : "") + wanted + ", not " +
           Twine(count),
       notes);
}

Resolver::Argument *Resolver::argumentFor(StringRef parameter) const {
  if (!scope->function)
    return nullptr;
  const ArrayRef<Span> parameters = scope->function->indexNames;
  const auto *found = llvm::find(parameters, parameter);
  return found == parameters.end() ? nullptr : &scope->arguments[found - parameters.begin()];
}

Form Resolver::resolveArgument(Argument &argument) {
  argument.isUsed = true;
  const llvm::SaveAndRestore outside(scope, scope->caller);
  return any(*argument.expr);
}

const Builtin *Resolver::builtinNamed(Span name) const {
  const Builtin *builtin = findBuiltin(name);
  return builtin && builtin->isPrivate() && !isPrelude() ? nullptr : builtin;
}

/// The model's own, or else the prelude's, if nothing else has the name.
const Entity *Resolver::functionNamed(Span name) const {
  if (isPrelude())
    return prelude().find(name);
  if (const Entity *entity = model.entities.find(name);
      entity && entity->number < scope->visible.entities) {
    if (entity->kind == Entity::Kind::Broken && !findBuiltin(name))
      failSilently();
    if (entity->kind == Entity::Kind::Function || !entity->axes.empty())
      return entity->kind == Entity::Kind::Function ? entity : nullptr;
  }
  return library || name.front() == '_' || findBuiltin(name) || model.library.find(name) ||
                 (scope->function && scope->function->name == name)
             ? nullptr
             : prelude().find(name);
}

Form Resolver::callFunction(const Entity &function, const Expr &expr) {
  SmallVector<Argument, 4> arguments;
  for (const Expr &argument : tree().children(expr))
    arguments.push_back({&argument});
  const auto parameters = static_cast<unsigned>(function.indexNames.size());
  const bool isOwn = !isInPrelude(function.name);
  requireCount(expr.name(), arguments.size(), parameters, parameters,
               isOwn ? ArrayRef(Note{function.name, "it is defined here"}) : ArrayRef<Note>());
  for (const Argument &argument : arguments)
    if (argument.expr->kind == ExprKind::Comprehension)
      fail(argument.expr->text, quote(expr.name()) + " takes an array; put this in [ ]");
  if (scope->calls >= Limits::definitions)
    fail(statement, "the functions of this statement call each other more than " +
                        Twine(Limits::definitions) + " deep");

  Scope inner{function.tree.get(),
              isOwn ? Visible{function.first, function.number} : Visible{},
              {},
              &function,
              arguments,
              scope,
              scope->calls + 1};
  const llvm::SaveAndRestore inside(scope, &inner);
  const llvm::SaveAndRestore open(openCalls, openCalls + 1);
  Form form{.kind = FormKind::Call, .text = expr.text, .entity = &function};
  try {
    form.adopt(any(tree()[function.root]));
  } catch (SyntaxError &error) {
    traceToCall(error, function, expr.text);
    throw;
  }
  // They may still have mistakes.
  for (Argument &argument : arguments)
    if (!argument.isUsed)
      resolveArgument(argument);
  form.sort = form.children.front().sort;
  form.rank = form.children.front().rank;
  return form;
}

Form Resolver::argumentOf(const Builtin &builtin, size_t place, const Expr &expr) {
  if (builtin.kind == FormKind::Need && place == 1)
    return {.text = expr.text.drop_front().drop_back()};
  if (builtin.kind == FormKind::Flat || (builtin.kind == FormKind::Indices && place == 0))
    return ofSort(place == 0 ? Sort::Array : Sort::Set, expr);
  if (builtin.kind == FormKind::Indices)
    return constant(expr, "the number of an index");
  if (builtin.kind != FormKind::Size && !builtin.takesItems())
    return number(expr);
  Form form = any(expr);
  if (builtin.kind == FormKind::Size && isPrelude() && form.sort == Sort::Number)
    requireSort(Sort::Array, form, expr.text);
  if (builtin.takesItems() && form.sort == Sort::Set && builtin.op != Op::Min &&
      builtin.op != Op::Max)
    fail(expr.text, quote(builtin.name) + " takes numbers, not a set; write '" + builtin.name +
                        "(i for i in " + expr.text.take_front(40) + ")'");
  return form;
}

void Resolver::finishBuiltin(const Builtin &builtin, Form &form) {
  form.kind = builtin.kind;
  form.op = builtin.op;
  form.id = static_cast<uint32_t>(&builtin - allBuiltins().begin());
  if (form.kind == FormKind::Flat) {
    form.sort = Sort::Array;
    form.rank = 1;
  } else if (form.kind == FormKind::Indices || form.kind == FormKind::Values) {
    form.sort = Sort::Set;
  }
  form.isConstant |= form.sort == Sort::Set || form.kind == FormKind::Size;

  if (const LibraryFunction *own =
          isPrelude() ? nullptr : model.library.findDisplaced(builtin.name);
      own && llvm::none_of(diagnostics.kept(), [&](const Diagnostic &earlier) {
        return earlier.span.data() == own->name.data();
      }))
    diagnostics.report(Severity::Hint, own->name,
                       "this " + quote(builtin.name) +
                           " cannot be inlined, so the built-in one is used; keep it within what "
                           "cpc supports, or remove it",
                       Note{own->unsupported->span, own->unsupported->message});
}

Form Resolver::callCondition(ir::Condition condition, const Expr &expr) {
  static constexpr std::array sorts{Sort::Number, Sort::Array, Sort::Set};
  Form form{.kind = FormKind::Condition, .text = expr.text, .id = llvm::to_underlying(condition)};
  for (const auto &[parameter, argument] :
       llvm::zip(infoOf(condition).parameters, tree().children(expr)))
    form.adopt(ofSort(sorts.at(llvm::to_underlying(parameter.kind)), argument));
  return form;
}

Form Resolver::call(const Expr &expr) {
  const Span name = expr.name();
  if (const auto condition =
          isPrelude() && name.front() == '_' ? ir::conditionNamed(name.drop_front()) : std::nullopt)
    return callCondition(*condition, expr);
  if (const Entity *function = functionNamed(name))
    return callFunction(*function, expr);
  const Builtin *builtin = builtinNamed(name);
  const bool isOfLibrary = !isPrelude() && model.library.find(name);
  if (!builtin && !isOfLibrary)
    failUnknown(expr);
  // A library's `min` or `sum` takes numbers, and leaves arrays to the built-in one.
  const bool mayBeBuiltin = builtin && (!isOfLibrary || builtin->takesItems());
  Form form{FormKind::LibraryCall, expr.text};
  const llvm::SaveAndRestore<StringRef> inside(gatherer, name);
  for (const Expr &child : tree().children(expr))
    form.adopt(mayBeBuiltin ? argumentOf(*builtin, form.children.size(), child) : number(child));
  const bool hasSeveral =
      llvm::any_of(form.children, [](const Form &child) { return child.sort != Sort::Number; });
  if (isOfLibrary && !hasSeveral)
    return form;

  if (builtin->kind == FormKind::Size &&
      (form.children.size() != 1 || !hasSeveral || form.children[0].sort == Sort::Items))
    fail(expr.text, "'size' takes one set or array");
  requireCount(name, form.children.size(),
               hasSeveral && builtin->takesItems() ? 0 : builtin->minArguments,
               builtin->maxArguments);
  finishBuiltin(*builtin, form);
  return form;
}

} // namespace cpc::frontend
