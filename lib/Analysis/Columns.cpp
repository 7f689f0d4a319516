#include "cpc/Analysis/Columns.h"

#include "cpc/Support/Simd.h"

namespace cpc::analysis {

using ir::Op;

template <Op Operator>
[[gnu::always_inline]] static inline void applyTo(double *__restrict results, const double *a,
                                                  const double *b, const double *c, size_t count) {
  for (size_t lane = 0; lane < count; ++lane)
    results[lane] = ir::compute(Operator, a[lane], b[lane], c[lane]);
}

[[gnu::always_inline]] static inline void apply(Op op, double *results, const double *a,
                                                const double *b, const double *c, size_t count) {
  switch (op) {
#define CPC_CASE(op, name, arity, rule)                                                            \
  case Op::op: applyTo<Op::op>(results, a, b, c, count); break;
    CPC_OPERATORS(CPC_CASE)
#undef CPC_CASE
  }
}

ColumnEvaluator::ColumnEvaluator(const ir::Formula &formula)
    : formula(formula), columns(lanes * formula.nodes.size()) {
  CPC_ASSERT(!formula.has(Op::Call) && !formula.params.empty(), "each node is one column");
  for (const auto &[id, node] : llvm::enumerate(formula.nodes))
    if (node.isConstant())
      std::fill_n(&columns[id * lanes], lanes, node.value);
}

ArrayRef<double> ColumnEvaluator::operator()(ArrayRef<uint32_t> tuples) {
  const size_t arity = formula.params.size();
  const size_t count = tuples.size() / arity;
  for (const auto &[id, node] : llvm::enumerate(formula.nodes)) {
    double *results = &columns[id * lanes];
    const auto [a, b, c] = node.operands;
    if (node.op == Op::Param) {
      const ir::Domain &domain = *formula.params[node.param()];
      for (size_t lane = 0, at = node.param(); lane < count; ++lane, at += arity)
        results[lane] = static_cast<double>(domain[tuples[at]]);
    } else if (node.array) {
      for (size_t lane = 0; lane < count; ++lane)
        results[lane] = node.array->at(columns[(a * lanes) + lane]);
    } else if (!node.isConstant()) {
      Vectorised<apply>::run(node.op, results, &columns[a * lanes], &columns[b * lanes],
                             &columns[c * lanes], count);
    }
  }
  return ArrayRef(columns).take_back(lanes).take_front(count);
}

} // namespace cpc::analysis
