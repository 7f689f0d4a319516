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
  const auto isNew = [](const ir::Formula &formula) { return formula.has(ir::Op::AllDiff); };
  return llvm::any_of(module.formulas, isNew) ? 2 : 1;
}

class IrPrinter {
public:
  IrPrinter(const ir::Module &module, llvm::raw_ostream &out) : module(module), out(out) {}

  void print() {
    out << ir::textSignature << ' ' << versionFor(module) << "\nproblem ";
    for (const char c : module.name)
      out << ((llvm::isPrint(c) || !llvm::isASCII(c)) && c != '#' && c != '\\'
                  ? std::string(1, c)
                  : "\\" + llvm::toHex(StringRef(&c, 1)));
    if (module.ub)
      out << " ub " << *module.ub;
    out << (module.reformulated ? " reformulated\n\n" : "\n\n");

    for (const ir::Variable &variable : module.variables)
      printDomainOnce(variable.domain);
    for (const ir::Formula &formula : module.formulas)
      for (const ir::Domain *domain : formula.params)
        printDomainOnce(domain);
    out << '\n';
    for (const ir::Variable &variable : module.variables)
      printVariable(variable);
    for (const auto &[index, formula] : llvm::enumerate(module.formulas))
      printFormula(formula, index);
    for (const auto &[index, table] : llvm::enumerate(module.tables))
      printTable(table, index);
    out << '\n';
    for (const ir::Function &function : module.functions)
      printFunction(function);
  }

private:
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
    out << '\n';
  }

  void printFormula(const ir::Formula &formula, size_t index) {
    out << "\nformula f" << index << '(';
    llvm::interleaveComma(llvm::enumerate(formula.params), out, [&](const auto &param) {
      out << 'p' << param.index() << ": d" << domains.lookup(param.value());
    });
    out << ')' << (formula.shared ? " shared" : "") << (formula.clamped ? " clamped" : "")
        << " {\n";
    const analysis::FormulaRanges ranges(formula);
    std::vector<std::string> names;
    size_t results = 0;
    for (const ir::Node &node : formula.nodes) {
      if (node.inputs().empty() || node.op == ir::Op::List) {
        names.push_back((node.isConstant() ? "" : "p") + formatReal(node.value));
        continue;
      }
      const auto id = static_cast<ir::NodeId>(names.size());
      const ir::Type type = ranges.typeOf(id);
      out << "  " << names.emplace_back("%" + std::to_string(results++)) << ": " << nameOf(type)
          << " = " << infoOf(node.op).name << ' ';
      llvm::interleaveComma(operandsOf(formula.nodes, id), out,
                            [&](ir::NodeId input) { out << names[input]; });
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
      out << "global " << global->keyword->name << '(';
    else
      out << (function.kind == ir::BodyKind::Formula ? "apply f" : "apply t") << function.body
          << '(';
    llvm::interleaveComma(function.scope, out,
                          [&](ir::VariableId id) { out << module.variables[id].name; });
    out << ')';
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
  llvm::DenseMap<const ir::Domain *, size_t> domains;
};

} // namespace

std::string printIr(const ir::Module &module) {
  std::string text;
  llvm::raw_string_ostream out(text);
  IrPrinter(module, out).print();
  return text;
}

} // namespace cpc::backend
