// What toulbar2 needs of a keyword's scope and parameters, whichever format they come from. All of
// these throw SyntaxError.
#pragma once

#include "cpc/IR/Module.h"

namespace cpc::frontend {

void checkArity(Span written, const ir::Keyword &keyword, size_t arity);

/// For a parameter that is one of some words.
void checkWord(Span word, Span keyword, const ir::SignatureField &field);

/// Of the parameters in the keyword's signature. `places` has where each is written. A model in cp
/// is also told if its bounds leave `sgcc` nothing to count.
void checkParams(const ir::Global &global, ArrayRef<Span> places, ArrayRef<ir::VariableId> scope,
                 const ir::Module &module, bool isCp);

} // namespace cpc::frontend
