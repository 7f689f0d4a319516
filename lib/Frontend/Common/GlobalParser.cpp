#include "Common/GlobalParser.h"

#include "Common/Costs.h"
#include "Common/DomainParser.h"
#include "Common/GlobalChecks.h"
#include "Common/WcspWords.h"
#include "cpc/IR/GlobalViews.h"

#include <llvm/ADT/StringExtras.h>

namespace cpc::frontend {
namespace {

using ir::GlobalKind;
using ir::ParamKind;
using Repeat = ir::SignatureField::Repeat;

const ir::Keyword &expectKeyword(Span word) {
  if (const ir::Keyword *keyword = ir::findKeyword(word))
    return *keyword;
  Suggester suggester(word == "==" ? "=" : word, /*always=*/true);
  for (const ir::Keyword &keyword : ir::allKeywords())
    suggester.consider(keyword.name);
  fail(word, quote(word) + " is not a keyword of toulbar2" + suggester.suggestion());
}

class GlobalParser {
public:
  GlobalParser(Span keyword, Span &text, ArrayRef<ir::VariableId> scope, const ir::Module &module,
               Dialect dialect, Diagnostics &diagnostics, ParameterNames names = {})
      : keyword(keyword), text(text), scope(scope), module(module), dialect(dialect),
        diagnostics(diagnostics), names(names), global{&expectKeyword(keyword), {}} {}

  ir::Global parse() {
    checkArity(keyword, *global.keyword, scope.size());
    Span ahead = text;
    for (const ir::SignatureField &field : fieldsOf(*global.keyword, takeWord(ahead)))
      // toulbar2 takes a count that is left out from uninitialised memory, so cpc writes it.
      if (field.isOptional && text.trim().empty())
        global.params.emplace_back();
      else
        takeField(field);

    checkParams(global, words, scope, module, dialect == Dialect::Cp);
    if (global.keyword->isComparison() && dialect == Dialect::Cp)
      makeNegativeDeltaHard();
    else if (global.kind() == GlobalKind::Same)
      takeSameLists();
    else if (keyword.starts_with("sgrammar"))
      takeGrammarRules();
    if (!entriesLeft.empty())
      fail(words.back(), quote(keyword) + " has no room for all of this; is a count too small?");
    return std::move(global);
  }

private:
  Span next(const Twine &what, bool isNumber = true) {
    const Span word = dialect != Dialect::Wcsp
                          ? takeBracketedWord(text)
                          : (isNumber ? takeWcspNumber(text, diagnostics) : takeWord(text));
    if (word.empty())
      fail(words.empty() ? keyword.take_back(0) : words.back().take_back(0),
           quote(keyword) + " is cut short: expected " + what);
    words.push_back(word);
    return word;
  }

  /// Nothing for a literal.
  std::optional<double> computed(Span word) const {
    return names.numberOf && !parseReal(word) && !looksLikeInteger(word)
               ? std::optional(names.numberOf(word))
               : std::nullopt;
  }

  int64_t integerOf(Span word, const Twine &what) const {
    const auto number = computed(word);
    const auto whole = number ? ir::asExactInteger(*number) : expectInteger(word, what);
    if (!whole)
      fail(word, whyNotInteger(formatReal(*number), what));
    return *whole;
  }

  int64_t costOf(Span word, const Twine &what) const {
    const auto number = computed(word);
    const std::optional<unsigned> decimals = module.objective.decimals;
    if (number && !decimals)
      return integerOf(word, what);
    return number ? costInUnits(*number, word, what, *decimals) : expectCost(word, what, decimals);
  }

  int64_t takeInteger(ParamKind kind, const Twine &what, int64_t least, int64_t greatest) {
    global.params.push_back({kind, integerOf(next(what), what), {}});
    requireBetween(words.back(), global.params.back().value, what, least, greatest);
    return global.params.back().value;
  }

  int64_t takeCount(StringRef tag) {
    return takeInteger(ParamKind::Number, "the number of " + tag, 0, Limits::solverInt);
  }

  void takeParam(char letter, const ir::SignatureField &field) {
    const auto kind = static_cast<ParamKind>(letter);
    const std::string what =
        field.repeat == Repeat::Once ? ("its " + field.tag).str() : ("more " + field.tag).str();
    if (kind == ParamKind::Member) {
      takeMember(what);
      return;
    }
    const Span word = next(what, kind != ParamKind::Word);
    const bool isOpaque = global.kind() == GlobalKind::Opaque;
    ir::GlobalParam &param = global.params.emplace_back(ir::GlobalParam{kind, 0, {}});
    if (kind == ParamKind::Word) {
      param.word = word.str();
      checkWord(word, keyword, field);
    } else if (kind != ParamKind::Cost) {
      param.value = isOpaque || field.tag == "delta" || computed(word)
                        ? integerOf(word, "an integer")
                        : expectValue(word);
    } else if (dialect == Dialect::Ir && word == "forbidden") {
      param.value = ir::forbidden;
    } else if (dialect == Dialect::Cp) {
      param.value = std::max(ir::forbidden, costOf(word, "a cost"));
    } else {
      param.value = expectInteger(word, "a cost", 0, INT64_MAX);
    }
  }

