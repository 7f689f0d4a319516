#include "cpc/Analysis/Range.h"
#include "cpc/Backend/Backend.h"
#include "cpc/IR/TextFormat.h"
#include "cpc/Support/Text.h"

#include <llvm/ADT/MapVector.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/raw_ostream.h>

namespace cpc::backend {
namespace {

std::string costText(ir::Cost cost) {
  return cost == ir::forbidden ? "forbidden" : std::to_string(cost);
}

int64_t versionFor(const ir::Module &module) {
  const auto hasNamed = [&](const ir::Priority &priority) {
    return llvm::any_of(priority.formulas, ir::hasNamedCondition);
  };
  if (!module.definitions.empty() || llvm::any_of(module.formulas, ir::hasNamedCondition) ||
      llvm::any_of(module.priorities, hasNamed) ||
      std::ranges::any_of(module.outputs, ir::hasNamedCondition, &ir::Output::formula))
    return 5;
  if (!module.priorities.empty())
    return 4;
  if (module.objective.divisor != 1)
    return 3;
  const auto isNew = [](const ir::Formula &formula) {
    return formula.has(ir::Op::Call) || formula.has(ir::Op::Element);
  };
  const auto hasLabels = [](const ir::Variable &variable) { return variable.labels != nullptr; };
  return llvm::any_of(module.formulas, isNew) || module.objective.isStated() ||
                 !module.variableArrays.empty() || !module.outputs.empty() ||
                 llvm::any_of(module.variables, hasLabels)
             ? 2
             : 1;
}

class IrPrinter {
public:
  IrPrinter(const ir::Module &module, llvm::raw_ostream &out) : module(module), out(out) {}

  void print() {
    out << ir::textSignature << ' ' << versionFor(module) << "\nproblem ";
    // Only its quotes keep a no-break space in a name from being read as a blank.
    const bool escapesQuotes = llvm::isASCII(module.name);
    for (const char c : module.name)
      out << ((llvm::isPrint(c) || !llvm::isASCII(c)) && c != '#' && c != '\\' &&
                      (c != '"' || !escapesQuotes)
                  ? std::string(1, c)
                  : "\\" + llvm::toHex(StringRef(&c, 1)));
    if (module.ub)
      out << " ub " << *module.ub;
    printObjective(module.objective);
    out << (module.reformulated ? " reformulated\n\n" : "\n\n");

    printConstants();
    out << '\n';
    for (const ir::Variable &variable : module.variables)
      printVariable(variable);
    for (const ir::VariableArray &array : module.variableArrays)
      printVariableArray(array);
    for (const auto &[index, definition] : llvm::enumerate(module.definitions)) {
      printFormula(definition.formula, "e" + Twine(index));
      out << "define " << module.variables[module.firstDefined() + index].name << " = e" << index;
      printScope(definition.scope);
      out << '\n';
    }
    for (const auto &[index, output] : llvm::enumerate(module.outputs)) {
      printFormula(output.formula, "s" + Twine(index));
      out << "show " << output.name << " = s" << index;
      printScope(output.scope);
      out << labelsText(output.labels) << '\n';
    }
    for (const auto &[index, formula] : llvm::enumerate(module.formulas))
      printFormula(formula, "f" + Twine(index));
    for (const auto &[index, table] : llvm::enumerate(module.tables))
      printTable(table, index);
    out << '\n';
    for (const ir::Function &function : module.functions)
      printFunction(function);
    for (const auto &[number, priority] : llvm::enumerate(module.priorities)) {
      const std::string prefix = "then" + std::to_string(number + 1) + "_f";
      out << "\nthen";
      printObjective(priority.objective);
      out << '\n';
      for (const auto &[index, formula] : llvm::enumerate(priority.formulas))
        printFormula(formula, prefix + Twine(index));
      for (const ir::Function &term : priority.terms) {
        out << "apply " << prefix << term.body;
        printScope(term.scope);
        out << '\n';
      }
    }
  }

private:
  void printObjective(const ir::Objective &objective) {
    if (objective.sense)
      out << (objective.maximizes() ? " maximize" : " minimize");
    if (objective.decimals)
      out << " decimals " << *objective.decimals;
    if (objective.offset != 0)
      out << " offset " << objective.offset;
    if (objective.divisor != 1)
      out << " divisor " << objective.divisor;
  }

