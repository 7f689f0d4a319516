// Expands Forms: runs their loops, looks up their arrays, folds their constants, and builds nodes
// for what is left. Each thread has its own.
#pragma once

#include "Formulas/Arithmetic.h"
#include "Model/Functions.h"
#include "Model/Model.h"

#include "cpc/Support/Random.h"

#include <map>
#include <set>

namespace cpc::frontend {

/// What stands for a variable in a reuse of a shared formula.
struct Substitute {
  ir::VariableId variable;
  const ir::Domain *domain;
};
using Substitution = llvm::SmallDenseMap<ir::VariableId, Substitute>;

using Axes = SmallVector<ir::Set, 2>;

/// Returns `work()`, which expands the body of `call`.
template <class Work> auto inCall(const Form &call, Work work) {
  try {
    return work();
  } catch (SyntaxError &error) {
    traceToCall(error, *call.entity, call.text);
    throw;
  }
}

class Expander {
public:
  Expander(const Model &model, const Limits &limits, Diagnostics &diagnostics)
      : builder(model.module, limits), arithmetic(builder, model.module.objective.decimals),
        model(model), limits(limits), diagnostics(diagnostics) {}

  /// Everything below is called inside this, which adds the bindings to an error.
  void inStatement(Span statement, function_ref<void()> work);
  /// Runs `work`, and returns false instead of its error.
  bool succeeds(function_ref<void()> work);

  // Expander.cpp.
  void startFormula();
  /// `expected` settles a label that several sets have.
  Value value(const Form &form, const ir::Labels *expected = nullptr);
  /// The same, where only its truth counts.
  Value condition(const Form &form);
  /// The first operands of a Chain.
  Value chain(ArrayRef<Form> operands);
  Value variable(ir::VariableId id);
  /// Starts a formula whose scope begins with `named`, and returns the root of its cost.
  ir::NodeId costLine(const Form &form, ArrayRef<ir::VariableId> named = {});

  // Advice.cpp.
  /// A loop gives each message once for each place.
  void advise(Severity severity, Span place, const Twine &message);
  /// For a value that is taken as true or false, and for one that is computed with.
  void checkTruth(Span place, const Value &value) {
    if (value.labels)
      adviseOnTruth(place, *value.labels);
  }
  void checkNumber(Span place, const Value &value) {
    if (value.labels)
      adviseOnNumber(place, *value.labels);
  }
  Value product(Span place, const Value &left, const Value &right);

  // Loops.cpp.
  ir::Set set(const Form &form, const ir::Labels *expected = nullptr);
  int64_t integer(const Form &form, const Value &constant, StringRef role) const;
  /// Runs `body` for each binding that passes the clauses.
  void forEachBinding(ArrayRef<Form> clauses, function_ref<void()> body);
  /// Runs `body` where the indices of `entity` are those of its entry at `offset`.
  void inEntry(const Entity &entity, uint64_t offset, function_ref<void()> body);
  /// Fails at once if the clauses have far more bindings than the limit. It gives no warnings.
  void refuseIfHopeless(ArrayRef<Form> clauses);
  /// Counts bindings against their limit.
  void spend(Span place, uint64_t count);
  uint64_t bindingsTried() const { return spent; }
  /// Adds the present indices to `bindings`, which must be the same for a whole statement.
  uint32_t record(ir::Bindings &bindings);

  // Elements.cpp.
  Value entry(const Entity &entity, uint64_t offset);
  /// Of an Element or a NamedSet whose indices are constant.
  uint64_t offsetOf(const Form &element);

  // Arrays.cpp. An offset counts in row-major order.
  Axes axesOf(const Form &array);
  uint64_t sizeOf(const Form &array) { return static_cast<uint64_t>(spaceOf(axesOf(array))); }
  Value entryOf(const Form &array, uint64_t offset, const ir::Labels *expected = nullptr);
  /// If constants say which entry of a named array that is: the array, and the offset in it.
  std::optional<std::pair<const Entity *, uint64_t>> placeOf(const Form &array, uint64_t offset);
  void appendVariables(const Form &form, ir::Scope &scope);

