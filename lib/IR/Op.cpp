#include "cpc/IR/Op.h"

namespace cpc::ir {

static constexpr std::array<StringRef, 6> typeNames{"bool", "i8", "i16", "i32", "i64", "real"};

StringRef nameOf(Type type) { return typeNames[static_cast<size_t>(type)]; }

std::optional<Type> typeNamed(StringRef name) {
  const auto *found = llvm::find(typeNames, name);
  if (found == typeNames.end())
    return std::nullopt;
  return static_cast<Type>(found - typeNames.begin());
}

std::optional<Op> opNamed(StringRef name) {
  for (size_t index = 0; index < opInfos.size(); ++index) {
    const auto op = static_cast<Op>(index);
    if (infoOf(op).name == name && infoOf(op).rule != TypeRule::Leaf && op != Op::Call &&
        op != Op::ToCost)
      return op;
  }
  return std::nullopt;
}

std::pair<double, double> splitGenotype(double genotype, double alleles) {
  if (!(genotype >= 11 && genotype <= maxExact) || genotype != std::trunc(genotype))
    return {0, 0};
  const auto digits = static_cast<int64_t>(genotype);
  for (int64_t scale = 10; scale <= digits; scale *= 10) {
    const int64_t low = digits / scale;
    const int64_t high = digits % scale;
    const bool hasLeadingZero = high < scale / 10;
    if (!hasLeadingZero && low <= high && static_cast<double>(high) <= alleles)
      return {static_cast<double>(low), static_cast<double>(high)};
  }
  return {0, 0};
}

} // namespace cpc::ir
