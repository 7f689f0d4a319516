#include "Calls.h"

#include "Builtins.h"

namespace cpc::frontend {

using ir::NodeId;

void FormulaContext::clear() {
  builder.clear();
  params.clear();
  fixedValues.clear();
  spent = 0;
  constants.clear();
  callStack.clear();
  inlined.clear();
}

void FormulaContext::spend(Span where, uint64_t steps) {
  spent += steps;
  if (const uint64_t size = std::max<uint64_t>(spent, builder.nodes().size());
      size > limits.formulaSize)
    fail(where,
         "with its calls expanded, this formula has more than " + Twine(limits.formulaSize) +
             " operations; use a global keyword such as salldiff, or raise --max-formula-size");
}

std::optional<double> FormulaContext::constantValue(NodeId id) {
  while (constants.size() <= id) {
    const ir::Node &node = builder[static_cast<NodeId>(constants.size())];
    std::optional<double> value;
    const auto operand = [&](size_t index) { return constants[node.operands[index]]; };
    if (node.isConstant())
      value = node.value;
    else if (node.op == ir::Op::Param)
      value = fixedValues[node.param()];
    else if (llvm::all_of(node.inputs(),
                          [&](NodeId input) { return constants[input].has_value(); }))
      value = ir::apply(node.op, operand(0).value_or(0), operand(1).value_or(0),
                        operand(2).value_or(0));
    else if (node.op == ir::Op::And && (operand(0) == 0 || operand(1) == 0))
      value = 0;
    else if (node.op == ir::Op::Or && (operand(0).value_or(0) != 0 || operand(1).value_or(0) != 0))
      value = 1;
    else if (node.op == ir::Op::Select && operand(1) && operand(1) == operand(2) &&
             std::signbit(*operand(1)) == std::signbit(*operand(2)))
      value = operand(1);
    else if (node.op == ir::Op::Select && operand(0))
      value = operand(operand(0) == 0 ? 2 : 1);
    constants.push_back(value);
  }
  return constants[id];
}

NodeId FormulaContext::valueOfUb(Span name) {
  if (!ub)
    fail(name,
         "'ub' is the header's UB, but the header has none; write one after the problem's name");
  return builder.constant(ir::boundAsReal(*ub));
}

void FormulaContext::failUnknown(Span name) const {
  if (name == "shared")
    fail(name, "'shared(...)' must be the whole line");
  if (llvm::is_contained({"rand", "srand", "systime"}, name))
    fail(name, quote(name) + " is not allowed: a formula must give the same cost at every run");
  if (llvm::is_contained({"system", "close", "fflush", "printf", "print", "getline"}, name))
    fail(name, quote(name) + " is not allowed: a formula has no side effects");
  if (llvm::is_contained({"length", "substr", "index", "split", "sprintf", "match", "sub", "gsub"},
                         name))
    fail(name, quote(name) + " works on strings, and a formula computes with numbers");
  if (findBuiltin(name.lower()))
    fail(name, quote(name) + " is not a function, because case matters; did you mean " +
                   quote(name.lower()) + "?");
  Suggester suggester(name);
  for (const Builtin &builtin : allBuiltins())
    suggester.consider(builtin.name);
  suggester.consider("shared");
  library.offerNames(suggester);
  const std::string suggestion = suggester.suggestion();
  fail(name, quote(name) + " is not a function" +
                 (suggestion.empty() ? "; load your own with --lib" : suggestion));
}

NodeId FormulaContext::call(Span name, ArrayRef<NodeId> arguments) {
  if (const LibraryFunction *function = library.find(name)) {
    // libcp.awk's min and max take two arguments, and loading it must not break calls with more.
    if ((name == "min" || name == "max") && function->parameters.size() == 2 &&
        arguments.size() > 2) {
      NodeId result = arguments.front();
      for (const NodeId argument : arguments.drop_front())
        result = callLibrary(*function, name, {result, argument});
      return result;
    }
    return callLibrary(*function, name, arguments);
  }
  const Builtin *builtin = findBuiltin(name);
  if (!builtin)
    failUnknown(name);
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
  if (name == "alldiff")
    spend(name, arguments.size() * arguments.size());
  return builtin->build(builder, arguments);
}

NodeId FormulaContext::callLibrary(const LibraryFunction &function, Span name,
                                   ArrayRef<NodeId> arguments) {
  if (function.unsupported)
    fail(name, quote(name) + " cannot be inlined (" + function.place(function.unsupported->span) +
                   "): " + function.unsupported->message);
  if (arguments.size() > function.parameters.size())
    fail(name, quote(name) + " takes at most " + plural(function.parameters.size(), "argument") +
                   ", not " + Twine(arguments.size()));
  if (llvm::is_contained(callStack, &function))
    fail(name, quote(name) + " calls itself, and recursion cannot be inlined; use a loop");
  auto key = std::pair(&function, arguments.vec());
  if (const auto found = inlined.find(key); found != inlined.end())
    return found->second;

  const size_t callers = callStack.size();
  callStack.push_back(&function);
  try {
    const NodeId result = inlineCall(*this, function, arguments);
    callStack.pop_back();
    return inlined[std::move(key)] = result;
  } catch (const SyntaxError &error) {
    // The error belongs to the model's line, and names the innermost function.
    if (callers != 0)
      throw;
    const LibraryFunction &innermost = *callStack.back();
    fail(name, "in " + quote(innermost.name) + " (" + innermost.place(error.span) +
                   "): " + error.message);
  }
}

} // namespace cpc::frontend
