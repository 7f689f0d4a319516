#include "cpc/Frontend/Inputs.h"

#include "Data/Workbook/Workbook.h"
#include "cpc/Support/Compression.h"

namespace cpc::frontend {

static llvm::Expected<const Source &> add(SourceManager &sources, StringRef name,
                                          std::unique_ptr<llvm::MemoryBuffer> bytes,
                                          const Limits &limits, bool isData) {
  if (!looksLikeWorkbook(bytes->getBuffer()))
    return sources.add(name, std::move(bytes), isData);
  auto worksheets = readWorkbook(bytes->getBuffer(), limits.decompressedBytes);
  if (!worksheets)
    return cannotRead(name, llvm::toString(worksheets.takeError()));
  if (!isData)
    return cannotRead(name, "it is a workbook, which can only be data; put --data before it");
  Source &book = llvm::cantFail(sources.add(name, llvm::MemoryBuffer::getMemBuffer("\n"), true));
  for (const Worksheet &each : *worksheets) {
    auto sheet = sources.add(name, llvm::MemoryBuffer::getMemBufferCopy(each.text), true);
    if (!sheet)
      return sheet.takeError();
    sheet->sheetName = each.name;
    sheet->isHidden = each.isHidden;
    book.sheets.push_back(&*sheet);
  }
  return book;
}

llvm::Expected<const Source &> addFile(SourceManager &sources, StringRef path, const Limits &limits,
                                       bool isData) {
  const StringRef name = path == "-" ? "<stdin>" : path;
  auto bytes = llvm::MemoryBuffer::getFileOrSTDIN(path);
  if (!bytes)
    return cannotRead(name, bytes.getError().message());
  auto plain = decompress(std::move(*bytes), limits.decompressedBytes);
  if (!plain)
    return cannotRead(name, llvm::toString(plain.takeError()));
  return add(sources, name, std::move(*plain), limits, isData);
}

llvm::Expected<const Source &> addBytes(SourceManager &sources, StringRef name, StringRef bytes,
                                        const Limits &limits, bool isData) {
  return add(sources, name, llvm::MemoryBuffer::getMemBufferCopy(bytes), limits, isData);
}

} // namespace cpc::frontend
