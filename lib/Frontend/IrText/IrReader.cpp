// IR text, one item a line. It stops at the first error: the text is a program's, not a person's.
#include "Common/DomainParser.h"
#include "Common/GlobalParser.h"
#include "Common/Symbols.h"
#include "IrFormula.h"
#include "cpc/Analysis/Verifier.h"
#include "cpc/Frontend/Frontend.h"
#include "cpc/IR/TableBuilder.h"
#include "cpc/IR/TextFormat.h"

#include <llvm/ADT/StringExtras.h>

namespace cpc::frontend {
namespace {

class IrReader : IrScanner {
public:
  IrReader(Span text, const Limits &limits, ir::Module &module, Diagnostics &diagnostics)
      : IrScanner(text), limits(limits), module(module), symbols(module), diagnostics(diagnostics) {
  }

  void read() {
    nextLine();
    if (!line.consume_front(ir::textSignature))
      fail(line, "IR text must start with '" + ir::textSignature + " 1', or a later version");
    const Span number = word();
    version = expectInteger(number, "a version", 1, INT64_MAX);
    if (version > ir::textVersion)
      fail(number,
           "this IR is from a newer cpc; this one reads up to version " + Twine(ir::textVersion));
    nextLine();
    readProblem();
    while (nextLine()) {
      const Span start = line;
      if (accept("domain"))
        readDomain();
      else if (accept("var"))
        readVariable();
      else if (accept("labels"))
        readLabels();
      else if (accept("array"))
        readArray();
      else if (accept("variables"))
        readVariableArray();
      else if (accept("show"))
        readOutput();
      else if (accept("define"))
        readDefinition();
      else if (accept("formula"))
        readFormula();
      else if (accept("table"))
        readTable();
      else if (accept("apply"))
        readApply(start);
      else if (accept("then"))
        readPriority(start);
      else if (module.priorities.empty() && accept("global"))
        readGlobal(start);
      else
        fail(
            word(),
            "expected domain, var, formula, table, apply or global, or an item of a later version");
    }
    if (!module.definitions.empty() && firstDefined != module.firstDefined())
      fail(module.variables[firstDefined].source.text(),
           "from the first defined variable on, each needs a 'define'");
    const auto isDefined = [&](ir::VariableId id) { return module.isDefined(id); };
    const auto isDefinedArray = [&](const ir::VariableArray &array) {
      return array.first + spaceOf(array.axes) > module.firstDefined();
    };
    if (llvm::any_of(module.variableArrays, isDefinedArray) ||
        llvm::any_of(module.outputs, [&](const ir::Output &output) {
          return llvm::any_of(output.scope, isDefined);
        }))
      fail(module.variables[firstDefined].source.text(),
           "a defined variable can be in no array, and in no 'show'");
  }

private:
  ir::Cost cost() {
    return accept("forbidden") ? ir::forbidden : expectInteger(word(), "a cost", 0, INT64_MAX);
  }

  ir::Objective readObjective() {
    ir::Objective objective;
    if (accept("minimize"))
      objective.sense = ir::Sense::Minimize;
    else if (accept("maximize"))
      objective.sense = ir::Sense::Maximize;
    if (accept("decimals"))
      objective.decimals = static_cast<unsigned>(
          expectInteger(word(), "the number of decimals", 0, ir::Objective::maxExactDecimals));
    if (accept("offset"))
      objective.offset = expectInteger(word(), "the offset", -ir::solverMaxCost, 0);
    if (accept("divisor"))
      objective.divisor = expectInteger(word(), "the divisor", 1, ir::solverMaxCost);
    return objective;
  }

  void readProblem() {
    module.header = line;
    expect("problem");
    const Span written = takeWord(line);
    for (Span name = written; !name.empty();) {
      std::string character = name.take_front().str();
      const bool isEscape = character == "\\";
      if (isEscape && (name.size() < 3 || !llvm::tryGetFromHex(name.substr(1, 2), character) ||
                       !llvm::isASCII(character)))
        fail(written, "expected two hexadecimal digits after a backslash, for an ASCII character");
      name = name.drop_front(isEscape ? 3 : 1);
      module.name += character;
    }
    if (splitWords(module.name) != SmallVector<StringRef, 8>{module.name} ||
        module.name.find_first_of("\r\0", 0, 2) != std::string::npos)
      fail(written, "expected a name without blanks");
    if (accept("ub"))
      module.ub = expectInteger(word(), "UB", 0, INT64_MAX);
    module.objective = readObjective();
    module.reformulated = accept("reformulated");
  }

