// A whole model as one graph, whose values a search can keep up to date while it changes variables.
//
// A hard condition becomes its *distance* from holding, so that a search can tell a near miss from
// a far one. Sums have any number of terms, and most nodes are a simple function of such a sum:
//
//   hard(x + y <= 9 || z == 2)
//     near = Positive(x + y - 9)
//     far  = Sum(1 - Is(z, 2))
//     Min(near, far)                is a constraint: it must be 0
//
// Variables that only have to come after others leave the search: see Timetable.
#pragma once

#include "cpc/Structure/Structure.h"

namespace cpc::search {

using NodeId = uint32_t;
constexpr NodeId noNode = UINT32_MAX;
constexpr uint32_t none = UINT32_MAX;

enum class Kind : uint8_t {
  // Functions of `constant` plus the weighted sum of the inputs, which are all exact integers.
  Sum,
  /// The sum, or 0 if that is more.
  Positive,
  Magnitude,
  AtMostZero,
  IsZero,
  /// The entry of `array` at the sum.
  Element,

  Constant,
  /// It is set from outside.
  Variable,
  /// Whether its one input, a variable, equals `constant`.
  Is,
  /// The greatest of its inputs if `constant` is 1, and the least if it is -1.
  Extreme,
  /// How far the named condition `calls[detail]` is from holding, as a Tracker counts that.
  Tracked,
  /// Of the inputs after the second, the one whose weight equals the first; else the second.
  Pick,
  /// `op`, as in the IR.
  Operator,
  /// How far the comparison `op` of two reals is from having the truth value `constant`.
  Shortfall,
  /// What `lookups[detail]` costs, which is negative where it forbids.
  Lookup,
};

constexpr bool isOfSum(Kind kind) { return kind <= Kind::Element; }

struct Input {
  NodeId node;
  double weight = 1;

  bool operator==(const Input &other) const = default;
};

/// Which way a node should go, as far as the constraints and the objective care.
enum Polarity : uint8_t { Irrelevant = 0, BetterLow = 1, BetterHigh = 2, MixedPolarity = 3 };

struct Node {
  Kind kind;
  ir::Op op = ir::Op::Constant;
  bool isInteger = true;
  Polarity polarity = Irrelevant;
  /// Its place in Graph::variables, Graph::calls or Graph::lookups, by its kind.
  uint32_t detail = none;
  uint32_t firstInput = 0;
  uint32_t inputCount = 0;
  double constant = 0;
  /// Bounds on its value.
  double lo = 0;
  double hi = 0;
  const ir::Array *array = nullptr;
};

/// How a node takes the news that one of its inputs has changed.
enum class Role : uint8_t { Term, Operand, Candidate, Member, Option };

struct Use {
  NodeId node;
  Role role;
  /// For a Member, its place among the inputs.
  double weight;
};

struct Variable {
  NodeId node;
  const ir::Domain *domain;
  /// Moves may set it. The others are the bound, the times of a Timetable, and their overruns.
  bool isFree = true;
  uint32_t group = none;
  uint32_t placeInGroup = 0;
  /// Where Graph::isNodes has a node, or `noNode`, for each of its values.
  uint32_t firstIs = none;
  /// Its place in Timetable::times, if it is one or the overrun of one.
  uint32_t time = none;
};

/// Variables that play alike parts, so that exchanging their values makes sense: an array, the
/// members of an `alldiff`, or neighbours with one domain.
struct Group {
  /// In row-major order. They may be any nodes.
  std::vector<NodeId> members;
  SmallVector<uint32_t, 2> sizes;
  /// If its values may be its own indices, as in `next[a] == b`: the first index.
  std::optional<int64_t> firstIndex = std::nullopt;
};

struct Constraint {
  NodeId node;
  /// The first line that asks for it.
  Origin source;
};

/// A table or a keyword, which is computed whole.
struct Lookup {
  const ir::Function *function;
  /// If a hard keyword can count its violations: a copy in which each costs 1.
  std::optional<ir::Global> counting = std::nullopt;
};

/// The inputs of its node take the place of the call's own.
struct TrackedCall {
  llvm::IntrusiveRefCntPtr<const ir::Call> call;
  /// Else its definition is computed whole, and its distance is 0 or 1.
  bool isIncremental;
};

/// A number that may be the value of a node.
struct Operand {
  NodeId node = noNode;
  double constant = 0;
};

/// Variables that are only ever asked to come after others, such as start times, or the load that a
/// vehicle carries. Each is as early as the arcs that are on allow, and a search chooses the arcs.
struct Timetable {
  struct Time {
    NodeId node;
    /// A constraint: by how much the arcs would push it past its domain.
    NodeId overrun;
  };

