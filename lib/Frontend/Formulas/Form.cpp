#include "Formulas/Form.h"

namespace cpc::frontend {

/// The joiners of a chain bind ever more loosely, so only the first run may have several operands.
SmallVector<ArrayRef<Form>, 2> conjunctsOf(ArrayRef<Form> operands) {
  size_t first = operands.size();
  while (first > 1 && operands[first - 1].joiner == ir::Op::And)
    --first;
  SmallVector<ArrayRef<Form>, 2> runs{operands.take_front(first)};
  llvm::append_range(runs, operands.drop_front(first));
  return runs;
}

void forEachForm(const Form &root, function_ref<bool(const Form &)> visit) {
  for (SmallVector<const Form *> pending{&root}; !pending.empty();)
    if (const Form &form = *pending.pop_back_val(); visit(form))
      llvm::append_range(pending, llvm::make_pointer_range(form.children));
}

} // namespace cpc::frontend
