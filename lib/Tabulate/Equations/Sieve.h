// Sees that few keys of an equation's probed side can match, by their remainders. A square is never
// 2 modulo 3, and each further prime halves what is left. So in
//
//   hard(a * a + b * b == c * c)
//
// the remainder of `a` rules out about half of the values of `b`, for each of a dozen moduli. That
// is a row of bits, and a few rows leave one value in ten thousand to look up.
#pragma once

#include "Equations/Equation.h"
#include "cpc/Support/IntArray.h"

namespace cpc::tabulate {

/// The probed key is a polynomial in the keys of `outer` and `inner`, so their remainders settle
/// its own.
struct Sieve {
  /// Their parameters are numbered as in the probed side. `inner` has one, and `outer` the others.
  Side outer;
  Side inner;

  struct Modulus {
    uint32_t value = 0;
    /// For each remainder of the outer key, a bit for each of the inner key that may match.
    std::array<uint64_t, 64> allowed{};
  };
  std::vector<Modulus> moduli;

  /// The keys of the indexed side, from which the moduli were found.
  std::shared_ptr<const IntArray> indexedKeys = nullptr;

  /// Estimates: the share of the probed tuples that pass, and the time for all on one thread.
  double passRate = 1;
  double seconds = 0;
};

/// With `always`, it has every modulus that rules anything out, even where that cannot pay.
std::optional<Sieve> findSieve(const Equation &equation, function_ref<IntArray()> indexedKeys,
                               bool always);

} // namespace cpc::tabulate
