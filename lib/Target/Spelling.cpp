// How things must be written, so that toulbar2's two readers take them as they are meant.
#include "cpc/IR/GlobalViews.h"
#include "cpc/Support/Text.h"
#include "cpc/Target/Toulbar2.h"

#include <llvm/ADT/StringExtras.h>

namespace cpc::target {
namespace {

using ir::GlobalKind;

ir::Global onIndices(const ir::Module &module, const ir::Function &function) {
  const ir::Global &global = module.globals[function.body];
  const auto domainOf = [&](ir::VariableId id) -> const ir::Domain & {
    return *module.variables[id].domain;
  };
  if (global.keyword->isArithmetic())
    return shiftToIndices(global, domainOf(function.scope[0]), domainOf(function.scope[1]))
        .value_or(global);
  if (global.kind() == GlobalKind::Opaque)
    return global;
  return lookUpIndices(
      global, domainOf(std::ranges::max(function.scope, {},
                                        [&](ir::VariableId id) { return domainOf(id).size(); })));
}

/// toulbar2 adds up the upper bounds of `sgcc` in an int.
void trimQuotas(ir::Global &global, size_t arity) {
  constexpr int64_t harmlessBound = 1 << 16;
  for (const ir::Cardinality::Quota &quota : ir::Cardinality::of(global).quotas)
    if (quota.high > harmlessBound)
      global.params[quota.position + 2].value = std::max(quota.low, static_cast<int64_t>(arity));
}

/// Whether a `salldiff` is better written as `alldiff`, and means the same.
bool takesMatching(const ir::Module &module, const ir::Function &function, Format format) {
  const ir::Global &global = module.globals[function.body];
  return global.kind() == GlobalKind::AllDifferent &&
         module.forbids(ir::AllDifferent::of(global).cost) &&
         (format != Format::Cfn || namesAgree(module, function.scope));
}

/// knapsackp lists its weights by variable, and cfn has only knapsackv, which names them.
ir::Global asKnapsackv(const WrittenGlobal &written, ArrayRef<uint32_t> indexOf) {
  ir::Global named{ir::findKeyword("knapsackv"), {written.global.params[0], {}}};
  const ir::GlobalParam *next = &written.global.params[1];
  for (const ir::VariableId id : written.scope) {
    for (int64_t count = next++->value; count > 0; --count, next += 2) {
      named.params.insert(named.params.end(),
                          {{ir::ParamKind::Member, indexOf[id], {}}, next[0], next[1]});
      ++named.params[1].value;
    }
  }
  return named;
}

void respellForCfn(WrittenGlobal &written, ArrayRef<uint32_t> indexOf) {
  auto &[global, scope] = written;
  const StringRef name = global.keyword->name;
  if (global.kind() == GlobalKind::Less || global.kind() == GlobalKind::LessEqual) {
    // The cfn reader forgets to swap the variables of these two, so they are mirrored.
    const auto [kind, constant, delta] = ir::Comparison::of(global);
    global =
        ir::Comparison{kind == GlobalKind::Less ? GlobalKind::Greater : GlobalKind::GreaterEqual,
                       -constant, delta}
            .global();
    std::swap(scope[0], scope[1]);
  } else if (name == "walldifferent") {
    global.keyword = ir::findKeyword("walldiff");
  } else if (name == "sregulardp") {
    // The cfn reader sets this one's cost to 0. The other has the same meaning.
    global.keyword = ir::findKeyword("sregular");
  } else if (name == "salldiffkp") {
    // It is always hard, and while a cfn file is read, only the greatest cost is.
    global.params.back().value = ir::solverMaxCost;
  } else if (name == "knapsackp") {
    global = asKnapsackv(written, indexOf);
  }
}

} // namespace

static std::string escaped(char c) {
  return "\\u00" + llvm::toHex(StringRef(&c, 1), /*LowerCase=*/true);
}

/// toulbar2 does not parse JSON: it splits at punctuation and blanks, even inside strings. So all
/// of those are written as escapes, which JSON readers undo.
std::string cfnString(StringRef text) {
  std::string result = "\"";
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    if (byte <= ' ' || byte == 0x7F || StringRef("\"\\/,:[]{}#").contains(c))
      result += escaped(c);
    else
      result += c;
  }
  return result + '"';
}

