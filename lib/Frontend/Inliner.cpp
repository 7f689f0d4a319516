// Symbolic execution of a library function. Both branches of an `if` run, and where paths meet,
// each variable becomes a select of its values. Loops are unrolled.
#include "Calls.h"

namespace cpc::frontend {
namespace {

using ir::NodeId;
using ir::noNode;
using ir::Op;
using Kind = Statement::Kind;

/// The paths that reach a point, and the variables' values on them.
struct State {
  /// When the point is reached; noNode for always.
  NodeId condition = noNode;
  SmallVector<NodeId, 8> values;
};

/// Nothing, where no path reaches the point.
using Paths = std::optional<State>;

class Inliner final : public Environment {
public:
  Inliner(FormulaContext &context, const LibraryFunction &function)
      : context(context), builder(context.builder), function(function) {}

  NodeId run(ArrayRef<NodeId> arguments) {
    state.values.assign(arguments.begin(), arguments.end());
    state.values.resize(function.parameters.size(), builder.constant(0));
    const bool fallsOff = execute(function.body);
    NodeId result = fallsOff ? builder.constant(0) : returns.pop_back_val().second;
    for (const auto &[condition, value] : llvm::reverse(returns))
      result = select(condition, value, result);
    return result;
  }

  NodeId valueOf(Span name) override {
    const auto found = llvm::find(function.parameters, name);
    if (found == function.parameters.end() && name != "ub")
      fail(name, "unexpected " + quote(name));
    return found == function.parameters.end() ? context.valueOfUb(name)
                                              : state.values[found - function.parameters.begin()];
  }

  NodeId call(Span name, ArrayRef<NodeId> arguments) override {
    return context.call(name, arguments);
  }

private:
  struct Loop {
    Paths broken;
    Paths continued;
  };

  /// Returns whether any path goes on after `statement`.
  bool execute(const Statement &statement) {
    const Span where = statement.text.data() ? statement.text : function.name;
    const NestingLevel level(context.depth, where);
    context.spend(where, 1 + (statement.text.size() / 8) + (state.values.size() / 8));
    switch (statement.kind) {
    case Kind::Block:
      return llvm::all_of(statement.children,
                          [&](const Statement &child) { return execute(child); });
    case Kind::Simple:
      if (!statement.text.empty())
        assignOrEvaluate(statement.text);
      return true;
    case Kind::If: return executeIf(statement);
    case Kind::While:
    case Kind::DoWhile: return executeLoop(statement);
    case Kind::Return:
      returns.emplace_back(state.condition,
                           statement.text.empty() ? builder.constant(0) : evaluate(statement.text));
      return false;
    case Kind::Break: join(loops.back().broken, state); return false;
    case Kind::Continue: join(loops.back().continued, state); return false;
    }
    llvm_unreachable("every kind of statement runs");
  }

  bool executeIf(const Statement &statement) {
    const NodeId test = evaluate(statement.text);
    if (const auto known = context.constantValue(test))
      return execute(statement.children[*known != 0 ? 0 : 1]);

    const State before = state;
    const NodeId whenTrue = both(before.condition, test);
    const NodeId whenFalse = both(before.condition, builder.make(Op::Not, test));
    state.condition = whenTrue;
    const Paths ifTrue = execute(statement.children[0]) ? Paths(state) : std::nullopt;
    state = {whenFalse, before.values};
    if (!execute(statement.children[1]))
      return resume(ifTrue);
    if (ifTrue) {
      const bool noneLeft = ifTrue->condition == whenTrue && state.condition == whenFalse;
      state.condition =
          noneLeft ? before.condition : builder.make(Op::Or, ifTrue->condition, state.condition);
      mergeValues(test, *ifTrue, state);
    }
    return true;
  }

