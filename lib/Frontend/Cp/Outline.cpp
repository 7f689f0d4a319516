#include "Cp/Outline.h"

#include "Common/Costs.h"
#include "Common/DomainParser.h"
#include "Cp/Pins.h"
#include "Model/Declare/DataStatement.h"
#include "Syntax/PlainTuples.h"
#include "Syntax/Statements.h"

namespace cpc::frontend {
namespace {

/// Returns its UB.
std::optional<int64_t> readHeader(Span line, Model &model) {
  ir::Module &module = model.module;
  SmallVector<StringRef, 8> words = splitWords(line);
  if (words.size() > 1 && words.back().starts_with("decimals=")) {
    module.objective.decimals = static_cast<unsigned>(
        expectInteger(words.pop_back_val().split('=').second, "the number of decimals", 0,
                      ir::Objective::maxDecimals));
  }
  if (line.contains(" decimals") && !module.objective.decimals)
    fail(line.substr(line.find(" decimals") + 1),
         "write 'decimals=2' last in the header, without blanks");
  if (words.size() > 2 && (words[1] == "=" || words[0] == "data"))
    fail(line,
         "the header is missing: the first line must be the problem's name, and optionally UB");
  const bool restAreIntegers = llvm::all_of(llvm::drop_begin(words), looksLikeInteger);
  if (line.starts_with("{"))
    fail(line, "this looks like a cfn file, which cpc writes but does not read");
  if (words.size() > 2 && restAreIntegers)
    fail(
        line,
        Twine(
            "the header is missing: the first line must be the problem's name, and optionally UB") +
            (words.size() == 5 ? ". If this is a wcsp file, name it .wcsp or pass --from=wcsp"
                               : ""));
  if (words.size() == 2 && words[1].contains(".."))
    fail(line,
         "the header is missing: the first line must be the problem's name, and optionally UB");
  if (words.size() > 2)
    fail(line, "the header must be the problem's name, without blanks, and optionally UB");
  module.name = words[0].str();
  module.header = line;
  if (words.size() < 2)
    return std::nullopt;
  const int64_t ub = expectCost(words[1], "UB after the problem's name", module.objective.decimals);
  model.writtenUb = module.objective.decimals
                        ? static_cast<double>(ub) / ir::powerOfTen(*module.objective.decimals)
                        : ir::boundAsReal(ub);
  return ub;
}

/// Whether a line starts with a sign that stands like an operator. `-log(p)` does not.
bool seemsToContinue(Span line, const char *lineStart) {
  return line.front() == '+' ||
         (line.front() == '-' && (isBlank(line.begin()[1]) || line.begin() != lineStart));
}

class OutlineReader {
public:
  OutlineReader(Model &model, Diagnostics &diagnostics)
      : model(model), limits(model.input.limits), module(model.module), symbols(model.symbols),
        diagnostics(diagnostics) {}

  /// Throws SyntaxError only for the header.
  void read(const Source &source) {
    // Room for a function on every short line. What is not used is never touched.
    if (outline.functions.empty())
      reserveOnHugePages(outline.functions, source.text.size() / sizeof(FunctionLine));
    for (Span rest = source.text; !rest.empty();) {
      const char *lineStart = rest.begin();
      const Span line = module.name.empty() ? takeLine(rest) : splitter.take(rest);
      if (line.empty())
        continue;
      if (module.name.empty()) {
        outline.ub = readHeader(line, model);
        if (!model.input.data.empty())
          dataReader();
        continue;
      }
      const LineKind kind =
          parseLine(line, {isTableOpen, [&](Span name) { return model.kindOf(name); }});
      if (kind == LineKind::Tuple && isTableOpen) {
        rest = rest.drop_front(plainTupleLines(rest));
        addTuples(Span(lineStart, rest.begin() - lineStart), source);
        continue;
      }
      const bool followsExpression =
          previousKind == LineKind::Formula || previousKind == LineKind::Definition ||
          previousKind == LineKind::Function || previousKind >= LineKind::Loop;
      if (kind == LineKind::Formula && followsExpression && seemsToContinue(line, lineStart))
        diagnostics.hint(line.take_front(),
                         "this line is a cost of its own, and does not continue the one before; "
                         "join the two, or put this one in brackets");
      previousKind = kind;
      isTableOpen = kind == LineKind::Table;
      tupleSource = nullptr;
      if (kind == LineKind::Tuple)
        diagnostics.error(
            line,
            "this tuple is outside a table; a table starts with its variables and a default cost");
      else if (kind == LineKind::Variable)
        declare(line);
      else if (kind >= LineKind::Declaration && kind <= LineKind::Data)
        attempt(diagnostics, [&] { readNames(line, kind); });
      else
        outline.functions.push_back({line, static_cast<uint32_t>(module.variables.size()),
                                     static_cast<uint32_t>(model.entities.list().size()), kind});
      if (kind == LineKind::SharedFormula)
        outline.sharedLines.push_back(outline.functions.back());
      if (isTableOpen)
        outline.tables.push_back({line, {}});
    }
  }

