#include "Encoding.h"

#include "cpc/Support/Simd.h"

#include "cpc/Support/Text.h"

#include <llvm/Support/ConvertUTF.h>
#include <llvm/Support/JSON.h>

namespace cpc {

[[gnu::always_inline]] static inline bool hasOnlyPlainBytes(StringRef bytes) {
  // No early exit, so that the loop is vectorised.
  uint8_t unusual = 0;
  for (const char byte : bytes)
    unusual |= static_cast<uint8_t>((static_cast<int8_t>(byte) <= 0) | (byte == '\r'));
  return unusual == 0;
}

bool isPlainText(StringRef bytes) {
  return bytes.ends_with("\n") && Vectorised<hasOnlyPlainBytes>::run(bytes);
}

/// The byte-order mark that `bytes` lack, if they look like UTF-16 that starts with ASCII.
static StringRef missingUtf16Mark(StringRef bytes) {
  if (bytes.size() < 2 || (bytes[0] == 0) == (bytes[1] == 0))
    return "";
  return bytes[1] == 0 ? "\xFF\xFE" : "\xFE\xFF";
}

/// Windows has printable characters where Latin-1 has a second run of controls.
static uint32_t fromWindowsLatin(uint8_t byte) {
  constexpr std::u16string_view printable = u"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";
  static_assert(printable.size() == 32);
  return byte >= 0x80 && byte < 0xA0 ? printable[byte - 0x80] : byte;
}

/// Takes one character. A byte that is not UTF-8 is Windows-1252.
static uint32_t takeCharacter(StringRef &text) {
  const llvm::UTF8 *next = text.bytes_begin();
  llvm::UTF32 character = *next;
  if (character < 0x80 || llvm::convertUTF8Sequence(&next, text.bytes_end(), &character,
                                                    llvm::strictConversion) != llvm::conversionOK) {
    character = fromWindowsLatin(*text.bytes_begin());
    next = text.bytes_begin() + 1;
  }
  text = text.drop_front(next - text.bytes_begin());
  return character;
}

/// Whether a dash or a blank between these two is part of a label, and not of a number or padding.
static bool isInsideLabel(char before, bool isMinus, char after) {
  if (isMinus)
    return continuesName(before) || !(isDigit(after) || after == '.');
  const auto separates = [](char c) { return StringRef(" \t\r\n,;\"[]{}=|").contains(c); };
  return !separates(before) && !separates(after) && !(isDigit(before) && isDigit(after));
}

/// `next` is the byte after the character.
static void appendPlain(uint32_t character, char next, bool mayBeLabel, std::string &text,
                        Respellings &respellings) {
  constexpr size_t maxRecorded = 20;
  constexpr uint32_t byteOrderMark = 0xFEFF;
  constexpr uint32_t zeroWidthSpace = 0x200B;
  constexpr uint32_t minus = 0x2212;
  constexpr uint32_t enDash = 0x2013;
  const bool isBlank = character == 0xA0 || (character >= 0x2000 && character <= 0x200A) ||
                       character == 0x202F || character == 0x3000;
  const bool isMinus = character == minus || character == enDash;
  const bool isKept = mayBeLabel && isInsideLabel(text.empty() ? '\n' : text.back(), isMinus, next);
  if (((isBlank || isMinus) && !isKept) || character == byteOrderMark ||
      character == zeroWidthSpace) {
    if (respellings.characters.size() < maxRecorded)
      respellings.characters.emplace_back(text.size(), character);
    text += isBlank ? " " : (isMinus ? "-" : "");
  } else {
    std::array<char, UNI_MAX_UTF8_BYTES_PER_CODE_POINT> encoded{};
    char *end = encoded.data();
    llvm::ConvertCodePointToUTF8(character, end);
    text.append(encoded.data(), end);
  }
}

llvm::Expected<std::string> toPlainText(StringRef bytes, bool isData, Respellings &respellings) {
  std::string utf8;
  const StringRef mark = missingUtf16Mark(bytes);
  if (!mark.empty() || llvm::hasUTF16ByteOrderMark({bytes.data(), bytes.size()})) {
    const std::string marked = (mark + bytes).str();
    if (marked.size() % 2 != 0 ||
        !llvm::convertUTF16ToUTF8String(ArrayRef(marked.data(), marked.size()), utf8))
      return llvm::createStringError("it starts like UTF-16 text, but is not valid UTF-16");
    bytes = utf8;
    respellings.wasUtf16 = true;
  }
  if (bytes.contains('\0'))
    return llvm::createStringError("it is not a text file (it holds a NUL byte)");

  std::string text;
  text.reserve(bytes.size() + 1);
  bool isQuoted = false;
  const bool isUtf8 = llvm::json::isUTF8(bytes);
  while (!bytes.empty()) {
    const StringRef ascii =
        bytes.take_while([](char c) { return static_cast<int8_t>(c) > 0 && c != '\r'; });
    text += ascii;
    bytes = bytes.drop_front(ascii.size());
    respellings.hadBareCarriageReturn |= bytes.starts_with("\r") && !bytes.starts_with("\r\n");
    if (bytes.consume_front("\r\n") || bytes.consume_front("\r")) {
      text += '\n';
      isQuoted = false;
    } else if (!bytes.empty()) {
      const size_t lineStart = ascii.rfind('\n') + 1;
      isQuoted = (isQuoted && lineStart == 0) != (ascii.substr(lineStart).count('"') % 2 != 0);
      constexpr size_t oddRun = 4;
      if (!isUtf8 && !respellings.oddCodePageAt && bytes.size() >= oddRun &&
          llvm::all_of(bytes.take_front(oddRun), [](char c) { return static_cast<int8_t>(c) < 0; }))
        respellings.oddCodePageAt = text.size();
      const uint32_t character = takeCharacter(bytes);
      appendPlain(character, bytes.empty() ? '\n' : bytes.front(), isData || isQuoted, text,
                  respellings);
    }
  }
  if (!text.ends_with('\n'))
    text += '\n';
  return text;
}

} // namespace cpc
