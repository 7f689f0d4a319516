// A whole problem: variables, and cost functions that each apply a body to a scope.
#pragma once

#include "cpc/IR/Bindings.h"
#include "cpc/IR/Global.h"
#include "cpc/IR/Hard.h"
#include "cpc/IR/Objective.h"
#include "cpc/IR/Table.h"
#include "cpc/Support/Source.h"

#include <llvm/ADT/StringSet.h>

namespace cpc::ir {

using VariableId = uint32_t;
using Scope = SmallVector<VariableId, 4>;

/// How toulbar2 is to hold a domain. For `Either`, choose-intervals decides.
enum class Storage : uint8_t { Enumerated, Either, Interval };

struct Variable {
  std::string name;
  const Domain *domain = nullptr;
  Origin source;
  /// The index of the one value that a solution file or -D leaves it. It keeps its domain, so that
  /// the rest of the model means what it did.
  std::optional<uint32_t> pin;
  /// It stays in the output even with one value, because something counts on its index.
  bool kept = false;
  Storage storage = Storage::Enumerated;
  /// The names of its values, if they have any.
  const Labels *labels = nullptr;
  /// A pass has added it.
  bool isAdded = false;

  bool isInterval() const { return storage == Storage::Interval; }

  /// A constant leaves the output.
  bool isConstant() const { return !kept && (pin || domain->size() == 1); }
  int64_t constantValue() const { return (*domain)[pin.value_or(0)]; }
};

enum class BodyKind : uint8_t { Formula, Table, Global };

struct Function {
  BodyKind kind = BodyKind::Formula;
  /// An index into the module's bodies of that kind.
  uint32_t body = 0;
  /// Distinct variables, except for a global before lower-globals.
  Scope scope;
  Origin source;
};

/// Consecutive variables, in row-major order.
struct VariableArray {
  std::string name;
  std::vector<Set> axes;
  VariableId first = 0;
};

/// A named expression, whose value is shown with each solution. No pass looks at it.
struct Output {
  std::string name;
  Formula formula;
  Scope scope;
  const Labels *labels = nullptr;
};

/// What several functions share, such as an entry of a running stock. They read it as a variable,
/// whose domain is a range that holds every value of the formula. No solution sets or shows it.
struct Definition {
  Formula formula;
  /// Variables before its own.
  Scope scope;
};

/// An objective that only breaks the ties of those before it. It forbids nothing that the module's
/// functions allow, and no pass looks at it.
struct Priority {
  Objective objective;
  std::vector<Formula> formulas;
  /// Each applies one of `formulas`.
  std::vector<Function> terms;
  Origin source;
};

/// What the copies of a module share, and what nothing changes once it is read.
struct Constants {
  ArrayPool arrays;
  std::deque<Labels> labels;
  Bindings bindings;
};

/// How the solver's answer for a reformulated module is to be read in the model.
struct Legend {
  enum class Costs : uint8_t {
    Equal,
    /// A solution may cost less in the model. The optimum is the same.
    AtLeast,
    /// The solver's best solution is one of the model's best, and that is all that its costs say.
    Ranks,
  };

  Costs costs = Costs::Equal;
  /// For each variable, how many values its domain has lost at the front. It may end early.
  std::vector<uint32_t> skipped = {};

  uint32_t skippedOf(VariableId id) const { return id < skipped.size() ? skipped[id] : 0; }
};

struct Module {
  std::string name;
  Span header;
  /// The header's UB, as a bound on the solver's total.
  std::optional<Cost> ub;
  /// The -O3 passes have run, and must not run again on their own result.
  bool reformulated = false;
  Legend legend;
  DomainPool domains;
  std::vector<Variable> variables;
  /// Those of the last variables. Passes expect none: the first one lowers them.
  std::vector<Definition> definitions;
  std::vector<Function> functions;
  std::vector<Formula> formulas;
  std::vector<Table> tables;
  std::vector<Global> globals;
  Objective objective;
  /// Those after `objective`, in order.
  std::vector<Priority> priorities;
  std::vector<VariableArray> variableArrays;
  std::vector<Output> outputs;
  std::shared_ptr<Constants> constants = std::make_shared<Constants>();

  /// Each adds a body, and returns a function that applies it. The caller places the function.
  Function addBody(Formula formula, Scope scope, Origin source);
  Function addBody(Table table, Scope scope, Origin source);
  Function addBody(Global global, Scope scope, Origin source);

  /// Adds a kept variable after the others, under a new name that starts with `stem`.
  VariableId addVariable(const Twine &stem, const Domain *domain, Origin source);

  /// Replaces functions of `kind`, in place. `replace` returns false to keep one, or appends what
  /// stands for it.
  void replaceFunctions(BodyKind kind,
                        function_ref<bool(const Function &, std::vector<Function> &)> replace);

  Module clone() const;

  /// The variables before this one are those that a solution sets.
  VariableId firstDefined() const {
    return static_cast<VariableId>(variables.size() - definitions.size());
  }
  bool isDefined(VariableId id) const { return id >= firstDefined(); }

  SmallVector<const Domain *, 4> domainsOf(ArrayRef<VariableId> scope) const;
  Sizes sizesOf(ArrayRef<VariableId> scope) const;

  /// False if `function` reuses a formula by position, on variables with other values.
  bool hasOwnDomains(const Function &function) const;

  /// Whether no solution can have a function, or a total, with this cost.
  bool forbids(Cost cost) const { return cost == forbidden || (ub && cost >= *ub); }

  size_t bodyCount(BodyKind kind) const;

  /// How many functions use each body of `kind`.
  std::vector<uint32_t> countUses(BodyKind kind) const;

  /// Drops the bodies that no function uses, and numbers the rest by first use.
  void removeUnusedBodies();

private:
  llvm::StringSet<> takenNames;
};

/// What `function` costs on these value indices; it may be invalidCost. Nothing for a keyword whose
/// meaning only toulbar2 knows.
std::optional<Cost> costOf(const Module &module, const Function &function,
                           ArrayRef<uint32_t> tuple);

/// A tuple of the formula of `function`: "x=1 y=2", or without variables, "this formula".
std::string describeTuple(const Module &module, const Function &function, ArrayRef<uint32_t> tuple);

/// The variables of `module`, with only the terms of `priority` as functions.
Module moduleOf(const Priority &priority, const Module &module);

/// For a tuple on which the formula of `function` gives invalidCost: "x=1 gives 0.5, which ...".
std::string describeBadTuple(const Module &module, const Function &function,
                             ArrayRef<uint32_t> tuple);

/// For a variable that must be enumerated, and has more values than `limits` allow.
std::string describeHugeDomain(const Variable &variable, const Limits &limits);

/// Gives each defined variable the index of its value. `indices` has one for each variable.
void computeDefined(const Module &module, MutableArrayRef<uint32_t> indices);

} // namespace cpc::ir
