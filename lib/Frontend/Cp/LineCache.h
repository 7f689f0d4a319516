// Generated models repeat a few lines endlessly, with other variables. A line whose text is an
// earlier one's, but for the names of like variables, has that one's formula, and need not be
// parsed.
#pragma once

#include "Model/Model.h"

namespace cpc::frontend {

class LineCache {
public:
  explicit LineCache(const Model &model);

  /// The formula of `line`, if it is known. Its variables go to `scope`.
  std::optional<uint32_t> find(Span line, size_t visibleVariables, ir::Scope &scope);

  /// For the line that was just not found, and that has drawn no message.
  void remember(uint32_t formula, const ir::Scope &scope);

private:
  /// A line is read in whole blocks, so the last few of a source are not looked up.
  bool isFollowedByBlock(Span line) const;
  bool makeSkeleton(Span line, size_t visibleVariables, ir::Scope &scope);

  static constexpr size_t maxLine = 128;
  /// A mark, a place in the scope, and a kind.
  static constexpr size_t bytesPerVariable = 6;

  const Model &model;
  /// For each variable, a number that it shares with those that have its domain and its pin.
  std::vector<uint32_t> kinds;
  /// The key of a line: its text, with each variable's name replaced by its place in the scope and
  /// its kind. So `hard(a < b)` and `hard(c < d)` have one key, if the variables are alike.
  std::array<char, (maxLine * bytesPerVariable) + maxLine> skeleton{};
  size_t size = 0;
  ir::Scope variables;
  llvm::StringMap<uint32_t> known;
  /// Below 0, so few lines repeat that looking is not worth it.
  int64_t credit = 20'000;
};

} // namespace cpc::frontend
