// What cpc knows of toulbar2 beyond its documented formats: its limits, and the faults to steer
// around. docs/formats.md lists them for users.
#pragma once

#include "cpc/IR/Module.h"
#include "cpc/Support/Diagnostics.h"

namespace cpc::target {

enum class Format : uint8_t { Wcsp, Cfn };

/// The oldest solver that is to read the output.
enum class Version : uint8_t { OnePointOne, OnePointThree };

// Choosing a formulation. docs/performance.md has the measurements.

struct Solver {
  Version version = Version::OnePointOne;

  /// `knapsackp` weighs each value of any domain. The older `knapsack` takes only two values.
  bool weighsValues() const { return version >= Version::OnePointThree; }
  /// `alldiff` bounds costs by matching, far better than pairs or `salldiff` do. 1.3 also has
  /// `gcc`, which is unsound.
  bool hasMatching() const { return version >= Version::OnePointThree; }

  /// 1.1.1 can deadlock when its -timer goes off while it prints. Which version runs is not always
  /// known, so every solver is watched for this many seconds of that.
  static constexpr double deadlockSeconds = 1;

  /// The keywords of 1.3 may pass a cost round a cycle of functions in steps of 1, and then stall
  /// if it is large. This is the solver to write for, given the greatest cost on two or more
  /// variables.
  Solver copingWith(function_ref<double()> linkingCost) const {
    return version >= Version::OnePointThree && linkingCost() > 1e6 ? Solver() : *this;
  }

  /// The solver stores and scans every tuple of a table on two or three variables: its *cells*. Up
  /// to this many, a ternary table is as good as any other form.
  double fineCells() const { return weighsValues() ? 1e5 : 1e6; }
  /// Up to this many cells in all, a decision diagram beats `knapsack` constraints, which only
  /// compare bounds.
  double diagramCells(bool isEquation) const {
    return weighsValues() ? (isEquation ? 1e6 : 0) : (isEquation ? 2e7 : 2e6);
  }
  /// More cells than this for one formula take the solver seconds to load.
  static constexpr double maxCells = 5e7;
  /// A running total becomes a chain of variables if it has this many links; a shorter one does as
  /// well as knapsacks. All chains together may have this many cells.
  static constexpr size_t leastLinks = 10;
  static constexpr double cellsOfChains = maxCells / 4;
  /// An added variable that is not an interval may have this many values.
  static constexpr double maxAddedValues = 1e5;
  /// A table on four or more variables is propagated only near the end of a branch. That does no
  /// harm if it has at most this many tuples, or if it only rules out this many.
  static constexpr double harmlessTuples = 256;
  /// What is left of such a table at that point has three variables, and is soon made if they have
  /// no more tuples than this.
  static constexpr double quickCells = 1e4;
  /// Up to this many tuples, such a table still beats parts that each need variables of their own.
  static constexpr double shortRuleTuples = 1024;
  /// Knapsack weights are compared in floating point, so their sum must stay far below 2^53.
  static constexpr double maxKnapsackSpan = 1e12;
  /// `knapsackp` reads some weights into an int.
  static constexpr double maxValueWeight = INT32_MAX;
  /// A keyword, or a table on four or more variables, holds the index of a value in 16 bits.
  static constexpr uint32_t maxTupleValues = INT16_MAX;
  /// 1.1.1 reads no table on more variables than this, though a `knapsack` may have them.
  size_t maxTableArity() const { return version >= Version::OnePointThree ? SIZE_MAX : 1000; }

