#include "cpc/Support/Source.h"

#include "Encoding.h"
#include "cpc/Support/Text.h"

#include <algorithm>
#include <functional>

namespace cpc {

llvm::Error cannotRead(StringRef name, const Twine &reason) {
  return llvm::createStringError("cannot read '" + name + "': " + reason);
}

llvm::Expected<const Source &> SourceManager::addText(StringRef name, StringRef text) {
  return add(name, llvm::MemoryBuffer::getMemBufferCopy(text), false);
}

llvm::Expected<Source &>
SourceManager::add(StringRef name, std::unique_ptr<llvm::MemoryBuffer> bytes, bool isData) {
  Respellings respellings;
  if (!isPlainText(bytes->getBuffer())) {
    auto text = toPlainText(bytes->getBuffer(), isData, respellings);
    if (!text)
      return cannotRead(name, llvm::toString(text.takeError()));
    bytes = llvm::MemoryBuffer::getMemBufferCopy(*text);
  }
  const StringRef text = bytes->getBuffer();
  entries.push_back({{name.str(), text, std::move(respellings)}, std::move(bytes), {}});
  return entries.back().source;
}

std::optional<Position> SourceManager::locate(Span span) const {
  for (size_t index = 0; index < entries.size(); ++index) {
    const Entry &entry = entries[index];
    const StringRef text = entry.source.text;
    if (std::less<>()(span.data(), text.begin()) || std::less<>()(text.end(), span.data()))
      continue;
    if (entry.lineStarts.empty())
      for (size_t start = 0; start < text.size(); start = text.find('\n', start) + 1)
        entry.lineStarts.push_back(start);
    const size_t offset = span.data() - text.begin();
    const size_t line = llvm::upper_bound(entry.lineStarts, offset) - entry.lineStarts.begin();
    const size_t start = entry.lineStarts[line - 1];
    return Position{&entry.source, index, line, text.slice(start, text.find('\n', start))};
  }
  return std::nullopt;
}

std::string SourceManager::describe(Span span) const {
  const auto position = locate(span);
  if (position && position->source->sheetName)
    return position->describe(span.begin());
  return position ? position->source->name + ":" + std::to_string(position->line) : "";
}

size_t Position::columnAt(const char *place) const {
  const Span before = lineText.take_front(place - lineText.data());
  return 1 + (source->sheetName ? before.count('\t')
                                : before.size() - llvm::count_if(before, continuesCharacter));
}

std::string Position::describe(const char *place) const {
  if (!source->sheetName)
    return source->name + ":" + std::to_string(line) + ":" + std::to_string(columnAt(place));
  constexpr size_t letters = 26;
  std::string column;
  for (size_t left = columnAt(place); left > 0; left = (left - 1) / letters)
    column.insert(column.begin(), static_cast<char>('A' + ((left - 1) % letters)));
  return source->name + ":" + *source->sheetName + "!" + column + std::to_string(line);
}

} // namespace cpc
