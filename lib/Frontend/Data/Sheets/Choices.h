// What a user says of a sheet, after its name: `--data costs.csv:no-header:semicolons`.
#pragma once

#include "Common/SyntaxError.h"

namespace cpc::frontend {

/// The ways in which two layouts of one sheet can differ. Each has a word, and that word after
/// `no-`.
enum class Trait : uint8_t { Title, Header, Long, Sets, Labels, Transposed, Totals };
constexpr size_t traitCount = 7;

struct SheetChoices {
  /// `words` are separated by colons or commas. An unknown one is an error at `place`.
  static SheetChoices parse(StringRef words, Span place);

  std::optional<bool> operator[](Trait trait) const { return traits[static_cast<size_t>(trait)]; }

  std::array<std::optional<bool>, traitCount> traits;
  std::optional<char> delimiter;
  /// The text is that of a worksheet, so its cells are surely where they seem to be.
  bool isWorkbook = false;
};

/// "header", "no-header".
std::string wordFor(Trait trait, bool isPresent);

/// The end of a hint: how to get the `other` reading, and how to confirm the one that was `taken`.
std::string howToChoose(StringRef other, StringRef taken);

} // namespace cpc::frontend
