// The zip archive of a workbook, and the XML of its parts.
#pragma once

#include "cpc/Support/LLVM.h"

#include <pugixml.hpp>

#include <string>

namespace cpc::frontend::workbook {

/// Thrown by all of this folder. It completes "cannot read 'book.xlsx': ".
struct Unreadable {
  std::string reason;
};

class Package {
public:
  Package(StringRef bytes, uint64_t maxBytes);
  Package(const Package &) = delete;
  Package &operator=(const Package &) = delete;
  ~Package();

  bool has(const std::string &path);
  pugi::xml_document read(const std::string &path);

  /// Counts bytes against the limit.
  void spend(uint64_t count);

  /// The file, as minizip reads it.
  struct Stream {
    StringRef bytes;
    uint64_t position = 0;
  };

private:
  void narrowWideFields();

  /// A copy of the file, if it had to be changed.
  std::string patched;
  Stream stream;
  void *archive = nullptr;
  uint64_t maxBytes;
  uint64_t spent = 0;
};

/// Without the prefix of a namespace, which some programs write.
inline StringRef localName(StringRef name) { return name.substr(name.find(':') + 1); }

SmallVector<pugi::xml_node> childrenNamed(pugi::xml_node parent, StringRef name);
/// A null node if there is none.
pugi::xml_node childNamed(pugi::xml_node parent, StringRef name);

} // namespace cpc::frontend::workbook