  std::string label() {
    const Span written = word();
    auto content = ir::readLabel(written);
    if (!content || written.empty())
      fail(written, "expected a name, or a text in double quotes");
    return std::move(*content);
  }

  void readLabels() {
    const Span name = word();
    ir::Labels &labels = module.constants->labels.emplace_back(label());
    expect("=");
    while (!line.trim().empty())
      if (const Span place = line.trim(); !labels.add(label()))
        fail(place, "this label is repeated");
    define<const ir::Labels *>(labelSets, name, &labels);
  }

  const ir::Labels *optionalLabels() {
    return accept("labels") ? lookUp(labelSets, word()) : nullptr;
  }

  void readArray() {
    const Span name = word();
    expect("=");
    std::vector<double> values;
    do {
      const Span written = takeWord(line);
      const auto value = parseReal(written);
      if (!value)
        fail(written, "expected a number");
      values.push_back(*value);
    } while (!line.trim().empty());
    define(arrays, name, &module.constants->arrays.intern(std::move(values)));
  }

  /// Its entries are the variables with their names, which must stand in order.
  void readVariableArray() {
    const Span name = word();
    ir::VariableArray array{name.str(), {}, 0};
    readList([&] {
      const ir::Domain *domain = accept("empty") ? nullptr : lookUp(domains, word());
      array.axes.push_back(domain ? ir::Set::of(*domain, optionalLabels()) : ir::Set());
    });
    expect("from");
    const double size = spaceOf(array.axes);
    const size_t taken = module.variableArrays.empty()
                             ? 0
                             : module.variableArrays.back().first +
                                   static_cast<size_t>(spaceOf(module.variableArrays.back().axes));
    array.first = static_cast<ir::VariableId>(
        expectInteger(word(), "its first variable", static_cast<int64_t>(taken),
                      static_cast<int64_t>(module.variables.size())));
    bool fits = isName(name) && !array.axes.empty() &&
                array.first + size <= static_cast<double>(module.variables.size());
    for (uint64_t offset = 0; fits && static_cast<double>(offset) < size; ++offset)
      fits = module.variables[array.first + offset].name == elementName(name, array.axes, offset);
    if (!fits)
      fail(name, "the variables do not have the names of this array's entries");
    module.variableArrays.push_back(std::move(array));
  }

  void readOutput() {
    const Span name = word();
    expect("=");
    const auto [kind, body] = lookUp(bodies, word());
    ir::Scope scope = readScope();
    if (!isName(name) || kind != ir::BodyKind::Formula ||
        ir::sizesOf(module.formulas[body].params) != module.sizesOf(scope))
      fail(name, "expected a name, and a formula that fits its variables");
    module.outputs.push_back(
        {name.str(), module.formulas[body], std::move(scope), optionalLabels()});
  }

  void readDefinition() {
    const Span name = word();
    const ir::VariableId id = symbols.resolve(name, SIZE_MAX, diagnostics);
    firstDefined = module.definitions.empty() ? id : firstDefined;
    expect("=");
    const auto [kind, body] = lookUp(bodies, word());
    if (id != firstDefined + module.definitions.size() || kind != ir::BodyKind::Formula)
      fail(name, "expected the variable after the last defined one, and a formula");
    module.definitions.push_back({module.formulas[body], readScope()});
  }

  void readDomain() {
    const Span name = word();
    expect("=");
    define(domains, name, module.domains.intern(parseDomain(line, limits, diagnostics)));
    line = line.take_back(0);
  }

