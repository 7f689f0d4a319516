#include "Common/Costs.h"

#include "Formulas/Arithmetic.h"

namespace cpc::frontend {

[[noreturn]] static void failTooLarge(Span word, const Twine &what, unsigned decimals) {
  fail(word, "with " + plural(decimals, "decimal") + ", this is too large for " + what);
}

int64_t costInUnits(double cost, Span word, const Twine &what, unsigned decimals) {
  if (!(std::abs(cost) * ir::powerOfTen(decimals) < ir::maxExact))
    failTooLarge(word, what, decimals);
  return static_cast<int64_t>(
      std::min(roundToPlaces(cost, decimals), cost < 0 ? -1.0 : ir::infinity));
}

int64_t expectCost(Span word, const Twine &what, std::optional<unsigned> decimals) {
  const auto real = looksLikeInteger(word) ? std::nullopt : parseReal(word);
  const bool isFraction = real && std::isfinite(*real) && *real != std::trunc(*real);
  if (!decimals && isFraction)
    fail(word, whyNotInteger(word, what) + ", or put 'decimals=2' last in the header");
  if (!decimals)
    return expectInteger(word, what);
  if (real)
    return costInUnits(*real, word, what, *decimals);
  int64_t cost = 0;
  if (__builtin_mul_overflow(expectInteger(word, what),
                             static_cast<int64_t>(ir::powerOfTen(*decimals)), &cost))
    failTooLarge(word, what, *decimals);
  return cost;
}

} // namespace cpc::frontend
