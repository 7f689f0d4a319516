// A formula, taken apart once for all the functions that apply it: into the conditions that it
// requires, and what it costs where they hold.
#pragma once

#include "cpc/Analysis/Range.h"
#include "cpc/IR/Module.h"

namespace cpc::search {

struct Recipe {
  /// A node, and the truth value that it must have.
  struct Condition {
    ir::NodeId node;
    bool wanted;
  };

  /// One of the conditions says that a parameter equals a node that does not read it.
  struct Definition {
    uint32_t param;
    ir::NodeId value;
  };

  /// A double holds the sum of several such integers exactly.
  static constexpr double maxTerm = 0x1p50;

  Recipe(const ir::Formula &formula, const ir::Module &module);

  std::vector<ir::Node> nodes;
  std::vector<analysis::Range> ranges;
  /// Integers up to `maxTerm`, which may be added up in any order.
  std::vector<bool> isInteger;
  /// Nodes with several users. A chain of sums or conditions is not opened past them.
  std::vector<bool> isShared;
  std::vector<Condition> conditions;
  std::vector<Definition> definitions;
  /// An integer from 0, where the conditions hold.
  ir::NodeId cost = 0;
};

} // namespace cpc::search