  void takeField(const ir::SignatureField &field) {
    int64_t groups = 1;
    if (field.repeat != Repeat::Once)
      groups = field.repeat == Repeat::Counted ? takeCount(field.tag)
                                               : static_cast<int64_t>(scope.size());
    for (; groups > 0; --groups)
      for (int64_t items = field.groupIsList ? takeCount(field.tag) : 1; items > 0; --items)
        for (const char letter : field.letters)
          takeParam(letter, field);
  }

  void makeNegativeDeltaHard() {
    ir::Comparison comparison = ir::Comparison::of(global);
    comparison.delta = std::max<int64_t>(comparison.delta, 0);
    global = comparison.global();
  }

  void takeSameLists() {
    for (int64_t i = 0; i < 2 * global[1]; ++i)
      takeMember("a variable");
  }

  /// A variable of the scope, by name or by its index in wcsp. An index is resolved here, so that
  /// it still means the same variable when pins have removed others.
  void takeMember(const Twine &what) {
    if (members.empty())
      indexMembers();
    if (!entriesLeft.empty())
      words.push_back(words.back());
    else if (const Span word = next(what); names.variablesOf && startsName(word.front()))
      llvm::append_range(entriesLeft, llvm::reverse(names.variablesOf(word)));
    const Span word = words.back();
    std::string name = word.str();
    if (!entriesLeft.empty())
      name = module.variables[entriesLeft.pop_back_val()].name;
    else if (parseInteger(word) || computed(word))
      name = std::to_string(integerOf(word, what));
    const auto found = members.find(name);
    if (found == members.end())
      fail(word, quote(name) + " is not a variable of this function's scope");
    global.params.push_back({ParamKind::Member, found->second, {}});
  }

  void indexMembers() {
    std::vector<uint32_t> constantsBefore{0};
    if (dialect == Dialect::Cp && global.kind() == GlobalKind::Opaque)
      for (const ir::Variable &variable : module.variables)
        constantsBefore.push_back(constantsBefore.back() + (variable.domain->size() == 1));
    for (const auto [position, id] : llvm::enumerate(scope)) {
      if (dialect == Dialect::Wcsp)
        members.try_emplace(std::to_string(id), position);
      else
        members.try_emplace(module.variables[id].name, position);
      if (constantsBefore.size() > 1 && module.variables[id].domain->size() > 1)
        members.try_emplace(std::to_string(id - constantsBefore[id]), position);
    }
  }

  /// Each rule is its type, two or three symbols, and for types 2 and 3 a weight.
  void takeGrammarRules() {
    for (int64_t rules = takeCount("rules"); rules > 0; --rules) {
      const int64_t type = takeInteger(ParamKind::Number, "a rule's type", 0, 3);
      for (int64_t i = 0; i < 2 + (type % 2); ++i)
        takeInteger(ParamKind::Number, "a symbol", 0, Limits::solverInt);
      if (type < 2)
        continue;
      takeInteger(ParamKind::Cost, "a weight", 0, INT64_MAX);
      if (dialect == Dialect::Cp)
        global.params.back().value = costOf(words.back(), "a weight");
    }
  }

  Span keyword;
  Span &text;
  ArrayRef<ir::VariableId> scope;
  const ir::Module &module;
  Dialect dialect;
  Diagnostics &diagnostics;
  ParameterNames names;
  ir::Global global;
  /// Of an array that stands for several members, with the next one last.
  ir::Scope entriesLeft;
  /// The text of each parameter.
  std::vector<Span> words;
  llvm::StringMap<int64_t> members;
};

} // namespace

ir::Global takeWcspGlobal(Span keyword, Span &text, ArrayRef<ir::VariableId> scope,
                          const ir::Module &module, Diagnostics &diagnostics) {
  if (!expectKeyword(keyword).endsItsLine())
    return GlobalParser(keyword, text, scope, module, Dialect::Wcsp, diagnostics).parse();
  Span line = text.take_until([](char c) { return c == '\n'; });
  text = text.drop_front(line.size());
  ir::Global global =
      GlobalParser(keyword, line, scope, module, Dialect::Wcsp, diagnostics).parse();
  if (!line.trim().empty())
    fail(line.trim(), "toulbar2 would ignore this: " + quote(keyword) +
                          " swallows the rest of its line; start a new line here");
  return global;
}

ir::Global parseGlobal(Span keyword, Span text, ArrayRef<ir::VariableId> scope,
                       const ir::Module &module, Dialect dialect, ParameterNames names) {
  Diagnostics onlyForWcsp;
  ir::Global global =
      GlobalParser(keyword, text, scope, module, dialect, onlyForWcsp, names).parse();
  if (keyword == "wcsp")
    for (const Span word : splitWords(text))
      global.params.push_back({ParamKind::Word, 0, word.str()});
  else if (!text.trim().empty())
    fail(text.trim(),
         quote(keyword) + " has all its parameters before this; is a count too small?");
  return global;
}

} // namespace cpc::frontend
