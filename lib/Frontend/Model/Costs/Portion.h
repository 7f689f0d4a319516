// Lets several threads expand one passage, each into a part of its functions. Every thread goes
// through all its lines, or all the bindings of its outermost loop, and counts them in batches.
// With two threads, the first expands batches 0, 2, 4 and so on, and the second 1, 3, 5.
#pragma once

#include "Model/Expand/Expander.h"

#include <llvm/Support/SaveAndRestore.h>

namespace cpc::frontend {

class Portion {
public:
  Portion(unsigned part, unsigned parts, unsigned batchSize)
      : part(part), parts(parts), batchSize(batchSize) {}

  /// Runs `work` if it is this part's turn, or if it is inside work that was.
  void take(function_ref<void()> work) {
    if (!isInside && turnsLeft-- == 0) {
      turnsLeft = batchSize - 1;
      isOwn = ++batches % parts == part;
    }
    if (isOwn) {
      const llvm::SaveAndRestore inside(isInside, true);
      work();
    }
  }

  /// As Expander::forEachBinding, for this part's bindings. Without clauses, there is nothing to
  /// deal out: every part runs `body`, which must then call `take` or this for its own work.
  void forEachBinding(Expander &expander, ArrayRef<Form> clauses, function_ref<void()> body) {
    if (isInside || clauses.empty()) {
      expander.loops.forEachBinding(clauses, body);
      return;
    }
    expander.loops.refuseIfHopeless(clauses);
    const auto isFilter = [](const Form &clause) { return clause.kind == FormKind::Filter; };
    const ArrayRef<Form> inner = clauses.drop_front().drop_while(isFilter);
    expander.loops.forEachBinding(clauses.drop_back(inner.size()), [&] {
      take([&] { expander.loops.forEachBinding(inner, body); });
    });
  }

  /// Sorted by this, the functions of all parts are in the passage's own order.
  uint64_t batch() const { return batches; }

private:
  unsigned part;
  unsigned parts;
  unsigned batchSize;
  uint64_t batches = 0;
  unsigned turnsLeft = 0;
  bool isOwn = false;
  bool isInside = false;
};

} // namespace cpc::frontend
