// The part of the expander that calls built-in functions, and inlines those of libraries.
#include "Awk/Inliner.h"
#include "Formulas/Builtins.h"
#include "Model/Expander.h"
#include "Model/Resolver.h"

#include <llvm/Support/SaveAndRestore.h>

namespace cpc::frontend {

Value Expander::call(const Form &form) {
  SmallVector<Value, 4> arguments;
  for (const Form &argument : form.children)
    arguments.push_back(value(argument));
  return arithmetic.inDoubles(arguments, [&] {
    if (form.kind == FormKind::Builtin)
      return allBuiltins()[form.id].expand(arithmetic, arguments);
    const Span name = firstNameOf(form.text);
    const LibraryFunction &function = *model.library.find(name);
    // libcp.awk's min and max take two arguments, and loading it must not break calls with more.
    if ((name != "min" && name != "max") || function.parameters.size() != 2 ||
        arguments.size() <= 2)
      return callLibrary(function, name, arguments);
    Value result = arguments.front();
    for (const Value &argument : llvm::drop_begin(arguments))
      result = callLibrary(function, name, {result, argument});
    return result;
  });
}

Value Expander::callLibrary(const LibraryFunction &function, Span name, ArrayRef<Value> arguments) {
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
  if (callStack.empty() && llvm::all_of(arguments, std::mem_fn(&Value::isConstant))) {
    // A loop may make any number of such calls, and they are no part of the formula.
    const llvm::SaveAndRestore<uint64_t> uncounted(builder.spent, 0);
    auto earlier = std::exchange(inlined, {});
    const Value result = inlineBody(function, name, arguments);
    inlined = std::move(earlier);
    return result;
  }
  decltype(inlined)::key_type key(&function, {});
  for (const Value &argument : arguments)
    key.second.push_back(argument.identity());
  if (const auto found = inlined.find(key); found != inlined.end())
    return found->second;
  const Value result = inlineBody(function, name, arguments);
  return inlined[std::move(key)] = result;
}

Value Expander::inlineBody(const LibraryFunction &function, Span name, ArrayRef<Value> arguments) {
  const auto valueIn = [&](const Expr &expr, ArrayRef<Value> own) {
    auto found = libraryForms.find(&expr);
    if (found == libraryForms.end())
      found =
          libraryForms.emplace(&expr, Resolver(model, function, diagnostics).number(expr)).first;
    const llvm::SaveAndRestore inside(locals, own);
    return value(found->second);
  };
  const bool isOutermost = callStack.empty();
  callStack.emplace_back(&function, name);
  try {
    const Value result = inlineCall(function, arguments, arithmetic, valueIn);
    callStack.pop_back();
    return result;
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
    callStack.clear();
    fail(name, "in " + innermost + ": " + error.message, error.notes);
  }
}

} // namespace cpc::frontend
