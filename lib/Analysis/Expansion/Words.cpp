// The conditions that read a list from its first item to its last.
#include "Expansion/Writer.h"

namespace cpc::analysis {
namespace {

using ir::NodeId;
using ir::Op;

struct Automaton {
  ArrayRef<double> states;
  ArrayRef<double> symbols;
  /// By state and then symbol. One of the two is set.
  const ir::Array *constantSteps;
  ArrayRef<NodeId> steps;
  ArrayRef<double> finals;
};

std::vector<double> countTo(size_t count) {
  std::vector<double> places;
  for (const size_t place : llvm::seq(count))
    places.push_back(static_cast<double>(place));
  return places;
}

/// Of a value that is among `keys`.
NodeId placeOf(Writer &writer, NodeId value, ArrayRef<double> keys) {
  if (ir::Places(keys).areConsecutive())
    return writer.make(Op::Sub, value, writer.constant(keys.front()));
  const auto places = llvm::map_to_vector(countTo(keys.size()),
                                          [&](double place) { return writer.constant(place); });
  return writer.choose(value, keys.drop_front(), ArrayRef(places).drop_front(), places.front());
}

/// 0 where there is no step.
NodeId makeStep(Writer &writer, const Automaton &automaton, NodeId state, NodeId symbol) {
  const auto &[states, symbols, constantSteps, steps, finals] = automaton;
  const NodeId zero = writer.constant(0);
  if (states.empty() || symbols.empty())
    return zero;
  const NodeId row = writer.make(Op::Mul, placeOf(writer, state, states),
                                 writer.constant(static_cast<double>(symbols.size())));
  const NodeId cell = writer.make(Op::Add, row, placeOf(writer, symbol, symbols));
  const NodeId step = constantSteps ? writer.dag.add(ir::Node::element(cell, *constantSteps))
                                    : writer.choose(cell, countTo(steps.size()), steps, zero);
  const NodeId hasRow = writer.isIn(state, states);
  return writer.make(Op::Select, writer.make(Op::And, hasRow, writer.isIn(symbol, symbols)), step,
                     zero);
}

/// It counts the failures, and goes on after each from a state that has a row.
NodeId accepts(Writer &writer, const Automaton &automaton, NodeId first, ArrayRef<NodeId> word) {
  const double least = automaton.states.empty() ? 0 : std::ranges::min(automaton.states);
  NodeId state = first;
  NodeId failures = writer.is(first, 0);
  for (const NodeId symbol : word) {
    const NodeId step = makeStep(writer, automaton, state, symbol);
    const NodeId fails = writer.is(step, 0);
    failures = writer.make(Op::Add, failures, fails);
    const Range range = writer.dag.range(step);
    // A maximum says the same of steps that are 0 or a state, and has the tighter range.
    const bool isPlain = range.isExactInteger() && range.lo >= 0 && least <= 1;
    state = isPlain ? writer.make(Op::Max, step, writer.constant(least))
                    : writer.make(Op::Select, fails, writer.constant(least), step);
  }
  const NodeId endsBadly = writer.make(Op::Not, writer.isIn(state, automaton.finals));
  return writer.is(writer.make(Op::Add, failures, endsBadly), 0);
}

} // namespace

void expandTable(Writer &writer) {
  const Nodes items = writer.list(0);
  writer.require([&] {
    const Nodes cells = writer.list(1);
    return writer.fold(Op::Or, cells.size() / items.size(), [&](size_t row) {
      return writer.fold(Op::And, items.size(), [&](size_t column) {
        return writer.make(Op::Eq, items[column], cells[(row * items.size()) + column]);
      });
    });
  });
}

void expandRegular(Writer &writer) {
  const Automaton automaton{writer.keys(1), writer.keys(2), writer.call.arguments[3].constants,
                            writer.call.nodesOf(3), writer.keys(5)};
  writer.require([&] { return accepts(writer, automaton, writer.number(4), writer.list(0)); });
}

void expandIncreasing(Writer &writer) {
  const Nodes items = writer.list(0);
  for (size_t place = 1; place < items.size(); ++place)
    writer.require([&] { return writer.make(Op::Le, items[place - 1], items[place]); });
}

/// An automaton reads whether each pair is less, equal or greater. Its states are a tie so far, and
/// a lead.
void expandLexLe(Writer &writer) {
  static const ir::Array steps({2, 1, 0, 2, 2, 2});
  static constexpr std::array<double, 2> states{1, 2};
  static constexpr std::array<double, 3> symbols{1, 2, 3};
  const std::array sides{writer.list(0), writer.list(1)};
  writer.require([&] {
    const std::array outcomes{writer.constant(1), writer.constant(2), writer.constant(3)};
    Nodes word;
    for (const auto [own, other] : llvm::zip_equal(sides[0], sides[1])) {
      const NodeId isLess = writer.make(Op::Lt, own, other);
      const NodeId otherwise =
          writer.make(Op::Select, writer.make(Op::Eq, own, other), outcomes[1], outcomes[2]);
      word.push_back(writer.make(Op::Select, isLess, outcomes[0], otherwise));
    }
    return accepts(writer, {states, symbols, &steps, {}, states}, outcomes[0], word);
  });
}

} // namespace cpc::analysis
