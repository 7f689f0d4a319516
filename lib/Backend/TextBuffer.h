// Text made at a few nanoseconds a number, which is what the time of a large model comes to.
#pragma once

#include "cpc/IR/Table.h"

namespace cpc::backend {

/// How rows are written. Each number but the last is followed by `separator`.
struct RowStyle {
  char separator;
  /// In JSON, a row also starts with the separator, so that the last has none after it.
  bool isJson;
  ir::Cost ub;
};

class TextBuffer {
public:
  StringRef text() const {
    return {reinterpret_cast<const char *>(storage.bytes()), storage.size()};
  }
  size_t size() const { return storage.size(); }
  void clear() { storage.resize(0); }

  TextBuffer &operator<<(StringRef piece);
  TextBuffer &operator<<(char character) { return *this << StringRef(&character, 1); }
  /// The number, then `after`.
  void number(int64_t value, char after);

  /// Each number but the last is followed by `separator`.
  void numbers(ArrayRef<int64_t> values, char separator, char after);

  /// The rows among the stored entries `begin` to `end` of `table`.
  void rows(const ir::Table &table, size_t begin, size_t end, const RowStyle &style);

  /// No row of `table` takes more bytes than this.
  static size_t maxRowBytes(const ir::Table &table);

private:
  /// Room for `bytes` more, and for the few that fixed-size copies write past the end.
  char *reserve(size_t bytes);
  void endAt(const char *end) { storage.resize(end - text().data()); }

  IntArray storage;
};

} // namespace cpc::backend
