#include "cpc/IR/Objective.h"

#include "cpc/Support/Text.h"

#include <array>

namespace cpc::ir {

std::string Objective::format(Cost amount) const {
  const size_t places = decimals.value_or(0);
  const uint64_t size =
      amount < 0 ? 0 - static_cast<uint64_t>(amount) : static_cast<uint64_t>(amount);
  const uint64_t units = (size + (divisor / 2)) / divisor;
  std::string digits = std::to_string(units);
  if (digits.size() <= places)
    digits.insert(0, places + 1 - digits.size(), '0');
  if (places > 0)
    digits.insert(digits.size() - places, ".");
  return (units != 0 && (amount < 0) != maximizes() ? "-" : "") + digits;
}

std::optional<Cost> Objective::totalAt(StringRef value) const {
  auto [whole, fraction] = value.split('.');
  fraction = fraction.rtrim('0');
  const size_t places = decimals.value_or(0);
  if (whole.empty() || fraction.size() > places)
    return std::nullopt;
  const auto units =
      parseInteger((whole + fraction).str() + std::string(places - fraction.size(), '0'));
  if (!units || *units > solverMaxCost || *units < -solverMaxCost)
    return std::nullopt;
  return (maximizes() ? -*units : *units) - offset;
}

double powerOfTen(unsigned exponent) {
  static constexpr auto powers = [] {
    std::array<double, 23> all{1};
    for (size_t i = 1; i < all.size(); ++i)
      all[i] = 10 * all[i - 1];
    return all;
  }();
  return powers.at(exponent);
}

} // namespace cpc::ir
