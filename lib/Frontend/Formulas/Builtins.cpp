#include "Formulas/Builtins.h"

#include <set>

namespace cpc::frontend {
namespace {

using ir::Builder;
using ir::NodeId;
using ir::Op;
using Arguments = ArrayRef<NodeId>;

template <Op Operator> NodeId unary(Builder &builder, Arguments arguments) {
  return builder.make(Operator, arguments[0]);
}

template <Op Operator> NodeId fromTheLeft(Builder &builder, Arguments arguments) {
  NodeId result = arguments.front();
  for (const NodeId argument : arguments.drop_front())
    result = builder.make(Operator, result, argument);
  return result;
}

NodeId soft(Builder &builder, Arguments arguments) {
  return builder.make(Op::Select, arguments[1], builder.constant(0), arguments[0]);
}

NodeId hard(Builder &builder, Arguments arguments) {
  return soft(builder, {builder.constant(ir::forbidden), arguments[0]});
}

NodeId alldiff(Builder &builder, Arguments arguments) {
  // Constants alone are decided here, so that a library's loop may depend on them.
  const bool areConstant =
      llvm::all_of(arguments, [&](NodeId id) { return builder[id].isConstant(); });
  if (!areConstant)
    return makeAllDiff(builder, arguments);
  std::set<double> seen;
  return builder.constant(llvm::all_of(arguments, [&](NodeId id) {
    return std::isnan(builder[id].value) || seen.insert(builder[id].value).second;
  }));
}

NodeId implies(Builder &builder, Arguments arguments) {
  return builder.make(Op::Or, builder.make(Op::Not, arguments[0]), arguments[1]);
}

NodeId equiv(Builder &builder, Arguments arguments) {
  const NodeId first = builder.make(Op::Not, arguments[0]);
  return builder.make(Op::Eq, first, builder.make(Op::Not, arguments[1]));
}

NodeId obj(Builder &, Arguments arguments) { return arguments[0]; }

/// The other frequency of a duplex link in the CELAR benchmarks.
NodeId celar(Builder &builder, Arguments arguments) {
  const NodeId frequency = arguments[0];
  const auto atLeast = [&](double bound) {
    return builder.make(Op::Le, builder.constant(bound), frequency);
  };
  const auto with = [&](Op op, double value) {
    return builder.make(op, frequency, builder.constant(value));
  };
  const NodeId inMiddleBand = builder.make(Op::And, atLeast(254), with(Op::Le, 408));
  const NodeId isUpper =
      fromTheLeft<Op::Or>(builder, {atLeast(652), inMiddleBand, with(Op::Eq, 478)});
  return builder.make(Op::Select, isUpper, with(Op::Sub, 238), with(Op::Add, 238));
}

constexpr auto builtins = std::to_array<Builtin>({
    {"hard", 1, 1, hard},
    {"soft", 2, 2, soft},
    {"abs", 1, 1, unary<Op::Abs>},
    {"alldiff", 0, Builtin::any, alldiff},
    {"min", 2, Builtin::any, fromTheLeft<Op::Min>},
    {"max", 2, Builtin::any, fromTheLeft<Op::Max>},
    {"int", 1, 1, unary<Op::Int>},
    {"sqrt", 1, 1, unary<Op::Sqrt>},
    {"exp", 1, 1, unary<Op::Exp>},
    {"log", 1, 1, unary<Op::Log>},
    {"sin", 1, 1, unary<Op::Sin>},
    {"cos", 1, 1, unary<Op::Cos>},
    {"atan2", 2, 2, fromTheLeft<Op::Atan2>},
    {"implies", 2, 2, implies},
    {"equiv", 2, 2, equiv},
    {"obj", 1, 1, obj},
    {"celar", 1, 1, celar},
    {"low", 2, 2, fromTheLeft<Op::Low>},
    {"high", 2, 2, fromTheLeft<Op::High>},
});

} // namespace

ArrayRef<Builtin> allBuiltins() { return builtins; }

const Builtin *findBuiltin(StringRef name) {
  const auto *found = llvm::find_if(builtins, [&](const Builtin &builtin) {
    return builtin.name.front() == name.front() && builtin.name == name;
  });
  return found == builtins.end() ? nullptr : found;
}

} // namespace cpc::frontend
