// The one view of a model that -O3 and the engines read: the shape of each formula, and what holds
// across functions. It alone recognises longhand, so these two look alike to all of them:
//
//   hard(no_overlap(s, d))
//   for a, b in Task if a < b: hard(s[a] + d[a] <= s[b] || s[b] + d[b] <= s[a])
//
// `cpc --emit-structure` prints it.
#pragma once

#include "cpc/IR/Module.h"
#include "cpc/Structure/Shape.h"

#include <llvm/ADT/DenseSet.h>

namespace cpc::structure {

/// A named condition that conditions of the model make up.
struct Longhand {
  /// A hard formula of just that call.
  ir::Formula formula;
  ir::Scope scope;
  Origin source;
  /// It says less than those conditions do, so it does not stand for them.
  bool isImplied;
  /// The numbers of the functions that say nothing else.
  std::vector<uint32_t> functions = {};
};

/// `early + gap <= late` in every solution.
struct Precedence {
  ir::VariableId early;
  ir::VariableId late;
  double gap;
};

/// What a hard `no_overlap` or `cumulative` says at least, in integers.
struct Resource {
  struct Task {
    /// It starts at this variable, if it has one, plus `offset`.
    std::optional<ir::VariableId> start;
    double offset;
    /// Both are above 0.
    double length;
    double need;
  };

  std::vector<Task> tasks;
  double capacity;
  Origin source;
};

/// A function that gives a variable the value of a node of its shape.
struct Equation {
  const ir::Function *function;
  ir::NodeId value;
};

class Structure {
public:
  struct Options {
    Lacks lacks = nullptr;
    /// Those of the calls that a pass has expanded. Their parts are not searched for longhand.
    ArrayRef<Resource> expanded = {};
    /// It is called often while the view is made, and may throw to end that.
    function_ref<void()> poll = nullptr;
  };

  /// It refers to `module`.
  Structure(const ir::Module &module, const Options &options);

  /// False for a table, a keyword, and a formula that is reused on other domains.
  bool hasShape(const ir::Function &function) const {
    return function.kind == ir::BodyKind::Formula && module.hasOwnDomains(function);
  }
  /// The numbers of its nodes are the same at each call.
  std::shared_ptr<const Shape> shapeOf(const ir::Function &function);
  Shape shapeOf(const Longhand &found) const {
    return Shape::ofCost(found.formula, module.ub, lacks);
  }
  Shape shapeOf(const ir::Definition &definition) const {
    return Shape::ofValue(definition.formula, lacks);
  }

  /// Whether some longhand stands for all of the function, or for one condition of its shape.
  bool isReplaced(const ir::Function &function) const {
    return replacedFunctions[numberOf(function)];
  }
  bool isReplaced(const ir::Function &function, size_t condition) const {
    return isReplaced(function) ||
           replacedConditions.contains({numberOf(function), static_cast<uint32_t>(condition)});
  }

  /// For each function, the number of its statement, in the order in which those first come.
  std::vector<uint32_t> statementsOfFunctions() const;

  const ir::Module &module;
  std::vector<Longhand> longhand;
  std::vector<Precedence> precedences;
  /// Named, in longhand, or expanded.
  std::vector<Resource> resources;
  /// For each variable that some solve, the first of those.
  llvm::DenseMap<ir::VariableId, Equation> equations;
  /// For each variable, what its pin, its equations and the conditions on it alone leave of it.
  std::vector<analysis::Range> ranges;

private:
  friend class Survey;

  uint32_t numberOf(const ir::Function &function) const {
    return static_cast<uint32_t>(&function - module.functions.data());
  }

  Lacks lacks;
  std::vector<uint32_t> uses;
  std::vector<std::shared_ptr<const Shape>> shapes;
  size_t nodesKept = 0;
  std::vector<bool> replacedFunctions;
  llvm::DenseSet<std::pair<uint32_t, uint32_t>> replacedConditions;
};

/// Those that the calls among the conditions of `shape` make, on the variables of `scope`.
void appendResources(const Shape &shape, ArrayRef<ir::VariableId> scope, Origin source,
                     std::vector<Resource> &resources);

} // namespace cpc::structure
