#include "Model/Expander.h"

#include "Syntax/Nesting.h"

#include <llvm/Support/SaveAndRestore.h>

namespace cpc::frontend {

using ir::NodeId;
using ir::Op;

void Expander::inStatement(Span statement, function_ref<void()> work) {
  wholeStatement = statement;
  indices.clear();
  guards.clear();
  layouts.clear();
  frame = spent = 0;
  try {
    work();
  } catch (SyntaxError &error) {
    // The loops have left their indices as they were.
    if (const std::string bindings = describeIndices(); !error.message.empty() && !bindings.empty())
      error.message += " (with " + bindings + ")";
    if (!isWithin(error.outermostCall.value_or(error.span).take_front(0), statement))
      error.notes.push_back({statement, "it is used here"});
    throw;
  }
}

bool Expander::succeeds(function_ref<void()> work) {
  const size_t outerIndices = indices.size();
  const size_t outerGuards = guards.size();
  try {
    work();
    return true;
  } catch (const SyntaxError &) {
    indices.resize(outerIndices);
    guards.resize(outerGuards);
    return false;
  }
}

void Expander::startFormula() {
  builder.clear();
  ++formulasStarted;
  indicesFit = ir::noNode;
  hasInfiniteEntry = false;
  inlined.clear();
  if (!expanded.empty())
    expanded.clear();
}

NodeId Expander::costLine(const Form &form, ArrayRef<ir::VariableId> named) {
  startFormula();
  for (const ir::VariableId id : named)
    addToScope(id);
  const Value result = value(form);
  builder.spend(form.text, 0);
  checkNumber(form.text, result);
  // `obj` and `sum` say that a cost is meant, and so may the name of a user's function.
  const bool meansCost = form.kind == FormKind::LibraryCall || form.op == Op::Add ||
                         form.op == Op::Mul ||
                         (form.kind == FormKind::Call && !isInPrelude(form.entity->name)) ||
                         (form.kind == FormKind::Builtin && firstNameOf(form.text) == "obj");
  if (!result.isConstant() && builder.isCondition(result.node) && !meansCost)
    advise(Severity::Hint, form.text,
           "a bare condition costs 1 when it is true; write 'hard(...)' to require it, or "
           "'1 * (...)' to charge for it");
  return arithmetic.cost(result, false);
}

uint32_t Expander::addToScope(ir::VariableId id) {
  const auto [actual, domain] = substitutes && substitutes->contains(id)
                                    ? substitutes->at(id)
                                    : Substitute{id, model.module.variables[id].domain};
  return builder.addToScope(actual, domain);
}

Value Expander::variable(ir::VariableId id) {
  return {.node = builder.param(addToScope(id)), .labels = model.module.variables[id].labels};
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
  if (form.kind == FormKind::Constant)
    return {.number = form.number, .labels = form.labels};
  if (form.kind == FormKind::Variable)
    return variable(form.id);
  if (form.kind != FormKind::Index)
    return descend(depth, form.text, [&] { return compound(form, expected); });
  const Index &index = indices[frame + form.id];
  return {.number = static_cast<double>(index.value), .labels = index.labels};
}

Value Expander::compound(const Form &form, const ir::Labels *expected) {
  if (isInObjective && callStack.empty() &&
      (form.kind == FormKind::Hard ||
       (form.kind == FormKind::LibraryCall && firstNameOf(form.text) == "hard")))
    fail(form.text, "'hard' cannot be in an objective, where -1 is just a number; put it on a line "
                    "of its own");
  switch (form.kind) {
  case FormKind::Label: return label(form, expected);
  case FormKind::Local: return locals[form.id];
  case FormKind::Last: return last;
  case FormKind::Call: return inCall(form, [&] { return value(form.children[0], expected); });
  case FormKind::Element:
  case FormKind::Entry: return element(form);
  case FormKind::Need: return need(form);
  case FormKind::Unary:
    return arithmetic.apply(form.op, form.op == Op::Not ? condition(form.children[0])
                                                        : value(form.children[0]));
  case FormKind::Chain: return chain(form.children);
  case FormKind::Choice: return choice(form.children, expected);
  case FormKind::Membership: return membership(form);
  case FormKind::Builtin:
  case FormKind::LibraryCall: return call(form);
  case FormKind::Hard:
  case FormKind::Soft: return penalty(form);
  case FormKind::Implies: {
    const Value isOff = arithmetic.apply(Op::Not, condition(form.children[0]));
    if (isOff.isConstant() && isOff.number != 0)
      return isOff;
    const Value then = guarded(form.children[1], isOff, false);
    checkTruth(form.children[1].text, then);
    return arithmetic.apply(Op::Or, isOff, then);
  }
  case FormKind::Size: {
    const Form &whole = form.children[0];
    return {static_cast<double>(whole.sort == Sort::Array ? sizeOf(whole) : set(whole).size())};
  }
  case FormKind::Aggregate:
  case FormKind::Count: return aggregate(form);
  case FormKind::Constant:
  case FormKind::Variable:
  case FormKind::Index:
  case FormKind::WholeArray:
  case FormKind::Slice:
  case FormKind::List:
  case FormKind::Flat:
  case FormKind::Scan:
  case FormKind::Indices:
  case FormKind::Values:
  case FormKind::Comprehension:
  case FormKind::Generator:
  case FormKind::Filter:
  case FormKind::NamedSet:
  case FormKind::Range:
  case FormKind::SetList: break;
  }
  llvm_unreachable("the resolver lets only numbers stand here");
}

Value Expander::guarded(const Form &form, const Value &condition, bool holds,
                        const ir::Labels *expected) {
  const llvm::SaveAndRestore guard(isGuarded, true);
  if (condition.isConstant())
    return value(form, expected);
  guards.push_back({condition.node, holds});
  const Value result = value(form, expected);
  guards.pop_back();
  return result;
}

Value Expander::condition(const Form &form) {
  const Value result = value(form);
  checkTruth(form.text, result);
  return result;
}

Value Expander::chain(ArrayRef<Form> operands) {
  // In `Lyon == server[s]`, the other side says which set the label is of.
  const bool isLabelFirst = operands[0].kind == FormKind::Label && operands.size() > 1;
  Value left = value(operands[0], isLabelFirst ? value(operands[1]).labels : nullptr);
  for (const Form &operand : operands.drop_front()) {
    const Op op = operand.joiner;
    const bool isLogic = op == Op::And || op == Op::Or;
    if (isLogic && left.isConstant() && (left.number != 0) == (op == Op::Or)) {
      checkTruth(operands[0].text, left);
      left = {op == Op::Or ? 1.0 : 0.0};
      continue;
    }
    const Value right =
        isLogic ? guarded(operand, left, op == Op::And) : value(operand, left.labels);
    if (left.labels || right.labels || op == Op::Mul ||
        ((op == Op::Div || op == Op::Mod) && (!right.isConstant() || right.number == 0)))
      checkOperands(operands[0].text, operand, left, right);
    arithmetic.join(left, op, right, operand.isMirrored);
  }
  return left;
}

Value Expander::choice(ArrayRef<Form> parts, const ir::Labels *expected) {
  SmallVector<std::pair<Value, Value>, 2> open;
  for (; parts.size() > 1; parts = parts.drop_front(2)) {
    const Value condition = open.empty() ? value(parts[0]) : guarded(parts[0], {1}, true);
    checkTruth(parts[0].text, condition);
    if (!condition.isConstant()) {
      open.emplace_back(condition, guarded(parts[1], condition, true, expected));
      guards.push_back({condition.node, false});
    } else if (condition.number != 0) {
      parts = parts.slice(1, 1);
      break;
    }
  }
  Value result = guarded(parts.front(), {1}, true, expected);
  guards.resize(guards.size() - open.size());
  for (const auto &[condition, ifTrue] : llvm::reverse(open))
    result = arithmetic.select(condition, ifTrue, result);
  return result;
}

Value Expander::penalty(const Form &form) {
  const Value cost = form.kind == FormKind::Hard ? Value{ir::forbidden} : value(form.children[0]);
  const Value condition = value(form.children.back());
  checkTruth(form.children.back().text, condition);
  const auto isNumber = [&] {
    return condition.isConstant() ? form.children.back().kind == FormKind::Constant
                                  : form.children.back().kind == FormKind::Variable &&
                                        builder.constantValue(condition.node);
  };
  if (!cost.isConstant() && builder.isCondition(cost.node) && isNumber())
    advise(Severity::Hint, firstNameOf(form.text),
           "'soft' takes the cost first and then the condition; swap them, as in 'soft(5, x < y)'");
  return arithmetic.select(condition, {0}, cost);
}

Value Expander::aggregate(const Form &form) {
  const Op op = form.op;
  const bool takesTruths = form.kind == FormKind::Count || op == Op::And || op == Op::Or;
  const bool isVariadic = infoOf(op).rule == ir::TypeRule::Variadic;
  const bool isExtreme = op == Op::Min || op == Op::Max;
  std::optional<Value> result;
  std::vector<Value> members;
  for (const Form &child : form.children) {
    forEachItem(child, nullptr, [&](const Value &given) {
      if (takesTruths)
        checkTruth(child.text, given);
      else if (op == Op::Add || op == Op::Mul)
        checkNumber(child.text, given);
      const Value item = takesTruths ? arithmetic.truth(given) : given;
      if (isVariadic) {
        members.push_back(item);
      } else {
        const bool keepsLabels = isExtreme && (!result || result->labels == item.labels);
        if (result && op == Op::Mul)
          adviseOnProduct(child.text, *result, item);
        result = result ? arithmetic.apply(op, *result, item) : item;
        result->labels = keepsLabels ? item.labels : nullptr;
      }
      if (!item.isConstant() || isVariadic)
        builder.spend(form.text, isVariadic ? 1 : 0);
    });
  }
  if (isVariadic)
    return arithmetic.applyToAll(op, members);
  if (!result && isExtreme)
    fail(form.text, quote(firstNameOf(form.text)) +
                        " of nothing has no value; guard it with 'size(...) > 0 ? ... : 0'");
  return result.value_or(Value{op == Op::And || op == Op::Mul ? 1.0 : 0.0});
}

Value Expander::need(const Form &form) {
  const Value holds = value(form.children[0]);
  // What has variables cannot be told here.
  if (!holds.isConstant() || holds.number != 0)
    return {1};
  std::string message = form.children[1].text.str();
  for (const Form &number : llvm::drop_begin(form.children, 2))
    message.replace(message.find("{}"), 2, formatReal(value(number).number));
  if (firstNameOf(form.text) == "_need")
    fail(form.text, message);
  advise(Severity::Hint, wholeStatement, message);
  return {1};
}

Value Expander::membership(const Form &form) {
  const bool isLabel = form.children[0].kind == FormKind::Label;
  const Value item = value(form.children[0], isLabel ? set(form.children[1]).labels : nullptr);
  const ir::Set members = set(form.children[1], item.labels);
  if (item.labels && members.labels && item.labels != members.labels)
    advise(Severity::Warning, form.text,
           "this compares labels of two sets by their positions, not their names");
  return arithmetic.isIn(item, members);
}

} // namespace cpc::frontend
