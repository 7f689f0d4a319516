// The keywords of a cfn file. Its lists have brackets where a Global has their counts.
#include "Cfn/CfnReader.h"
#include "Common/DomainParser.h"
#include "Common/GlobalChecks.h"

#include <llvm/ADT/StringExtras.h>

namespace cpc::frontend {

using ir::ParamKind;
using Repeat = ir::SignatureField::Repeat;

void CfnReader::takeParam(char letter, const ir::SignatureField &field, Params &params) {
  const auto kind = static_cast<ParamKind>(letter);
  const Span place = tokens.peek();
  if (kind == ParamKind::Cost) {
    params.add(place, kind, takeCost());
  } else if (kind == ParamKind::Member) {
    const auto position = params.positions.find(takeVariable());
    if (position == params.positions.end())
      fail(place, quote(place) + " is not a variable of this function's scope");
    params.add(place, kind, position->second);
  } else if (kind == ParamKind::Word) {
    const Span word = tokens.take("a word");
    checkWord(word, params.keyword, field);
    params.add(word, kind);
  } else {
    const StringRef what = kind == ParamKind::Value ? "a value's index" : "an integer";
    const Span word = tokens.take(what);
    const int64_t number = expectInteger(word, what);
    const bool isAny = params.global.kind() == ir::GlobalKind::Opaque || field.tag == "delta";
    params.add(word, kind, isAny ? number : expectValue(word));
  }
}

void CfnReader::takeField(const ir::SignatureField &field, Params &params) {
  const auto takeLetters = [&] {
    for (const char letter : field.letters)
      takeParam(letter, field, params);
  };
  const auto takeCounted = [&](function_ref<void()> takeItem) {
    const size_t count = params.add(tokens.peek());
    tokens.forEachItem([&] {
      takeItem();
      ++params.global.params[count].value;
    });
  };
  const auto takeGroup = [&] {
    if (field.groupIsList) {
      takeCounted(takeLetters);
    } else if (field.letters.size() > 1) {
      tokens.open();
      takeLetters();
      tokens.close();
    } else {
      takeLetters();
    }
  };
  if (field.repeat != Repeat::PerVariable) {
    field.repeat == Repeat::Once ? takeLetters() : takeCounted(takeGroup);
    return;
  }
  const Span start = tokens.peek();
  size_t count = 0;
  tokens.forEachItem([&] {
    takeGroup();
    ++count;
  });
  if (count != params.scope.size())
    fail(start, "this has " + plural(count, "item") + ", and needs one for each of " +
                    plural(params.scope.size(), "variable"));
}

void CfnReader::takeSameLists(Params &params) {
  tokens.takeTag("cost");
  takeParam('c', {}, params);
  const std::array counts{params.add(params.keyword), params.add(params.keyword)};
  for (const size_t count : counts) {
    tokens.takeTag("vars" + std::to_string(count));
    params.places[count] = tokens.peek();
    tokens.forEachItem([&] {
      takeParam('M', {}, params);
      ++params.global.params[count].value;
    });
  }
}

/// In wcsp, a rule starts with its type: odd if it is not terminal, and from 2 if it has a weight.
void CfnReader::takeGrammarRules(Params &params) {
  const bool isWeighted = params.global.metric() == "weight";
  const size_t count = params.add(tokens.peek());
  for (const int type : {0, 1}) {
    tokens.takeTag(type == 0 ? "terminals" : "non_terminals");
    tokens.forEachItem([&] {
      params.add(tokens.peek(), ParamKind::Number, type + (isWeighted ? 2 : 0));
      tokens.open();
      for (int symbol = 0; symbol < 2 + type; ++symbol) {
        const Span word = tokens.take("an integer");
        params.add(word, ParamKind::Number, expectInteger(word, "a symbol", 0, Limits::solverInt));
      }
      if (isWeighted)
        takeParam('c', {}, params);
      tokens.close();
      ++params.global.params[count].value;
    });
  }
}

void CfnReader::shiftCosts(Params &params) {
  auto costs = llvm::make_filter_range(params.global.params, [](const ir::GlobalParam &param) {
    return param.kind == ParamKind::Cost;
  });
  ir::Cost least = 0;
  for (const ir::GlobalParam &cost : costs)
    least = std::min(least, cost.value);
  if (least < 0 && params.keyword != "wregular")
    fail(params.keyword,
         "the costs of " + quote(params.keyword) + " must make the objective worse");
  // Each word of an automaton pays for its start, its end and each step.
  for (size_t payment = 0; payment < params.scope.size() + 2; ++payment)
    addOffset(least, params.keyword);
  for (ir::GlobalParam &cost : costs)
    cost.value = std::min(cost.value - least, ir::solverMaxCost);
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
  checkArity(keyword, known, scope.size());
  Params params{keyword, scope, {&known, {}}};
  for (const auto [position, id] : llvm::enumerate(scope))
    params.positions.try_emplace(id, position);
  tokens.takeTag("params");
  tokens.open();
  if (known.kind == ir::GlobalKind::Same)
    takeSameLists(params);
  // The fields of sgcc depend on its metric, which comes first.
  const auto fields = [&] {
    return fieldsOf(known, params.places.empty() ? "" : params.global.metric());
  };
  for (size_t number = 0; known.kind != ir::GlobalKind::Same && number < fields().size();
       ++number) {
    const ir::SignatureField field = fields()[number];
    if (field.isOptional && tokens.closes()) {
      params.add(keyword);
      continue;
    }
    if (!known.isArithmetic())
      tokens.takeTag(field.tag);
    takeField(field, params);
  }
  if (keyword.starts_with("sgrammar"))
    takeGrammarRules(params);
  tokens.close();
  shiftCosts(params);
  checkParams(params.global, params.places, scope, module, false);
  return std::move(params.global);
}

} // namespace cpc::frontend
