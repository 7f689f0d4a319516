#include "Model/Expand/Expander.h"

#include "Syntax/Nesting.h"

#include <llvm/Support/SaveAndRestore.h>

namespace cpc::frontend {

using ir::NodeId;
using ir::Op;

void Expander::inStatement(Span statement, function_ref<void()> work) {
  advisor.wholeStatement = statement;
  open.startStatement();
  arrays.startStatement();
  guards.clear();
  totals.clear();
  try {
    work();
  } catch (SyntaxError &error) {
    // The loops have left their indices as they were.
    if (const std::string bindings = open.describe(); !error.message.empty() && !bindings.empty())
      error.message += " (with " + bindings + ")";
    if (!isWithin(error.outermostCall.value_or(error.span).take_front(0), statement))
      error.notes.push_back({statement, "it is used here"});
    throw;
  }
}

bool Expander::succeeds(function_ref<void()> work) {
  const size_t outerIndices = open.indices.size();
  const size_t outerGuards = guards.size();
  try {
    work();
    return true;
  } catch (const SyntaxError &) {
    open.indices.resize(outerIndices);
    guards.resize(outerGuards);
    return false;
  }
}

bool Expander::tryWithSharedEntries(function_ref<void()> build) {
  const size_t outerIndices = open.indices.size();
  const size_t outerGuards = guards.size();
  const llvm::SaveAndRestore sharing(builder.mayReadDefined, true);
  try {
    build();
    return true;
  } catch (const FormulaBuilder::NeedsWritingOut &) {
    open.indices.resize(outerIndices);
    guards.resize(outerGuards);
    return false;
  }
}

void Expander::startFormula() {
  builder.clear();

  checker.indicesFit = ir::noNode;
  advisor.hasInfiniteEntry = false;
  calls.startFormula();
  elements.startFormula();
}

NodeId Expander::costLine(const Form &form, ArrayRef<ir::VariableId> named) {
  startFormula();
  for (const ir::VariableId id : named)
    addToScope(id);
  const Value result = value(form);
  builder.spend(form.text, 0);
  advisor.checkNumber(form.text, result);
  // `obj` and `sum` say that a cost is meant, and so may the name of a user's function.
  const bool meansCost = form.kind == FormKind::LibraryCall || form.op == Op::Add ||
                         form.op == Op::Mul ||
                         (form.kind == FormKind::Call && !isInPrelude(form.entity->name)) ||
                         (form.kind == FormKind::Builtin && firstNameOf(form.text) == "obj");
  if (!result.isConstant() && builder.isCondition(result.node) && !meansCost)
    advisor.advise(Severity::Hint, form.text,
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
  const OpenLoops::Index &index = open.indices[open.frame + form.id];
  return {.number = static_cast<double>(index.value), .labels = index.labels};
}

Value Expander::compound(const Form &form, const ir::Labels *expected) {
  if (isInObjective && !advisor.isInLibrary &&
      (form.kind == FormKind::Hard ||
       (form.kind == FormKind::LibraryCall && firstNameOf(form.text) == "hard")))
    fail(form.text, "'hard' cannot be in an objective, where -1 is just a number; put it on a line "
                    "of its own");
  switch (form.kind) {
  case FormKind::Label: return label(form, expected);
  case FormKind::Local: return calls.locals[form.id];
  case FormKind::Condition: return calls.callCondition(form);
  case FormKind::Call: return inCall(form, [&] { return value(form.children[0], expected); });
  case FormKind::Element:
  case FormKind::Entry: return elements.element(form);
  case FormKind::Need: return need(form);
  case FormKind::Unary:
    return arithmetic.apply(form.op, form.op == Op::Not ? condition(form.children[0])
                                                        : value(form.children[0]));
  case FormKind::Chain: return chain(form.children);
  case FormKind::Choice: return choice(form.children, expected);
  case FormKind::Membership: return membership(form);
  case FormKind::Builtin:
  case FormKind::LibraryCall: return calls.call(form);
  case FormKind::Hard:
  case FormKind::Soft: return penalty(form);
  case FormKind::Implies: {
    const Value isOff = arithmetic.apply(Op::Not, condition(form.children[0]));
    if (isOff.isConstant() && isOff.number != 0)
      return isOff;
    const Value then = guarded(form.children[1], isOff, false);
    advisor.checkTruth(form.children[1].text, then);
    return arithmetic.apply(Op::Or, isOff, then);
  }
  case FormKind::Size: {
    const Form &whole = form.children[0];
    return {
        static_cast<double>(whole.sort == Sort::Array ? arrays.sizeOf(whole) : set(whole).size())};
  }
  case FormKind::Aggregate:
  case FormKind::Count: return form.isConstant ? constantAggregate(form) : aggregate(form);
  case FormKind::Constant:
  case FormKind::Variable:
  case FormKind::Index:
  case FormKind::WholeArray:
  case FormKind::Slice:
  case FormKind::List:
  case FormKind::Flat:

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
  const llvm::SaveAndRestore guard(advisor.isGuarded, true);
  if (condition.isConstant())
    return value(form, expected);
  guards.push_back({condition.node, holds});
  const Value result = value(form, expected);
  guards.pop_back();
  return result;
}

Value Expander::condition(const Form &form) {
  const Value result = value(form);
  advisor.checkTruth(form.text, result);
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
      advisor.checkTruth(operands[0].text, left);
      left = {op == Op::Or ? 1.0 : 0.0};
      continue;
    }
    const Value right =
        isLogic ? guarded(operand, left, op == Op::And) : value(operand, left.labels);
    // The prelude's checks of its arguments leave no trace.
    if (op == Op::And && left.isConstant() && isInPrelude(operand.text)) {
      left = right;
      continue;
    }
    if (left.labels || right.labels || op == Op::Mul ||
        ((op == Op::Div || op == Op::Mod) && (!right.isConstant() || right.number == 0)))
      advisor.checkOperands(operands[0].text, operand, left, right);
    arithmetic.join(left, op, right, operand.isMirrored);
  }
  return left;
}

Value Expander::choice(ArrayRef<Form> parts, const ir::Labels *expected) {
  SmallVector<std::pair<Value, Value>, 2> branches;
  for (; parts.size() > 1; parts = parts.drop_front(2)) {
    const Value condition = branches.empty() ? value(parts[0]) : guarded(parts[0], {1}, true);
    advisor.checkTruth(parts[0].text, condition);
    if (!condition.isConstant()) {
      branches.emplace_back(condition, guarded(parts[1], condition, true, expected));
      guards.push_back({condition.node, false});
    } else if (condition.number != 0) {
      parts = parts.slice(1, 1);
      break;
    }
  }
  Value result = guarded(parts.front(), {1}, true, expected);
  guards.resize(guards.size() - branches.size());
  for (const auto &[condition, ifTrue] : llvm::reverse(branches))
    result = arithmetic.select(condition, ifTrue, result);
  return result;
}

Value Expander::penalty(const Form &form) {
  const Value cost = form.kind == FormKind::Hard ? Value{ir::forbidden} : value(form.children[0]);
  const Value condition = value(form.children.back());
  advisor.checkTruth(form.children.back().text, condition);
  const auto isNumber = [&] {
    return condition.isConstant() ? form.children.back().kind == FormKind::Constant
                                  : form.children.back().kind == FormKind::Variable &&
                                        builder.constantValue(condition.node);
  };
  if (!cost.isConstant() && builder.isCondition(cost.node) && isNumber())
    advisor.advise(
        Severity::Hint, firstNameOf(form.text),
        "'soft' takes the cost first and then the condition; swap them, as in 'soft(5, x < y)'");
  return arithmetic.select(condition, {0}, cost);
}

Value Expander::aggregate(const Form &form) {
  const Op op = form.op;
  const bool takesTruths = form.kind == FormKind::Count || op == Op::And || op == Op::Or;
  const bool isAllDiff = op == Op::Call;
  const bool isExtreme = op == Op::Min || op == Op::Max;
  std::optional<Value> result;
  std::vector<Value> members;
  for (const Form &child : form.children) {
    forEachItem(child, nullptr, [&](const Value &given) {
      if (takesTruths)
        advisor.checkTruth(child.text, given);
      else if (op == Op::Add || op == Op::Mul)
        advisor.checkNumber(child.text, given);
      const Value item = takesTruths ? arithmetic.truth(given) : given;
      if (isAllDiff) {
        members.push_back(item);
      } else {
        const bool keepsLabels = isExtreme && (!result || result->labels == item.labels);
        if (result && op == Op::Mul)
          advisor.adviseOnProduct(child.text, *result, item);
        result = result ? arithmetic.apply(op, *result, item) : item;
        result->labels = keepsLabels ? item.labels : nullptr;
      }
      if (!item.isConstant() || isAllDiff)
        builder.spend(form.text, isAllDiff ? 1 : 0);
    });
  }
  if (isAllDiff)
    return arithmetic.call(ir::Condition::AllDiff, members, model.module.constants->arrays);
  if (!result && isExtreme)
    fail(form.text, quote(firstNameOf(form.text)) +
                        " of nothing has no value; guard it with 'size(...) > 0 ? ... : 0'");
  return result.value_or(Value{op == Op::And || op == Op::Mul ? 1.0 : 0.0});
}

/// The `sum(d)` in the domain of each of 5,000 tasks is added up once.
Value Expander::constantAggregate(const Form &form) {
  if (form.children.size() != 1 || form.children[0].kind != FormKind::WholeArray)
    return aggregate(form);
  if (const auto found = totals.find(&form); found != totals.end())
    return found->second;
  const Value result = aggregate(form);
  return totals[&form] = result;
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
  advisor.advise(Severity::Hint, advisor.wholeStatement, message);
  return {1};
}

Value Expander::membership(const Form &form) {
  const bool isLabel = form.children[0].kind == FormKind::Label;
  const Value item = value(form.children[0], isLabel ? set(form.children[1]).labels : nullptr);
  const ir::Set members = set(form.children[1], item.labels);
  if (item.labels && members.labels && item.labels != members.labels)
    advisor.advise(Severity::Warning, form.text,
                   "this compares labels of two sets by their positions, not their names");
  return arithmetic.isIn(item, members);
}

int64_t Expander::integer(const Form &form, const Value &constant, StringRef role) const {
  CPC_ASSERT(constant.isConstant(), "the resolver has checked that it is constant");
  const auto whole = ir::asExactInteger(constant.number);
  if (!whole)
    fail(form.text, role + " must be an integer within 2^53 of zero, but this is " +
                        formatReal(constant.number) + "; round it with int()");
  return *whole;
}

ir::Set Expander::valuesOf(const Form &form) {
  const ir::NodeId node = arithmetic.plain(value(form));
  const analysis::Range range = builder.range(node);
  if (!range.isExactInteger())
    return {};
  const ir::Domain *domain =
      builder[node].op == Op::Param ? builder.params()[builder[node].param()] : nullptr;
  return domain && !range.isPoint()
             ? ir::Set::of(*domain)
             : ir::Set::range(static_cast<int64_t>(range.lo), static_cast<int64_t>(range.hi));
}

ir::Set Expander::set(const Form &form, const ir::Labels *expected) {
  if (form.kind == FormKind::Call)
    return inCall(form, [&] { return set(form.children[0], expected); });
  if (form.kind == FormKind::Values)
    return valuesOf(form.children[0]);
  if (form.kind == FormKind::Indices) {
    const Form &array = form.children[0];
    const double axis = form.children.size() > 1 ? value(form.children[1]).number : 1;
    if (!(axis >= 1 && axis <= array.rank) || axis != std::trunc(axis))
      fail(form.text, quote(array.text) + " has no index number " + formatReal(axis) + ": it has " +
                          Twine(array.rank));
    return arrays.axesOf(array)[static_cast<size_t>(axis) - 1];
  }
  if (form.kind == FormKind::NamedSet)
    return form.entity->sets[elements.offsetOf(form)];
  if (form.kind == FormKind::Range) {
    const Value first = value(form.children[0], expected);
    const Value last = value(form.children[1], first.labels);
    const int64_t least = integer(form.children[0], first, "the end of a range");
    return ir::Set::range(least, integer(form.children[1], last, "the end of a range"),
                          first.labels == last.labels ? first.labels : nullptr);
  }
  std::vector<int64_t> members;
  const ir::Labels *labels = nullptr;
  for (const Form &child : form.children) {
    forEachItem(child, members.empty() ? expected : labels, [&](const Value &item) {
      if (!members.empty() && item.labels != labels)
        fail(child.text, "the members of a set must be numbers, or labels of one set");
      if (members.size() >= limits.domainSize)
        fail(form.text, "this set has more than " + Twine(limits.domainSize) +
                            " members; make it a range, or raise --max-domain-size");
      labels = item.labels;
      members.push_back(integer(child, item, "a member of a set"));
    });
  }
  return ir::Set::of(std::move(members), labels);
}

void Expander::forEachItem(const Form &form, const ir::Labels *expected,
                           function_ref<void(const Value &)> visit) {
  if (form.kind == FormKind::Comprehension) {
    if (open.indices.empty())
      loops.refuseIfHopeless(ArrayRef(form.children).drop_back());
    loops.forEachBinding(ArrayRef(form.children).drop_back(),
                         [&] { forEachItem(form.children.back(), expected, visit); });
  } else if (form.sort == Sort::Array) {
    const uint64_t size = arrays.sizeOf(form);
    open.spend(form.text, size);
    for (const uint64_t offset : llvm::seq(size))
      visit(arrays.entryOf(form, offset, expected));
  } else if (form.sort == Sort::Set) {
    // Only `min` and `max` take a set, and its ends are enough for them.
    if (const ir::Set members = set(form, expected); members.size() > 0)
      for (const int64_t end : {members.min(), members.max()})
        visit({.number = static_cast<double>(end), .labels = members.labels});
  } else {
    visit(value(form, expected));
  }
}

Value Expander::product(Span place, const Value &left, const Value &right) {
  advisor.adviseOnProduct(place, left, right);
  return arithmetic.apply(Op::Mul, left, right);
}

} // namespace cpc::frontend