  FormulaBuilder builder;
  Arithmetic arithmetic;
  /// That the present formula's unchecked indices are in their sets, if it has any such.
  ir::NodeId indicesFit = ir::noNode;
  /// It checks no index that has variables.
  bool leavesIndicesUnchecked = false;
  bool isInObjective = false;
  /// It gives no advice.
  bool isQuiet = false;
  const Substitution *substitutes = nullptr;
  /// How far its recursion has gone.
  unsigned depth = 0;

private:
  struct Index {
    Span name;
    const ir::Labels *labels;
    int64_t value;
    /// How far its loop has come.
    uint64_t position = 0;
    uint64_t size = 1;
    uint32_t recorded = ir::Bindings::none;
  };

  /// What is being expanded counts only if `condition` has this truth value.
  struct Guard {
    ir::NodeId condition;
    bool holds;
  };

  /// What it takes to find the entries of an array that has no name. Loops ask for it again and
  /// again, so it is kept for as long as the outer indices that it reads stay the same.
  struct Layout {
    SmallVector<std::pair<uint32_t, int64_t>, 2> outerIndices;
    Axes axes;
    /// Of a comprehension: the values of its indices, item by item.
    std::vector<std::pair<int64_t, const ir::Labels *>> bindings;
    /// Of a scan: its entries so far, which are of the formula with this number.
    std::vector<Value> scanned;
    uint64_t formula = 0;
  };

  /// The array of an Element, an Entry or a Slice.
  struct Indexed {
    /// One of these is null.
    const Entity *entity;
    const Form *array;
    std::shared_ptr<Layout> layout;
    ArrayRef<ir::Set> axes;
    /// Its indices.
    ArrayRef<Form> written;

    Span name() const { return entity ? entity->name : array->text; }
    SmallVector<Note> notes() const;
  };

  /// An index that depends on variables.
  struct Subscript {
    size_t axis;
    uint64_t stride;
    ir::NodeId node;
    /// Where it counts, it takes no other values, and all of these are on its axis.
    ir::Set values;
  };

  /// An entry that the data gives, seen along one axis: the offset at which its line starts, and
  /// its position in that line.
  using GivenEntry = std::pair<uint64_t, uint64_t>;

  // Expander.cpp.
  uint32_t addToScope(ir::VariableId id);
  Value compound(const Form &form, const ir::Labels *expected);
  Value label(const Form &form, const ir::Labels *expected) const;
  Value guarded(const Form &form, const Value &condition, bool holds,
                const ir::Labels *expected = nullptr);
  Value choice(ArrayRef<Form> parts, const ir::Labels *expected);
  Value penalty(const Form &form);
  Value aggregate(const Form &form);
  Value membership(const Form &form);
  Value need(const Form &form);

  // Advice.cpp.
  void adviseOnTruth(Span place, const ir::Labels &labels);
  void adviseOnNumber(Span place, const ir::Labels &labels);
  bool mayBeInfinite(const Value &value);
  void adviseOnProduct(Span place, const Value &left, const Value &right);
  /// `before` is the place of `left`.
  void checkOperands(Span before, const Form &operand, const Value &left, const Value &right);

  // Calls.cpp.
  Value call(const Form &form);
  Value callLibrary(const LibraryFunction &function, Span name, ArrayRef<Value> arguments);
  Value inlineBody(const LibraryFunction &function, Span name, ArrayRef<Value> arguments);

  // Loops.cpp.
  ir::Set valuesOf(const Form &form);
  void forEachItem(const Form &form, const ir::Labels *expected,
                   function_ref<void(const Value &)> visit);
  void runFiltered(const ir::Set &values, ArrayRef<Form> clauses, function_ref<void()> body);
  [[noreturn]] void failTooManyBindings(Span place, double expected);
  double probeBindings(ArrayRef<Form> clauses, Random &random);
  void runLanes(const Form &form, ArrayRef<double> lastIndex, double *results) const;
  std::string describeIndices() const;

  // SparseLoops.cpp.
  /// The set of the first clause, less members that the filter after it is sure to pass over.
  ir::Set candidatesOf(ArrayRef<Form> clauses);
  std::optional<ir::Set> passingMembers(ArrayRef<Form> condition, const ir::Set &members);
  ArrayRef<GivenEntry> entriesAlong(const Entity &entity, size_t axis, uint64_t start);

