#include "Data/Sheets/Choices.h"

#include <llvm/ADT/StringExtras.h>

namespace cpc::frontend {

static constexpr std::array<StringRef, traitCount> traitWords{
    "title", "header", "long", "sets", "labels", "transposed", "totals"};

SheetChoices SheetChoices::parse(StringRef words, Span place) {
  static constexpr std::array<StringRef, 4> delimiterWords{"commas", "semicolons", "tabs",
                                                           "blanks"};
  SmallVector<StringRef> list;
  llvm::SplitString(words, list, ":,");
  SheetChoices choices;
  for (const StringRef word : list) {
    StringRef stem = word;
    const bool isPresent = !stem.consume_front("no-");
    if (const auto *trait = llvm::find(traitWords, stem); trait != traitWords.end())
      choices.traits[trait - traitWords.begin()] = isPresent;
    else if (const auto *mark = llvm::find(delimiterWords, word); mark != delimiterWords.end())
      choices.delimiter = ",;\t "[mark - delimiterWords.begin()];
    else
      fail(place, quote(word) + ", after this file's name, is not one of " +
                      llvm::join(delimiterWords, ", ") + "; nor, with or without 'no-', of " +
                      llvm::join(traitWords, ", "));
  }
  return choices;
}

std::string wordFor(Trait trait, bool isPresent) {
  return (isPresent ? "" : "no-") + traitWords[static_cast<size_t>(trait)].str();
}

std::string howToChoose(StringRef other, StringRef taken) {
  return ("add ':" + other + "' to the file's name in --data (':" + taken +
          "' confirms this reading)")
      .str();
}

} // namespace cpc::frontend