  /// `to` is at least `from` plus the lag, which is `constant + sign * lag`.
  struct Arc {
    /// `none` for a plain lower bound.
    uint32_t from;
    uint32_t to;
    double constant;
    NodeId lag = noNode;
    double sign = 1;
    /// If there is one, the arc counts only while this is not 0.
    NodeId guard = noNode;
    /// An arc the other way between the same two. Of a pair that is not optional, one is on.
    uint32_t opposite = none;
    /// It only settles a comparison in some other node, and may be off.
    bool isOptional = false;
    /// If it leads from this task to whichever is next on its machine. The Schedule then sets `to`.
    uint32_t task = none;

    bool canTurn() const { return isOptional || opposite != none || task != none; }
  };

  /// One of a `no_overlap`. A machine needs no arc for each pair of its tasks, but only their
  /// order.
  struct Task {
    uint32_t machine;
    /// It starts at `offset` after the start of its arc, and lasts for `length` and that arc's lag.
    uint32_t arc;
    double offset;
    double length;
  };

  std::vector<Time> times;
  std::vector<Arc> arcs;
  /// Those of one machine stand together.
  std::vector<Task> tasks;
  uint32_t machines = 0;
  /// For a node that compares two times: the optional arcs that make its sum at most 0, and above
  /// 0.
  llvm::DenseMap<NodeId, std::array<uint32_t, 2>> arcsOfComparison;
  /// For a guard or a lag, the arcs that have it.
  llvm::DenseMap<NodeId, SmallVector<uint32_t, 1>> arcsOfNode;
};

/// The free variables that start tasks on resources, and those that come before or after them. A
/// move can then give all of them the earliest starts that keep their order.
struct Project {
  struct Demand {
    uint32_t resource;
    /// The start is this plus the variable of its task, or without one, this alone.
    Operand offset;
    Operand length;
    Operand need;
  };

  /// A constraint whose sum has the start of `early`, if any, less that of the task that waits.
  struct Wait {
    NodeId constraint;
    uint32_t early;
  };

  struct Task {
    NodeId variable;
    SmallVector<Demand, 2> demands = {};
    SmallVector<Wait, 2> waits = {};
  };

  std::vector<Operand> capacities;
  std::vector<Task> tasks;
  /// Those whose starts no move of the project sets.
  std::vector<Demand> fixed;
};

/// A maximum has no slope. So where the objective is one, its terms are held under a variable,
/// which falls after each solution. A model may also have written that variable itself.
struct Bound {
  NodeId node;
  /// -1, or 1 if the bound rises.
  double step;
};

struct Graph {
  const ir::Module *module = nullptr;
  /// Inputs come before their users.
  std::vector<Node> nodes;
  std::vector<Input> allInputs;
  std::vector<Variable> variables;
  /// The node of each variable of the module: a Variable, a Constant, or what an equation makes it.
  std::vector<NodeId> nodeOfVariable;
  std::vector<Constraint> constraints;
  /// Where all constraints are 0, this is the model's total cost.
  NodeId objective = noNode;
  std::optional<Bound> bound;
  std::vector<Lookup> lookups;
  std::vector<TrackedCall> calls;
  std::vector<Group> groups;
  Timetable timetable;
  Project project;

  /// The uses of node i are from firstUse[i] to firstUse[i + 1]. An Is is found by value instead.
  std::vector<uint32_t> firstUse;
  std::vector<Use> allUses;
  std::vector<NodeId> isNodes;

  ArrayRef<Input> inputsOf(NodeId id) const {
    return {allInputs.data() + nodes[id].firstInput, nodes[id].inputCount};
  }
  ArrayRef<Use> usesOf(NodeId id) const {
    return {allUses.data() + firstUse[id], allUses.data() + firstUse[id + 1]};
  }
  /// Null unless the node is Tracked, and incrementally so.
  const ir::Call *callAt(NodeId id) const {
    return nodes[id].kind == Kind::Tracked && calls[nodes[id].detail].isIncremental
               ? calls[nodes[id].detail].call.get()
               : nullptr;
  }
  bool tracks(NodeId id, ir::Condition condition) const {
    return callAt(id) && callAt(id)->condition == condition;
  }
  /// Of a node that has a call.
  Operand itemOf(NodeId id, size_t argument, size_t index) const {
    const auto [first, size, constants] = callAt(id)->arguments[argument];
    return constants ? Operand{noNode, constants->values()[index]}
                     : Operand{inputsOf(id)[first + index].node};
  }
  /// Null unless the node is a Variable.
  const Variable *variableAt(NodeId id) const {
    return nodes[id].kind == Kind::Variable ? &variables[nodes[id].detail] : nullptr;
  }
};

/// False if the module has a keyword that only toulbar2 can cost.
bool canSearch(const ir::Module &module);

/// The view that a graph is made from. `poll` is called often, and may throw to end the work.
structure::Structure viewForSearch(const ir::Module &module, function_ref<void()> poll);

/// The graph refers to the view's module, but not to the view.
Graph buildGraph(structure::Structure &view, function_ref<void()> poll);
Graph buildGraph(const ir::Module &module, function_ref<void()> poll);

} // namespace cpc::search
