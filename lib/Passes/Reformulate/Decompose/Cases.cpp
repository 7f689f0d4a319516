// A choice by an index, as in `(i == 0 ? x : i == 1 ? y : z) == 7`, reads many variables, but only
// one of them for each value of the index. So the formula is stated once for each branch.
#include "Reformulate/Decompose/Decomposer.h"

#include "cpc/IR/TableBuilder.h"

#include <llvm/ADT/BitVector.h>
#include <llvm/ADT/DenseSet.h>

#include <map>

namespace cpc::passes {
namespace {

using ir::NodeId;
using ir::Op;

constexpr unsigned maxIndexVariables = 2;
constexpr double maxIndexTuples = 1e5;
/// A long choice is made in rounds, each among this many branches.
constexpr size_t groupSize = 32;

struct Branch {
  NodeId when;
  NodeId value;
  /// The tuples of the index with which it is taken.
  std::vector<uint32_t> tuples;
};

class BranchFinder {
public:
  BranchFinder(Sketch &sketch, NodeId choice) : sketch(sketch), dag(sketch.dag), choice(choice) {
    for (SmallVector<NodeId> pending{choice}; !pending.empty();) {
      const ir::Node node = dag[pending.pop_back_val()];
      if (node.op != Op::Select || !seen.insert(node.operands[0]).second)
        continue;
      const Support wider = index | sketch.supportOf(node.operands[0]);
      if (wider.count <= maxIndexVariables && sketch.cellsOf(wider) <= maxIndexTuples) {
        index = wider;
        pending.append({node.operands[1], node.operands[2]});
      }
    }
  }

  /// Those that can be taken.
  std::vector<Branch> branches() {
    struct Visit {
      NodeId node;
      NodeId when;
      llvm::BitVector tuples;
    };
    std::vector<Branch> found;
    std::vector<Visit> pending{
        {choice, dag.constant(1),
         llvm::BitVector(static_cast<unsigned>(sketch.cellsOf(index)), true)}};
    while (!pending.empty()) {
      Visit visit = std::move(pending.back());
      pending.pop_back();
      const ir::Node node = dag[visit.node];
      const auto [condition, ifTrue, ifFalse] = node.operands;
      if (visit.tuples.none())
        continue;
      const auto holds = node.op == Op::Select && (index | sketch.supportOf(visit.node)) != index
                             ? truthOf(condition)
                             : std::nullopt;
      if (!holds) {
        found.push_back({visit.when, visit.node, {}});
        for (const unsigned tuple : visit.tuples.set_bits())
          found.back().tuples.push_back(tuple);
        continue;
      }
      llvm::BitVector taken = visit.tuples;
      taken &= *holds;
      // Mostly the conditions exclude each other, and one need not repeat those before it.
      const NodeId when = taken == *holds ? condition : dag.make(Op::And, visit.when, condition);
      pending.push_back({ifFalse, dag.make(Op::And, visit.when, dag.make(Op::Not, condition)),
                         visit.tuples.reset(*holds)});
      pending.push_back({ifTrue, when, std::move(taken)});
    }
    return found;
  }

  /// With a table on the index for each branch, a long choice would take quadratic space.
  bool isLong() const {
    return seen.size() > 2 * groupSize &&
           static_cast<double>(seen.size()) * sketch.cellsOf(index) > 1 << 18;
  }

  Support index;

private:
  /// For each tuple of the index; nothing if `condition` reads other variables.
  std::optional<llvm::BitVector> truthOf(NodeId condition) {
    const Support own = sketch.supportOf(condition);
    // `f == 1`, `f == 2` and so on are all answered by one pass over f.
    if (const auto [key, value, unused] = dag[condition].operands;
        dag[condition].op == Op::Eq && own == index && dag[value].isConstant() &&
        dag.isInteger(key) && dag.isInteger(value)) {
      const auto [entry, isNew] = tuplesByKey.try_emplace(key);
      if (const auto keys = isNew ? sketch.valuesOf(key) : std::nullopt)
        for (const auto [tuple, each] : llvm::enumerate(*keys))
          entry->second.emplace(each, tuple);
      if (!entry->second.empty()) {
        llvm::BitVector holds(static_cast<unsigned>(entry->second.size()));
        for (const auto &[each, tuple] :
             llvm::make_range(entry->second.equal_range(dag[value].value)))
          holds.set(tuple);
        return holds;
      }
    }
    const auto values = (index | own) == index ? sketch.valuesOf(condition) : std::nullopt;
    if (!values)
      return std::nullopt;
    llvm::BitVector holds(static_cast<unsigned>(sketch.cellsOf(index)));
    const bool readsOnlyFirst = own.count < index.count && own.params[0] == index.params[0];
    const size_t repeats = readsOnlyFirst ? holds.size() / values->size() : 1;
    for (unsigned tuple = 0; tuple < holds.size(); ++tuple)
      holds[tuple] = (*values)[tuple / repeats % values->size()] != 0;
    return holds;
  }

