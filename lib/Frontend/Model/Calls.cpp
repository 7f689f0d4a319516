// The part of the elaborator that finds the function of a call, and checks its arguments.
#include "Awk/Inliner.h"
#include "Formulas/Builtins.h"
#include "Model/Elaborator.h"

namespace cpc::frontend {

using ir::NodeId;

NodeId Elaborator::elaborateCall(const Expr &call, const Place &place) {
  const Span name = call.name();
  SmallVector<NodeId, 4> arguments;
  for (const Expr &argument : place.tree.children(call))
    arguments.push_back(
        elaborate(argument, !arguments.empty() && name == "implies" ? place.guarded() : place));
  if (arguments.size() == 2 && isCondition(arguments[0]) && name == "soft" && wantsAdvice(place) &&
      !isCondition(arguments[1]) && builder.constantValue(arguments[1]))
    diagnostics.hint(name, swappedSoft);
  return this->call(name, arguments);
}

NodeId Elaborator::call(Span name, ArrayRef<NodeId> arguments) {
  const LibraryFunction *function = library.find(name);
  if (!function)
    return callBuiltin(name, arguments);
  // libcp.awk's min and max take two arguments, and loading it must not break calls with more.
  if ((name != "min" && name != "max") || function->parameters.size() != 2 || arguments.size() <= 2)
    return callLibrary(*function, name, arguments);
  NodeId result = arguments.front();
  for (const NodeId argument : llvm::drop_begin(arguments))
    result = callLibrary(*function, name, {result, argument});
  return result;
}

NodeId Elaborator::callBuiltin(Span name, ArrayRef<NodeId> arguments) {
  const Builtin *builtin = findBuiltin(name);
  if (!builtin)
    failUnknownFunction(name);
  if (arguments.size() < builtin->minArguments || arguments.size() > builtin->maxArguments)
    fail(name, quote(name) + " takes " +
                   (builtin->maxArguments == Builtin::any ? "at least " : "") +
                   plural(builtin->minArguments, "argument") + ", not " + Twine(arguments.size()));
  if (const LibraryFunction *own = library.findDisplaced(name);
      own && !llvm::is_contained(hinted, own)) {
    hinted.push_back(own);
    diagnostics.report(Severity::Hint, own->name,
                       "this " + quote(name) +
                           " cannot be inlined, so the built-in one is used; keep it within what "
                           "cpc supports, or remove it",
                       Note{own->unsupported->span, own->unsupported->message});
  }
  return builtin->build(builder, arguments);
}

NodeId Elaborator::callLibrary(const LibraryFunction &function, Span name,
                               ArrayRef<NodeId> arguments) {
  if (function.unsupported)
    fail(name, quote(name) + " cannot be inlined: " + function.unsupported->message,
         Note{function.unsupported->span, "here, in " + quote(name)});
  if (arguments.size() > function.parameters.size())
    fail(name,
         quote(name) + " takes at most " + plural(function.parameters.size(), "argument") +
             ", not " + Twine(arguments.size()),
         Note{function.name, "it is defined here"});
  if (llvm::is_contained(llvm::make_first_range(callStack), &function))
    fail(name, quote(name) + " calls itself, and recursion cannot be inlined; use a loop");
  auto key = std::pair(&function, arguments.vec());
  if (const auto found = inlined.find(key); found != inlined.end())
    return found->second;

  const bool isOutermost = callStack.empty();
  callStack.emplace_back(&function, name);
  try {
    const NodeId result =
        inlineCall(function, arguments, builder, [&](const Expr &expr, ArrayRef<NodeId> locals) {
          return elaborate(expr, {function.tree, &function, locals});
        });
    callStack.pop_back();
    return inlined[std::move(key)] = result;
  } catch (SyntaxError &error) {
    // The error belongs to the model's line. Notes lead from the fault back out to it.
    if (!isOutermost)
      throw;
    constexpr size_t maxCallsShown = 4;
    const std::string innermost = quote(callStack.back().second);
    error.notes.insert(error.notes.begin(), {error.span, "here, in " + innermost});
    for (const auto &[callee, call] :
         llvm::reverse(ArrayRef(callStack).drop_front().take_back(maxCallsShown)))
      error.notes.push_back({call, quote(call) + " is called here"});
    fail(name, "in " + innermost + ": " + error.message, error.notes);
  }
}

void Elaborator::failUnknownFunction(Span name) const {
  if (name == "shared")
    fail(name, "'shared(...)' must be the whole line");
  if (llvm::is_contained({"rand", "srand", "systime"}, name))
    fail(name, quote(name) + " is not allowed: a formula must give the same cost at every run");
  if (llvm::is_contained({"system", "close", "fflush", "printf", "print", "getline"}, name))
    fail(name, quote(name) + " is not allowed: a formula has no side effects");
  if (llvm::is_contained({"length", "substr", "index", "split", "sprintf", "match", "sub", "gsub"},
                         name))
    fail(name, quote(name) + " works on strings, and a formula computes with numbers");
  if (llvm::is_contained({"sum", "count", "all", "any", "size"}, name))
    fail(name, quote(name) + " takes an array or a comprehension, such as 'x[i] for i in 1..n'");
  if (findBuiltin(name.lower()))
    fail(name, quote(name) + " is not a function, because case matters; did you mean " +
                   quote(name.lower()) + "?");
  Suggester suggester(name);
  for (const Builtin &builtin : allBuiltins())
    suggester.consider(builtin.name);
  for (const StringRef other : {"shared", "sum", "count", "all", "any", "size"})
    if (other != name)
      suggester.consider(other);
  library.offerNames(suggester);
  const std::string suggestion = suggester.suggestion();
  fail(name, quote(name) + " is not a function" +
                 (suggestion.empty() ? "; load your own with --lib" : suggestion));
}

} // namespace cpc::frontend
