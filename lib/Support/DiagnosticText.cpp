#include "cpc/Support/DiagnosticText.h"

#include "cpc/Support/Text.h"

#include <llvm/Support/Unicode.h>

#include <algorithm>
#include <set>

namespace cpc {
namespace {

bool continuesCharacter(char byte) { return (byte & 0xC0) == 0x80; }

std::string painted(const Twine &text, StringRef code, const DiagnosticStyle &style) {
  return style.colour ? ("\033[" + code + "m" + text + "\033[0m").str() : text.str();
}

/// Source text for a terminal, where a tab would move the caret.
std::string shown(StringRef text) {
  std::string blanked = text.str();
  std::ranges::replace(blanked, '\t', ' ');
  return escapeControls(blanked);
}

size_t widthOf(StringRef text) {
  const int width = llvm::sys::unicode::columnWidthUTF8(text);
  return width < 0 ? text.size() : width;
}

/// The line and its caret. Of a long line, only the part around the caret.
std::string excerpt(Span line, size_t offset, size_t length, const DiagnosticStyle &style) {
  constexpr size_t window = 120;
  size_t begin = line.size() > window && offset > window / 2 ? offset - window / 2 : 0;
  size_t end = std::min(line.size(), begin + window);
  while (begin > 0 && continuesCharacter(line[begin]))
    --begin;
  while (end < line.size() && continuesCharacter(line[end]))
    ++end;
  const size_t markEnd = std::min(offset + length, end);
  const std::string before = (begin > 0 ? "..." : "") + shown(line.slice(begin, offset));
  const std::string marked = shown(line.slice(offset, markEnd));
  const std::string after = shown(line.slice(markEnd, end)) + (end < line.size() ? "..." : "");
  const std::string caret = "^" + std::string(std::max<size_t>(widthOf(marked), 1) - 1, '~');
  return before + marked + after + "\n" + std::string(widthOf(before), ' ') +
         painted(caret, "1;32", style) + "\n";
}

RenderedDiagnostic renderOne(const Diagnostic &diagnostic, const SourceManager &sources,
                             const DiagnosticStyle &style) {
  static constexpr std::array<StringRef, 3> labels{"remark:", "warning:", "error:"};
  static constexpr std::array<StringRef, 3> colours{"1;34", "1;35", "1;31"};
  RenderedDiagnostic result{diagnostic.severity, "", 0, 0, escapeControls(diagnostic.message), ""};
  if (result.severity == Severity::Warning && style.warningsAreErrors)
    result.severity = Severity::Error;
  const auto level = static_cast<size_t>(result.severity);
  result.text = painted(labels[level], colours[level], style) + " " +
                painted(result.message, "1", style) + "\n";

  const auto position = sources.locate(diagnostic.span);
  if (!position)
    return result;
  const Span line = position->lineText;
  const size_t offset = std::min<size_t>(diagnostic.span.data() - line.data(), line.size());
  result.file = position->source->name;
  result.line = position->line;
  result.column = 1 + offset - llvm::count_if(line.take_front(offset), continuesCharacter);
  const std::string place = escapeControls(result.file) + ":" + std::to_string(result.line) + ":" +
                            std::to_string(result.column) + ":";
  result.text = painted(place, "1", style) + " " + result.text;
  if (result.severity != Severity::Remark)
    result.text += excerpt(line, offset, diagnostic.span.size(), style);
  return result;
}

} // namespace

std::vector<RenderedDiagnostic> render(const Diagnostics &diagnostics, const SourceManager &sources,
                                       const DiagnosticStyle &style) {
  using Order = std::pair<size_t, const char *>;
  std::vector<std::pair<Order, const Diagnostic *>> sorted;
  for (const Diagnostic &diagnostic : diagnostics.kept()) {
    if (diagnostic.severity == Severity::Remark && !style.showRemarks)
      continue;
    const auto position = sources.locate(diagnostic.span);
    sorted.emplace_back(position ? Order(position->sourceIndex, diagnostic.span.data())
                                 : Order(SIZE_MAX, nullptr),
                        &diagnostic);
  }
  llvm::stable_sort(sorted, llvm::less_first());

  const size_t errors = diagnostics.count(Severity::Error);
  const size_t warnings = style.showWarnings ? diagnostics.count(Severity::Warning) : 0;
  const size_t errorRoom = std::min(errors, Diagnostics::maxShown);
  std::array<size_t, 3> room{SIZE_MAX, std::min(warnings, Diagnostics::maxShown - errorRoom),
                             errorRoom};
  std::vector<RenderedDiagnostic> result;
  std::set<std::pair<const char *, StringRef>> remarks;
  for (const auto &[order, diagnostic] : sorted) {
    // The parts of one line may draw the same remark.
    if (diagnostic->severity == Severity::Remark &&
        !remarks.emplace(order.second, diagnostic->message).second)
      continue;
    if (size_t &left = room[static_cast<size_t>(diagnostic->severity)]; left > 0) {
      --left;
      result.push_back(renderOne(*diagnostic, sources, style));
    }
  }
  if (errors + warnings > Diagnostics::maxShown || errors == Diagnostics::maxShown) {
    const std::string message = "only " + std::to_string(Diagnostics::maxShown) +
                                " diagnostics are shown; there may be more";
    result.push_back({Severity::Remark, "", 0, 0, message, message + "\n"});
  }
  return result;
}

} // namespace cpc
