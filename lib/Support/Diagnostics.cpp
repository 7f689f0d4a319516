#include "cpc/Support/Diagnostics.h"

namespace cpc {

void Diagnostics::report(Severity severity, Origin place, const Twine &message,
                         ArrayRef<Note> notes) {
  if (place.binding != 0 && !seenInLoops.emplace(place.text().data(), severity).second)
    return;
  if (severity == Severity::Remark || !isFull(severity))
    diagnostics.push_back({severity, place.text(), message.str(), notes, place.binding});
  ++counts[static_cast<size_t>(severity)];
}

void Diagnostics::refuse(Origin place, const Twine &message) {
  const size_t before = count(Severity::Error);
  error(place, message);
  refusals += count(Severity::Error) - before;
}

void Diagnostics::merge(const Diagnostics &other) {
  // All are kept: which come first in the source is known only when they are rendered.
  llvm::append_range(diagnostics, other.diagnostics);
  for (size_t i = 0; i < counts.size(); ++i)
    counts[i] += other.counts[i];
  refusals += other.refusals;
}

} // namespace cpc
