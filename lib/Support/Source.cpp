#include "cpc/Support/Source.h"

#include "Encoding.h"
#include "cpc/Support/Compression.h"

#include <algorithm>
#include <functional>

namespace cpc {

static llvm::Error cannotRead(StringRef name, const Twine &reason) {
  return llvm::createStringError("cannot read '" + name + "': " + reason);
}

llvm::Expected<const Source &> SourceManager::addFile(StringRef path, const Limits &limits,
                                                      bool isData) {
  const StringRef name = path == "-" ? "<stdin>" : path;
  auto bytes = llvm::MemoryBuffer::getFileOrSTDIN(path);
  if (!bytes)
    return cannotRead(name, bytes.getError().message());
  auto plain = decompress(std::move(*bytes), limits.decompressedBytes);
  if (!plain)
    return cannotRead(name, llvm::toString(plain.takeError()));
  return add(name, std::move(*plain), isData);
}

llvm::Expected<const Source &> SourceManager::addText(StringRef name, StringRef text, bool isData) {
  return add(name, llvm::MemoryBuffer::getMemBufferCopy(text), isData);
}

llvm::Expected<const Source &>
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
  return position ? position->source->name + ":" + std::to_string(position->line) : "";
}

} // namespace cpc
