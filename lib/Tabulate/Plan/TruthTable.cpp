#include "Plan/TruthTable.h"

#include "cpc/Support/Simd.h"

#include <llvm/Support/Allocator.h>
#include <llvm/Support/MathExtras.h>

namespace cpc::tabulate {
namespace {

using ir::NodeId;
using ir::Op;

constexpr uint32_t wordBits = 64;
/// At worst every node has a pattern at once.
constexpr double maxPatternBits = 1 << 28;
constexpr uint32_t noParam = UINT32_MAX;
constexpr uint32_t manyParams = noParam - 1;

/// For each node, the one parameter that it reads. Empty if a node that reads more is not logic.
std::vector<uint32_t> paramsRead(ArrayRef<ir::Node> nodes, NodeId root) {
  std::vector<uint32_t> params(root + 1);
  for (NodeId id = 0; id <= root; ++id) {
    const ir::Node &node = nodes[id];
    uint32_t own = node.op == Op::Param ? node.param() : noParam;
    for (const NodeId input : node.inputs())
      own = own == noParam || own == params[input] ? params[input]
                                                   : (params[input] == noParam ? own : manyParams);
    if (own == manyParams && infoOf(node.op).rule != ir::TypeRule::Logic)
      return {};
    params[id] = own;
  }
  return params;
}

/// The values of the nodes that read one parameter, at each of its indices.
class Tests {
public:
  explicit Tests(const ir::Formula &formula) : formula(formula), starts(formula.nodes.size()) {}

  void compute(NodeId id, uint32_t param) {
    const ir::Node &node = formula.nodes[id];
    const uint32_t size = param == noParam ? 1 : formula.params[param]->size();
    const size_t start = values.size();
    values.resize(start + size);
    for (uint32_t index = 0; index < size; ++index) {
      const auto operand = [&](NodeId input) { return valueOf(input, index); };
      if (node.op == Op::Param)
        values[start + index] = static_cast<double>((*formula.params[param])[index]);
      else
        values[start + index] = node.isConstant() ? node.value : node.evaluate(operand);
    }
    starts[id] = {start, param != noParam};
  }

  uint64_t trueIndices(NodeId id, uint32_t param) const {
    uint64_t indices = 0;
    for (uint32_t index = 0; index < formula.params[param]->size(); ++index)
      indices |= uint64_t{valueOf(id, index) != 0} << index;
    return indices;
  }

private:
  double valueOf(NodeId id, uint32_t index) const {
    return values[starts[id].first + (starts[id].second ? index : 0)];
  }

  const ir::Formula &formula;
  /// Where a node's values are, and whether it has more than one.
  std::vector<std::pair<size_t, bool>> starts;
  std::vector<double> values;
};

/// Sets the first `run` bits of every `period`.
void fillPeriodic(MutableArrayRef<uint64_t> words, size_t run, size_t period) {
  // As many words as a period has bits hold whole periods, so the rest are copies of them.
  const size_t made = std::min(period, words.size());
  std::fill_n(words.begin(), made, 0);
  for (size_t start = 0; start < made * wordBits; start += period) {
    for (size_t bit = start, end = std::min(bit + run, made * wordBits); bit < end;) {
      const size_t count = std::min(end - bit, wordBits - (bit % wordBits));
      words[bit / wordBits] |= (~uint64_t{0} >> (wordBits - count)) << (bit % wordBits);
      bit += count;
    }
  }
  for (size_t filled = made; filled < words.size(); filled *= 2)
    std::copy_n(words.begin(), std::min(filled, words.size() - filled), words.begin() + filled);
}

/// The pattern of a test is that of its parameter's first index, moved on by `run` bits for each
/// further index at which it holds.
[[gnu::always_inline]] inline void fillTest(MutableArrayRef<uint64_t> pattern,
                                            const uint64_t *__restrict first, size_t run,
                                            uint64_t indices) {
  std::ranges::fill(pattern, 0);
  for (; indices != 0; indices &= indices - 1) {
    const size_t shift = run * std::countr_zero(indices);
    const size_t bits = shift % wordBits;
    uint64_t *__restrict words = pattern.data() + (shift / wordBits);
    const size_t count = pattern.size() - (shift / wordBits);
    words[0] |= first[0] << bits;
    for (size_t i = 1; i < count; ++i)
      words[i] |= (first[i] << bits) | (first[i - 1] >> 1 >> (wordBits - 1 - bits));
  }
}

/// Patterns of one length, each of which starts a cache line and is used many times over.
class PatternPool {
public:
  explicit PatternPool(size_t bits) : words(llvm::alignTo(bits, 8 * lineBytes) / wordBits) {}

  MutableArrayRef<uint64_t> take() {
    if (!unused.empty())
      return {unused.pop_back_val(), words};
    return {static_cast<uint64_t *>(memory.Allocate(words * sizeof(uint64_t), lineBytes)), words};
  }
  void giveBack(uint64_t *pattern) { unused.push_back(pattern); }

