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

DznFile::DznFile(Span text, TextStore &store, Outside outside, llvm::StringSet<> indexSets,
                 Diagnostics &diagnostics)
    : store(store), outside(std::move(outside)), indexSets(std::move(indexSets)),
      diagnostics(diagnostics) {
  for (skipSpace(text); !text.empty(); skipSpace(text)) {
    if (text.consume_front(";"))
      continue;
    const Span item = takeValue(text);
    if (llvm::is_contained({"include", "constraint", "output", "solve", "predicate", "function"},
                           item.take_while(continuesName)))
      continue;
    // Some files have declarations, as in `int: n = 5`, so the name is the last word before the
    // `=`.
    Span rest = item;
    DataText name;
    size_t words = 0;
    bool isDeclaration = false;
    for (; !rest.empty() && rest.front() != '='; skipSpace(rest)) {
      name = takeName(rest);
      isDeclaration |= name.source.empty() && rest.front() == ':';
      words += name.source == "enum" && words == 0 ? 0 : 1;
      rest = rest.drop_front(name.source.empty() ? 1 : 0);
    }
    if (rest.empty() && isDeclaration)
      continue;
    if (name.text.empty() || rest.empty() || (words > 1 && !isDeclaration))
      fail(item.take_until([](char c) { return c == '\n'; }),
           "expected an assignment, such as 'n = 8;'");
    Assignment &assignment = assignments[name.text];
    assignment.places.push_back(name.source);
    assignment.isCalledEnum = item.take_while(continuesName) == "enum";
    assignment.value = rest.drop_front();
  }
}

void DznFile::findEnums() {
  // Reading them asks for their own enums, and then there are none.
  enums.emplace();
  std::vector<Enum> found;
  for (auto &[name, assignment] : assignments) {
    Span start = assignment.value;
    skipSpace(start);
    if (!start.consume_front("{") || (skipSpace(start), start.empty()) || isDigit(start.front()))
      continue;
    // What the model does not declare may use any of MiniZinc.
    Diagnostics ignored;
    attempt(ignored, [&, name = name, &own = assignment] {
      Enum each{own.places.front(), {}, {}, {}};
      for (const Datum &member : valueOf(name).items)
        if (each.positions.try_emplace(member.text, each.members.size()).second)
          each.members.push_back(member.text);
      each.likelihood = {own.isCalledEnum, each.members.size(), indexSets.contains(name)};
      found.push_back(std::move(each));
    });
  }
  std::ranges::stable_sort(found, std::greater(), &Enum::likelihood);
  for (const auto &[first, second] :
       llvm::zip(found, llvm::drop_begin(found, found.empty() ? 0 : 1)))
    if (first.likelihood == second.likelihood && indexSets.contains(second.name) &&
        first.members != second.members &&
        std::ranges::is_permutation(first.members, second.members))
      diagnostics.report(Severity::Hint, second.name,
                         "this set takes the order of " + quote(first.name) +
                             ", which has the same members; write 'enum' before the one that is "
                             "the enum",
                         Note{first.name, "the other is here"});
  enums = std::move(found);
}

const DznFile::Enum *DznFile::enumOf(ArrayRef<StringRef> members) {
  if (!enums)
    findEnums();
  const auto found = llvm::find_if(*enums, [&](const Enum &each) {
    return llvm::all_of(members, [&](StringRef name) { return each.positions.contains(name); });
  });
  return found == enums->end() ? nullptr : &*found;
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
