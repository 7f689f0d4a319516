// Lets several threads expand one statement. Each goes through the outermost loops in full, and
// takes only every so-many-th batch of their bindings.
#pragma once

#include "Model/Expander.h"

namespace cpc::frontend {

class Share {
public:
  Share(unsigned part, unsigned parts) : part(part), parts(parts) {}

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

  /// As Expander::forEachBinding, for this part's bindings. Without clauses, `body` is everyone's.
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

  /// In this order, the batches of all parts give the statement's own.
  uint64_t batch() const { return turns / batchSize; }

private:
  static constexpr uint64_t batchSize = 4;

  unsigned part;
  unsigned parts;
  uint64_t turns = 0;
  bool isInside = false;
};

} // namespace cpc::frontend
