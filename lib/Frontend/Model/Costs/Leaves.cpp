#include "Model/Costs/Leaves.h"

namespace cpc::frontend {
namespace {

constexpr size_t maxLeaves = 24;

bool findLeaves(const Form &form, std::vector<const Form *> &leaves);

bool findLeavesOfChain(ArrayRef<Form> operands, std::vector<const Form *> &leaves) {
  bool isConstantSoFar = true;
  for (const Form &operand : operands) {
    const bool isGuarded = &operand != operands.begin() &&
                           (operand.joiner == ir::Op::And || operand.joiner == ir::Op::Or);
    if ((isGuarded && isConstantSoFar) || !findLeaves(operand, leaves))
      return false;
    isConstantSoFar &= operand.isConstant;
  }
  return true;
}

/// False if the formula depends on more than its leaves.
bool findLeaves(const Form &form, std::vector<const Form *> &leaves) {
  if (form.kind == FormKind::Label || form.sort != Sort::Number || leaves.size() > maxLeaves)
    return false;
  const auto isConstant = std::mem_fn(&Form::isConstant);
  const bool isEntry = form.kind == FormKind::Element &&
                       form.entity->kind == Entity::Kind::Variables &&
                       llvm::all_of(form.children, isConstant);
  if (form.isConstant || form.kind == FormKind::Variable || isEntry) {
    leaves.push_back(&form);
    // The branches of a choice may be labels that only their surroundings settle.
    return form.kind != FormKind::Choice;
  }
  if (form.kind == FormKind::Chain)
    return findLeavesOfChain(form.children, leaves);
  if (form.kind == FormKind::Element && form.entity->kind != Entity::Kind::Numbers)
    return false;
  for (const auto &[index, child] : llvm::enumerate(form.children)) {
    const bool isLast = index + 1 == form.children.size();
    const bool isCondition = (form.kind == FormKind::Choice && index % 2 == 0 && !isLast) ||
                             (form.kind == FormKind::Implies && index == 0) ||
                             (form.kind == FormKind::Soft && isLast);
    if ((isCondition && child.isConstant) || !findLeaves(child, leaves))
      return false;
  }
  return true;
}

} // namespace

std::vector<const Form *> leavesOf(ArrayRef<Form> operands) {
  std::vector<const Form *> leaves;
  return findLeavesOfChain(operands, leaves) ? leaves : std::vector<const Form *>();
}

} // namespace cpc::frontend
