#include "Awk/Inliner.h"
#include "Formulas/Builtins.h"
#include "Model/Expand/Expander.h"
#include "Model/Resolve/Resolver.h"

#include <llvm/Support/SaveAndRestore.h>

namespace cpc::frontend {

Calls::Calls(Expander &expander, Diagnostics &diagnostics)
    : expander(expander), model(expander.model), builder(expander.builder),
      arithmetic(expander.arithmetic), diagnostics(diagnostics) {}

Value Calls::call(const Form &form) {
  SmallVector<Value, 4> arguments;
  for (const Form &argument : form.children)
    arguments.push_back(expander.value(argument));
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

Value Calls::callCondition(const Form &form) {
  SmallVector<std::vector<Value>, 6> arguments;
  for (const Form &argument : form.children) {
    // In `alldiff_except(seat, none)`, the array says which set the label is of.
    const ir::Labels *expected = argument.sort == Sort::Number && !arguments.front().empty()
                                     ? arguments.front().front().labels
                                     : nullptr;
    std::vector<Value> &values = arguments.emplace_back();
    if (argument.sort != Sort::Set) {
      expander.forEachItem(argument, expected, [&](const Value &item) { values.push_back(item); });
      continue;
    }
    const ir::Set keys = expander.set(argument);
    builder.spend(form.text, keys.size());
    for (const uint64_t position : llvm::seq(keys.size()))
      values.push_back({static_cast<double>(keys[position])});
  }
  return arithmetic.call(static_cast<ir::Condition>(form.id), arguments,
                         model.module.constants->arrays);
}

Value Calls::callLibrary(const LibraryFunction &function, Span name, ArrayRef<Value> arguments) {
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

Value Calls::inlineBody(const LibraryFunction &function, Span name, ArrayRef<Value> arguments) {
  const auto valueIn = [&](const Expr &expr, ArrayRef<Value> own) {
    auto found = libraryForms.find(&expr);
    if (found == libraryForms.end())
      found =
          libraryForms.emplace(&expr, Resolver(model, function, diagnostics).number(expr)).first;
    const llvm::SaveAndRestore inside(locals, own);
    return expander.value(found->second);
  };
  const bool isOutermost = callStack.empty();
  const llvm::SaveAndRestore silent(expander.advisor.isInLibrary, true);
  callStack.emplace_back(&function, name);
  try {
    const Value result = inlineCall(function, arguments, arithmetic, valueIn);
    callStack.pop_back();
    return result;
  } catch (const FormulaBuilder::NeedsWritingOut &) {
    callStack.pop_back();
    throw;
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
