// Runs a Sieve. For each modulus and each remainder of the outer key, it has a row with a bit for
// each inner value. A tuple passes if its bit is set in all the rows of its outer key.
#pragma once

#include "Equations/Sieve.h"

namespace cpc::tabulate {

class SieveRows {
public:
  SieveRows(const Sieve &sieve, IntArray outerKeys, const IntArray &innerKeys, unsigned threads);

  size_t outerTuples() const { return outerKeys.size(); }

  /// Gives `take` the probed tuples that pass, of the outer tuples from `begin` to `end`: in order,
  /// and up to ColumnEvaluator::lanes at a time. It stops when `take` returns false.
  void sift(size_t begin, size_t end, function_ref<bool(ArrayRef<uint32_t> tuples)> take) const;

  /// The bits of 512 inner values, which is the widest vector.
  struct alignas(64) Block {
    std::array<uint64_t, 8> words{};
  };

private:
  std::vector<Block> makeRows(const Sieve::Modulus &modulus, const IntArray &innerKeys) const;

  const Sieve &sieve;
  IntArray outerKeys;
  size_t blocksPerRow;
  std::vector<std::vector<Block>> rowsByModulus;
};

} // namespace cpc::tabulate