  void finish() {
    if (data)
      data->finish();
    applyPins(model, diagnostics);
    findKinds();
    if (declarations)
      declarations->addOutputs();
  }

  Outline outline;

private:
  void findKinds() {
    llvm::DenseMap<std::tuple<const ir::Domain *, const ir::Labels *, uint32_t>, uint32_t> numbers;
    for (const ir::Variable &variable : module.variables) {
      const std::tuple kind(variable.domain, variable.labels, variable.pin ? *variable.pin + 1 : 0);
      model.kinds.push_back(numbers.try_emplace(kind, numbers.size()).first->second);
    }
  }

  Declarations &declarer() {
    return declarations ? *declarations : declarations.emplace(model, diagnostics);
  }
  DataReader &dataReader() { return data ? *data : data.emplace(model, declarer(), diagnostics); }

  void readNames(Span line, LineKind kind) {
    if (kind == LineKind::Data)
      dataReader().read(line);
    else if (kind == LineKind::Function)
      declarer().defineFunction(line);
    else if (kind == LineKind::Definition)
      declarer().define(line);
    else
      declarer().declareVariables(line);
  }

  void addTuples(Span lines, const Source &source) {
    auto &tuples = outline.tables.back().tuples;
    if (std::exchange(tupleSource, &source) == &source)
      tuples.back() = spanning(tuples.back(), lines);
    else
      tuples.push_back(lines);
  }

  void declare(Span line) {
    Span values = line;
    const Span name = takeWord(values);
    if (model.entities.find(name)) {
      attempt(diagnostics, [&] { declarer().requireNew(name); });
      return;
    }
    // Generated models repeat one domain on many lines.
    const ir::Domain *domain = values == lastValues ? lastDomain : nullptr;
    const size_t warnings = diagnostics.count(Severity::Warning);
    if (!domain && !attempt(diagnostics, [&] {
          domain = module.domains.intern(parseDomain(values, limits, diagnostics));
        }))
      domain = module.domains.intern(ir::Domain(1, 2)); // Spares its uses an error each.
    else if (warnings == diagnostics.count(Severity::Warning))
      std::tie(lastValues, lastDomain) = std::pair(values, domain);

    const bool isLargeRange = domain->isRange() && domain->size() > largestEnumeratedRange &&
                              splitWords(values).size() == 1;
    if (const auto earlier = symbols.find(name)) {
      redeclare(module.variables[*earlier], name, domain);
      return;
    }
    module.variables.push_back({name.str(), domain, name, std::nullopt, false,
                                isLargeRange ? ir::Storage::Either : ir::Storage::Enumerated});
    symbols.declareLast();
  }

  /// Users of cp2wcsp.awk pin a solution by putting it in front of the model.
  void redeclare(ir::Variable &variable, Span name, const ir::Domain *domain) {
    const auto index =
        variable.isConstant() ? domain->indexOf(variable.constantValue()) : std::nullopt;
    if (!index) {
      diagnostics.report(Severity::Warning, name,
                         quote(name) + " is already declared; the first declaration stands",
                         Note{variable.source.text(), "it is declared here"});
    } else if (!variable.pin && domain->size() > 1) {
      variable.domain = domain;
      variable.pin = index;
    }
  }

  Model &model;
  const Limits &limits;
  ir::Module &module;
  Symbols &symbols;
  Diagnostics &diagnostics;
  StatementSplitter splitter;
  std::optional<Declarations> declarations;
  std::optional<DataReader> data;
  LineKind previousKind = LineKind::Variable;
  bool isTableOpen = false;
  /// The source of the open table's last tuple.
  const Source *tupleSource = nullptr;
  Span lastValues;
  const ir::Domain *lastDomain = nullptr;
};

} // namespace

std::optional<Outline> readOutline(Model &model, Diagnostics &diagnostics) {
  const ArrayRef<const Source *> sources = model.input.model;
  OutlineReader reader(model, diagnostics);
  const bool hasHeader = attempt(diagnostics, [&] {
    for (const Source *source : sources)
      reader.read(*source);
    if (model.module.name.empty())
      fail(sources.empty() ? Span() : sources.back()->text.take_front(0),
           "the model is empty: it needs at least a header with the problem's name");
  });
  if (!hasHeader)
    return std::nullopt;
  reader.finish();
  return std::move(reader.outline);
}

} // namespace cpc::frontend
