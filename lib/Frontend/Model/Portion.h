// Lets several threads expand one statement, each into a part of its functions. Every thread runs
// the outermost loop in full, and counts its bindings in batches of four. With two threads, the
// first expands the bodies of batches 0, 2, 4 and so on, and the second those of 1, 3, 5.
#pragma once

#include "Model/Expander.h"

namespace cpc::frontend {

class Portion {
public:
  Portion(unsigned part, unsigned parts) : part(part), parts(parts) {}

  /// Runs `work` if it is this part's turn, or if it is inside work that was.
  void take(function_ref<void()> work) {
    if (isInside) {
      work();
    } else if (++turns, batch() % parts == part) {
      isInside = true;
      work();
      isInside = false;
    }
  }

  /// As Expander::forEachBinding, for this part's bindings. Without clauses, there is nothing to
  /// deal out: every part runs `body`, which must then call `take` or this for its own work.
  void forEachBinding(Expander &expander, ArrayRef<Form> clauses, function_ref<void()> body) {
    if (isInside || clauses.empty()) {
      expander.forEachBinding(clauses, body);
      return;
    }
    expander.refuseIfHopeless(clauses);
    const auto isFilter = [](const Form &clause) { return clause.kind == FormKind::Filter; };
    const ArrayRef<Form> inner = clauses.drop_front().drop_while(isFilter);
    expander.forEachBinding(clauses.drop_back(inner.size()),
                            [&] { take([&] { expander.forEachBinding(inner, body); }); });
  }

  /// Sorted by this, the functions of all parts are in the statement's own order.
  uint64_t batch() const { return turns / batchSize; }

private:
  static constexpr uint64_t batchSize = 4;

  unsigned part;
  unsigned parts;
  uint64_t turns = 0;
  bool isInside = false;
};

} // namespace cpc::frontend
