#include "Common/Costs.h"

#include "Model/Arithmetic.h"

namespace cpc::frontend {

int64_t expectCost(Span word, const Twine &what, std::optional<unsigned> decimals) {
  const auto real = looksLikeInteger(word) ? std::nullopt : parseReal(word);
  const bool isFraction = real && std::isfinite(*real) && *real != std::trunc(*real);
  if (!decimals && isFraction)
    fail(word, whyNotInteger(word, what) + ", or put 'decimals=2' last in the header");
  if (!decimals)
    return expectInteger(word, what);
  int64_t cost = 0;
  if (real && std::abs(*real) * ir::powerOfTen(*decimals) < ir::maxExact)
    return static_cast<int64_t>(
        std::min(roundToPlaces(*real, *decimals), *real < 0 ? -1.0 : ir::infinity));
  if (real || __builtin_mul_overflow(expectInteger(word, what),
                                     static_cast<int64_t>(ir::powerOfTen(*decimals)), &cost))
    fail(word, "with " + plural(*decimals, "decimal") + ", this is too large for " + what);
  return cost;
}

} // namespace cpc::frontend
