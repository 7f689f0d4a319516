#include "Model/Shapes.h"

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
  if (form.kind == FormKind::Label || form.kind >= FormKind::WholeArray ||
      leaves.size() > maxLeaves)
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

Shapes::Shape &Shapes::shapeOf(ArrayRef<Form> operands) {
  const auto [entry, isNew] = shapes.try_emplace({operands.data(), operands.size()});
  if (isNew && !findLeavesOfChain(operands, entry->second.leaves))
    entry->second.leaves.clear();
  return entry->second;
}

/// Of a variable, the formula knows its domain, its pin, and which other leaves are the same one.
void Shapes::computeKey(const Shape &shape, ArrayRef<double> numbers) {
  key.clear();
  scope.clear();
  for (const double number : numbers)
    key.push_back(std::bit_cast<uint64_t>(number));
  for (const Form *leaf : shape.leaves) {
    if (leaf->isConstant) {
      const Value value = expander.value(*leaf);
      key.push_back(std::bit_cast<uint64_t>(value.number));
      key.push_back(reinterpret_cast<uintptr_t>(value.labels));
      continue;
    }
    const ir::VariableId id =
        leaf->kind == FormKind::Variable
            ? leaf->id
            : leaf->entity->first + static_cast<ir::VariableId>(expander.offsetOf(*leaf));
    const auto param = static_cast<uint64_t>(llvm::find(scope, id) - scope.begin());
    if (param == scope.size())
      scope.push_back(id);
    const ir::Variable &variable = module.variables[id];
    key.push_back(reinterpret_cast<uintptr_t>(variable.domain));
    key.push_back(reinterpret_cast<uintptr_t>(variable.labels));
    key.push_back((param << 32) | variable.pin.value_or(UINT32_MAX));
  }
}

std::pair<uint32_t, ArrayRef<ir::VariableId>> Shapes::formulaOf(ArrayRef<Form> operands,
                                                                ArrayRef<double> numbers,
                                                                function_ref<ir::NodeId()> build) {
  constexpr size_t maxKnown = 1 << 14;
  Shape &shape = shapeOf(operands);
  uint64_t hash = 0;
  if (!shape.leaves.empty()) {
    computeKey(shape, numbers);
    for (const uint64_t word : key)
      hash = (std::rotl(hash, 19) ^ word) + (word >> 40);
    // The high bits are the well-mixed ones. The shift also keeps clear of DenseMap's reserved
    // keys.
    hash = (hash * 0x9E3779B97F4A7C15) >> 24;
    if (const auto found = shape.known.find(hash);
        found != shape.known.end() && found->second.first == key)
      return {found->second.second, scope};
  }
  const uint32_t formula = pool.intern(expander.builder, build());
  if (!shape.leaves.empty() && shape.known.size() < maxKnown && scope == expander.builder.scope())
    shape.known[hash] = {{key.begin(), key.end()}, formula};
  return {formula, expander.builder.scope()};
}

} // namespace cpc::frontend
