// The part of the expander that indexes arrays. An index that depends on variables becomes a
// look-up in data, or a choice among variables.
#include "Model/Expander.h"
#include "cpc/Analysis/Values.h"

namespace cpc::frontend {

using ir::NodeId;
using ir::Op;
using Kind = Entity::Kind;

Value Expander::entry(const Entity &entity, uint64_t offset) {
  if (entity.kind == Kind::Numbers)
    return {.number = entity.numbers[offset], .labels = entity.labels};
  if (entity.kind == Kind::Variables)
    return variable(entity.first + static_cast<ir::VariableId>(offset));
  if (const auto found = expanded.find({&entity, offset}); found != expanded.end())
    return found->second;
  Value result;
  inEntry(entity, offset, [&] {
    result = value(entity.kind == Kind::Expression ? entity.body : entity.body.children[offset]);
  });
  return expanded[{&entity, offset}] = result;
}

Value Expander::indexOn(const Form &element, size_t axis) {
  const Entity &entity = *element.entity;
  const ir::Labels *own = entity.axes[axis].labels;
  const Value index = value(element.children[axis], own);
  if (!index.labels || index.labels == own || entity.hasDefaultAxes)
    return index;
  const bool fitsElsewhere =
      llvm::any_of(entity.axes, [&](const ir::Set &other) { return other.labels == index.labels; });
  fail(element.children[axis].text,
       "this is a label of " + ir::Set::of(*index.labels).describe() + ", but " +
           quote(entity.name) + " is indexed here by " + entity.axes[axis].describe() +
           (fitsElsewhere ? "; are the indices swapped?" : "; add 0 to use its position"),
       Note{entity.name, "it is declared here"});
}

uint64_t Expander::positionOf(const Form &element, size_t axis, double index,
                              const Twine &when) const {
  const ir::Set &own = element.entity->axes[axis];
  const auto whole = ir::asExactInteger(index);
  if (const auto position = whole ? own.positionOf(*whole) : std::nullopt)
    return *position;
  const Form &written = element.children[axis];
  SmallVector<Note> notes{{element.entity->name, "it is declared here"}};
  if (written.entity && written.entity->kind == Kind::Numbers)
    notes.push_back({written.entity->name, "the index comes from here"});
  fail(written.text,
       "this index is " + (whole ? spellValue(*whole, own.labels) : formatReal(index)) + when +
           ", but " + quote(element.entity->name) + " is indexed here by " + own.describe() +
           (own.labels ? ", of " + plural(own.size(), "label") : ""),
       notes);
}

uint64_t Expander::offsetOf(const Form &element) {
  uint64_t offset = 0;
  for (const auto &[axis, own] : llvm::enumerate(element.entity->axes))
    offset = (offset * own.size()) + positionOf(element, axis, indexOn(element, axis).number, "");
  return offset;
}

void Expander::appendVariables(const Form &form, ir::Scope &scope) {
  if (form.kind == FormKind::Variable)
    scope.push_back(form.id);
  else if (form.kind == FormKind::Element)
    scope.push_back(form.entity->first + static_cast<ir::VariableId>(offsetOf(form)));
  else
    llvm::append_range(
        scope, llvm::seq(form.entity->first,
                         form.entity->first + static_cast<ir::VariableId>(form.entity->size())));
}

/// Range analysis mostly shows that an index stays on its axis. Else every value is tried.
ir::Set Expander::reachOf(const Form &element, size_t axis, NodeId index) {
  constexpr double maxOperations = 1e8;
  const ir::Set &own = element.entity->axes[axis];
  const analysis::Range range = builder.range(index);
  const bool hasGaps =
      builder[index].op == Op::Param && !builder.params()[builder[index].param()]->isRange();
  if (own.isRange() && !hasGaps && range.isExactInteger() &&
      range.lo >= static_cast<double>(own.min()) && range.hi <= static_cast<double>(own.max()))
    return ir::Set::range(static_cast<int64_t>(range.lo), static_cast<int64_t>(range.hi));

  SmallVector<uint32_t> used;
  const ir::Formula part = builder.part(index, used);
  const auto results = analysis::allValues(part, maxOperations);
  if (!results)
    fail(element.children[axis].text,
         "this index has too many variables to check that it stays in " + own.describe() +
             "; keep it there with 'min' and 'max', or give it a variable of its own");
  std::vector<bool> isReached(own.size());
  const ir::Sizes sizes = ir::sizesOf(part.params);
  ir::Tuple tuple(sizes.size());
  for (const double result : *results) {
    const auto whole = ir::asExactInteger(result);
    const auto position = whole ? own.positionOf(*whole) : std::nullopt;
    std::string when;
    for (size_t i = 0; !position && i < used.size(); ++i) {
      const ir::Variable &variable = model.module.variables[builder.scope()[used[i]]];
      when += (i == 0 ? " when " : " ") + variable.name + "=" +
              spellValue(variable.pin ? variable.constantValue() : (*part.params[i])[tuple[i]],
                         variable.labels);
    }
    isReached[position ? *position : positionOf(element, axis, result, when)] = true;
    ir::nextTuple(tuple, sizes);
  }
  std::vector<int64_t> values;
  for (uint64_t position = 0; position < own.size(); ++position)
    if (isReached[position])
      values.push_back(own[position]);
  return ir::Set::of(std::move(values));
}

Value Expander::element(const Form &form) {
  const Entity &entity = *form.entity;
  SmallVector<Subscript, 2> subscripts;
  uint64_t offset = 0;
  for (size_t axis = 0; axis < entity.axes.size(); ++axis) {
    const Value index = indexOn(form, axis);
    offset *= entity.axes[axis].size();
    if (index.isConstant()) {
      offset += positionOf(form, axis, index.number, "");
      continue;
    }
    const NodeId node = arithmetic.plain(index);
    subscripts.push_back({axis,
                          static_cast<uint64_t>(spaceOf(ArrayRef(entity.axes).slice(axis + 1))),
                          node, reachOf(form, axis, node)});
  }
  if (subscripts.empty())
    return entry(entity, offset);
  if (entity.kind == Kind::Numbers)
    return lookUp(entity, offset, subscripts);
  const Value chosen = choose(entity, offset, subscripts);
  builder.spend(form.text, 0);
  return chosen;
}

NodeId Expander::positionNode(const ir::Set &axis, const Subscript &subscript) {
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
    return builder.make(Op::Element, fromLeast, builder.constant(array.handle()));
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
Value Expander::lookUp(const Entity &entity, uint64_t offset, ArrayRef<Subscript> subscripts) {
  SmallVector<size_t, 2> axes;
  ir::Sizes sizes;
  NodeId position = ir::noNode;
  for (const Subscript &subscript : subscripts) {
    const ir::Set &axis = entity.axes[subscript.axis];
    axes.push_back(subscript.axis);
    sizes.push_back(static_cast<uint32_t>(axis.size()));
    const NodeId own = positionNode(axis, subscript);
    position =
        position == ir::noNode
            ? own
            : builder.make(Op::Add, builder.make(Op::Mul, position, builder.constant(sizes.back())),
                           own);
  }
  auto &[array, scale] = slices[{&entity, offset, axes}];
  if (!array) {
    std::vector<double> values;
    ir::Tuple tuple(sizes.size());
    do {
      uint64_t at = offset;
      for (const auto [subscript, index] : llvm::zip_equal(subscripts, tuple))
        at += subscript.stride * index;
      values.push_back(entity.numbers[at]);
    } while (ir::nextTuple(tuple, sizes));
    scale = model.module.objective.decimals ? scaleToIntegers(values) : 0;
    array = &model.module.constants->arrays.intern(std::move(values));
  }
  return {.node = builder.make(Op::Element, position, builder.constant(array->handle())),
          .scale = scale,
          .labels = entity.labels};
}

Value Expander::choose(const Entity &entity, uint64_t offset, ArrayRef<Subscript> subscripts) {
  if (subscripts.empty())
    return entry(entity, offset);
  const auto &[axis, stride, node, values] = subscripts.front();
  std::vector<Value> branches;
  for (uint64_t i = 0; i < values.size(); ++i)
    branches.push_back(
        choose(entity, offset + (stride * entity.axes[axis].positionOf(values[i]).value_or(0)),
               subscripts.drop_front()));
  Value result = branches.back();
  for (uint64_t i = values.size() - 1; i-- > 0;)
    result = arithmetic.select(
        {.node = builder.make(Op::Eq, node, builder.constant(static_cast<double>(values[i])))},
        branches[i], result);
  return result;
}

} // namespace cpc::frontend
