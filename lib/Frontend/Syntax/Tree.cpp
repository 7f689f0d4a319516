#include "Syntax/Tree.h"

#include "cpc/Support/Text.h"

namespace cpc::frontend {

Span Expr::name() const {
  return {text.begin(),
          static_cast<size_t>(std::find_if_not(text.begin(), text.end(), continuesName) -
                              text.begin())};
}

} // namespace cpc::frontend
