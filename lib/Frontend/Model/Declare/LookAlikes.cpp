#include "Model/Declare/LookAlikes.h"

#include <llvm/Support/ConvertUTF.h>
#include <llvm/Support/Unicode.h>

namespace cpc::frontend {
namespace {

/// Without what a header may have in another way: the case of letters, and how words are joined.
std::u32string folded(StringRef text) {
  std::vector<llvm::UTF32> characters(text.size());
  const llvm::UTF8 *bytes = text.bytes_begin();
  llvm::UTF32 *end = characters.data();
  llvm::ConvertUTF8toUTF32(&bytes, text.bytes_end(), &end, end + characters.size(),
                           llvm::lenientConversion);
  std::u32string result;
  for (const llvm::UTF32 character : llvm::make_range(characters.data(), end))
    result += character == '_' ? U' '
                               : static_cast<char32_t>(llvm::sys::unicode::foldCharSimple(
                                     static_cast<int>(character)));
  return result;
}

/// Also without accents, wide forms, the zeros before a number, and a point or blanks at the ends.
std::u32string outlineOf(StringRef text) {
  constexpr char32_t firstAccented = U'\u00E0';
  constexpr std::u32string_view unaccented =
      U"aaaaaa\u00E6ceeeeiiii\u00F0nooooo\u00F7\u00F8uuuuy\u00FEy";
  std::u32string outline;
  for (const char32_t c : folded(text.trim(" ."))) {
    if (c - firstAccented < unaccented.size())
      outline += unaccented[c - firstAccented];
    else if (c >= U'\uFF01' && c <= U'\uFF5E')
      outline += static_cast<char32_t>(c - U'\uFF01' + U'!');
    else if (c < U'\u0300' || c > U'\u036F')
      outline += c;
    const auto isDigitAt = [&](size_t back) {
      return outline.size() >= back && outline[outline.size() - back] - U'0' < 10;
    };
    const bool isInNumber =
        outline.size() > 2 && (isDigitAt(3) || outline[outline.size() - 3] == U'.');
    if (isDigitAt(1) && isDigitAt(2) && outline[outline.size() - 2] == U'0' && !isInNumber)
      outline.erase(outline.size() - 2, 1);
  }
  return outline;
}

} // namespace

std::optional<int64_t> LabelFinder::find(StringRef text) {
  if (const auto exact = labels->find(text))
    return exact;
  if (byFolded.empty())
    for (const auto &[index, label] : llvm::enumerate(labels->all()))
      byFolded.emplace(folded(label), index + 1);
  const std::u32string key = folded(text);
  return byFolded.count(key) == 1 ? std::optional(byFolded.find(key)->second) : std::nullopt;
}

void hintAtLookAlikes(ArrayRef<DataText> labels, Diagnostics &diagnostics) {
  std::map<std::u32string, const DataText *> seen;
  for (const DataText &label : labels)
    if (const auto [first, isNew] = seen.try_emplace(outlineOf(label.text), &label); !isNew)
      diagnostics.report(Severity::Hint, label.source,
                         quote(label.text) + " and " + quote(first->second->text) +
                             " are taken for two labels; spell them alike, or declare the set",
                         Note{first->second->source, "the other is here"});
}

} // namespace cpc::frontend
