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

#include "cpc/IR/Module.h"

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
  /// How many inputs equal an earlier one.
  Clashes,
  /// How many of its inputs, the stops from `constant` on, the round through the first one misses.
  Round,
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

/// Whether a rise or a fall of a node can make a constraint or the objective worse.
enum Harm : uint8_t { Harmless = 0, RiseHarms = 1, FallHarms = 2, BothHarm = 3 };

struct Node {
  Kind kind;
  ir::Op op = ir::Op::Constant;
  bool isInteger = true;
  Harm harm = Harmless;
  /// For a Variable: its place in Graph::variables.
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
  };

  std::vector<Time> times;
  std::vector<Arc> arcs;
  /// For a node that compares two times: the optional arcs that make its sum at most 0, and above
  /// 0.
  llvm::DenseMap<NodeId, std::array<uint32_t, 2>> arcsOfComparison;
  /// For a guard or a lag, the arcs that have it.
  llvm::DenseMap<NodeId, SmallVector<uint32_t, 1>> arcsOfNode;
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
  std::vector<Group> groups;
  Timetable timetable;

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
  /// Null unless the node is a Variable.
  const Variable *variableAt(NodeId id) const {
    return nodes[id].kind == Kind::Variable ? &variables[nodes[id].detail] : nullptr;
  }
};

/// False if the module has a keyword that only toulbar2 can cost.
bool canSearch(const ir::Module &module);

/// The graph refers to `module`. `poll` is called often, and may throw to end the work.
Graph buildGraph(const ir::Module &module, function_ref<void()> poll);

} // namespace cpc::search
