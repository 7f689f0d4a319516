#include "Enumerate/SieveRows.h"

#include "cpc/Analysis/Columns.h"
#include "cpc/Support/Parallel.h"
#include "cpc/Support/Simd.h"

#include <llvm/Support/MathExtras.h>

namespace cpc::tabulate {
namespace {

using Block = SieveRows::Block;
constexpr size_t wordsPerBlock = sizeof(Block) / sizeof(uint64_t);

[[gnu::always_inline]] inline void unite(Block *__restrict row, const Block *other, size_t blocks) {
  for (size_t block = 0; block < blocks; ++block)
    for (size_t word = 0; word < wordsPerBlock; ++word)
      row[block].words[word] |= other[block].words[word];
}

/// Appends the place of each bit that is set in all rows.
[[gnu::always_inline]] inline void intersect(ArrayRef<const Block *> rows, size_t blocks,
                                             std::vector<uint32_t> &places) {
  using Words = uint64_t __attribute__((vector_size(sizeof(Block))));
  for (size_t block = 0; block < blocks; ++block) {
    Words common = ~Words{};
    for (const Block *row : rows) {
      Words words;
      std::memcpy(&words, &row[block], sizeof words);
      common &= words;
    }
    const Block result = std::bit_cast<Block>(common);
    uint64_t any = 0;
    for (const uint64_t bits : result.words)
      any |= bits;
    for (size_t word = 0; any != 0 && word < wordsPerBlock; ++word)
      for (uint64_t bits = result.words[word]; bits != 0; bits &= bits - 1)
        places.push_back((64 * ((block * wordsPerBlock) + word)) + std::countr_zero(bits));
  }
}

} // namespace

SieveRows::SieveRows(const Sieve &sieve, IntArray outerKeys, const IntArray &innerKeys,
                     unsigned threads)
    : sieve(sieve), outerKeys(std::move(outerKeys)),
      blocksPerRow(llvm::divideCeil(innerKeys.size(), 8 * sizeof(Block))),
      rowsByModulus(sieve.moduli.size()) {
  CPC_ASSERT(!sieve.moduli.empty(), "some row clears the bits past the last value");
  parallelFor(threads, sieve.moduli.size(), [&](size_t index, unsigned) {
    rowsByModulus[index] = makeRows(sieve.moduli[index], innerKeys);
  });
}

std::vector<Block> SieveRows::makeRows(const Sieve::Modulus &modulus,
                                       const IntArray &innerKeys) const {
  std::vector<Block> byRemainder(modulus.value * blocksPerRow);
  innerKeys.visit([&](const auto *keys) {
    for (size_t place = 0; place < innerKeys.size(); ++place) {
      const size_t remainder = static_cast<uint64_t>(keys[place]) % modulus.value;
      Block &block = byRemainder[(remainder * blocksPerRow) + (place / 64 / wordsPerBlock)];
      block.words[place / 64 % wordsPerBlock] |= uint64_t{1} << (place % 64);
    }
  });
  std::vector<Block> rows(byRemainder.size());
  for (uint32_t outer = 0; outer < modulus.value; ++outer)
    for (uint64_t inner = modulus.allowed[outer]; inner != 0; inner &= inner - 1)
      Vectorised<unite>::run(&rows[outer * blocksPerRow],
                             &byRemainder[std::countr_zero(inner) * blocksPerRow], blocksPerRow);
  return rows;
}

void SieveRows::sift(size_t begin, size_t end, function_ref<bool(ArrayRef<uint32_t>)> take) const {
  const ir::Sizes sizes = ir::sizesOf(sieve.outer.key.params);
  const size_t innerParam = sieve.inner.params.front();
  ir::Tuple outer(sizes.size());
  SmallVector<const Block *, 16> rows(sieve.moduli.size());
  std::vector<uint32_t> places;
  std::vector<uint32_t> tuples;
  for (size_t position = begin; position < end; ++position) {
    const auto key = static_cast<uint64_t>(outerKeys[position]);
    for (auto [row, modulus, all] : llvm::zip_equal(rows, sieve.moduli, rowsByModulus))
      row = &all[key % modulus.value * blocksPerRow];
    places.clear();
    Vectorised<intersect>::run(rows, blocksPerRow, places);
    if (!places.empty())
      ir::tupleAt(position, sizes, outer);
    for (const uint32_t place : places) {
      llvm::append_range(tuples, ArrayRef(outer).take_front(innerParam));
      tuples.push_back(place);
      llvm::append_range(tuples, ArrayRef(outer).drop_front(innerParam));
      if (tuples.size() < analysis::ColumnEvaluator::lanes * (outer.size() + 1))
        continue;
      if (!take(tuples))
        return;
      tuples.clear();
    }
  }
  if (!tuples.empty())
    take(tuples);
}

} // namespace cpc::tabulate
