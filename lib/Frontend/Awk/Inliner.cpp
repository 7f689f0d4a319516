// Symbolic execution of a library function. Both branches of an `if` run, and where paths meet,
// each variable becomes a select of its values. Loops are unrolled.
#include "Awk/Inliner.h"

#include "Syntax/Nesting.h"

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
  SmallVector<Value, 4> values;
};

/// Nothing, where no path reaches the point.
using Paths = std::optional<State>;

class Inliner {
public:
  Inliner(const LibraryFunction &function, Arithmetic &arithmetic, ValueIn valueIn)
      : function(function), arithmetic(arithmetic), builder(arithmetic.builder), valueIn(valueIn) {}

  Value run(ArrayRef<Value> arguments) {
    state.values.assign(arguments.begin(), arguments.end());
    state.values.resize(function.parameters.size());
    const bool fallsOff = execute(function.body);
    Value result = fallsOff ? Value{0} : returns.pop_back_val().second;
    for (const auto &[condition, value] : llvm::reverse(returns))
      result = select(condition, value, result);
    return result;
  }

private:
  struct Loop {
    Paths broken;
    Paths continued;
  };

  /// Returns whether any path goes on after `statement`.
  bool execute(const Statement &statement) {
    const Span where = statement.text.data() ? statement.text : function.name;
    const NestingLevel level(builder.statementDepth, where);
    builder.spend(where, 1 + (statement.text.size() / 8) + (state.values.size() / 8));
    switch (statement.kind) {
    case Kind::Block:
      return llvm::all_of(statement.children,
                          [&](const Statement &child) { return execute(child); });
    case Kind::Simple:
      if (!statement.text.empty())
        executeSimple(statement);
      return true;
    case Kind::If: return executeIf(statement);
    case Kind::While:
    case Kind::DoWhile: return executeLoop(statement);
    case Kind::Return:
      returns.emplace_back(state.condition,
                           statement.text.empty() ? Value{0} : evaluate(statement));
      return false;
    case Kind::Break: join(loops.back().broken, state); return false;
    case Kind::Continue: join(loops.back().continued, state); return false;
    }
    llvm_unreachable("every kind of statement runs");
  }

  bool executeIf(const Statement &statement) {
    const Value condition = evaluate(statement);
    if (condition.isConstant())
      return execute(statement.children[condition.number != 0 ? 0 : 1]);

    const NodeId test = condition.node;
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
        const Value condition = evaluate(loop);
        if (!condition.isConstant())
          fail(loop.text,
               "this loop's condition depends on a variable; its bounds must fold to constants");
        if (condition.number == 0)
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

  Value evaluate(const Statement &statement) {
    if (statement.mistake)
      fail(statement.mistake->span, statement.mistake->message);
    if (statement.value == noExpr)
      fail(statement.text, "expected a condition");
    const Value value = valueIn(function.tree[statement.value], state.values);
    const auto known = value.isConstant() ? std::nullopt : builder.constantValue(value.node);
    return known ? Value{*known} : value;
  }

  void executeSimple(const Statement &statement) {
    Value value = evaluate(statement);
    for (const auto &[local, op] : llvm::reverse(statement.stores))
      value = state.values[local] = op ? arithmetic.apply(*op, state.values[local], value) : value;
  }

  NodeId both(NodeId condition, NodeId test) {
    return condition == noNode ? test : builder.make(Op::And, condition, test);
  }

  Value select(NodeId condition, const Value &ifTrue, const Value &ifFalse) {
    return condition == noNode || ifTrue.identity() == ifFalse.identity()
               ? ifTrue
               : arithmetic.select({.node = condition}, ifTrue, ifFalse);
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

  const LibraryFunction &function;
  Arithmetic &arithmetic;
  FormulaBuilder &builder;
  ValueIn valueIn;
  State state;
  SmallVector<Loop, 2> loops;
  /// The condition and the value of each `return`, in order.
  SmallVector<std::pair<NodeId, Value>> returns;
};

} // namespace

Value inlineCall(const LibraryFunction &function, ArrayRef<Value> arguments, Arithmetic &arithmetic,
                 ValueIn valueIn) {
  return Inliner(function, arithmetic, valueIn).run(arguments);
}

} // namespace cpc::frontend
