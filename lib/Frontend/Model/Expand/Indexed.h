// An array together with the indices that are written after it.
#pragma once

#include "Common/SyntaxError.h"
#include "Model/Entities.h"

namespace cpc::frontend {

using Axes = SmallVector<ir::Set, 2>;

/// What it takes to find the entries of an array that has no name. Loops ask for it again and
/// again, so it is kept for as long as the outer indices that it reads stay the same.
struct ArrayLayout {
  SmallVector<std::pair<uint32_t, int64_t>, 2> outerIndices;
  Axes axes;
  /// Of a comprehension: the values of its indices, item by item.
  std::vector<std::pair<int64_t, const ir::Labels *>> bindings;
};

/// The array of an Element, an Entry or a Slice.
struct Indexed {
  Span name() const { return entity ? entity->name : array->text; }
  SmallVector<Note> notes() const;
  /// Both fail unless the index suits the axis. `when` tells the values that lead to it.
  void checkLabels(size_t axis, const ir::Labels *labels) const;
  uint64_t positionOf(size_t axis, double index, const Twine &when) const;

  /// One of these is null.
  const Entity *entity;
  const Form *array;
  std::shared_ptr<ArrayLayout> layout;
  ArrayRef<ir::Set> axes;
  /// Its indices.
  ArrayRef<Form> written;
};

} // namespace cpc::frontend
