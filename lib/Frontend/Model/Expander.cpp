#include "Model/Expander.h"

#include "Model/Resolver.h"
#include "Syntax/ExpressionParser.h"
#include "Syntax/LineParser.h"

#include <llvm/Support/SaveAndRestore.h>

namespace cpc::frontend {

using ir::NodeId;
using ir::Op;

void Expander::inStatement(Span statement, function_ref<void()> work) {
  indices.clear();
  frame = spent = 0;
  try {
    work();
  } catch (SyntaxError &error) {
    // The loops have left their indices as they were.
    if (const std::string bindings = describeIndices(); !error.message.empty() && !bindings.empty())
      error.message += " (with " + bindings + ")";
    if (error.span.begin() < statement.begin() || error.span.begin() > statement.end())
      error.notes.push_back({statement, "it is used here"});
    throw;
  }
}

void Expander::advise(Severity severity, Span place, const Twine &message) {
  if (substitutes || !advised.insert(place.begin()).second)
    return;
  const std::string bindings = describeIndices();
  diagnostics.report(severity, place,
                     message + (bindings.empty() ? "" : " (with " + bindings + ")"));
}

NodeId Expander::buildFormula(const Tree &tree, ExprId root, Visible visible,
                              const Substitution *substitution, bool isShared) {
  if (tree.isPlain && !model.isExtended)
    return elaborator.buildFormula(tree, root, visible.variables, substitution);
  const llvm::SaveAndRestore substituted(substitutes, substitution);
  NodeId result = 0;
  inStatement(tree[root].text, [&] {
    result = costLine(Resolver(model, tree, visible, diagnostics, isShared).number(tree[root]));
  });
  return result;
}

ir::Scope Expander::resolveAll(ArrayRef<Span> words, Visible visible) {
  if (!model.isExtended)
    return model.symbols.resolveAll(words, visible.variables, diagnostics);
  ir::Scope scope;
  for (const Span word : words) {
    Tree tree;
    const ExprId root = parseExpression(word, tree, diagnostics);
    const Form form = Resolver(model, tree, visible, diagnostics).variables(tree[root]);
    inStatement(word, [&] { appendVariables(form, scope); });
  }
  return scope;
}

void Expander::startFormula() {
  elaborator.startFormula();
  if (!expanded.empty())
    expanded.clear();
}

NodeId Expander::costLine(const Form &form) {
  startFormula();
  const Value result = value(form);
  builder.spend(form.text, 0);
  const bool meansCost = form.kind == FormKind::Call && firstNameOf(form.text) == "obj";
  if (!result.isConstant() && elaborator.isCondition(result.node) && !meansCost &&
      (form.kind != FormKind::Call || !model.library.find(firstNameOf(form.text))) &&
      form.kind != FormKind::Count && form.op != Op::Add)
    advise(Severity::Hint, form.text, Elaborator::bareCondition);
  return arithmetic.cost(result, false);
}

Value Expander::variable(ir::VariableId id) {
  const ir::Variable &own = model.module.variables[id];
  const auto [actual, domain] =
      substitutes && substitutes->contains(id) ? substitutes->at(id) : Substitute{id, own.domain};
  return {.node = builder.variable(actual, domain), .labels = own.labels};
}

Value Expander::label(const Form &form, const ir::Labels *expected) const {
  if (const auto number =
          expected ? expected->find(ir::readLabel(form.text).value_or("")) : std::nullopt)
    return {.number = static_cast<double>(*number), .labels = expected};
  if (!form.labels)
    fail(form.text, "several sets have the label " + quote(form.text) +
                        ", and nothing here says which is meant; use it as an index, or compare it "
                        "with a variable");
  return {.number = form.number, .labels = form.labels};
}

Value Expander::value(const Form &form, const ir::Labels *expected) {
  switch (form.kind) {
  case FormKind::Constant: return {.number = form.number, .labels = form.labels};
  case FormKind::Label: return label(form, expected);
  case FormKind::Index: {
    const Index &index = indices[frame + form.id];
    return {.number = static_cast<double>(index.value), .labels = index.labels};
  }
  case FormKind::Variable: return variable(form.id);
  case FormKind::Element: return element(form);
  case FormKind::Not: return arithmetic.apply(Op::Not, value(form.children[0]));
  case FormKind::Negation: return arithmetic.apply(Op::Neg, value(form.children[0]));
  case FormKind::Abs: return arithmetic.apply(Op::Abs, value(form.children[0]));
  case FormKind::Chain: return chain(form.children);
  case FormKind::Choice: return choice(form.children, expected);
  case FormKind::Membership: return membership(form);
  case FormKind::Call: return call(form);
  case FormKind::Hard:
  case FormKind::Soft: return penalty(form);
  case FormKind::Implies: {
    const Value isOff = arithmetic.apply(Op::Not, value(form.children[0]));
    return isOff.isConstant() && isOff.number != 0
               ? isOff
               : arithmetic.apply(Op::Or, isOff, guarded(form.children[1]));
  }
  case FormKind::Size: {
    const Form &whole = form.children[0];
    return {static_cast<double>(whole.kind == FormKind::WholeArray ? whole.entity->size()
                                                                   : set(whole).size())};
  }
  case FormKind::Aggregate:
  case FormKind::Count: return aggregate(form);
  case FormKind::WholeArray:
  case FormKind::Comprehension:
  case FormKind::Generator:
  case FormKind::Filter:
  case FormKind::NamedSet:
  case FormKind::Range:
  case FormKind::SetList: break;
  }
  llvm_unreachable("the resolver lets only numbers stand here");
}

Value Expander::guarded(const Form &form, const ir::Labels *expected) {
  const llvm::SaveAndRestore guard(isGuarded, true);
  return value(form, expected);
}

void Expander::checkOperand(const Form &operand, const Value &left, const Value &right) {
  const Op op = operand.joiner;
  if ((op == Op::Div || op == Op::Mod) && !isGuarded &&
      (right.isConstant()
           ? right.number == 0
           : !advised.contains(operand.text.begin()) && builder.mayBeZero(right.node)))
    advise(Severity::Warning, operand.text, Elaborator::zeroDivisor);
  if (left.labels && right.labels && left.labels != right.labels &&
      infoOf(op).rule == ir::TypeRule::Compare)
    advise(Severity::Warning, operand.text,
           "this compares labels of " + ir::Set::of(*left.labels).describe() + " and of " +
               ir::Set::of(*right.labels).describe() + " by their positions, not their names");
}

Value Expander::chain(ArrayRef<Form> operands) {
  // In `Lyon == server[s]`, the other side says which set the label is of.
  const bool isLabelFirst = operands[0].kind == FormKind::Label && operands.size() > 1;
  Value left = value(operands[0], isLabelFirst ? value(operands[1]).labels : nullptr);
  for (const Form &operand : operands.drop_front()) {
    const Op op = operand.joiner;
    const bool isLogic = op == Op::And || op == Op::Or;
    if (isLogic && left.isConstant() && (left.number != 0) == (op == Op::Or)) {
      left = {op == Op::Or ? 1.0 : 0.0};
      continue;
    }
    const Value right = isLogic ? guarded(operand) : value(operand, left.labels);
    if (left.labels ||
        ((op == Op::Div || op == Op::Mod) && (!right.isConstant() || right.number == 0)))
      checkOperand(operand, left, right);
    arithmetic.join(left, op, right, operand.isMirrored);
  }
  return left;
}

Value Expander::choice(ArrayRef<Form> parts, const ir::Labels *expected) {
  SmallVector<std::pair<Value, Value>, 2> open;
  for (; parts.size() > 1; parts = parts.drop_front(2)) {
    const Value condition = open.empty() ? value(parts[0]) : guarded(parts[0]);
    if (!condition.isConstant()) {
      open.emplace_back(condition, guarded(parts[1], expected));
    } else if (condition.number != 0) {
      parts = parts.slice(1, 1);
      break;
    }
  }
  Value result = guarded(parts.front(), expected);
  for (const auto &[condition, ifTrue] : llvm::reverse(open))
    result = arithmetic.select(condition, ifTrue, result);
  return result;
}

static void refuseHardInObjective(const Form &form) {
  fail(form.text, "'hard' cannot be in an objective, where -1 is just a number; put it on a line "
                  "of its own");
}

Value Expander::penalty(const Form &form) {
  if (form.kind == FormKind::Hard && isInObjective)
    refuseHardInObjective(form);
  const Value cost = form.kind == FormKind::Hard ? Value{ir::forbidden} : value(form.children[0]);
  const Value condition = value(form.children.back());
  if (!cost.isConstant() && elaborator.isCondition(cost.node) &&
      form.children.back().kind == FormKind::Constant)
    advise(Severity::Hint, firstNameOf(form.text), Elaborator::swappedSoft);
  return arithmetic.select(condition, {0}, cost);
}

Value Expander::call(const Form &form) {
  const Span name = firstNameOf(form.text);
  if (name == "hard" && isInObjective)
    refuseHardInObjective(form);
  SmallVector<Value, 4> values;
  for (const Form &argument : form.children)
    values.push_back(value(argument));
  SmallVector<NodeId, 4> arguments;
  if (!llvm::all_of(values, std::mem_fn(&Value::isConstant))) {
    for (const Value &each : values)
      arguments.push_back(arithmetic.plain(each));
    return {.node = elaborator.call(name, arguments)};
  }
  scratch.startFormula();
  for (const Value &each : values)
    arguments.push_back(scratch.builder.constant(each.number));
  return {ir::Evaluator(scratch.builder.finish(scratch.call(name, arguments)))({})};
}

Value Expander::aggregate(const Form &form) {
  const Op op = form.op;
  const bool takesTruths = form.kind == FormKind::Count || op == Op::And || op == Op::Or;
  std::optional<Value> result;
  std::vector<Value> members;
  for (const Form &child : form.children) {
    forEachItem(child, nullptr, [&](const Value &given) {
      const Value item = takesTruths ? arithmetic.truth(given) : given;
      if (op == Op::AllDiff) {
        members.push_back(item);
      } else {
        const bool keepsLabels = op != Op::Add && (!result || result->labels == item.labels);
        result = result ? arithmetic.apply(op, *result, item) : item;
        result->labels = keepsLabels ? item.labels : nullptr;
      }
      if (!item.isConstant() || op == Op::AllDiff)
        builder.spend(form.text, op == Op::AllDiff ? 1 : 0);
    });
  }
  if (op == Op::AllDiff)
    return arithmetic.allDiffer(members);
  if (!result && (op == Op::Min || op == Op::Max))
    fail(form.text, quote(firstNameOf(form.text)) +
                        " of nothing has no value; guard it with 'size(...) > 0 ? ... : 0'");
  return result.value_or(Value{op == Op::And ? 1.0 : 0.0});
}

Value Expander::membership(const Form &form) {
  const bool isLabel = form.children[0].kind == FormKind::Label;
  const Value item = value(form.children[0], isLabel ? set(form.children[1]).labels : nullptr);
  const ir::Set members = set(form.children[1], item.labels);
  if (item.labels && members.labels && item.labels != members.labels)
    advise(Severity::Warning, form.text,
           "this compares labels of two sets by their positions, not their names");
  if (item.isConstant()) {
    const auto whole = ir::asExactInteger(item.number);
    return {whole && members.positionOf(*whole) ? 1.0 : 0.0};
  }

  const Value plain{.node = arithmetic.plain(item)};
  const auto constant = [&](uint64_t position) {
    return Value{static_cast<double>(members[position])};
  };
  std::optional<Value> result;
  bool hasRun = false;
  for (uint64_t first = 0, last = 0; first < members.size(); first = last + 1) {
    last = members.isRange() ? members.size() - 1 : first;
    while (last + 1 < members.size() && members[last + 1] == members[last] + 1)
      ++last;
    Value test = first == last ? arithmetic.apply(Op::Eq, plain, constant(first))
                               : arithmetic.apply(Op::Le, constant(first), plain);
    if (first != last)
      test = arithmetic.apply(Op::And, test, arithmetic.apply(Op::Le, plain, constant(last)));
    hasRun |= first != last;
    result = result ? arithmetic.apply(Op::Or, *result, test) : test;
  }
  if (result && hasRun && !builder.range(plain.node).integral)
    result = arithmetic.apply(
        Op::And, *result,
        {.node = builder.make(Op::Eq, plain.node, builder.make(Op::Int, plain.node))});
  return result.value_or(Value{0});
}

} // namespace cpc::frontend
