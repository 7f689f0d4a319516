#include "Syntax/LineParser.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/ADT/StringSwitch.h>

namespace cpc::frontend {
namespace {

/// The grammar's `number`: an integer, a range, or a near miss such as `0.5` or `1,2`.
bool isNumber(StringRef word) {
  if (looksLikeInteger(word) || (isDigit(word.front()) && word.contains("..")))
    return true;
  const bool hasNumberChars = word.find_first_not_of("0123456789+-.,;eE") == StringRef::npos;
  return hasNumberChars && !startsName(word.front()) &&
         (word.contains("..") || word.contains(',') || word.contains(';') || parseReal(word));
}

bool hasSign(StringRef word) { return word.starts_with("+") || word.starts_with("-"); }

/// A run of words that are all numbers.
struct Numbers {
  /// It may stop at 2.
  size_t count = 0;
  /// All are the grammar's `plain`: digits, with at most a minus.
  bool arePlain = true;
  bool hasRange = false;
  bool firstHasSign = false;
  bool othersHaveSigns = true;

  /// Whether it also reads as terms that are added to something before it. Such lines are formulas
  /// to cp2wcsp.awk, unless all numbers are plain, so they are here too.
  bool continuesSum() const { return !arePlain && othersHaveSigns; }
};

/// A domain may list very many values, and they are mostly just digits.
bool hasOnlyDigitsAndSpaces(StringRef text) {
  // No early exit, so that the loop is vectorised.
  uint8_t others = 0;
  for (const char c : text)
    others |= static_cast<uint8_t>((static_cast<uint8_t>(c - '0') > 9) & (c != ' '));
  return others == 0;
}

std::optional<Numbers> parseNumbers(StringRef text) {
  Numbers numbers;
  const bool areDigits = hasOnlyDigitsAndSpaces(text);
  for (StringRef word = takeWord(text); !word.empty() && !(areDigits && numbers.count == 2);
       word = takeWord(text)) {
    if (!isNumber(word))
      return std::nullopt;
    numbers.arePlain &= looksLikeInteger(word) && word.front() != '+' && !word.contains('.');
    numbers.hasRange |= word.contains("..");
    if (numbers.count++ == 0)
      numbers.firstHasSign = hasSign(word);
    else
      numbers.othersHaveSigns &= hasSign(word);
  }
  return numbers.count == 0 ? std::nullopt : std::optional(numbers);
}

/// tuple = number+
bool isTuple(Span line, const LineContext &context) {
  const auto numbers = parseNumbers(line);
  if (!numbers)
    return false;
  // In a table, only a lone `0.5` or `+1` is a formula. Outside, so is `7`, and `7 +1`.
  if (context.isTableOpen)
    return numbers->count > 1 || numbers->arePlain || line.contains(',') || line.contains(';');
  return numbers->count > 1 && !numbers->continuesSum();
}

/// shared = "shared" "(" expression ")"
bool isShared(Span line) {
  if (!line.consume_front("shared") || !line.ltrim().starts_with("(") || !line.ends_with(")"))
    return false;
  int64_t depth = 0;
  return llvm::all_of(line.ltrim().drop_back(),
                      [&](char c) { return (depth += (c == '(') - (c == ')')) > 0; });
}

/// reuse = name* "defined" "by" word
bool isReuse(const NamedLine &line) {
  Span rest = line.rest;
  return ArrayRef(line.names).take_back(2) == ArrayRef<StringRef>{"defined", "by"} &&
         !takeWord(rest).empty() && takeWord(rest).empty();
}

/// global = name+ "-1" name word* | name name+ "-1" comparison word*
bool isGlobal(const NamedLine &line) {
  Span rest = line.rest;
  if (parseInteger(takeWord(rest)) != -1)
    return false;
  const Span keyword = takeWord(rest);
  const bool isComparison = !keyword.empty() && keyword.find_first_not_of("<>=!") == Span::npos;
  return isName(keyword) || (isComparison && line.names.size() > 1);
}

/// table = name name+ number | declared number
/// variable = name number+
LineKind parseNamesAndNumbers(const NamedLine &line, const Numbers &numbers,
                              const LineContext &context) {
  if (line.names.size() > 1)
    return numbers.count == 1 ? LineKind::Table : LineKind::Formula;
  const Span name = firstNameOf(line.names.front());
  const NameKind kind = context.kindOf(name);
  if (kind == NameKind::Undeclared || numbers.hasRange)
    return name == line.names.front() && isLiteralDomain(line.rest) ? LineKind::Variable
                                                                    : LineKind::Declaration;
  if (kind == NameKind::Other)
    return numbers.firstHasSign ? LineKind::Formula : LineKind::Variable;
  if (numbers.firstHasSign && numbers.continuesSum())
    return LineKind::Formula;
  if (numbers.count == 1)
    return LineKind::Table;
  return name == line.names.front() ? LineKind::Variable : LineKind::Declaration;
}

bool isNameOrElement(Span word) {
  const Span indices = word.drop_while(continuesName);
  return isName(word) || (!indices.empty() && startsName(word.front()) && indices.front() == '[' &&
                          bracketedLength(indices) == indices.size());
}

/// The statement that `name` starts, if it is a keyword.
std::optional<LineKind> keywordKind(StringRef name) {
  return llvm::StringSwitch<std::optional<LineKind>>(name)
      .Case("data", LineKind::Data)
      .Case("for", LineKind::Loop)
      .Cases("minimize", "minimise", LineKind::Minimize)
      .Cases("maximize", "maximise", LineKind::Maximize)
      .Default(std::nullopt);
}

bool startsWithAssignment(Span text) {
  return text.starts_with("=") && !text.starts_with("==") && !text.starts_with("=<") &&
         !text.starts_with("=>");
}

/// function = name "(" (name ("," name)*)? ")" "=" expression, of which `rest` lacks the name.
bool isFunction(Span rest) {
  if (!rest.consume_front("("))
    return false;
  const auto [parameters, after] = rest.split(')');
  return !after.empty() && startsWithAssignment(after.ltrim()) &&
         llvm::all_of(
             parameters,
             [](char c) { return continuesName(c) || isBlank(c) || c == ',' || c == '\n'; }) &&
         (parameters.trim().empty() || llvm::all_of(llvm::split(parameters, ','),
                                                    [](Span each) { return isName(each.trim()); }));
}

/// The forms that start with a new name, and are not literal variables.
std::optional<LineKind> parseAfterNewName(Span name, Span rest) {
  const bool isArray = rest.starts_with("[");
  if (isArray)
    rest = rest.substr(bracketedLength(rest));
  const bool isApart = isArray || (!rest.empty() && isBlank(rest.front()));
  rest = rest.ltrim();
  if (startsWithAssignment(rest))
    return LineKind::Definition;
  if (name == "then" && !isArray && keywordKind(firstNameOf(rest)) >= LineKind::Loop)
    return LineKind::Priority;
  if (const auto kind = isArray ? std::nullopt : keywordKind(name))
    return isApart && isLiteralDomain(rest) ? std::nullopt : kind;
  if (!isApart || rest.empty())
    return std::nullopt;
  // What cannot go on a formula must be a domain.
  const bool startsOperand = startsName(rest.front()) || rest.front() == '{' || rest.front() == '"';
  const bool mayStartRange = isDigit(rest.front()) || rest.front() == '-' || rest.front() == '(';
  const bool isMembership = rest.starts_with("in ") || rest.contains(" in ");
  return (startsOperand && !rest.starts_with("in ")) ||
                 (mayStartRange && rest.contains("..") && (!isMembership || rest.front() != '('))
             ? std::optional(LineKind::Declaration)
             : std::nullopt;
}

} // namespace

bool isLiteralDomain(Span text) {
  const bool hasExpression = !hasOnlyDigitsAndSpaces(text) && llvm::any_of(text, [](char c) {
    return (startsName(c) && (c | 0x20) != 'e') || c == '(' || c == '{' || c == '*' || c == '"';
  });
  if (hasExpression || !parseNumbers(text))
    return false;
  if (!text.contains('.'))
    return true;
  // `1 .. 9`, `1..e` and `0..5-1` are expressions, while `1..` and `1..2.5` are bad literals.
  const SmallVector<StringRef, 8> words = splitWords(text);
  return llvm::none_of(words, [&](StringRef word) {
    const auto [first, last] = word.split("..");
    return word.contains("..") &&
           ((words.size() > 1 && words.size() <= 3 && (first.empty() || last.empty())) ||
            last.starts_with_insensitive("e") ||
            last.substr(1).find_first_of("+-/%^") != Span::npos);
  });
}

NamedLine splitAfterNames(Span line) {
  NamedLine split{{}, line};
  for (Span word = takeBracketedWord(line); isNameOrElement(word); word = takeBracketedWord(line)) {
    split.names.push_back(word);
    split.rest = line;
  }
  return split;
}

LineKind parseLine(Span line, const LineContext &context) {
  if (!startsName(line.front()))
    return isTuple(line, context) ? LineKind::Tuple : LineKind::Formula;
  if (isShared(line))
    return LineKind::SharedFormula;
  // Most lines are calls, and this spares splitting them.
  const char *nameEnd = std::find_if_not(line.begin(), line.end(), continuesName);
  const Span name(line.begin(), nameEnd - line.begin());
  if (isFunction(line.drop_front(name.size())))
    return LineKind::Function;
  if (nameEnd == line.end() || (*nameEnd == '(' && !keywordKind(name)))
    return LineKind::Formula;

  const bool isNew = context.kindOf(name) == NameKind::Undeclared;
  const auto modern = isNew ? parseAfterNewName(name, line.drop_front(name.size())) : std::nullopt;
  if (modern && modern != LineKind::Declaration)
    return *modern;
  const NamedLine named = splitAfterNames(line);
  if (named.names.empty())
    return modern.value_or(LineKind::Formula);
  if (isReuse(named))
    return LineKind::Reuse;
  if (isGlobal(named))
    return LineKind::Global;
  const auto numbers = parseNumbers(named.rest);
  return numbers ? parseNamesAndNumbers(named, *numbers, context)
                 : modern.value_or(LineKind::Formula);
}

Span sharedBody(Span line) { return line.split('(').second.drop_back(); }

} // namespace cpc::frontend
