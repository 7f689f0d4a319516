#include "Model/Expand/Expander.h"
#include "Syntax/Nesting.h"

#include <llvm/Support/SaveAndRestore.h>

namespace cpc::frontend {

static ir::Set countedFrom(int64_t first, uint64_t count) {
  return ir::Set::range(first, first + static_cast<int64_t>(count) - 1);
}

/// Null for a list of plain items.
static const Form *comprehensionOf(const Form &list) {
  return !list.children.empty() && list.children[0].sort == Sort::Items ? &list.children[0]
                                                                        : nullptr;
}

/// The indices below `count` that `root` reads.
static std::set<uint32_t> indicesReadBy(const Form &root, size_t count) {
  std::set<uint32_t> found;
  forEachForm(root, [&](const Form &form) {
    if (form.kind == FormKind::Index && form.id < count)
      found.insert(form.id);
    return true;
  });
  return found;
}

Arrays::Arrays(Expander &expander)
    : expander(expander), open(expander.open), limits(expander.limits) {}

void Arrays::layOutList(const Form &list, ArrayLayout &layout) {
  uint64_t count = 0;
  layout.axes.resize(list.rank);
  const auto addItem = [&](const Form &item) {
    const Axes inner = item.sort == Sort::Array ? axesOf(item) : Axes();
    if (count++ == 0)
      llvm::copy(inner, layout.axes.begin() + 1);
    if (!std::ranges::equal(inner, llvm::drop_begin(layout.axes), {}, &ir::Set::size,
                            &ir::Set::size))
      fail(item.text, "the arrays in a list must have one shape, and this differs from the first");
    if (count > limits.formulaSize)
      fail(list.text, "this list has more than " + Twine(limits.formulaSize) +
                          " items; define it by its indices, or raise --max-formula-size");
  };
  if (const Form *comprehension = comprehensionOf(list)) {
    const size_t outer = open.indices.size();
    expander.loops.forEachBinding(ArrayRef(comprehension->children).drop_back(), [&] {
      for (const OpenLoops::Index &index : llvm::drop_begin(open.indices, outer))
        layout.bindings.emplace_back(index.value, index.labels);
      addItem(comprehension->children.back());
    });
  } else {
    llvm::for_each(list.children, addItem);
  }
  layout.axes.front() = countedFrom(1, count);
}

void Arrays::layOutSlice(const Form &slice, ArrayLayout &layout) {
  const Indexed indexed = expander.elements.indexedBy(slice);
  for (const auto &[axis, written] : llvm::enumerate(indexed.written)) {
    if (written.sort != Sort::Set)
      continue;
    const ir::Set &own = layout.axes.emplace_back(expander.set(written, indexed.axes[axis].labels));
    indexed.checkLabels(axis, own.labels);
    // Of two ranges, the ends tell.
    const uint64_t step =
        own.isRange() && indexed.axes[axis].isRange() && own.size() > 1 ? own.size() - 1 : 1;
    for (uint64_t position = 0; position < own.size(); position += step)
      indexed.positionOf(axis, static_cast<double>(own[position]), "");
  }
}

std::shared_ptr<ArrayLayout> Arrays::layoutOf(const Form &array) {
  const auto valueOf = [&](uint32_t index) { return open.indices[open.frame + index].value; };
  std::shared_ptr<ArrayLayout> old = layouts.lookup(&array);
  if (old && llvm::all_of(old->outerIndices,
                          [&](const auto &index) { return valueOf(index.first) == index.second; }))
    return old;

  const auto layout = std::make_shared<ArrayLayout>();
  if (old)
    layout->outerIndices = old->outerIndices;
  else
    for (const uint32_t index : indicesReadBy(array, open.indices.size() - open.frame))
      layout->outerIndices.emplace_back(index, 0);
  for (auto &[index, value] : layout->outerIndices)
    value = valueOf(index);

  if (array.kind == FormKind::List)
    layOutList(array, *layout);
  else if (array.kind == FormKind::Slice)
    layOutSlice(array, *layout);
  else if (array.kind == FormKind::Call)
    layout->axes = inCall(array, [&] { return axesOf(array.children[0]); });
  else if (array.children.size() > 1)
    layout->axes = {expander.set(array.children[1])};
  else
    layout->axes = {countedFrom(1, sizeOf(array.children[0]))};
  return layouts[&array] = layout;
}

Axes Arrays::axesOf(const Form &array) {
  if (array.kind == FormKind::WholeArray)
    return Axes(ArrayRef(array.entity->axes));
  return descend(expander.depth, array.text, [&] { return layoutOf(array)->axes; });
}

Value Arrays::entryOfList(const Form &list, uint64_t offset, const ir::Labels *expected) {
  const std::shared_ptr<ArrayLayout> layout = layoutOf(list);
  const auto stride = static_cast<uint64_t>(spaceOf(ArrayRef(layout->axes).drop_front()));
  const Form *comprehension = comprehensionOf(list);
  const size_t outer = open.indices.size();
  if (comprehension) {
    size_t at = layout->bindings.size() / layout->axes.front().size() * (offset / stride);
    for (const Form &clause : comprehension->children) {
      if (clause.kind != FormKind::Generator)
        continue;
      const auto [index, labels] = layout->bindings[at++];
      open.indices.push_back({clause.text, labels, index});
    }
  }
  const Form &item =
      comprehension ? comprehension->children.back() : list.children[offset / stride];
  const Value result = item.sort == Sort::Array ? entryOf(item, offset % stride, expected)
                                                : expander.value(item, expected);
  open.indices.resize(outer);
  return result;
}

Value Arrays::entryOf(const Form &array, uint64_t offset, const ir::Labels *expected) {
  if (array.kind == FormKind::WholeArray)
    return expander.elements.entry(*array.entity, offset);
  return descend(expander.depth, array.text, [&] {
    // Lists of lists can ask for many entries, and loop over none.
    open.spend(array.text, 1);
    if (array.kind == FormKind::List)
      return entryOfList(array, offset, expected);
    if (array.kind == FormKind::Slice)
      return expander.elements.element(array, indicesAt(layoutOf(array)->axes, offset));
    if (array.kind == FormKind::Call)
      return inCall(array, [&] { return entryOf(array.children[0], offset, expected); });
    return entryOf(array.children[0], offset, expected);
  });
}

std::optional<std::pair<const Entity *, uint64_t>> Arrays::placeOf(const Form &array,
                                                                   uint64_t offset) {
  if (array.kind == FormKind::WholeArray)
    return std::pair(array.entity, offset);
  if (array.kind != FormKind::Slice)
    return std::nullopt;
  const Indexed indexed = expander.elements.indexedBy(array);
  if (!indexed.entity || !llvm::all_of(indexed.written, std::mem_fn(&Form::isConstant)))
    return std::nullopt;
  return std::pair(indexed.entity,
                   expander.elements.offsetIn(indexed, indicesAt(layoutOf(array)->axes, offset)));
}

void Arrays::appendVariables(const Form &form, ir::Scope &scope) {
  if (form.kind == FormKind::Variable)
    scope.push_back(form.id);
  else if (form.kind == FormKind::Element)
    scope.push_back(form.entity->first +
                    static_cast<ir::VariableId>(expander.elements.offsetOf(form)));
  else
    for (const uint64_t offset : llvm::seq(sizeOf(form))) {
      const auto [entity, place] = *placeOf(form, offset);
      scope.push_back(entity->first + static_cast<ir::VariableId>(place));
    }
}

} // namespace cpc::frontend
