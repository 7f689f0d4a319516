#include "Data/Workbook/Package.h"

#include <llvm/Support/Endian.h>

#include <minizip/unzip.h>

namespace cpc::frontend::workbook {
namespace {

[[noreturn]] void failDamaged() { throw Unreadable{"its zip data is damaged or cut short"}; }

Package::Stream &streamAt(voidpf stream) { return *static_cast<Package::Stream *>(stream); }

zlib_filefunc64_def functionsFor(Package::Stream &memory) {
  zlib_filefunc64_def functions{};
  functions.opaque = &memory;
  functions.zopen64_file = [](voidpf opaque, const void *, int) { return opaque; };
  functions.zread_file = [](voidpf, voidpf stream, void *buffer, uLong size) -> uLong {
    const StringRef taken = streamAt(stream).bytes.substr(streamAt(stream).position, size);
    llvm::copy(taken, static_cast<char *>(buffer));
    streamAt(stream).position += taken.size();
    return taken.size();
  };
  functions.ztell64_file = [](voidpf, voidpf stream) -> ZPOS64_T {
    return streamAt(stream).position;
  };
  functions.zseek64_file = [](voidpf, voidpf stream, ZPOS64_T offset, int origin) -> long {
    auto &[bytes, position] = streamAt(stream);
    if (origin != ZLIB_FILEFUNC_SEEK_CUR)
      position = origin == ZLIB_FILEFUNC_SEEK_END ? bytes.size() : 0;
    position += offset;
    return position <= bytes.size() ? 0 : -1;
  };
  functions.zclose_file = functions.zerror_file = [](voidpf, voidpf) { return 0; };
  return functions;
}

} // namespace

Package::Package(StringRef bytes, uint64_t maxBytes) : stream{bytes}, maxBytes(maxBytes) {
  zlib_filefunc64_def functions = functionsFor(stream);
  archive = unzOpen2_64("", &functions);
  if (!archive)
    failDamaged();
  narrowWideFields();
}

/// In zip64, a size or an offset of all ones stands for a wider one in an extra field. On 64-bit
/// systems, minizip before 1.2.12 does not see that. So those that fit are put in their own places.
void Package::narrowWideFields() {
  using namespace llvm::support::endian;
  // Offsets in an entry of the central directory (APPNOTE.TXT, 4.3.12 and 4.5.3).
  constexpr size_t nameLength = 28;
  constexpr size_t extraLength = 30;
  constexpr size_t fixedSize = 46;
  constexpr std::array<size_t, 3> narrowFields{24, 20, 42};
  constexpr uint16_t zip64Tag = 1;
  const StringRef bytes = stream.bytes;
  for (int status = unzGoToFirstFile(archive); status == UNZ_OK;
       status = unzGoToNextFile(archive)) {
    const uint64_t start = unzGetOffset64(archive);
    const StringRef entry = bytes.substr(start);
    if (entry.size() < fixedSize || !entry.starts_with("PK\1\2"))
      break;
    StringRef extra = entry.substr(fixedSize + read16le(entry.data() + nameLength),
                                   read16le(entry.data() + extraLength));
    while (extra.size() >= 4 && read16le(extra.data()) != zip64Tag)
      extra = extra.substr(4 + read16le(extra.data() + 2));
    StringRef wide = extra.size() < 4 ? "" : extra.substr(4, read16le(extra.data() + 2));
    for (const size_t field : narrowFields) {
      if (read32le(entry.data() + field) != UINT32_MAX || wide.size() < sizeof(uint64_t))
        continue;
      if (patched.empty())
        patched = bytes.str();
      write32le(&patched[start + field],
                static_cast<uint32_t>(std::min<uint64_t>(read64le(wide.data()), UINT32_MAX)));
      wide = wide.drop_front(sizeof(uint64_t));
    }
  }
  if (!patched.empty())
    stream.bytes = patched;
  unzGoToFirstFile(archive);
}

Package::~Package() { unzClose(archive); }

bool Package::has(const std::string &path) {
  constexpr int inAnyCase = 2;
  return unzLocateFile(archive, path.c_str(), inAnyCase) == UNZ_OK;
}

void Package::spend(uint64_t count) {
  if (count > maxBytes - spent)
    throw Unreadable{"it decompresses to more than " + std::to_string(maxBytes) +
                     " bytes; raise the limit with --max-decompressed"};
  spent += count;
}

pugi::xml_document Package::read(const std::string &path) {
  constexpr unsigned chunkSize = 1 << 16;
  unz_file_info64 entry{};
  if (!has(path))
    throw Unreadable{"its part " + path + " is missing"};
  if (unzGetCurrentFileInfo64(archive, &entry, nullptr, 0, nullptr, 0, nullptr, 0) != UNZ_OK)
    failDamaged();
  // minizip gives no more bytes than the entry announces.
  spend(entry.uncompressed_size);
  if (unzOpenCurrentFile(archive) != UNZ_OK)
    failDamaged();
  std::string bytes;
  for (int count = 1; count != 0;) {
    bytes.resize(bytes.size() + chunkSize);
    count = unzReadCurrentFile(archive, &bytes[bytes.size() - chunkSize], chunkSize);
    if (count < 0)
      failDamaged();
    bytes.resize(bytes.size() - chunkSize + count);
  }
  if (unzCloseCurrentFile(archive) != UNZ_OK)
    failDamaged();
  pugi::xml_document document;
  if (const pugi::xml_parse_result result = document.load_buffer(
          bytes.data(), bytes.size(), pugi::parse_default | pugi::parse_ws_pcdata_single);
      !result)
    throw Unreadable{"its part " + path + " is damaged: " + result.description()};
  return document;
}

SmallVector<pugi::xml_node> childrenNamed(pugi::xml_node parent, StringRef name) {
  SmallVector<pugi::xml_node> found;
  for (const pugi::xml_node child : parent.children())
    if (localName(child.name()) == name)
      found.push_back(child);
  return found;
}

pugi::xml_node childNamed(pugi::xml_node parent, StringRef name) {
  return parent.find_child([&](pugi::xml_node child) { return localName(child.name()) == name; });
}

} // namespace cpc::frontend::workbook