  // Elements.cpp. `given` has the indices that are written as sets.
  Indexed indexedBy(const Form &form);
  Value element(const Form &form, ArrayRef<int64_t> given = {});
  uint64_t offsetIn(const Indexed &indexed, ArrayRef<int64_t> given);
  Value indexOn(const Indexed &indexed, size_t axis, ArrayRef<int64_t> &given);
  void checkLabels(const Indexed &indexed, size_t axis, const ir::Labels *labels) const;
  uint64_t positionOf(const Indexed &indexed, size_t axis, double index, const Twine &when) const;
  void requireEarlier(const Entity &entity, uint64_t offset) const;
  Value entryAt(const Indexed &indexed, uint64_t offset);
  ir::NodeId positionNode(const ir::Set &axis, const Subscript &subscript);
  Value lookUp(const Indexed &indexed, uint64_t offset, ArrayRef<Subscript> subscripts);
  Value choose(const Indexed &indexed, uint64_t offset, ArrayRef<Subscript> subscripts);

  // IndexChecks.cpp.
  ir::Set reachOf(const Indexed &indexed, size_t axis, ir::NodeId index);
  ir::NodeId guardsWithin(std::optional<ArrayRef<uint32_t>> params, size_t first = 0);
  std::optional<ir::Set> tryEachValue(const Indexed &indexed, size_t axis, ir::NodeId index,
                                      ir::NodeId counts, bool mayFail);

  // Arrays.cpp.
  std::shared_ptr<Layout> layoutOf(const Form &array);
  void layOutList(const Form &list, Layout &layout);
  void layOutSlice(const Form &slice, Layout &layout);
  Value entryOfList(const Form &list, uint64_t offset, const ir::Labels *expected);
  Value entryOfScan(const Form &scan, uint64_t offset);

  const Model &model;
  const Limits &limits;
  Diagnostics &diagnostics;
  Span wholeStatement;
  std::vector<Index> indices;
  bool hasFiltered = false;
  /// Where the indices of the present statement or definition start.
  size_t frame = 0;
  uint64_t spent = 0;
  /// The entry of a definition that is being expanded, and how many definitions lead to it.
  std::pair<const Entity *, uint64_t> openEntry;
  unsigned openDefinitions = 0;
  /// The present formula looks something up in an array that has an infinity.
  bool hasInfiniteEntry = false;
  bool isGuarded = false;
  std::vector<Guard> guards;
  /// How many of those stood before the entry that is being expanded.
  size_t guardsOutsideEntry = 0;
  /// How many checks of indices have needed guards from outside their entries.
  uint64_t guardedChecks = 0;
  /// The places that have had advice, each with what it was.
  std::set<std::pair<const char *, std::string>> advised;
  uint64_t formulasStarted = 0;
  /// The named expressions that the present formula has used.
  llvm::DenseMap<std::pair<const Entity *, uint64_t>, Value> expanded;
  /// By an array, the offset of its constant indices, and the axes of the others.
  std::map<std::tuple<const Entity *, uint64_t, SmallVector<size_t, 2>>,
           std::pair<const ir::Array *, unsigned>>
      slices;
  llvm::DenseMap<const Form *, std::shared_ptr<Layout>> layouts;
  /// By an array with a default, and an axis. Each list is sorted.
  std::map<std::pair<const Entity *, size_t>, std::vector<GivenEntry>> givenEntries;
  /// What `_last` stands for.
  Value last;

  /// The library functions being inlined, each with the name in its call, and the innermost's
  /// locals.
  std::vector<std::pair<const LibraryFunction *, Span>> callStack;
  ArrayRef<Value> locals;
  /// Their expressions are resolved when they are first reached.
  std::map<const Expr *, Form> libraryForms;
  /// Without this, functions that each call the next twice would take exponential time.
  std::map<std::pair<const LibraryFunction *, std::vector<std::pair<ir::NodeId, uint64_t>>>, Value>
      inlined;
};

} // namespace cpc::frontend
