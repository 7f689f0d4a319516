// Input texts, and positions in them.
#pragma once

#include "cpc/Support/LLVM.h"
#include "cpc/Support/Limits.h"

#include <llvm/Support/Error.h>
#include <llvm/Support/MemoryBuffer.h>

#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace cpc {

/// A piece of a Source's text. Its address is its location, so a token needs no other. A null
/// span has no location.
using Span = StringRef;

/// Where something in a module comes from: a statement, and in a loop, one of the module's
/// bindings. It is as small as a Span, since a model may have millions of functions.
class Origin {
public:
  // NOLINTNEXTLINE(google-explicit-constructor): outside loops, an origin is just its text.
  Origin(Span text = {}, uint32_t binding = 0)
      : begin(text.data()), size(static_cast<uint32_t>(text.size())), binding(binding) {}

  Span text() const { return {begin, size}; }

private:
  const char *begin;
  uint32_t size;

public:
  uint32_t binding;
};

/// What was changed to make a text plain. Other programs that read the file see the original.
struct Respellings {
  bool wasUtf16 = false;
  bool hadBareCarriageReturn = false;
  /// Where a text that is not UTF-8 first has more accented letters in a row than Western words do.
  std::optional<size_t> oddCodePageAt;
  /// The first few characters that were replaced or dropped, each with its offset in the result.
  std::vector<std::pair<size_t, uint32_t>> characters;
};

/// One input. Its text is UTF-8 with plain blanks and signs, and every line ends in '\n'.
struct Source {
  std::string name;
  StringRef text;
  Respellings respellings;

  /// Of a worksheet, its own name. Its text has a line for each row, and tabs between the cells.
  std::optional<std::string> sheetName = std::nullopt;
  bool isHidden = false;
  /// A workbook has these, and no text of its own.
  std::vector<const Source *> sheets = {};
};

/// What a worksheet has in the place of a formula that was never calculated.
constexpr StringRef uncalculatedCell = "#UNCALCULATED!";

struct Position {
  const Source *source;
  size_t sourceIndex;
  size_t line;
  Span lineText;

  /// Of a place on the line, from 1: in characters, or in a worksheet, in cells.
  size_t columnAt(const char *place) const;
  /// "file:3:7", or "book.xlsx:Prices!G3".
  std::string describe(const char *place) const;
};

/// Owns the inputs of one run. Every reader gets its text here, so all accept the same encodings.
class SourceManager {
public:
  /// Makes `bytes` plain text. That of data keeps more of its characters.
  llvm::Expected<Source &> add(StringRef name, std::unique_ptr<llvm::MemoryBuffer> bytes,
                               bool isData);
  llvm::Expected<const Source &> addText(StringRef name, StringRef text);

  /// Not thread-safe: the first call for a source indexes its lines.
  std::optional<Position> locate(Span span) const;

  /// "file:line" or a worksheet's cell, or nothing for a span without a location.
  std::string describe(Span span) const;

private:
  struct Entry {
    Source source;
    std::unique_ptr<llvm::MemoryBuffer> buffer;
    mutable std::vector<size_t> lineStarts;
  };

  std::deque<Entry> entries;
};

llvm::Error cannotRead(StringRef name, const Twine &reason);

} // namespace cpc