  static constexpr size_t lineBytes = 64;
  const size_t words;

private:
  llvm::BumpPtrAllocatorImpl<llvm::MallocAllocator, 1 << 17> memory;
  SmallVector<uint64_t *, 64> unused;
};

/// `result` may be `a` or `b`.
[[gnu::always_inline]] inline void join(Op op, MutableArrayRef<uint64_t> result, const uint64_t *a,
                                        const uint64_t *b) {
  using Line [[gnu::vector_size(PatternPool::lineBytes), gnu::may_alias]] = uint64_t;
  const auto *x = reinterpret_cast<const Line *>(a);
  const auto *y = reinterpret_cast<const Line *>(b);
  auto *out = reinterpret_cast<Line *>(result.data());
  for (size_t i = 0; i < result.size() * sizeof(uint64_t) / sizeof(Line); ++i)
    out[i] = op == Op::And ? x[i] & y[i] : (op == Op::Or ? x[i] | y[i] : ~x[i]);
}

} // namespace

std::optional<TruthTable> TruthTable::of(const ir::Formula &formula, std::optional<ir::Cost> ub) {
  const ArrayRef<ir::Node> nodes = formula.nodes;
  TruthTable table;
  table.sizes = ir::sizesOf(formula.params);
  NodeId root = formula.root();
  std::array<double, 2> results{0, 1};
  if (const auto [condition, a, b] = nodes[root].operands;
      nodes[root].op == Op::Select && nodes[a].isConstant() && nodes[b].isConstant()) {
    results = {nodes[b].value, nodes[a].value};
    root = condition;
  }
  for (auto [cost, result] : llvm::zip_equal(table.costByTruth, results))
    cost = static_cast<ir::Cost>(
        ir::toCost(result, ub ? ir::boundAsReal(*ub) : ir::infinity, formula.clamped));
  if (infoOf(nodes[root].op).rule != ir::TypeRule::Logic ||
      llvm::is_contained(table.costByTruth, ir::invalidCost) ||
      ir::spaceOf(table.sizes) * static_cast<double>(nodes.size() + table.sizes.size()) >
          maxPatternBits ||
      llvm::any_of(table.sizes, [](uint32_t size) { return size > wordBits; }))
    return std::nullopt;
  const std::vector<uint32_t> params = paramsRead(nodes, root);
  if (params.empty() || params[root] != manyParams)
    return std::nullopt;

  Tests tests(formula);
  constexpr uint32_t noStep = UINT32_MAX;
  std::vector<uint32_t> stepOf(root + 1, noStep);
  const auto stepFor = [&](NodeId id) {
    if (stepOf[id] == noStep) {
      const uint32_t param = params[id] == noParam ? 0 : params[id];
      stepOf[id] = static_cast<uint32_t>(table.steps.size());
      table.steps.push_back({Op::Param, param, tests.trueIndices(id, param)});
    }
    return stepOf[id];
  };
  table.steps.reserve(root);
  for (NodeId id = 0; id <= root; ++id) {
    if (params[id] != manyParams) {
      tests.compute(id, params[id]);
      continue;
    }
    const uint32_t a = stepFor(nodes[id].operands[0]);
    const uint32_t b = stepFor(nodes[id].inputs().back());
    stepOf[id] = table.steps[a].lastUser = table.steps[b].lastUser =
        static_cast<uint32_t>(table.steps.size());
    Step &step = table.steps.emplace_back();
    step.op = nodes[id].op;
    step.operands[0] = a;
    step.operands[1] = b;
  }
  return table;
}

IntArray TruthTable::costs() const {
  const auto space = static_cast<size_t>(ir::spaceOf(sizes));
  PatternPool pool(space);
  // For each parameter, the pattern of its first index, and for how many tuples an index lasts.
  SmallVector<std::pair<const uint64_t *, size_t>> firsts;
  size_t period = space;
  for (const uint32_t size : sizes) {
    const MutableArrayRef<uint64_t> pattern = pool.take();
    fillPeriodic(pattern, period / size, period);
    firsts.emplace_back(pattern.data(), period /= size);
  }
  std::vector<uint64_t *> patterns(steps.size());
  const auto joinAll = Vectorised<join>::forLevel(hostVectorLevel());
  for (const auto &[index, step] : llvm::enumerate(steps)) {
    const auto [a, b] = step.operands;
    if (step.op != Op::Param && steps[a].lastUser == index)
      pool.giveBack(patterns[a]);
    if (step.op != Op::Param && steps[b].lastUser == index && a != b)
      pool.giveBack(patterns[b]);
    const MutableArrayRef<uint64_t> pattern = pool.take();
    patterns[index] = pattern.data();
    if (step.op == Op::Param)
      Vectorised<fillTest>::run(pattern, firsts[step.param].first, firsts[step.param].second,
                                step.indices);
    else
      joinAll(step.op, pattern, patterns[a], patterns[b]);
  }

  IntArray costs(IntArray::widthFor(std::max(costByTruth[0], costByTruth[1])),
                 pool.words * wordBits);
  costs.visit([&]<class T>(T *entries) {
    std::fill_n(entries, space, static_cast<T>(costByTruth[0]));
    const auto ifTrue = static_cast<T>(costByTruth[1]);
    for (const uint64_t word : ArrayRef(patterns.back(), pool.words)) {
      for (uint64_t bits = word; bits != 0; bits &= bits - 1)
        entries[std::countr_zero(bits)] = ifTrue;
      entries += wordBits;
    }
  });
  costs.resize(space);
  return costs;
}

} // namespace cpc::tabulate
