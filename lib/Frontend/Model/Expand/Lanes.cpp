#include "Model/Expand/Lanes.h"

#include "cpc/Support/Simd.h"

namespace cpc::frontend {

namespace {

using ir::Op;

template <Op Operator>
[[gnu::always_inline]] inline void applyToLanes(double *__restrict a, const double *__restrict b) {
  for (size_t lane = 0; lane < lanes; ++lane)
    a[lane] = ir::compute(Operator, a[lane], b[lane], 0.0);
}

/// The operands are integers, and the sign of a zero does not matter.
[[gnu::always_inline]] inline void remainderOfLanes(double *__restrict a,
                                                    const double *__restrict b) {
  int unsafe = 0;
  for (size_t lane = 0; lane < lanes; ++lane)
    unsafe += static_cast<int>(!(std::abs(a[lane]) + std::abs(b[lane]) < INT32_MAX)) +
              static_cast<int>(b[lane] == 0);
  if (unsafe != 0) {
    applyToLanes<Op::Mod>(a, b);
    return;
  }
  for (size_t lane = 0; lane < lanes; ++lane)
    a[lane] -= b[lane] * static_cast<int32_t>(a[lane] / b[lane]);
}

[[gnu::always_inline]] inline void joinLanes(Op op, bool isMirrored, double *a, const double *b) {
  if (op == Op::Add)
    applyToLanes<Op::Add>(a, b);
  else if (op == Op::Sub)
    applyToLanes<Op::Sub>(a, b);
  else if (op == Op::Mul)
    applyToLanes<Op::Mul>(a, b);
  else if (op == Op::Mod)
    remainderOfLanes(a, b);
  else if (op == Op::Eq)
    applyToLanes<Op::Eq>(a, b);
  else if (op == Op::Ne)
    applyToLanes<Op::Ne>(a, b);
  else
    for (size_t lane = 0; lane < lanes; ++lane)
      a[lane] = isMirrored ? ir::compute(op, b[lane], a[lane], 0.0)
                           : ir::compute(op, a[lane], b[lane], 0.0);
}

} // namespace

void runLanes(const Form &form, const OpenLoops &open, ArrayRef<double> lastIndex,
              double *results) {
  if (form.kind == FormKind::Index && open.frame + form.id + 1 == open.indices.size()) {
    llvm::copy(lastIndex, results);
    return;
  }
  if (form.children.empty()) {
    std::fill_n(results, lanes,
                form.kind == FormKind::Index
                    ? static_cast<double>(open.indices[open.frame + form.id].value)
                    : form.number);
    return;
  }
  runLanes(form.children[0], open, lastIndex, results);
  std::array<double, lanes> other; // NOLINT(cppcoreguidelines-pro-type-member-init): set below.
  for (const Form &operand : llvm::drop_begin(form.children)) {
    runLanes(operand, open, lastIndex, other.data());
    Vectorised<joinLanes>::run(operand.joiner, operand.isMirrored, results, other.data());
  }
  if (form.kind == FormKind::Chain)
    return;
  for (double &result : MutableArrayRef(results, lanes))
    result = ir::compute(form.op, result, 0.0, 0.0);
}

} // namespace cpc::frontend