  bool executeLoop(const Statement &loop) {
    loops.emplace_back();
    bool goesOn = true;
    for (bool isFirst = true; goesOn; isFirst = false) {
      if (!(isFirst && loop.kind == Kind::DoWhile) && !loop.text.empty()) {
        const auto known = context.constantValue(evaluate(loop.text));
        if (!known)
          fail(loop.text,
               "this loop's condition depends on a variable; its bounds must fold to constants");
        if (*known == 0)
          break;
      }
      if (execute(loop.children[0]))
        join(loops.back().continued, state);
      goesOn =
          resume(std::exchange(loops.back().continued, std::nullopt)) && execute(loop.children[1]);
    }
    if (goesOn)
      join(loops.back().broken, state);
    return resume(loops.pop_back_val().broken);
  }

  NodeId evaluate(Span text) {
    const NodeId value = parseExpression(text, builder, *this, context.depth);
    const auto known = context.constantValue(value);
    return known ? builder.constant(*known) : value;
  }

  /// `x = e`, `x += e` and the like, `x++`, `++x`, or a plain expression.
  NodeId assignOrEvaluate(Span text) {
    Lexer lexer(text);
    Token target = lexer.take();
    Token action = lexer.take();
    if (target.is(TokenKind::Step))
      std::swap(target, action);
    const bool isStep = action.is(TokenKind::Step) && lexer.peek().is(TokenKind::End);
    if (!target.is(TokenKind::Name) || (!isStep && !action.is(TokenKind::Assign)))
      return evaluate(text);
    const auto found = llvm::find(function.parameters, target.text);
    if (found == function.parameters.end())
      fail(target.text, "only a parameter or a local variable can be assigned");

    const NestingLevel level(context.depth, action.text);
    const Span rest = spanning(lexer.peek().text, text);
    if (Lexer ahead = lexer;
        !isStep && (ahead.take().is(TokenKind::Step) || ahead.peek().is(TokenKind::Step)))
      fail(rest, "'++' and '--' must be statements of their own");
    const NodeId operand = isStep ? builder.constant(1) : assignOrEvaluate(rest);
    NodeId &variable = state.values[found - function.parameters.begin()];
    return variable = action.text == "=" ? operand
                                         : builder.make(operatorOf(action.text), variable, operand);
  }

  static Op operatorOf(StringRef assignment) {
    switch (assignment.starts_with("**") ? '^' : assignment.front()) {
    case '+': return Op::Add;
    case '-': return Op::Sub;
    case '*': return Op::Mul;
    case '/': return Op::Div;
    case '%': return Op::Mod;
    default: return Op::Pow;
    }
  }

  NodeId both(NodeId condition, NodeId test) {
    return condition == noNode ? test : builder.make(Op::And, condition, test);
  }

  NodeId select(NodeId condition, NodeId ifTrue, NodeId ifFalse) {
    return condition == noNode || ifTrue == ifFalse
               ? ifTrue
               : builder.make(Op::Select, condition, ifTrue, ifFalse);
  }

  void mergeValues(NodeId condition, const State &ifTrue, State &into) {
    for (auto [value, other] : llvm::zip_equal(into.values, ifTrue.values))
      value = select(condition, other, value);
  }

  /// Adds the paths of `more`, which exclude those of `paths`.
  void join(Paths &paths, const State &more) {
    if (!paths) {
      paths = more;
      return;
    }
    mergeValues(more.condition, more, *paths);
    paths->condition = builder.make(Op::Or, paths->condition, more.condition);
  }

  bool resume(const Paths &paths) {
    if (paths)
      state = *paths;
    return paths.has_value();
  }

  FormulaContext &context;
  ir::Builder &builder;
  const LibraryFunction &function;
  State state;
  SmallVector<Loop, 2> loops;
  /// The condition and the value of each `return`, in order.
  SmallVector<std::pair<NodeId, NodeId>> returns;
};

} // namespace

NodeId inlineCall(FormulaContext &context, const LibraryFunction &function,
                  ArrayRef<NodeId> arguments) {
  return Inliner(context, function).run(arguments);
}

} // namespace cpc::frontend
