// The parameters of a keyword are put into wcsp's words, and the parser of those checks them.
#include "Cfn/CfnReader.h"
#include "Common/GlobalParser.h"

#include <llvm/ADT/StringExtras.h>

namespace cpc::frontend {

using ir::ParamKind;
using Repeat = ir::SignatureField::Repeat;

void CfnReader::takeParam(char letter, Params &params) {
  const auto kind = static_cast<ParamKind>(letter);
  if (kind == ParamKind::Cost) {
    params.costs.emplace_back(params.words.size(), takeCost());
    params.words.emplace_back();
  } else if (kind == ParamKind::Member) {
    params.words.push_back(std::to_string(takeVariable()));
  } else if (kind == ParamKind::Word) {
    params.words.push_back(tokens.take("a word").str());
  } else {
    const StringRef what = kind == ParamKind::Value ? "a value's index" : "an integer";
    params.words.push_back(std::to_string(expectInteger(tokens.take(what), what)));
  }
}

void CfnReader::takeField(const ir::SignatureField &field, size_t arity, Params &params) {
  const auto takeLetters = [&] {
    for (const char letter : field.letters)
      takeParam(letter, params);
  };
  const auto takeList = [&](bool isCounted, function_ref<void()> takeItem) {
    const size_t countAt = params.words.size();
    params.words.emplace_back();
    size_t count = 0;
    tokens.forEachItem([&] {
      takeItem();
      ++count;
    });
    params.words[countAt] = isCounted ? std::to_string(count) : "";
    return count;
  };
  const auto takeGroup = [&] {
    if (field.groupIsList) {
      takeList(true, takeLetters);
    } else if (field.letters.size() > 1) {
      tokens.open();
      takeLetters();
      tokens.close();
    } else {
      takeLetters();
    }
  };
  const Span start = tokens.peek();
  if (field.repeat == Repeat::Once)
    takeLetters();
  else if (const size_t count = takeList(field.repeat == Repeat::Counted, takeGroup);
           field.repeat == Repeat::PerVariable && count != arity)
    fail(start, "this has " + plural(count, "item") + ", and needs one for each of " +
                    plural(arity, "variable"));
}

void CfnReader::takeSameLists(Params &params) {
  tokens.takeTag("cost");
  takeParam('c', params);
  params.words.resize(3);
  for (const size_t list : {1, 2}) {
    const size_t before = params.words.size();
    tokens.takeTag("vars" + std::to_string(list));
    tokens.forEachItem([&] { takeParam('M', params); });
    params.words[list] = std::to_string(params.words.size() - before);
  }
}

/// In wcsp, a rule starts with its type: odd if it is not terminal, and from 2 if it has a weight.
void CfnReader::takeGrammarRules(Params &params) {
  const bool isWeighted = params.words.front() == "weight";
  const size_t countAt = params.words.size();
  params.words.emplace_back();
  size_t count = 0;
  for (const int type : {0, 1}) {
    tokens.takeTag(type == 0 ? "terminals" : "non_terminals");
    tokens.forEachItem([&] {
      params.words.push_back(std::to_string(type + (isWeighted ? 2 : 0)));
      tokens.open();
      for (const char letter : std::string(2 + type, 'N') + (isWeighted ? "c" : ""))
        takeParam(letter, params);
      tokens.close();
      ++count;
    });
  }
  params.words[countAt] = std::to_string(count);
}

void CfnReader::checkKeyword(Span keyword, const ir::Scope &scope) const {
  if (!ir::findKeyword(keyword) || llvm::is_contained({"wcsp", "knapsackc", "knapsackp"}, keyword))
    fail(keyword, "cpc does not read the keyword " + quote(keyword) + " in cfn");
  if (keyword == "<" || keyword == "<=")
    diagnostics.warning(keyword, "in cfn, toulbar2 has the variables of this keyword the wrong way "
                                 "round, and cpc does not; write it with '>' or '>='");
  if (keyword == "sregulardp")
    diagnostics.warning(keyword, "in cfn, toulbar2 loses the cost of this keyword, and cpc does "
                                 "not; write 'sregular'");
  const auto namesAgree = [&](ir::VariableId id) {
    const ir::Labels *own = module.variables[id].labels;
    return own == module.variables[scope.front()].labels;
  };
  if ((keyword == "alldiff" || keyword == "gcc") && !llvm::all_of(scope, namesAgree))
    fail(keyword, "toulbar2 compares the names of values here, and cpc their indices; give the "
                  "variables of " +
                      quote(keyword) + " one domain");
}

ir::Global CfnReader::readKeyword(Span keyword, const ir::Scope &scope) {
  checkKeyword(keyword, scope);
  const ir::Keyword &known = *ir::findKeyword(keyword);
  Params params;
  tokens.takeTag("params");
  tokens.open();
  if (known.kind == ir::GlobalKind::Same)
    takeSameLists(params);
  // The fields of sgcc depend on its metric, which comes first.
  const auto fields = [&] { return fieldsOf(known, params.words.empty() ? "" : params.words[0]); };
  for (size_t number = 0; known.kind != ir::GlobalKind::Same && number < fields().size();
       ++number) {
    const ir::SignatureField field = fields()[number];
    if (field.isOptional && tokens.closes())
      break;
    if (!known.isArithmetic())
      tokens.takeTag(field.tag);
    takeField(field, scope.size(), params);
  }
  if (keyword.starts_with("sgrammar"))
    takeGrammarRules(params);
  tokens.close();

  ir::Cost least = 0;
  for (const ir::Cost cost : llvm::make_second_range(params.costs))
    least = std::min(least, cost);
  if (least < 0 && keyword != "wregular")
    fail(keyword, "the costs of " + quote(keyword) + " must make the objective worse");
  // Each word of an automaton pays for its start, its end and each step.
  for (size_t payment = 0; payment < scope.size() + 2; ++payment)
    addOffset(least, keyword);
  for (const auto &[word, cost] : params.costs)
    params.words[word] = std::to_string(std::min(cost - least, ir::solverMaxCost));
  const std::string text = llvm::join(params.words, " ") + "\n";
  try {
    return parseGlobal(keyword, text, scope, module, Dialect::Wcsp);
  } catch (SyntaxError &error) {
    error.span = keyword;
    throw;
  }
}

} // namespace cpc::frontend