/// toulbar2 takes a name that starts like a number for an index.
std::string cfnValueName(int64_t value, const ir::Labels *labels) {
  const std::string text = textOf(value, labels);
  if (!labels || text.empty()) {
    std::string name = "v" + std::to_string(value);
    while (labels && labels->find(name))
      name += '_';
    return '"' + name + '"';
  }
  const bool seemsNumber = isDigit(text[0]) || StringRef("+-.").contains(text[0]);
  return seemsNumber ? '"' + escaped(text[0]) + cfnString(text.substr(1)).substr(1)
                     : cfnString(text);
}

bool namesAgree(const ir::Module &module, ArrayRef<ir::VariableId> scope) {
  const auto sizeOf = [&](ir::VariableId id) { return module.variables[id].domain->size(); };
  return llvm::all_of(scope, [&, widest = scope.empty() ? 0 : std::ranges::max(scope, {}, sizeOf)](
                                 ir::VariableId id) {
    const ir::Variable &own = module.variables[id];
    const ir::Variable &other = module.variables[widest];
    return (own.domain == other.domain && own.labels == other.labels) ||
           llvm::all_of(llvm::seq(sizeOf(id)), [&](uint32_t index) {
             return cfnValueName((*own.domain)[index], own.labels) ==
                    cfnValueName((*other.domain)[index], other.labels);
           });
  });
}

ir::Cost readableCfnBound(ir::Cost ub, const ir::Objective &objective) {
  if (!StringRef(objective.undivided().valueAt(ub)).starts_with("-0."))
    return ub;
  const auto one = static_cast<ir::Cost>(ir::powerOfTen(objective.decimals.value_or(0)));
  return (objective.maximizes() ? one : 0) - objective.offset;
}

/// The mean length of the numbers below `count`, with the blank after each.
static double meanBytesBelow(double count) {
  double digits = count;
  for (int power = 1; std::pow(10, power) < count; ++power)
    digits += count - std::pow(10, power);
  return 1 + (digits / count);
}

double bytesOfRow(ArrayRef<uint32_t> sizes, double greatestCost) {
  double bytes = meanBytesBelow(std::clamp(greatestCost, 1.0, 1e6));
  for (const uint32_t size : sizes)
    bytes += meanBytesBelow(size);
  return bytes;
}

/// toulbar2 refuses a cfn file whose bound is above its greatest cost.
ir::Cost writtenBound(ir::Cost ub, Format format) {
  return format == Format::Cfn ? std::min(ub, ir::solverMaxCost) : ub;
}

/// toulbar2 gives some shared functions no number, and reads no reuse on an interval. In cfn it
/// shares only binary and ternary tables.
bool canShare(const ir::Table &table, Format format) {
  if (format == Format::Cfn)
    return table.arity() == 2 || table.arity() == 3;
  return table.arity() != 0 &&
         (table.arity() <= 3 || table.defaultCost() != 0 || table.rowCount() != 0);
}

bool needsOwnTable(const ir::Module &module, const ir::Function &function) {
  return function.scope.size() == 1 && module.variables[function.scope[0]].isInterval();
}

WrittenGlobal spellGlobal(const ir::Module &module, const ir::Function &function, Format format,
                          Solver solver, ir::Cost ub, ArrayRef<uint32_t> indexOf) {
  WrittenGlobal written{onIndices(module, function), function.scope};
  for (ir::GlobalParam &param : written.global.params) {
    if (param.kind == ir::ParamKind::Member)
      param.value = indexOf[function.scope[param.value]];
    else if (param.kind == ir::ParamKind::Cost) // The reader clamps the costs of tables only.
      param.value = std::min(param.value == ir::forbidden ? ub : param.value, ir::solverMaxCost);
  }
  if (solver.hasMatching() && takesMatching(module, function, format))
    written.global = {ir::findKeyword("alldiff"), {{}, {}}};
  if (written.global.kind() == GlobalKind::Cardinality)
    trimQuotas(written.global, function.scope.size());
  if (format == Format::Cfn)
    respellForCfn(written, indexOf);
  return written;
}

/// The words of a nested problem may hold a keyword that swallows the rest of its line.
size_t paramsOnFirstLine(ArrayRef<ir::GlobalParam> params) {
  for (size_t at = 1; at < params.size(); ++at) {
    const ir::Keyword *keyword =
        params[at - 1].word == "-1" ? ir::findKeyword(params[at].word) : nullptr;
    if (!keyword || !keyword->endsItsLine())
      continue;
    for (const ir::SignatureField &field : fieldsOf(*keyword, ""))
      if (++at < params.size())
        at += field.letters.size() *
              std::clamp<int64_t>(parseInteger(params[at].word).value_or(0), 0, INT32_MAX);
    return std::min(at + 1, params.size());
  }
  return params.size();
}

} // namespace cpc::target