  void printConstants() {
    for (const ir::Variable &variable : module.variables) {
      printDomainOnce(variable.domain);
      printLabelsOnce(variable.labels);
    }
    for (const ir::VariableArray &array : module.variableArrays) {
      for (const ir::Set &axis : array.axes) {
        if (axis.size() > 0)
          printDomainOnce(pool.intern(axis.asDomain()));
        printLabelsOnce(axis.labels);
      }
    }
    for (const ir::Definition &definition : module.definitions)
      printConstantsOf(definition.formula);
    for (const ir::Output &output : module.outputs) {
      printConstantsOf(output.formula);
      printLabelsOnce(output.labels);
    }
    for (const ir::Formula &formula : module.formulas)
      printConstantsOf(formula);
    for (const ir::Priority &priority : module.priorities)
      for (const ir::Formula &formula : priority.formulas)
        printConstantsOf(formula);
  }

  void printConstantsOf(const ir::Formula &formula) {
    for (const ir::Domain *domain : formula.params)
      printDomainOnce(domain);
    for (const ir::Node &node : formula.nodes) {
      printArrayOnce(node.array);
      for (const ir::Call::Argument &argument :
           node.call ? ArrayRef(node.call->arguments) : std::nullopt)
        printArrayOnce(argument.constants);
    }
  }

  void printArrayOnce(const ir::Array *array) {
    if (!array || !arrays.try_emplace(array, arrays.size()).second)
      return;
    out << "array a" << arrays.size() - 1 << " =";
    for (const double value : array->values())
      out << ' ' << formatReal(value);
    out << '\n';
  }

  /// The one list of an alldiff has no braces, as in the versions that had no other condition.
  void printCall(const ir::Call &call, ArrayRef<std::string> names) {
    const ir::ConditionInfo &info = infoOf(call.condition);
    out << info.name << ' ';
    llvm::interleaveComma(llvm::seq(call.arguments.size()), out, [&](size_t number) {
      if (const ir::Array *constants = call.arguments[number].constants) {
        out << 'a' << arrays.lookup(constants);
        return;
      }
      const bool hasBraces = call.condition != ir::Condition::AllDiff &&
                             info.parameters[number].kind != ir::Parameter::Kind::Number;
      out << (hasBraces ? "{" : "");
      llvm::interleaveComma(call.nodesOf(number), out,
                            [&](ir::NodeId input) { out << names[input]; });
      out << (hasBraces ? "}" : "");
    });
  }

  void printLabelsOnce(const ir::Labels *labels) {
    if (!labels || !labelSets.try_emplace(labels, labelSets.size()).second)
      return;
    out << "labels l" << labelSets.size() - 1 << ' ' << ir::spellLabel(labels->name) << " =";
    for (const std::string &text : labels->all())
      out << ' ' << ir::spellLabel(text);
    out << '\n';
  }

  std::string labelsText(const ir::Labels *labels) const {
    return labels ? " labels l" + std::to_string(labelSets.lookup(labels)) : "";
  }

  void printVariableArray(const ir::VariableArray &array) {
    out << "variables " << array.name << '(';
    llvm::interleaveComma(array.axes, out, [&](const ir::Set &axis) {
      if (axis.size() == 0)
        out << "empty";
      else
        out << 'd' << domains.lookup(pool.intern(axis.asDomain())) << labelsText(axis.labels);
    });
    out << ") from " << array.first << '\n';
  }

  void printScope(ArrayRef<ir::VariableId> scope) {
    out << '(';
    llvm::interleaveComma(scope, out, [&](ir::VariableId id) { out << module.variables[id].name; });
    out << ')';
  }

