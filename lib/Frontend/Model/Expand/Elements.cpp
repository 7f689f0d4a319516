#include "Model/Expand/Expander.h"

#include <llvm/Support/SaveAndRestore.h>

namespace cpc::frontend {

using ir::NodeId;
using ir::Op;
using Kind = Entity::Kind;

Elements::Elements(Expander &expander)
    : expander(expander), model(expander.model), builder(expander.builder),
      arithmetic(expander.arithmetic), open(expander.open), guards(expander.guards) {}

void Elements::requireEarlier(const Entity &entity, uint64_t offset) const {
  if (&entity == openEntry.first && offset >= openEntry.second)
    fail(entity.name, "an array may use only its own earlier entries, and " +
                          quote(elementName(entity.name, entity.axes, offset)) +
                          " does not come before " +
                          quote(elementName(entity.name, entity.axes, openEntry.second)));
}

const SharedEntry *Elements::sharedEntry(const Entity &entity, uint64_t offset) const {
  const auto found = builder.mayReadDefined ? model.sharedEntries.find({&entity, offset})
                                            : model.sharedEntries.end();
  return found == model.sharedEntries.end() ? nullptr : &found->second;
}

Value Elements::entry(const Entity &entity, uint64_t offset) {
  if (entity.kind == Kind::Variables)
    return expander.variable(entity.first + static_cast<ir::VariableId>(offset));
  requireEarlier(entity, offset);
  if (entity.kind == Kind::Numbers)
    return {.number = entity.numberAt(offset), .labels = entity.labels};
  if (const SharedEntry *shared = sharedEntry(entity, offset))
    return {.node = expander.variable(shared->variable).node,
            .scale = shared->scale,
            .labels = shared->labels};
  if (const auto found = expanded.find({&entity, offset}); found != expanded.end())
    return found->second;
  const uint64_t checksBefore = expander.checker.guardedChecks;
  const llvm::SaveAndRestore outer(expander.checker.guardsOutsideEntry, guards.size());
  Value result;
  inEntry(entity, offset, [&] {
    if (entity.kind == Kind::ExpressionArray)
      result = expander.arrays.entryOf(entity.body, offset);
    else
      result = expander.value(entity.kind == Kind::Expression ? entity.body
                                                              : entity.body.children[offset]);
  });
  // Under other guards, its indices must be checked again.
  if (guards.empty() || expander.checker.guardedChecks == checksBefore)
    expanded[{&entity, offset}] = result;
  return result;
}

Indexed Elements::indexedBy(const Form &form) {
  if (form.entity)
    return {form.entity, nullptr, nullptr, form.entity->axes, form.children};
  const Form &array = form.children.back();
  const ArrayRef<Form> written = ArrayRef(form.children).drop_back();
  if (array.kind == FormKind::WholeArray)
    return {array.entity, nullptr, nullptr, array.entity->axes, written};
  const std::shared_ptr<ArrayLayout> layout = expander.arrays.layoutOf(array);
  return {nullptr, &array, layout, layout->axes, written};
}

Value Elements::indexOn(const Indexed &indexed, size_t axis, ArrayRef<int64_t> &given) {
  if (indexed.written[axis].sort == Sort::Set)
    return {static_cast<double>(std::exchange(given, given.drop_front()).front())};
  const Value index = expander.value(indexed.written[axis], indexed.axes[axis].labels);
  if (index.labels)
    indexed.checkLabels(axis, index.labels);
  return index;
}

uint64_t Elements::offsetIn(const Indexed &indexed, ArrayRef<int64_t> given) {
  uint64_t offset = 0;
  for (const auto &[axis, own] : llvm::enumerate(indexed.axes))
    offset =
        (offset * own.size()) + indexed.positionOf(axis, indexOn(indexed, axis, given).number, "");
  return offset;
}

uint64_t Elements::offsetOf(const Form &element) { return offsetIn(indexedBy(element), {}); }

Value Elements::entryAt(const Indexed &indexed, uint64_t offset) {
  return indexed.entity ? entry(*indexed.entity, offset)
                        : expander.arrays.entryOf(*indexed.array, offset);
}

Value Elements::element(const Form &form, ArrayRef<int64_t> given) {
  const Indexed indexed = indexedBy(form);
  SmallVector<Subscript, 2> subscripts;
  uint64_t offset = 0;
  for (size_t axis = 0; axis < indexed.axes.size(); ++axis) {
    const Value index = indexOn(indexed, axis, given);
    offset *= indexed.axes[axis].size();
    if (index.isConstant()) {
      offset += indexed.positionOf(axis, index.number, "");
      continue;
    }
    const NodeId node = arithmetic.plain(index);
    subscripts.push_back({axis, static_cast<uint64_t>(spaceOf(indexed.axes.slice(axis + 1))), node,
                          expander.checker.reachOf(indexed, axis, node)});
    // It never counts.
    if (subscripts.back().values.size() == 0)
      return {0};
  }
  if (subscripts.empty())
    return entryAt(indexed, offset);
  const Value result =
      (indexed.entity ? indexed.entity->kind == Kind::Numbers : indexed.array->isConstant)
          ? lookUp(indexed, offset, subscripts)
          : choose(indexed, offset, subscripts);
  builder.spend(form.text, 0);
  return result;
}

NodeId Elements::positionNode(const ir::Set &axis, const Subscript &subscript) {
  constexpr int64_t maxSpan = 1 << 16;
  const NodeId fromLeast = axis.min() == 0
                               ? subscript.node
                               : builder.make(Op::Sub, subscript.node,
                                              builder.constant(static_cast<double>(axis.min())));
  if (axis.isRange())
    return fromLeast;
  if (axis.max() - axis.min() < maxSpan) {
    std::vector<double> positions(axis.max() - axis.min() + 1);
    for (uint64_t position = 0; position < axis.size(); ++position)
      positions[axis[position] - axis.min()] = static_cast<double>(position);
    const ir::Array &array = model.module.constants->arrays.intern(std::move(positions));
    return builder.add(ir::Node::element(fromLeast, array));
  }
  NodeId result = builder.constant(0);
  for (uint64_t position = 1; position < axis.size(); ++position) {
    const NodeId isHere =
        builder.make(Op::Eq, subscript.node, builder.constant(static_cast<double>(axis[position])));
    result =
        builder.make(Op::Select, isHere, builder.constant(static_cast<double>(position)), result);
  }
  return result;
}

/// Only the slice that the constant indices leave is looked up. Its range is then tight, and equal
/// slices give equal formulas.
Value Elements::lookUp(const Indexed &indexed, uint64_t offset, ArrayRef<Subscript> subscripts) {
  SmallVector<size_t, 2> axes;
  ir::Sizes sizes;
  NodeId position = ir::noNode;
  for (const Subscript &subscript : subscripts) {
    const ir::Set &axis = indexed.axes[subscript.axis];
    axes.push_back(subscript.axis);
    sizes.push_back(static_cast<uint32_t>(axis.size()));
    const NodeId own = positionNode(axis, subscript);
    position =
        position == ir::noNode
            ? own
            : builder.make(Op::Add, builder.make(Op::Mul, position, builder.constant(sizes.back())),
                           own);
  }
  std::pair<const ir::Array *, unsigned> unnamed;
  auto &[array, scale] = indexed.entity ? slices[{indexed.entity, offset, axes}] : unnamed;
  if (!array) {
    std::vector<double> values;
    ir::Tuple tuple(sizes.size());
    do {
      uint64_t at = offset;
      for (const auto [subscript, index] : llvm::zip_equal(subscripts, tuple))
        at += subscript.stride * index;
      values.push_back(entryAt(indexed, at).number);
    } while (ir::nextTuple(tuple, sizes));
    scale = model.module.objective.decimals ? scaleToIntegers(values) : 0;
    array = &model.module.constants->arrays.intern(std::move(values));
  }
  expander.advisor.hasInfiniteEntry |= array->hasInfinity();
  return {.node = builder.add(ir::Node::element(position, *array)),
          .scale = scale,
          .labels = entryAt(indexed, offset).labels};
}

Value Elements::choose(const Indexed &indexed, uint64_t offset, ArrayRef<Subscript> subscripts) {
  if (subscripts.empty())
    return entryAt(indexed, offset);
  const auto &[axis, stride, node, values] = subscripts.front();
  std::vector<Value> branches;
  for (uint64_t i = 0; i < values.size(); ++i)
    branches.push_back(
        choose(indexed, offset + (stride * indexed.axes[axis].positionOf(values[i]).value_or(0)),
               subscripts.drop_front()));
  Value result = branches.back();
  for (uint64_t i = values.size() - 1; i-- > 0;)
    result = arithmetic.select(
        {.node = builder.make(Op::Eq, node, builder.constant(static_cast<double>(values[i])))},
        branches[i], result);
  return result;
}

void Elements::inEntry(const Entity &entity, uint64_t offset, function_ref<void()> body) {
  requireEarlier(entity, offset);
  const llvm::SaveAndRestore deeper(openDefinitions,
                                    openDefinitions + (openEntry.first == &entity ? 0 : 1));
  if (openDefinitions > Limits::definitions)
    fail(entity.name, "this is nested in more than " + Twine(Limits::definitions) + " definitions");
  const llvm::SaveAndRestore own(openEntry, {&entity, offset});
  const llvm::SaveAndRestore inner(open.frame, open.indices.size());
  if (entity.kind != Entity::Kind::ExpressionArray)
    for (const auto [axis, index] : llvm::enumerate(indicesAt(entity.axes, offset)))
      open.indices.push_back({entity.indexNames[axis], entity.axes[axis].labels, index});
  body();
  open.indices.resize(open.frame);
}

} // namespace cpc::frontend
