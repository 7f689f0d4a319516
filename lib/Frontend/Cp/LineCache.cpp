#include "Cp/LineCache.h"

#include <cstring>

namespace cpc::frontend {

bool LineCache::makeSkeleton(Span line, size_t visibleVariables, ir::Scope &scope) {
  static constexpr auto isWordByte = [] {
    std::array<bool, 256> table{};
    for (size_t c = 0; c < table.size(); ++c)
      table[c] = continuesName(static_cast<char>(c));
    return table;
  }();
  const auto isInWord = [](char c) { return isWordByte[static_cast<unsigned char>(c)]; };
  char *out = skeleton.data();
  for (const char *at = line.begin(); at < line.end();) {
    // A statement of several lines may have comments.
    if (*at == '\n')
      return false;
    if (!isInWord(*at)) {
      *out++ = *at++;
      continue;
    }
    const char *begin = at;
    char *word = out;
    do
      *out++ = *at++;
    while (isInWord(*at));
    if (isDigit(*begin) || *at == '(')
      continue;
    // The words of `max (a, b)` and `1.e3` may also be the names of variables.
    if ((begin != line.begin() && begin[-1] == '.') ||
        *std::find_if_not(at, line.end(), isBlank) == '(')
      return false;
    const auto id = model.symbols.find(Span(begin, at - begin));
    if (!id || *id >= visibleVariables)
      return false;
    const ir::Variable &variable = model.module.variables[*id];
    const auto address = reinterpret_cast<uintptr_t>(variable.domain);
    const uint32_t pin = variable.pin.value_or(UINT32_MAX);
    const auto place = static_cast<size_t>(llvm::find(scope, *id) - scope.begin());
    if (place == scope.size())
      scope.push_back(*id);
    // No source has a NUL.
    word[0] = 0;
    word[1] = static_cast<char>(place);
    std::memcpy(word + 2, &address, sizeof address);
    std::memcpy(word + 2 + sizeof address, &pin, sizeof pin);
    out = word + 2 + sizeof address + sizeof pin;
  }
  size = out - skeleton.data();
  return true;
}

std::optional<uint32_t> LineCache::find(Span line, size_t visibleVariables, ir::Scope &scope) {
  size = 0;
  if (line.size() > maxLine || credit < 0 || !makeSkeleton(line, visibleVariables, scope))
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
