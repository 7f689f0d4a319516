// Takes arrays as values. None is ever built: each entry is expanded when it is asked for, so a
// formula gets only the variables that it reads. An offset counts in row-major order.
#pragma once

#include "Formulas/Arithmetic.h"
#include "Model/Expand/Indexed.h"
#include "Model/Expand/OpenLoops.h"

namespace cpc::frontend {

class Expander;

class Arrays {
public:
  explicit Arrays(Expander &expander);

  void startStatement() { layouts.clear(); }

  Axes axesOf(const Form &array);
  uint64_t sizeOf(const Form &array) { return static_cast<uint64_t>(spaceOf(axesOf(array))); }
  Value entryOf(const Form &array, uint64_t offset, const ir::Labels *expected = nullptr);
  /// If constants say which entry of a named array that is: the array, and the offset in it.
  std::optional<std::pair<const Entity *, uint64_t>> placeOf(const Form &array, uint64_t offset);
  void appendVariables(const Form &form, ir::Scope &scope);
  /// Of an array that has no name.
  std::shared_ptr<ArrayLayout> layoutOf(const Form &array);

private:
  void layOutList(const Form &list, ArrayLayout &layout);
  void layOutSlice(const Form &slice, ArrayLayout &layout);
  Value entryOfList(const Form &list, uint64_t offset, const ir::Labels *expected);

  Expander &expander;
  OpenLoops &open;
  const Limits &limits;
  llvm::DenseMap<const Form *, std::shared_ptr<ArrayLayout>> layouts;
};

} // namespace cpc::frontend
