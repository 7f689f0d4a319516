// How the solver's costs, which are integers from 0, stand for the model's own units.
#pragma once

#include "cpc/IR/Cost.h"
#include "cpc/Support/LLVM.h"

#include <optional>
#include <string>

namespace cpc::ir {

enum class Sense : uint8_t { Minimize, Maximize };

struct Objective {
  /// Of a model, whose formulas compute in doubles.
  static constexpr unsigned maxDecimals = 9;
  /// Of a cfn file, which has only exact costs.
  static constexpr unsigned maxExactDecimals = 17;

  /// Nothing if the model has only cost lines.
  std::optional<Sense> sense;
  /// A cost of 1 is 10^-decimals. With any, even 0, each function's cost is rounded.
  std::optional<unsigned> decimals;
  /// What the functions leave out so that none is negative; at most 0.
  Cost offset = 0;
  /// Costs are this many times finer still, so that the terms of `sum(x) / 300` need no rounding.
  Cost divisor = 1;

  /// False if the model's units are the solver's.
  bool isStated() const { return sense || decimals; }
  bool maximizes() const { return sense == Sense::Maximize; }

  /// An amount of the solver's cost in the model's units and sense, such as "-12.50".
  std::string format(Cost amount) const;
  /// The objective of a solution that costs the solver `total`.
  std::string valueAt(Cost total) const { return format(total + offset); }
  /// The inverse of valueAt, where there is no divisor.
  std::optional<Cost> totalAt(StringRef value) const;
  /// The units of a cfn file, which has only decimals: `divisor` times the model's own.
  Objective undivided() const { return {sense, decimals, offset}; }
};

/// Exact up to 22.
double powerOfTen(unsigned exponent);

} // namespace cpc::ir
