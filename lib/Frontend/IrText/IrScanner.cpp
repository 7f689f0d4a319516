#include "IrScanner.h"

namespace cpc::frontend {

bool IrScanner::nextLine() {
  if (!line.trim().empty())
    fail(line.trim(), "expected the end of the line");
  line = text.take_front(0);
  while (line.empty() && !text.empty())
    line = takeLineWithLabels(text);
  return !line.empty();
}

Span IrScanner::word() {
  const auto isMark = [](char c) { return StringRef("(),:{}").contains(c); };
  line = line.ltrim();
  size_t size = !line.empty() && isMark(line.front()) ? 1 : 0;
  for (const bool isWord = size == 0; isWord && size < line.size();) {
    const Span rest = line.drop_front(size);
    if (isMark(rest.front()) || isBlank(rest.front()))
      break;
    if (rest.front() == '[')
      size += std::min(bracketedLength(rest), rest.size());
    else
      size += rest.front() == '"' ? quotedLength(rest) : 1;
  }
  const Span taken = line.take_front(size);
  line = line.drop_front(taken.size());
  return taken;
}

bool IrScanner::accept(StringRef expected) {
  const Span before = line;
  if (word() == expected)
    return true;
  line = before;
  return false;
}

void IrScanner::expect(StringRef expected) {
  if (const Span found = word(); found != expected)
    fail(found, "expected '" + expected + "'");
}

void IrScanner::readList(function_ref<void()> readItem) {
  expect("(");
  for (bool isFirst = true; !accept(")"); isFirst = false) {
    if (!isFirst)
      expect(",");
    readItem();
  }
}

} // namespace cpc::frontend
