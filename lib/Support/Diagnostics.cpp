#include "cpc/Support/Diagnostics.h"

namespace cpc {

void Diagnostics::report(Severity severity, Span span, const Twine &message, ArrayRef<Note> notes) {
  if (severity == Severity::Remark || !isFull(severity))
    diagnostics.push_back({severity, span, message.str(), notes});
  ++counts[static_cast<size_t>(severity)];
}

void Diagnostics::merge(const Diagnostics &other) {
  // All are kept: which come first in the source is known only when they are rendered.
  llvm::append_range(diagnostics, other.diagnostics);
  for (size_t i = 0; i < counts.size(); ++i)
    counts[i] += other.counts[i];
}

} // namespace cpc
