// Other formats of toulbar2's world, which people hand to cpc by mistake.
#include "cpc/Frontend/Frontend.h"
#include "cpc/Support/Compression.h"
#include "cpc/Support/Text.h"

#include <llvm/Support/Path.h>
#include <llvm/Support/Regex.h>

namespace cpc::frontend {
namespace {

struct ForeignFormat {
  StringRef name;
  StringRef suffixes;
  /// Matches the start of such a file.
  StringRef signature;
};

constexpr auto formats = std::to_array<ForeignFormat>({
    {"UAI", ".uai .lg", "^(MARKOV|BAYES)[ \t\n]+[0-9]"},
    {"DIMACS wcnf", ".wcnf", "^(c[^\n]*\n+)*(p[ \t]+wcnf[ \t]|h[ \t]+-?[1-9][-0-9 \t]* 0[ \t]*\n)"},
    {"DIMACS cnf", ".cnf", "^(c[^\n]*\n+)*p[ \t]+cnf[ \t]"},
    {"pseudo-Boolean opb", ".opb .wbo", "^(\\*[ \t]*#variable=|(\\*[^\n]*\n+)*(min|soft):)"},
    {"XCSP3", ".xml .xcsp .xcsp3", "^<(\\?xml|instance|!--)"},
    {"QPBO", ".qpbo", ""},
    {"LP", ".lp", ""},
    {"MiniZinc", ".mzn .fzn", ""},
});

} // namespace

StringRef foreignFormatOf(const Source &source) {
  constexpr size_t inspected = 1 << 14;
  const std::string suffix =
      llvm::sys::path::extension(withoutCompressionSuffix(source.name)).lower();
  for (const ForeignFormat &format : formats)
    if (llvm::is_contained(splitWords(format.suffixes), suffix) ||
        (!format.signature.empty() &&
         llvm::Regex(format.signature).match(source.text.ltrim().take_front(inspected))))
      return format.name;
  return "";
}

} // namespace cpc::frontend
