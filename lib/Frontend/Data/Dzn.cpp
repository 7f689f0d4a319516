// Finds the assignments of a dzn file. DznValues.cpp reads their values.
#include "Data/Dzn.h"

#include "Common/SyntaxError.h"
#include "Data/DznWords.h"

namespace cpc::frontend {

/// Up to the next `;` that is in no string or comment.
static Span takeValue(Span &text) {
  const char *begin = text.begin();
  Span upToSemicolon = text.take_front(0);
  while (!text.empty() && text.front() != ';') {
    // Mostly there is no string or comment on the way, and these searches are fast.
    if (text.begin() >= upToSemicolon.end())
      upToSemicolon = text.substr(0, text.find(';'));
    const Span ahead = spanning(text, upToSemicolon).take_front(4096);
    const size_t plain = std::min(
        {ahead.find('%'), ahead.find('"'), ahead.find('/'), ahead.find('\''), ahead.size()});
    text = text.drop_front(plain);
    if (plain == ahead.size())
      continue;
    if (text.front() == '"')
      text = text.drop_front(quotedLength(text));
    else if (text.front() == '\'')
      takeName(text);
    else if (text.front() == '%' || text.starts_with("/*"))
      skipSpace(text);
    else
      text = text.drop_front();
  }
  return {begin, static_cast<size_t>(text.begin() - begin)};
}

DznFile::DznFile(Span text, TextStore &store, Outside outside)
    : store(store), outside(std::move(outside)) {
  for (skipSpace(text); !text.empty(); skipSpace(text)) {
    if (text.consume_front(";"))
      continue;
    Span item = takeValue(text);
    // Some files have declarations, as in `int: n = 5`. Other items of a model are passed over.
    const size_t equals = item.find('=');
    const Span head = item.take_front(equals);
    if (llvm::is_contained({"include", "constraint", "output", "solve", "predicate", "function"},
                           item.take_while(continuesName)))
      continue;
    Span named = head.contains(':') && !head.contains('%') ? head.rsplit(':').second : head;
    named.consume_front("enum ");
    skipSpace(named);
    const DataText name = takeName(named);
    skipSpace(named);
    if (equals == Span::npos && head.contains(':'))
      continue;
    if (name.text.empty() || !named.empty() || equals == Span::npos)
      fail(item.take_until([](char c) { return c == '\n'; }),
           "expected an assignment, such as 'n = 8;'");
    Assignment &assignment = assignments[name.text];
    assignment.places.push_back(name.source);
    assignment.value = item.drop_front(equals + 1);
  }
}

ArrayRef<Span> DznFile::placesOf(StringRef name) const {
  const auto *found = assignments.find(name);
  return found == assignments.end() ? ArrayRef<Span>() : found->second.places;
}

std::vector<Span> DznFile::names() const {
  const auto all = llvm::make_first_range(assignments);
  return {all.begin(), all.end()};
}

} // namespace cpc::frontend