  static bool overflowsTuples(ArrayRef<uint32_t> sizes) {
    return sizes.size() > 3 && *llvm::max_element(sizes) > maxTupleValues;
  }
  bool refusesTable(ArrayRef<uint32_t> sizes) const {
    return overflowsTuples(sizes) || sizes.size() > maxTableArity();
  }
};

// Writing a file.

/// Warns of what the solver may refuse or get wrong. Reports what `format` cannot express, and then
/// returns false.
bool checkLimits(const ir::Module &module, Format format, Solver solver, Diagnostics &diagnostics);

/// About how many bytes a row of a table takes in a wcsp file.
double bytesOfRow(ArrayRef<uint32_t> sizes, double greatestCost = 99);

/// The bound to write for `ub`.
ir::Cost writtenBound(ir::Cost ub, Format format);

/// Whether `table` may be written once for several functions, unless one of them needs its own.
bool canShare(const ir::Table &table, Format format);
bool needsOwnTable(const ir::Module &module, const ir::Function &function);

struct WrittenGlobal {
  ir::Global global;
  ir::Scope scope;
};

/// A global as the solver must be given it: with indices for values, with the numbers in `indexOf`
/// for variables, and with `ub` for a hard cost.
WrittenGlobal spellGlobal(const ir::Module &module, const ir::Function &function, Format format,
                          Solver solver, ir::Cost ub, ArrayRef<uint32_t> indexOf);

/// How many of the `params` of a global may share a line of a wcsp file.
size_t paramsOnFirstLine(ArrayRef<ir::GlobalParam> params);

// Running the solver.

/// No flag makes every version print its number and end well, so it is given this problem.
constexpr StringRef emptyProblem = "version 1 1 0 1\n1\n";

/// Whether `line` is the first that the solver prints, which has its version.
inline bool isBanner(StringRef line) { return line.contains("toulbar2  version"); }

/// Whether `output` starts like that of a solver that has read a problem.
bool tellsOfLoading(StringRef output);

/// Whether these flags keep it from telling that, and most else.
bool isSilencedBy(ArrayRef<std::string> flags);

/// Whether these flags are about one run of the solver, and not about its restarts: they count, set
/// a limit, or read or write a file.
bool needsOneRun(ArrayRef<std::string> flags);
/// Whether they count solutions, or speak of the variables that cpc adds.
bool needsEverySolution(ArrayRef<std::string> flags);
/// Whether they make it list solutions, and not only those that it meets on its way to the best.
bool listsSolutions(ArrayRef<std::string> flags);
/// Whether they make it work in clusters. The bounds in its log may then be those of subproblems.
bool makesClusters(ArrayRef<std::string> flags);
/// The flag that makes it list all solutions, or so many.
std::string flagToList(std::optional<size_t> count);

/// What makes the solver's claims about a compiled module unsound beyond some total.
struct CostHazards {
  /// No solution of `module` costs more than `greatestTotal`, if that is known.
  static CostHazards of(const ir::Module &module, std::optional<ir::Cost> greatestTotal);

  /// The greatest Cost, if there is no hazard.
  ir::Cost trustedTotal(Version version) const;

  /// 1.1.1 reads a cost or the UB as a double that is not equal to it.
  bool mayRound = false;
  /// A solution may cost more than the solver's greatest cost.
  bool mayOverflow = false;
};

/// The version that the solver has printed; nothing, until that line is whole.
std::optional<Version> versionIn(StringRef output);

/// `text` as a string of a cfn file, with its quotes.
std::string cfnString(StringRef text);

/// The name of a value in a cfn file, with its quotes: its label, or `v7`.
std::string cfnValueName(int64_t value, const ir::Labels *labels);

/// Whether equal indices of these variables have equal names in a cfn file. There, `alldiff` and
/// `gcc` compare the names.
bool namesAgree(const ir::Module &module, ArrayRef<ir::VariableId> scope);

/// Whether toulbar2 takes arithmetic keywords in a cfn file with this objective.
inline bool cfnTakesArithmetic(const ir::Objective &objective) {
  return !objective.maximizes() && objective.decimals.value_or(0) == 0;
}

/// toulbar2 loses the sign of a cfn bound between -1 and 0. This is the least UB from `ub` up whose
/// bound it reads right.
ir::Cost readableCfnBound(ir::Cost ub, const ir::Objective &objective);

/// False if `module`, as it is read, compiles alike for every version.
bool dependsOnVersion(const ir::Module &module);

/// The flags with which the solver copes with `module`, and which do not clash with the `user`'s.
std::vector<std::string> flagsFor(const ir::Module &module, Solver solver,
                                  ArrayRef<std::string> user = {});

} // namespace cpc::target
