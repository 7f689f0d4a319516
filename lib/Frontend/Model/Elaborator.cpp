#include "Model/Elaborator.h"

#include "Syntax/ExpressionParser.h"

namespace cpc::frontend {

using ir::NodeId;
using ir::Op;

void Elaborator::startFormula() {
  builder.clear();
  callStack.clear();
  inlined.clear();
}

NodeId Elaborator::buildFormula(const Tree &tree, ExprId root, size_t visibleVariables,
                                const Substitution *substitution) {
  CPC_ASSERT(tree.isPlain, "the forms of modelling go to the Expander");
  startFormula();
  visible = visibleVariables;
  substitutes = substitution;

  const NodeId result = elaborate(tree[root], {tree});
  builder.spend(tree[root].text, 0);
  if (!substitutes)
    hintAtBareCondition(tree, root, result);
  return result;
}

NodeId Elaborator::elaborate(const Expr &expr, const Place &place) {
  if (expr.kind == ExprKind::Number)
    return builder.constant(expr.value);
  if (expr.kind == ExprKind::Name)
    return elaborateName(expr.text, place);

  // The parser bounds one tree, but calls stack trees on each other. Each bracket may open a level
  // of the tree for every precedence.
  constexpr unsigned levelsPerBracket = 8;
  const NestingLevel level(depth, expr.text, levelsPerBracket * Limits::nesting);
  const auto child = [&] { return elaborate(place.tree[expr.firstChild], place); };
  switch (expr.kind) {
  case ExprKind::Number:
  case ExprKind::Name:
  case ExprKind::Label:
  case ExprKind::Element:
  case ExprKind::Range:
  case ExprKind::Membership:
  case ExprKind::SetList:
  case ExprKind::ArrayList:
  case ExprKind::Comprehension:
  case ExprKind::Generator:
  case ExprKind::Filter: break;
  case ExprKind::Call: return elaborateCall(expr, place);
  case ExprKind::Group: return child();
  case ExprKind::Not: return builder.make(Op::Not, child());
  case ExprKind::Negation: {
    const NodeId operand = child();
    return builder[operand].isConstant() ? builder.constant(-builder[operand].value)
                                         : builder.make(Op::Neg, operand);
  }
  case ExprKind::Chain: return elaborateChain(expr, place);
  case ExprKind::Choice: return elaborateChoice(expr, place);
  }
  llvm_unreachable("leaves have returned, and the tree is plain");
}

NodeId Elaborator::elaborateName(Span name, const Place &place) {
  if (place.function) {
    const ArrayRef<Span> locals = place.function->parameters;
    if (const auto *found = llvm::find(locals, name); found != locals.end())
      return place.locals[found - locals.begin()];
    if (name != "ub")
      fail(name, "unexpected " + quote(name));
  }
  if (name == "ub" && (place.function || symbols.find(name).value_or(visible) >= visible))
    return builder.constant(model.valueOfUb(name));
  const ir::VariableId written = symbols.resolve(name, visible, diagnostics);
  const auto [id, domain] = substitutes ? substitutes->at(written)
                                        : Substitute{written, module.variables[written].domain};
  return builder.variable(id, domain);
}

NodeId Elaborator::elaborateChain(const Expr &chain, const Place &place) {
  NodeId left = elaborate(place.tree[chain.firstChild], place);
  for (const Expr &operand : llvm::drop_begin(place.tree.children(chain))) {
    const Op op = operand.joiner;
    const NodeId right =
        elaborate(operand, op == Op::And || op == Op::Or ? place.guarded() : place);
    if ((op == Op::Div || op == Op::Mod) && !place.isGuarded && wantsAdvice(place) &&
        builder.mayBeZero(right))
      diagnostics.warning(operand.text, zeroDivisor);
    left = operand.isMirrored ? builder.make(op, right, left) : builder.make(op, left, right);
  }
  return left;
}

NodeId Elaborator::elaborateChoice(const Expr &choice, const Place &place) {
  SmallVector<NodeId, 3> parts;
  for (const Expr &part : place.tree.children(choice))
    parts.push_back(elaborate(part, parts.empty() ? place : place.guarded()));
  NodeId value = parts.pop_back_val();
  while (!parts.empty()) {
    const NodeId ifTrue = parts.pop_back_val();
    value = builder.make(Op::Select, parts.pop_back_val(), ifTrue, value);
  }
  return value;
}

bool Elaborator::isCondition(NodeId id) const {
  const Op op = builder[id].op;
  return infoOf(op).rule == ir::TypeRule::Compare || op == Op::And || op == Op::Or ||
         op == Op::AllDiff;
}

void Elaborator::hintAtBareCondition(const Tree &tree, ExprId root, NodeId result) {
  if (!isCondition(result))
    return;
  const Expr *inner = &tree[root];
  while (inner->kind == ExprKind::Group)
    inner = &tree[inner->firstChild];
  // `obj` says that a cost is meant, and so may the name of a library function.
  if (inner->kind != ExprKind::Call || (inner->name() != "obj" && !library.find(inner->name())))
    diagnostics.hint(tree[root].text, bareCondition);
}

} // namespace cpc::frontend
