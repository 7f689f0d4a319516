// The conditions that give values to one taker each.
#include "Expansion/Writer.h"

namespace cpc::analysis {

using ir::NodeId;
using ir::Op;

std::optional<std::set<double>>
valuesToCount(const Simplifier &dag, ArrayRef<const ir::Domain *> params, ArrayRef<NodeId> items) {
  return valuesOf(dag, params, items, 2 * items.size() / 3);
}

void allDifferBut(Writer &writer, ArrayRef<NodeId> items, NodeId spared) {
  if (const auto values = valuesToCount(writer.dag, writer.params, items)) {
    for (const double value : *values) {
      writer.require([&] {
        const NodeId isSpared = writer.is(spared, value);
        const NodeId takers = writer.fold(
            Op::Add, items.size(), [&](size_t place) { return writer.is(items[place], value); });
        return writer.make(Op::Or, isSpared, writer.make(Op::Le, takers, writer.constant(1)));
      });
    }
    return;
  }
  for (const auto [place, item] : llvm::enumerate(items)) {
    const NodeId isSpared = writer.make(Op::Eq, item, spared);
    for (const NodeId later : items.drop_front(place + 1))
      writer.require([&, item = item] {
        return writer.make(Op::Or, isSpared, writer.make(Op::Ne, item, later));
      });
  }
}

void expandInverse(Writer &writer) {
  const std::array sides{writer.list(0), writer.list(2)};
  const std::array keys{writer.keys(1), writer.keys(3)};
  for (const size_t i : llvm::seq(sides[0].size())) {
    for (const size_t j : llvm::seq(sides[1].size())) {
      writer.require([&] {
        const NodeId leadsThere = writer.is(sides[0][i], keys[1][j]);
        return writer.make(Op::Eq, leadsThere, writer.is(sides[1][j], keys[0][i]));
      });
    }
  }
  // This follows from the pairs, and helps the solver's bounds.
  for (const size_t side : {0, 1})
    if (llvm::all_of(sides[side],
                     [&](NodeId item) { return writer.isSure(writer.isIn(item, keys[1 - side])); }))
      writer.require([&] { return ir::makeAllDiff(writer.dag, sides[side]); });
}

} // namespace cpc::analysis
