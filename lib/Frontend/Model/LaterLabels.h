// An array with a default may list only some of its set, and a later array may have more:
//
//   data ramp[Plant] default 0, least[Plant] default 0
//
// By then the set is declared, and other statements may rest on it. So the new labels are noted
// here, and the outline is read again with them.
#pragma once

#include "cpc/Support/Source.h"

#include <llvm/ADT/StringMap.h>

namespace cpc::frontend {

struct LaterLabels {
  struct Label {
    std::string text;
    Span source;
    /// Its list had no label in common with the set, and another header.
    bool isUnrelated;
  };

  /// By the name of the set, or of its upper bound.
  llvm::StringMap<std::vector<Label>> bySet;
  bool haveGrown = false;
};

} // namespace cpc::frontend