  Sketch &sketch;
  analysis::Simplifier &dag;
  NodeId choice;
  llvm::DenseSet<NodeId> seen;
  std::map<NodeId, std::multimap<double, unsigned>> tuplesByKey;
};

} // namespace

std::vector<Decomposer::Case> Decomposer::casesOf(NodeId root) {
  constexpr size_t maxDistance = 12;
  // The way down to the choice, always into the operand with the most variables.
  Nodes path{root};
  Support beside;
  const auto isChoice = [&](NodeId id) {
    return dag[id].op == Op::Select &&
           sketch.supportOf(dag[id].operands[0]).count <= maxIndexVariables &&
           // `c ? value : 0` is what a case looks like already.
           !(id == root && dag[dag[id].operands[2]].is(0));
  };
  while (!isChoice(path.back())) {
    const ir::Node node = dag[path.back()];
    // So is `g || condition`, which splitDisjunction looks into.
    if (node.inputs().empty() || path.size() > maxDistance || node.op == Op::Or ||
        node.calls(ir::Condition::AllDiff))
      return {};
    const NodeId *widest = llvm::max_element(node.inputs(), [&](NodeId a, NodeId b) {
      return sketch.supportOf(a).count < sketch.supportOf(b).count;
    });
    for (const NodeId &input : node.inputs())
      beside = &input == widest ? beside : beside | sketch.supportOf(input);
    if (beside.count > 2)
      return {};
    path.push_back(*widest);
  }

  BranchFinder finder(sketch, path.back());
  if (finder.isLong() && dag.isInteger(path.back()))
    return {};
  const auto branches = finder.branches();
  // With more variables around it, the choice is better off as a variable of its own.
  if (branches.size() < 2 || ((finder.index | beside).count > 2 && beside.count > 1))
    return {};
  std::vector<Case> cases;
  for (const Branch &branch : branches) {
    NodeId value = branch.value;
    for (size_t level = path.size() - 1; level-- > 0;)
      value = dag.add(dag[path[level]].withInputs(
          [&](NodeId input) { return input == path[level + 1] ? value : input; }));
    cases.push_back({branch.when, value});
  }
  note("a choice became a function for each branch");
  return cases;
}

NodeId Decomposer::nameIndex(NodeId choice) {
  const auto entry = entryAt(dag, choice, [](NodeId) { return true; });
  if (!entry || sketch.supportOf(entry->index).count <= maxIndexVariables)
    return choice;
  const NodeId index = variableFor(entry->index, Slope::Mixed);
  NodeId rest = entry->otherwise;
  for (const auto &[key, option] : llvm::reverse(entry->options))
    rest = dag.make(Op::Select, dag.make(Op::Eq, index, dag.constant(key)), option, rest);
  return rest;
}

/// The number of the branch is written with two digits. The low one chooses within each group of
/// branches, and the high one among the groups.
NodeId Decomposer::shortenChoice(NodeId choice) {
  BranchFinder finder(sketch, choice);
  if (!finder.isLong() || !dag.isInteger(choice))
    return choice;
  const std::vector<Branch> branches = finder.branches();
  if (branches.size() <= groupSize)
    return choice;
  std::vector<uint32_t> numbers(static_cast<size_t>(sketch.cellsOf(finder.index)));
  for (const auto &[number, branch] : llvm::enumerate(branches))
    for (const uint32_t tuple : branch.tuples)
      numbers[tuple] = static_cast<uint32_t>(number);

  const auto addDigit = [&](size_t place, size_t base) {
    const NodeId digit = sketch.addVariable({0, static_cast<uint32_t>(base)}, "digit");
    Positions scope(finder.index.list());
    scope.push_back(dag[digit].param());
    ir::Sizes sizes;
    for (const uint32_t param : scope)
      sizes.push_back(sketch.domainOf(param).size());
    ir::TableBuilder table(sizes, ir::forbidden, numbers.size());
    ir::Tuple tuple(sizes.size());
    for (const uint32_t number : numbers) {
      tuple.back() = static_cast<uint32_t>(number / place % base);
      table.add(tuple, 0);
      ir::nextTuple(MutableArrayRef(tuple).drop_back(), sizes);
    }
    sketch.add({table.finish(), std::move(scope)});
    return digit;
  };
  const auto chooseBy = [&](NodeId digit, ArrayRef<NodeId> values) {
    NodeId chosen = values.back();
    for (size_t i = values.size() - 1; i-- > 0;)
      chosen = dag.make(Op::Select, dag.make(Op::Eq, digit, dag.constant(static_cast<double>(i))),
                        values[i], chosen);
    return chosen;
  };
  const NodeId low = addDigit(1, groupSize);
  const NodeId high = addDigit(groupSize, llvm::divideCeil(branches.size(), groupSize));
  Nodes groups;
  for (size_t first = 0; first < branches.size(); first += groupSize) {
    Nodes values;
    for (const Branch &branch : ArrayRef(branches).drop_front(first).take_front(groupSize))
      values.push_back(branch.value);
    groups.push_back(variableFor(chooseBy(low, values), Slope::Mixed));
  }
  note("a long choice is made in two rounds");
  return chooseBy(high, groups);
}

} // namespace cpc::passes
