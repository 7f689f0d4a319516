// The planner's idea of how long things take, and the thresholds that it steers by. None of this
// can change a table, only how soon it is made. Times are on one thread of a Zen 5; only their
// ratios matter.
#pragma once

#include "Plan/Estimate.h"

namespace cpc::tabulate::cost {

// The shape of stages.

/// Stages this wide amortise the interpreter's dispatch and still fit the first-level cache.
constexpr uint32_t wideStage = 4096;
/// One axis is run in slices only above this, because each slice repeats the stage's setup.
constexpr uint32_t widestStage = 1 << 16;
/// A kernel has no dispatch to amortise, and a short last stage leaves more to hoist.
constexpr uint32_t kernelLastStage = 3 * staged::laneGroup / 4;
/// Lanes times steps that a frame may hold: a huge formula may need a place for every step.
constexpr size_t frameCells = size_t{1} << 22;
/// A single stage keeps nothing for inner ones, so it reuses most places.
constexpr size_t flatFrameCells = size_t{1} << 25;
/// Logic works on 64 lanes at once, so beside other steps it costs about this share.
constexpr double logicShare = 1.0 / 16;

// Searching.

/// Sampling and pruning take about as long as computing this many tuples.
constexpr double smallSpace = 1 << 17;
/// A search that is quicker than this is not worth planning twice.
constexpr double negligibleSeconds = 1e-3;
/// A guard that lets more than this through only costs time, and keeps its stages apart.
constexpr double uselessPassRate = 0.95;
/// Estimates are rough, so another order of the axes must promise to be this much faster.
constexpr double reorderingGain = 2;
/// A row takes about this much as text. Every cost is held if that takes no more memory.
constexpr double bytesPerRow = 24;
/// Each further plan for a formula of this many steps takes seconds, and none would bring it
/// within reach if the first needs this long.
constexpr size_t hugeProgramSteps = 20'000;
constexpr double unreachableSeconds = 1e15;
/// How long a user will wait to be told of the first bad tuple, rather than of an early one.
constexpr double patienceSeconds = 3;
/// A look-up table repays making it if each entry is read this often.
constexpr double lookupReuse = 8;

/// With more axes than this, sums narrow them before any guard is made.
constexpr size_t manyAxes = 24;

// Equations.

/// Putting a tuple in the index, looking a key up, and checking and storing a match.
constexpr double indexTupleSeconds = 4e-9;
constexpr double probeKeySeconds = 0.7e-9;
constexpr double matchSeconds = 10e-9;
/// For each modulus of a sieve: setting an inner value's bits, finding an outer tuple's row, and
/// reading one bit. Then computing and looking up a key that passes.
constexpr double sieveValueSeconds = 8e-9;
constexpr double sieveRowSeconds = 4e-9;
constexpr double sieveLaneSeconds = 0.001e-9;
constexpr double siftedKeySeconds = 20e-9;
/// Planning a sieve tabulates the indexed side, so that must be small, and small beside the other.
constexpr double maxSievedKeys = 1 << 20;
constexpr double probesPerSievedKey = 64;
/// Guards for a probed side of at most this many tuples take longer to plan than they save.
constexpr double quicklyProbed = 5e6;
/// So does a scan to compare with a join that is this quick.
constexpr double quickJoinSeconds = 12e-3;
/// Keys are cheap, and cheaper in wide stages, so a guard must rule out more to be worth a stage.
constexpr double uselessKeyPassRate = 0.6;

// Rows.

/// Appending a row, or hashing a wide cost to find the most frequent.
constexpr double storeRowSeconds = 15e-9;
/// Copying a narrow cost, and counting it in a histogram.
constexpr double storeNarrowCostSeconds = 0.5e-9;
/// Rows that are found out of tuple order must be sorted.
constexpr double sortRowSeconds = 30e-9;

// Threads.

/// Starting a thread is repaid by this much work.
constexpr double secondsPerThread = 0.3e-3;
/// The same in nodes times tuples, for when there are no plans yet; and what planning adds.
constexpr double nodeTuplesPerThread = 1e6;
constexpr double planningNodeTuples = 3e4;
/// Among many formulas, only one that takes this long would leave the other threads idle.
constexpr double slowFormulaSeconds = 0.02;

// The engines.

/// One bit of one step of a TruthTable.
constexpr double patternBitSeconds = 0.001e-9;

/// Starting LLVM, and bringing its code into memory.
constexpr double jitStartSeconds = 8e-3;
/// Past this estimate, LLVM would really take minutes, so even --engine=jit interprets.
constexpr double longestCompileSeconds = 20;

/// Whether an operation calls a function for each lane, at the cost of a hundred vector steps.
bool callsPerLane(ir::Op op, ir::Type type);

/// One run of a stage.
double interpreterSeconds(const staged::Program &program, const staged::Stage &stage);
double kernelSeconds(const staged::Program &program, const staged::Stage &stage);
double compileSeconds(const staged::Stage &stage);

/// One probe at most.
double probeSeconds(const staged::Program &program);

/// About how much of the unit of --max-work a second does.
constexpr double workPerSecond = 50e9;

/// The time of all runs as kernels, in the unit of --max-work: about one step on one lane.
double modelledWork(const staged::Program &program, const Estimate &estimate);

} // namespace cpc::tabulate::cost
