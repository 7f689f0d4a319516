// Indexes arrays. An index that depends on variables becomes a look-up in data, or a choice among
// variables.
#pragma once

#include "Model/Expand/Advisor.h"
#include "Model/Expand/Indexed.h"
#include "Model/Model.h"

#include <map>

namespace cpc::frontend {

class Expander;

class Elements {
public:
  explicit Elements(Expander &expander);

  void startFormula() {
    if (!expanded.empty())
      expanded.clear();
  }

  /// An Element, an Entry, or an entry of a Slice. `given` has the indices that are written as
  /// sets.
  Value element(const Form &form, ArrayRef<int64_t> given = {});
  Value entry(const Entity &entity, uint64_t offset);
  /// Runs `body` where the indices of `entity` are those of its entry at `offset`.
  void inEntry(const Entity &entity, uint64_t offset, function_ref<void()> body);
  /// Of an Element or a NamedSet whose indices are constant.
  uint64_t offsetOf(const Form &element);
  Indexed indexedBy(const Form &form);
  uint64_t offsetIn(const Indexed &indexed, ArrayRef<int64_t> given);

  /// The variable that stands for the entry, if there is one, and it may be read now.
  const SharedEntry *sharedEntry(const Entity &entity, uint64_t offset) const;

private:
  /// An index that depends on variables.
  struct Subscript {
    size_t axis;
    uint64_t stride;
    ir::NodeId node;
    /// Where it counts, it takes no other values, and all of these are on its axis.
    ir::Set values;
  };

  Value indexOn(const Indexed &indexed, size_t axis, ArrayRef<int64_t> &given);
  void requireEarlier(const Entity &entity, uint64_t offset) const;
  Value entryAt(const Indexed &indexed, uint64_t offset);
  ir::NodeId positionNode(const ir::Set &axis, const Subscript &subscript);
  Value lookUp(const Indexed &indexed, uint64_t offset, ArrayRef<Subscript> subscripts);
  Value choose(const Indexed &indexed, uint64_t offset, ArrayRef<Subscript> subscripts);

  Expander &expander;
  const Model &model;
  FormulaBuilder &builder;
  Arithmetic &arithmetic;
  OpenLoops &open;
  const std::vector<Guard> &guards;
  /// The entry of a definition that is being expanded, and how many definitions lead to it.
  std::pair<const Entity *, uint64_t> openEntry;
  unsigned openDefinitions = 0;
  /// The named expressions that the present formula has used.
  llvm::DenseMap<std::pair<const Entity *, uint64_t>, Value> expanded;
  /// By an array, the offset of its constant indices, and the axes of the others.
  std::map<std::tuple<const Entity *, uint64_t, SmallVector<size_t, 2>>,
           std::pair<const ir::Array *, unsigned>>
      slices;
};

} // namespace cpc::frontend
