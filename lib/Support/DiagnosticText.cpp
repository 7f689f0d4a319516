#include "cpc/Support/DiagnosticText.h"

#include "cpc/Support/Text.h"

#include <llvm/Support/JSON.h>
#include <llvm/Support/Unicode.h>

#include <algorithm>
#include <map>
#include <set>

namespace cpc {
namespace {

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

struct Label {
  StringRef text;
  StringRef colour;
  bool hasExcerpt = true;
};

Label labelOf(Severity severity) {
  switch (severity) {
  case Severity::Remark: return {"remark:", "1;34", false};
  case Severity::Hint:
  case Severity::Warning: return {"warning:", "1;35"};
  case Severity::Error: return {"error:", "1;31"};
  }
  llvm_unreachable("every severity has a label");
}

/// A diagnostic without its notes, or one note.
RenderedDiagnostic renderMessage(Label label, Span span, const Twine &message,
                                 const SourceManager &sources, const DiagnosticStyle &style) {
  RenderedDiagnostic result{Severity::Remark, "", 0, 0, escapeControls(message.str()), ""};
  result.text =
      painted(label.text, label.colour, style) + " " + painted(result.message, "1", style) + "\n";

  const auto position = sources.locate(span);
  if (!position)
    return result;
  const Span line = position->lineText;
  const size_t offset = std::min<size_t>(span.data() - line.data(), line.size());
  result.file = position->source->name;
  result.line = position->line;
  result.column = position->columnAt(span.begin());
  const std::string place = escapeControls(position->describe(span.begin())) + ":";
  result.text = painted(place, "1", style) + " " + result.text;
  if (label.hasExcerpt)
    result.text += excerpt(line, offset, span.size(), style);
  return result;
}

RenderedDiagnostic renderOne(const Diagnostic &diagnostic, StringRef bindings,
                             const SourceManager &sources, const DiagnosticStyle &style) {
  const Severity severity =
      style.isError(diagnostic.severity) ? Severity::Error : diagnostic.severity;
  RenderedDiagnostic result = renderMessage(
      labelOf(severity), diagnostic.span,
      diagnostic.message + (bindings.empty() ? "" : " (with " + bindings.str() + ")") +
          (diagnostic.severity == Severity::Hint ? " [hint]" : ""),
      sources, style);
  result.severity = severity;
  for (const Note &note : diagnostic.notes)
    result.text += renderMessage({"note:", "1;36"}, note.span, note.message, sources, style).text;
  return result;
}

void writePlace(llvm::json::OStream &json, Span span, const SourceManager &sources) {
  const auto position = sources.locate(span);
  if (!position) {
    for (const StringRef key : {"file", "line", "column", "endColumn"})
      json.attribute(key, nullptr);
    return;
  }
  json.attribute("file", asUtf8(position->source->name));
  json.attribute("line", static_cast<int64_t>(position->line));
  json.attribute("column", static_cast<int64_t>(position->columnAt(span.begin())));
  json.attribute("endColumn", static_cast<int64_t>(position->columnAt(span.end())));
  if (const auto &sheet = position->source->sheetName)
    json.attribute("sheet", asUtf8(*sheet));
}

/// By convention, a message says what is wrong, and after its first semicolon what to do.
void writeSuggestion(llvm::json::OStream &json, StringRef message) {
  const StringRef advice = message.split("; ").second.split(" (with ").first;
  json.attribute("suggestion",
                 advice.empty() ? nullptr : llvm::json::Value(escapeControls(advice)));
  if (StringRef word = advice;
      word.consume_front("did you mean '") && word.consume_back("'?") && !word.contains('\''))
    json.attribute("replacement", escapeControls(word));
}

std::string asJson(const Diagnostic &diagnostic, const RenderedDiagnostic &rendered,
                   const SourceManager &sources) {
  static constexpr std::array<StringRef, 4> severities{"remark", "hint", "warning", "error"};
  std::string text;
  llvm::raw_string_ostream stream(text);
  llvm::json::OStream json(stream);
  json.object([&] {
    json.attribute("severity", severities.at(static_cast<size_t>(rendered.severity)));
    writePlace(json, diagnostic.span, sources);
    StringRef message = rendered.message;
    message.consume_back(" [hint]");
    json.attribute("message", message);
    writeSuggestion(json, diagnostic.message);
    json.attributeArray("notes", [&] {
      for (const Note &note : diagnostic.notes)
        json.object([&] {
          writePlace(json, note.span, sources);
          json.attribute("message", escapeControls(note.message));
        });
    });
    json.attribute("text", rendered.text);
  });
  return text + "\n";
}

/// In source order, and each once: the parts of one line, or several threads, may say the same.
std::vector<const Diagnostic *> sortedToShow(const Diagnostics &diagnostics,
                                             const SourceManager &sources,
                                             const DiagnosticStyle &style) {
  using Order = std::pair<size_t, const char *>;
  std::vector<std::pair<Order, const Diagnostic *>> sorted;
  std::set<std::pair<const char *, StringRef>> seen;
  for (const Diagnostic &diagnostic : diagnostics.kept()) {
    if (!style.shows(diagnostic.severity) ||
        (diagnostic.span.data() &&
         !seen.emplace(diagnostic.span.data(), diagnostic.message).second))
      continue;
    const auto position = sources.locate(diagnostic.span);
    sorted.emplace_back(position ? Order(position->sourceIndex, diagnostic.span.data())
                                 : Order(SIZE_MAX, nullptr),
                        &diagnostic);
  }
  llvm::stable_sort(sorted, llvm::less_first());
  const auto inOrder = llvm::make_second_range(sorted);
  return {inOrder.begin(), inOrder.end()};
}

} // namespace

std::vector<RenderedDiagnostic> render(const Diagnostics &diagnostics, const SourceManager &sources,
                                       const DiagnosticStyle &style,
                                       function_ref<std::string(uint32_t)> describe) {
  const std::vector<const Diagnostic *> sorted = sortedToShow(diagnostics, sources, style);
  std::map<Severity, size_t> room{{Severity::Remark, SIZE_MAX}};
  size_t left = Diagnostics::maxShown;
  bool mayHaveMore = false;
  for (const Severity severity : {Severity::Error, Severity::Warning, Severity::Hint}) {
    const size_t count = std::ranges::count(sorted, severity, &Diagnostic::severity);
    mayHaveMore |= count > left || count == Diagnostics::maxShown;
    left -= room[severity] = std::min(count, left);
  }

  DiagnosticStyle plain = style;
  plain.colour &= !style.json;
  std::vector<RenderedDiagnostic> result;
  const auto finish = [&](const Diagnostic &diagnostic) {
    result.back().isJson = style.json;
    if (style.json)
      result.back().text = asJson(diagnostic, result.back(), sources);
  };
  for (const Diagnostic *diagnostic : sorted) {
    if (room[diagnostic->severity] > 0) {
      --room[diagnostic->severity];
      result.push_back(
          renderOne(*diagnostic, describe ? describe(diagnostic->binding) : "", sources, plain));
      finish(*diagnostic);
    }
  }
  if (mayHaveMore) {
    const std::string message = "only " + std::to_string(Diagnostics::maxShown) +
                                " diagnostics are shown; there may be more";
    result.push_back({Severity::Remark, "", 0, 0, message, message + "\n"});
    finish({Severity::Remark, {}, ""});
  }
  return result;
}

} // namespace cpc