  void readVariable() {
    const Span name = word();
    // Those of a cfn file may be any word.
    if (name.empty() || StringRef("(),:{}[").contains(name.front()) || symbols.find(name))
      fail(name, "expected a new variable's name");
    expect(":");
    ir::Variable variable{name.str(), lookUp(domains, word()), name, std::nullopt};
    if (accept("pin")) {
      const Span value = word();
      variable.pin = variable.domain->indexOf(expectValue(value));
      if (!variable.pin)
        fail(value, "this value is not in the domain");
    }
    variable.kept = accept("kept");
    if (accept("interval"))
      variable.storage = ir::Storage::Interval;
    else if (accept("maybe-interval"))
      variable.storage = ir::Storage::Either;
    variable.labels = optionalLabels();
    module.variables.push_back(std::move(variable));
    symbols.declareLast();
  }

  void readFormula() {
    const Span name = word();
    ir::Formula formula =
        readIrFormula(*this, {version, domains, arrays, module.constants->arrays});
    define(bodies, name,
           {ir::BodyKind::Formula, module.addBody(std::move(formula), {}, name).body});
  }

  void readTable() {
    const Span name = word();
    ir::Sizes sizes;
    readList([&] {
      sizes.push_back(
          static_cast<uint32_t>(expectInteger(word(), "a domain size", 1, Limits::solverInt)));
    });
    expect("default");
    ir::TableBuilder builder(sizes, cost(), 0);
    const bool shared = accept("shared");
    expect("{");
    ir::Tuple tuple(sizes.size());
    while (nextLine(), !accept("}")) {
      for (auto [index, size] : llvm::zip_equal(tuple, sizes))
        index = static_cast<uint32_t>(expectInteger(word(), "a value's index", 0, size - 1));
      expect("->");
      builder.add(tuple, cost());
    }
    ir::Table table = builder.finish();
    table.shared = shared;
    define(bodies, name, {ir::BodyKind::Table, module.addBody(std::move(table), {}, name).body});
  }

  ir::Scope readScope() {
    ir::Scope scope;
    readList([&] { scope.push_back(symbols.resolve(word(), SIZE_MAX, diagnostics)); });
    return scope;
  }

  void readApply(Span start) {
    const auto [kind, body] = lookUp(bodies, word());
    if (module.priorities.empty()) {
      module.functions.push_back({kind, body, readScope(), start});
      return;
    }
    if (kind != ir::BodyKind::Formula)
      fail(start, "a priority has only formulas");
    ir::Priority &priority = module.priorities.back();
    const auto [own, isNew] = formulasOfPriority.try_emplace(body, priority.formulas.size());
    if (isNew)
      priority.formulas.push_back(module.formulas[body]);
    priority.terms.push_back({kind, own->second, readScope(), start});
  }

  void readPriority(Span start) {
    module.priorities.push_back({readObjective(), {}, {}, start});
    formulasOfPriority.clear();
  }

  void readGlobal(Span start) {
    const Span keyword = word();
    ir::Scope scope = readScope();
    ir::Global global = parseGlobal(keyword, line, scope, module, Dialect::Ir);
    line = line.take_back(0);
    module.functions.push_back(module.addBody(std::move(global), std::move(scope), start));
  }

  int64_t version = 0;
  ir::VariableId firstDefined = 0;
  const Limits &limits;
  ir::Module &module;
  Symbols symbols;
  Diagnostics &diagnostics;
  llvm::StringMap<const ir::Domain *> domains;
  llvm::StringMap<const ir::Labels *> labelSets;
  llvm::StringMap<const ir::Array *> arrays;
  llvm::StringMap<std::pair<ir::BodyKind, uint32_t>> bodies;
  /// For the formulas that the last priority applies, their numbers in it.
  llvm::DenseMap<uint32_t, uint32_t> formulasOfPriority;
};

} // namespace

bool looksLikeIr(const Source &source) {
  IrScanner scanner(source.text);
  return scanner.nextLine() && scanner.line.starts_with(ir::textSignature);
}

ir::Module readIr(const Source &source, const Limits &limits, Diagnostics &diagnostics) {
  ir::Module module;
  if (attempt(diagnostics, [&] { IrReader(source.text, limits, module, diagnostics).read(); }) &&
      analysis::verify(module, diagnostics))
    module.removeUnusedBodies();
  return module;
}

} // namespace cpc::frontend
