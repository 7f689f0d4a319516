// Most bindings of a loop give a formula that an earlier one gave: `abs(x[i] - x[j]) > (i + j) % 3`
// has three. So only its *leaves* are computed, which are its variables and its largest constant
// parts, and the formula is built only if those have not been seen together.
#pragma once

#include "Formulas/FormulaPool.h"
#include "Model/Expander.h"

namespace cpc::frontend {

class Shapes {
public:
  Shapes(const ir::Module &module, Expander &expander) : module(module), expander(expander) {}

  /// The number of the formula that `build` makes, and its scope until the next call. That must
  /// depend only on `operands`, which may be none if there are no such Forms, and on `numbers`.
  std::pair<uint32_t, ArrayRef<ir::VariableId>>
  formulaOf(ArrayRef<Form> operands, ArrayRef<double> numbers, function_ref<ir::NodeId()> build);

  std::vector<ir::Formula> takeFormulas() { return pool.take(); }

private:
  struct Shape {
    /// Empty if the formula must be built every time. In `i > 1 ? x[i - 1] : 0`, a constant picks
    /// the branch, and to compute the leaf `x[i - 1]` beforehand could be an error.
    std::vector<const Form *> leaves;
    /// By the hash of a key: that, and its formula.
    llvm::DenseMap<uint64_t, std::pair<SmallVector<uint64_t, 0>, uint32_t>> known;
  };

  Shape &shapeOf(ArrayRef<Form> operands);
  void computeKey(const Shape &shape, ArrayRef<double> numbers);

  const ir::Module &module;
  Expander &expander;
  FormulaPool pool;
  llvm::DenseMap<std::pair<const Form *, size_t>, Shape> shapes;
  SmallVector<uint64_t, 16> key;
  ir::Scope scope;
};

} // namespace cpc::frontend