  void printDomainOnce(const ir::Domain *domain) {
    if (!domains.try_emplace(domain, domains.size()).second)
      return;
    out << "domain d" << domains.size() - 1 << " =";
    for (uint32_t first = 0, last = 0; first < domain->size(); first = last + 1) {
      last = domain->isRange() ? domain->size() - 1 : first;
      while (last + 1 < domain->size() && (*domain)[last + 1] == (*domain)[last] + 1)
        ++last;
      out << ' ' << (*domain)[first];
      if (last > first)
        out << ".." << (*domain)[last];
    }
    out << '\n';
  }

  void printVariable(const ir::Variable &variable) {
    out << "var " << variable.name << ": d" << domains.lookup(variable.domain);
    if (variable.pin)
      out << " pin " << variable.constantValue();
    if (variable.kept)
      out << " kept";
    if (variable.storage != ir::Storage::Enumerated)
      out << (variable.isInterval() ? " interval" : " maybe-interval");
    out << labelsText(variable.labels) << '\n';
  }

  void printFormula(const ir::Formula &formula, const Twine &name) {
    out << "\nformula " << name << '(';
    llvm::interleaveComma(llvm::enumerate(formula.params), out, [&](const auto &param) {
      out << 'p' << param.index() << ": d" << domains.lookup(param.value());
    });
    out << ')' << (formula.shared ? " shared" : "") << (formula.clamped ? " clamped" : "")
        << " {\n";
    const analysis::FormulaRanges ranges(formula);
    std::vector<std::string> names;
    size_t results = 0;
    for (const ir::Node &node : formula.nodes) {
      if (node.inputs().empty()) {
        names.push_back((node.isConstant() ? "" : "p") + formatReal(node.value));
        continue;
      }
      const auto id = static_cast<ir::NodeId>(names.size());
      const ir::Type type = ranges.typeOf(id);
      out << "  " << names.emplace_back("%" + std::to_string(results++)) << ": " << nameOf(type)
          << " = ";
      if (node.call)
        printCall(*node.call, names);
      else
        llvm::interleaveComma(node.inputs(), out << infoOf(node.op).name << ' ',
                              [&](ir::NodeId input) { out << names[input]; });
      if (node.array)
        out << ", a" << arrays.lookup(node.array);
      out << '\n';
    }
    out << "  ret " << names.back() << "\n}\n";
  }

  void printTable(const ir::Table &table, size_t index) {
    out << "\ntable t" << index << '(';
    llvm::interleaveComma(table.sizes(), out);
    out << ") default " << costText(table.defaultCost()) << (table.shared ? " shared" : "")
        << " {\n";
    table.forEachRow([&](ArrayRef<uint32_t> tuple, ir::Cost cost) {
      llvm::interleave(tuple, out << "  ", " ");
      out << " -> " << costText(cost) << '\n';
    });
    out << "}\n";
  }

  void printFunction(const ir::Function &function) {
    const ir::Global *global =
        function.kind == ir::BodyKind::Global ? &module.globals[function.body] : nullptr;
    if (global)
      out << "global " << global->keyword->name;
    else
      out << (function.kind == ir::BodyKind::Formula ? "apply f" : "apply t") << function.body;
    printScope(function.scope);
    for (const ir::GlobalParam &param : global ? ArrayRef(global->params) : std::nullopt) {
      out << ' ';
      if (param.kind == ir::ParamKind::Word)
        out << param.word;
      else if (param.kind == ir::ParamKind::Member)
        out << module.variables[function.scope[param.value]].name;
      else
        out << (param.kind == ir::ParamKind::Cost ? costText(param.value)
                                                  : std::to_string(param.value));
    }
    out << '\n';
  }

  const ir::Module &module;
  llvm::raw_ostream &out;
  /// The index sets of arrays become domains too.
  ir::DomainPool pool = module.domains;
  llvm::DenseMap<const ir::Domain *, size_t> domains;
  llvm::DenseMap<const ir::Labels *, size_t> labelSets;
  llvm::DenseMap<const ir::Array *, size_t> arrays;
};

} // namespace

std::string printIr(const ir::Module &module) {
  std::string text;
  llvm::raw_string_ostream out(text);
  IrPrinter(module, out).print();
  return text;
}

} // namespace cpc::backend
