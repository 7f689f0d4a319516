#include "Cp/LineCache.h"

#include "cpc/Support/Simd.h"

#include <cstring>

namespace cpc::frontend {
namespace {

constexpr size_t block = 64;

/// A bit for each of 64 bytes that may be part of a word. `ends` gets one for each line break.
[[gnu::always_inline]] inline uint64_t findWordBytes(const char *bytes, uint64_t &ends) {
  std::array<int8_t, block> inWord{};
  std::array<int8_t, block> isEnd{};
  for (size_t i = 0; i < block; ++i) {
    const auto byte = static_cast<uint8_t>(bytes[i]);
    const bool isLetter = static_cast<uint8_t>((byte | 0x20) - 'a') < 26;
    inWord[i] = (isLetter | (static_cast<uint8_t>(byte - '0') < 10) | (byte == '_')) ? -1 : 0;
    isEnd[i] = byte == '\n' ? -1 : 0;
  }
  ends |= packTruths(isEnd.data());
  return packTruths(inWord.data());
}

/// Copies whole blocks of 32 bytes, which is much faster than just what is needed.
char *copyLoosely(const char *begin, const char *end, char *out) {
  constexpr ptrdiff_t step = 32;
  std::memcpy(out, begin, step);
  for (ptrdiff_t at = step; at < end - begin; at += step)
    std::memcpy(out + at, begin + at, step);
  return out + (end - begin);
}

} // namespace

LineCache::LineCache(const Model &model) : model(model) {
  llvm::DenseMap<std::pair<const ir::Domain *, uint32_t>, uint32_t> numbers;
  for (const ir::Variable &variable : model.module.variables)
    kinds.push_back(
        numbers.try_emplace({variable.domain, variable.pin ? *variable.pin + 1 : 0}, numbers.size())
            .first->second);
}

bool LineCache::isFollowedByBlock(Span line) const {
  return llvm::any_of(model.input.model, [&](const Source *source) {
    return !std::less<>()(line.begin(), source->text.begin()) &&
           !std::less<>()(source->text.drop_back(std::min(block, source->text.size())).end(),
                          line.end());
  });
}

bool LineCache::makeSkeleton(Span line, size_t visibleVariables, ir::Scope &scope) {
  // No word reaches the end of the bits, so each has a start and an end among them.
  using Bits = unsigned __int128;
  const char *const text = line.begin();
  uint64_t breaks = 0;
  Bits inWord = 0;
  for (size_t at = 0; at < line.size(); at += block) {
    uint64_t ends = 0;
    const uint64_t inLine = ~uint64_t{0} >> (block - std::min(block, line.size() - at));
    inWord |= Bits{Vectorised<findWordBytes>::run(text + at, ends) & inLine} << at;
    breaks |= ends & inLine;
  }
  // A statement of several lines may have comments.
  if (breaks != 0)
    return false;

  char *out = skeleton.data();
  const char *copied = text;
  Bits edges = inWord ^ (inWord << 1);
  const auto takeEdge = [&] {
    const auto low = static_cast<uint64_t>(edges);
    const int place = low != 0 ? std::countr_zero(low)
                               : 64 + std::countr_zero(static_cast<uint64_t>(edges >> 64));
    edges &= edges - 1;
    return text + place;
  };
  while (edges != 0) {
    const char *begin = takeEdge();
    const char *end = takeEdge();
    if (isDigit(*begin) || *end == '(')
      continue;
    // The words of `max (a, b)` and `1.e3` may also be the names of variables.
    if ((begin != text && begin[-1] == '.') || *std::find_if_not(end, line.end(), isBlank) == '(')
      return false;
    const ir::VariableId id = model.symbols.idOf(Span(begin, end - begin));
    if (id >= visibleVariables)
      return false;
    size_t place = 0;
    while (place < scope.size() && scope[place] != id)
      ++place;
    if (place == scope.size())
      scope.push_back(id);
    out = copyLoosely(std::exchange(copied, end), begin, out);
    // No source has a NUL.
    out[0] = 0;
    out[1] = static_cast<char>(place);
    std::memcpy(out + 2, &kinds[id], sizeof(uint32_t));
    out += bytesPerVariable;
  }
  size = copyLoosely(copied, line.end(), out) - skeleton.data();
  return true;
}

std::optional<uint32_t> LineCache::find(Span line, size_t visibleVariables, ir::Scope &scope) {
  size = 0;
  if (line.size() >= maxLine || credit < 0 || !isFollowedByBlock(line) ||
      !makeSkeleton(line, visibleVariables, scope))
    return std::nullopt;
  const auto found = known.find(StringRef(skeleton.data(), size));
  credit += found == known.end() ? -1 : 1;
  if (found != known.end())
    return found->second;
  variables = scope;
  return std::nullopt;
}

void LineCache::remember(uint32_t formula, const ir::Scope &scope) {
  constexpr size_t maxKnown = 1 << 15;
  if (size != 0 && known.size() < maxKnown && scope == variables)
    known.try_emplace(StringRef(skeleton.data(), size), formula);
}

} // namespace cpc::frontend
