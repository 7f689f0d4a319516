#include "Cfn/CfnReader.h"

#include "cpc/Analysis/Verifier.h"
#include "cpc/Frontend/Frontend.h"
#include "cpc/IR/TableBuilder.h"

#include <llvm/ADT/DenseSet.h>
#include <llvm/ADT/StringExtras.h>

namespace cpc::frontend {
namespace {

constexpr auto solverInt = static_cast<int64_t>(Limits::solverInt);

bool startsLikeCost(Span word) {
  return !word.empty() && (isDigit(word.front()) || StringRef("+-.").contains(word.front()));
}

/// What toulbar2 calls the values of a variable that has only a size.
std::vector<std::string> plainNames(size_t count) {
  std::vector<std::string> names;
  for (const size_t index : llvm::seq(count))
    names.push_back("v" + std::to_string(index));
  return names;
}

/// In quotes, if a solution file or IR text could not hold it as it is.
std::string spellVariable(StringRef name) {
  const StringRef indices = name.drop_while(continuesName);
  const bool isEntry = isName(name.drop_back(indices.size())) && indices.starts_with("[") &&
                       bracketedLength(indices) == indices.size() &&
                       llvm::all_of(name, llvm::isPrint);
  const bool isPlain = llvm::all_of(name, [](char c) {
    return continuesName(c) || !llvm::isASCII(c) || StringRef("-.+@$'").contains(c);
  });
  const bool isSpelled = ir::spellLabel(ir::readLabel(name).value_or("")) == name;
  return isEntry || isPlain || isSpelled ? name.str() : ir::spellLabel(name);
}

bool isKnownKeyword(const ir::Function &function, const ir::Module &module) {
  return function.kind == ir::BodyKind::Global &&
         module.globals[function.body].kind() != ir::GlobalKind::Opaque;
}

} // namespace

ir::Module CfnReader::read() {
  tokens.open();
  tokens.hasTags = tokens.takeIf("problem");
  readHeader();
  tokens.takeTag("variables");
  tokens.forEachItem([&] { readVariable(); });
  tokens.takeTag("functions");
  tokens.forEachItem([&] { readFunction(); });
  // toulbar2 never reads the last brace.
  if (!tokens.peek().empty())
    tokens.close();
  if (!tokens.peek().empty())
    fail(tokens.peek(), "toulbar2 would ignore this: the problem has ended");
  for (const auto &[name, users] : reuses)
    if (users.served < users.functions.size())
      fail(module.functions[users.functions[users.served]].source.text(),
           "no table below this is called " + quote(name) +
               ", so toulbar2 would leave this function out; a shared table comes after its uses");
  module.ub = std::clamp<ir::Cost>(bound - module.objective.offset, 0, ir::solverMaxCost);
  nameValues();
  return std::move(module);
}

void CfnReader::readHeader() {
  tokens.open();
  tokens.takeTag("name");
  // An empty name is no word at all.
  module.name = tokens.peek() == "mustbe" ? "problem" : tokens.take("the problem's name").str();
  if (const std::string plain = unescaped(module.name);
      llvm::all_of(plain, [](char c) { return static_cast<unsigned char>(c) > ' '; }))
    module.name = plain;
  tokens.takeTag("mustbe");
  const Span word = module.header = tokens.take("a bound");
  if (word.front() != '<' && word.front() != '>')
    fail(word, "expected a bound, such as '<100' to minimise or '>-2.50' to maximise");
  module.objective.sense = word.front() == '<' ? ir::Sense::Minimize : ir::Sense::Maximize;
  const size_t decimals = word.split('.').second.size();
  if (decimals > ir::Objective::maxExactDecimals)
    fail(word, "the bound gives all costs its " + Twine(decimals) + " decimals, and cpc takes " +
                   Twine(ir::Objective::maxExactDecimals));
  if (decimals > 0)
    module.objective.decimals = decimals;
  bound = costOf(word.drop_front());
  tokens.close();
}

ir::Cost CfnReader::costOf(Span word) {
  if (word == "inf")
    return ir::solverMaxCost;
  const bool isNegative = word.starts_with("-");
  const auto [whole, fraction] = word.substr(isNegative || word.starts_with("+")).split('.');
  if (whole.size() + fraction.size() == 0 || !llvm::all_of(whole, isDigit) ||
      !llvm::all_of(fraction, isDigit))
    fail(word, "expected a cost, with no exponent, found " + quote(word));
  const size_t decimals = module.objective.decimals.value_or(0);
  if (!fraction.substr(decimals).rtrim('0').empty() && !std::exchange(hasCutDigits, true))
    diagnostics.hint(word, "costs are cut to the bound's " + plural(decimals, "decimal") +
                               ", as in toulbar2; give the bound more to keep these digits");
  ir::Cost size = 0;
  for (const size_t place : llvm::seq(whole.size() + decimals)) {
    const StringRef digit =
        place < whole.size() ? whole.substr(place) : fraction.substr(place - whole.size());
    size = std::min(ir::solverMaxCost, (10 * size) + (digit.empty() ? 0 : digit.front() - '0'));
  }
  return isNegative != module.objective.maximizes() ? -size : size;
}

void CfnReader::addOffset(ir::Cost offset, Span place) {
  module.objective.offset += offset;
  if (module.objective.offset <= -ir::solverMaxCost)
    fail(place, "the costs up to here span more than toulbar2's; scale them down");
}

const ir::Labels &CfnReader::labelsFor(const std::vector<std::string> &names) {
  const ir::Labels *&known = labelSets[names];
  if (!known) {
    ir::Labels &labels = module.constants->labels.emplace_back(
        "{" + llvm::join(ArrayRef(names).take_front(3), ", ") +
        (names.size() > 3 ? ", ...}" : "}"));
    for (const std::string &name : names)
      labels.add(name);
    known = &labels;
  }
  return *known;
}

void CfnReader::readVariable() {
  const auto id = static_cast<ir::VariableId>(module.variables.size());
  const Span first = tokens.peek();
  const bool isNamed = !tokens.opens() && !isDigit(first.front());
  const std::string name = isNamed ? unescaped(tokens.take("a name")) : "x" + std::to_string(id);
  if (const auto [earlier, isNew] = variables.try_emplace(name, id); !isNew)
    fail(first, quote(name) + " is already declared",
         Note{module.variables[earlier->second].source.text(), "it is declared here"});
  std::vector<std::string> names;
  int64_t size = 0;
  if (tokens.opens()) {
    llvm::StringSet<> seen;
    tokens.forEachItem([&] {
      const Span word = tokens.take("a value's name");
      if (isDigit(word.front()))
        fail(word, "a value's name cannot start with a digit, which marks an index");
      if (!seen.insert(names.emplace_back(unescaped(word))).second)
        fail(word, "this value is already in the domain");
    });
    size = std::ssize(names);
  } else {
    size = expectInteger(tokens.take("a domain"), "a domain size", -solverInt, solverInt);
  }
  if (size == 0)
    fail(first, "a domain cannot be empty");
  module.variables.push_back({spellVariable(name),
                              module.domains.intern({0, static_cast<uint32_t>(std::abs(size))}),
                              first, std::nullopt, /*kept=*/true,
                              size < 0 ? ir::Storage::Interval : ir::Storage::Enumerated,
                              names == plainNames(names.size()) ? nullptr : &labelsFor(names)});
}

ir::VariableId CfnReader::takeVariable() {
  const Span word = tokens.take("a variable");
  if (isDigit(word.front()))
    return static_cast<ir::VariableId>(
        expectInteger(word, "a variable's index", 0, std::ssize(module.variables) - 1));
  if (const auto found = variables.find(unescaped(word)); found != variables.end())
    return found->second;
  Suggester suggester(word);
  for (const ir::Variable &variable : module.variables)
    suggester.consider(variable.name);
  fail(word, quote(word) + " is not declared" + suggester.suggestion());
}

uint32_t CfnReader::takeValue(ir::VariableId variable) {
  const ir::Variable &own = module.variables[variable];
  Span word = tokens.take("a value");
  if (!own.labels && word.size() > 1 && isDigit(word[1]))
    word.consume_front("v");
  if (isDigit(word.front()))
    return static_cast<uint32_t>(expectInteger(word, "a value's index", 0, own.domain->max()));
  const auto number = own.labels ? own.labels->find(unescaped(word)) : std::nullopt;
  if (!number)
    fail(word, quote(word) + " is not a value of " + quote(own.name) +
                   (own.labels ? suggestLabel(word, *own.labels) : ""));
  return static_cast<uint32_t>(*number - 1);
}

void CfnReader::readFunction() {
  const Span first = tokens.peek();
  const Span name = tokens.opens() ? Span() : tokens.take("a function");
  tokens.open();
  tokens.takeTag("scope");
  ir::Scope scope;
  llvm::SmallDenseSet<ir::VariableId, 8> seen;
  tokens.open();
  while (!tokens.closes())
    if (const Span word = tokens.peek(); !seen.insert(scope.emplace_back(takeVariable())).second)
      fail(word, "this variable is already in the scope");
  const Span source = spanning(first, tokens.close());

  std::optional<ir::Cost> defaultCost;
  if (tokens.hasTags ? tokens.takeIf("defaultcost") : startsLikeCost(tokens.peek()))
    defaultCost = takeCost();
  const bool hasType = tokens.hasTags && tokens.takeIf("type");
  if (!hasType)
    tokens.takeTag("costs");
  const Span word = !hasType && tokens.opens() ? Span() : tokens.take("costs, or a keyword");
  if (word.empty()) {
    module.functions.push_back(module.addBody(readTable(scope, defaultCost), scope, source));
    addOffset(module.tables.back().offset, source);
    shareTable(name);
  } else if (defaultCost) {
    fail(word, "a keyword or a shared table takes no default cost");
  } else if (hasType || (!tokens.hasTags && tokens.opens())) {
    module.functions.push_back(module.addBody(readKeyword(word, scope), scope, source));
  } else {
    reuses[word].functions.push_back(module.functions.size());
    module.functions.push_back({ir::BodyKind::Table, 0, std::move(scope), source});
  }
  tokens.close();
}

/// With a default, it lists tuples, and else the costs of all.
ir::Table CfnReader::readTable(const ir::Scope &scope, std::optional<ir::Cost> defaultCost) {
  const ir::Sizes sizes = module.sizesOf(scope);
  const Span start = tokens.peek();
  std::vector<uint32_t> indices;
  std::vector<ir::Cost> costs;
  std::vector<const char *> places;
  tokens.forEachItem([&] {
    places.push_back(tokens.peek().begin());
    for (const ir::VariableId id : defaultCost ? ArrayRef(scope) : std::nullopt)
      indices.push_back(takeValue(id));
    costs.push_back(takeCost());
  });
  const double space = ir::spaceOf(sizes);
  const auto count = static_cast<double>(costs.size());
  if (count > space || (!defaultCost && count < space))
    fail(start, "this lists " + plural(costs.size(), "cost") + ", but its scope has " +
                    formatCount(space) + " tuples");
  const ir::Cost fallback = count < space ? defaultCost.value_or(0) : costs.front();
  ir::Cost offset = std::min<ir::Cost>(fallback, 0);
  for (const ir::Cost cost : costs)
    offset = std::min(offset, cost);
  constexpr size_t maxSafeArity = 3;
  if (!defaultCost && scope.size() > maxSafeArity && std::ranges::min(costs) != 0)
    diagnostics.hint(start, "toulbar2 counts the least cost of a full list on over three variables "
                            "twice, and cpc does not; to make them agree, list tuples");
  const auto shifted = [&](ir::Cost cost) {
    return std::max(cost, cost - offset) >= ir::solverMaxCost ? ir::forbidden : cost - offset;
  };
  ir::TableBuilder builder(sizes, shifted(fallback), costs.size());
  ir::Tuple tuple(sizes.size());
  for (const auto [row, cost] : llvm::enumerate(costs)) {
    if (defaultCost)
      llvm::copy(ArrayRef(indices).slice(row * sizes.size(), sizes.size()), tuple.begin());
    builder.add(tuple, shifted(cost), places[row]);
    ir::nextTuple(tuple, sizes);
  }
  ir::Table table = builder.finish();
  if (!builder.repeats().empty())
    fail(Span(builder.repeats().front(), 1), "this tuple already has a cost");
  table.offset = offset;
  return table;
}

/// Gives the newest table to the functions that have asked for `name`. As in toulbar2, one that has
/// had an earlier table of that name gets this as well.
void CfnReader::shareTable(Span name) {
  auto *const found = name.empty() ? reuses.end() : reuses.find(name);
  if (found == reuses.end())
    return;
  ir::Table &table = module.tables.back();
  const uint32_t body = module.functions.back().body;
  const ArrayRef<size_t> users = found->second.functions;
  const size_t served = std::exchange(found->second.served, users.size());
  for (const auto [place, number] : llvm::enumerate(users)) {
    ir::Function &function =
        place < served ? module.functions.emplace_back(ir::Function(module.functions[number]))
                       : module.functions[number];
    if (table.sizes() != ArrayRef(module.sizesOf(function.scope)))
      fail(function.source.text(), quote(name) + " has other domain sizes than this scope",
           Note{name, "it is defined here"});
    function.body = body;
    table.shared = table.arity() > 0;
    addOffset(table.offset, function.source.text());
  }
}

/// A label is its position, from 1. The keywords that cpc knows compare values, so either all
/// their variables count from 1, or none does.
void CfnReader::nameValues() {
  const auto isNamed = [&](ir::VariableId id) { return module.variables[id].labels != nullptr; };
  const bool mixes = llvm::any_of(module.functions, [&](const ir::Function &function) {
    return isKnownKeyword(function, module) && llvm::any_of(function.scope, isNamed) &&
           !llvm::all_of(function.scope, isNamed);
  });
  for (const ir::Function &function : module.functions) {
    if (!isKnownKeyword(function, module))
      continue;
    for (const ir::VariableId id : function.scope)
      if (ir::Variable &own = module.variables[id]; mixes && !own.labels && !own.isInterval())
        own.labels = &labelsFor(plainNames(own.domain->size()));
    for (ir::GlobalParam &param : module.globals[function.body].params)
      param.value += param.kind == ir::ParamKind::Value && isNamed(function.scope.front()) ? 1 : 0;
  }
  for (ir::Variable &variable : module.variables)
    if (variable.labels)
      variable.domain = module.domains.intern({1, variable.domain->size()});
}

ir::Module readCfn(const Source &source, Diagnostics &diagnostics) {
  ir::Module module;
  if (attempt(diagnostics, [&] { module = CfnReader(source.text, diagnostics).read(); }))
    analysis::checkIntervals(module, diagnostics);
  return module;
}

} // namespace cpc::frontend
