// The view of a model as text, for people. Nothing reads it back.
#include "cpc/Backend/Backend.h"
#include "cpc/Structure/Bounds.h"
#include "cpc/Support/Text.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/SaveAndRestore.h>

namespace cpc::backend {
namespace {

using ir::NodeId;
using ir::Op;
using structure::Shape;

/// Spells the nodes of one shape on the variables of one scope.
class Speller {
public:
  Speller(const ir::Module &module, const Shape &shape, ArrayRef<ir::VariableId> scope)
      : module(module), shape(shape), scope(scope) {}

  /// Its kind, and then its text.
  std::string condition(NodeId id) {
    const ir::Node &node = shape[id];
    if (node.call)
      return "condition " + value(id);
    if (infoOf(node.op).rule != ir::TypeRule::Compare || !shape.hasOnlyTerms(node))
      return "formula " + value(id);
    analysis::LinearForm form = shape.differenceAt(id);
    const double limit = 0 - std::exchange(form.constant, 0) - (node.op == Op::Lt ? 1 : 0);
    return "row " + sum(form) +
           (node.op == Op::Eq ? " == " : (node.op == Op::Ne ? " != " : " <= ")) + formatReal(limit);
  }

  std::string value(NodeId id) {
    const ir::Node &node = shape[id];
    if (node.inputs().empty())
      return opaque(id);
    // Shared nodes would be spelled again at each use, and a deep formula would overflow the stack.
    constexpr unsigned maxDepth = 8;
    if (depth == maxDepth || ++spelled > 4 * shape.dag.nodes().size())
      return "...";
    const llvm::SaveAndRestore deeper(depth, depth + 1);
    if (node.call)
      return call(*node.call);
    if (shape.isSum(id))
      return sum(shape.sumOf(analysis::Term{id, 1}, id));
    if ((node.op == Op::Min || node.op == Op::Max) && shape.hasOnlyTerms(node))
      return infoOf(node.op).name.str() + "(" + list(shape.chainAt(id)) + ")";
    if (const auto entry = shape.entryAt(id)) {
      std::string text = "entry(" + value(entry->index);
      for (const auto &[key, option] : entry->options)
        text += ", " + formatReal(key) + ": " + value(option);
      return text + ", else: " + value(entry->otherwise) + ")";
    }
    return opaque(id);
  }

private:
  std::string opaque(NodeId id) const {
    constexpr size_t width = 200;
    return describeNode(
        shape.dag.nodes(), id, [&](uint32_t param) { return module.variables[scope[param]].name; },
        width);
  }

  std::string list(ArrayRef<NodeId> items) {
    return llvm::join(llvm::map_to_vector(items, [&](NodeId item) { return value(item); }), ", ");
  }

  std::string sum(const analysis::LinearForm &form) {
    std::string text;
    const auto addSign = [&](double weight) {
      text += weight < 0 ? (text.empty() ? "-" : " - ") : (text.empty() ? "" : " + ");
    };
    for (const auto [term, weight] : form.terms) {
      const std::string own = value(term);
      const bool isWord = shape[term].op == Op::Param || shape[term].op == Op::Element ||
                          shape[term].op == Op::Max || shape[term].op == Op::Min;
      addSign(weight);
      text += (std::abs(weight) == 1 ? "" : formatReal(std::abs(weight)) + " * ") +
              (isWord ? own : "(" + own + ")");
    }
    if (form.constant != 0 || text.empty()) {
      addSign(form.constant);
      text += formatReal(std::abs(form.constant));
    }
    return text;
  }

  std::string call(const ir::Call &own) {
    const ir::ConditionInfo &info = infoOf(own.condition);
    SmallVector<std::string> arguments;
    for (const auto &[number, parameter] : llvm::enumerate(info.parameters)) {
      const std::string items =
          list(own.nodesOf(number)) +
          llvm::join(llvm::map_to_vector(own.constantsOf(number),
                                         [](double each) { return formatReal(each); }),
                     ", ");
      arguments.push_back(parameter.kind == ir::Parameter::Kind::Number ? items
                                                                        : "[" + items + "]");
    }
    return info.name.str() + "(" + llvm::join(arguments, ", ") + ")";
  }

  const ir::Module &module;
  const Shape &shape;
  ArrayRef<ir::VariableId> scope;
  unsigned depth = 0;
  size_t spelled = 0;
};

class StructurePrinter {
public:
  StructurePrinter(const ir::Module &module, const SourceManager &sources)
      : module(module), sources(sources), view(module, {}) {}

  std::string print() {
    text = "structure " + escapeControls(module.name) + "\n";
    for (const auto &[id, variable, range] : llvm::enumerate(module.variables, view.ranges)) {
      text +=
          "variable " + variable.name + " " + formatReal(range.lo) + ".." + formatReal(range.hi);
      if (module.isDefined(id)) {
        const ir::Definition &definition = module.definitions[id - module.firstDefined()];
        const Shape shape = view.shapeOf(definition);
        text += " = " + Speller(module, shape, definition.scope).value(shape.value);
      }
      text += "\n";
    }
    for (const ir::Function &function : module.functions)
      if (!view.isReplaced(function))
        printFunction(function);
    for (const structure::Longhand &found : view.longhand) {
      const Shape shape = view.shapeOf(found);
      for (const NodeId condition : shape.conditions)
        printLine(Speller(module, shape, found.scope).condition(condition), found.source.text(),
                  found.isImplied ? ", implied by longhand" : ", from longhand");
    }
    return text + "bound " + module.objective.valueAt(leastTotal(view)) + "\n";
  }

private:
  void printFunction(const ir::Function &function) {
    if (!view.hasShape(function)) {
      const StringRef name = function.kind == ir::BodyKind::Global
                                 ? module.globals[function.body].keyword->name
                                 : "table";
      const auto names = llvm::map_range(
          function.scope, [&](ir::VariableId id) { return StringRef(module.variables[id].name); });
      printLine("lookup " + name + "(" + llvm::join(names, ", ") + ")", function.source);
      return;
    }
    const auto shape = view.shapeOf(function);
    Speller speller(module, *shape, function.scope);
    for (const auto [number, condition] : llvm::enumerate(shape->conditions))
      if (!view.isReplaced(function, number))
        printLine(speller.condition(condition), function.source);
    if (!(*shape)[shape->value].is(0))
      printLine("cost " + speller.value(shape->value), function.source);
  }

  void printLine(const Twine &item, Origin source, StringRef remark = "") {
    const std::string bindings = module.constants->bindings.describe(source.binding);
    text += (item + "  # " + escapeControls(sources.describe(source.text())) +
             (bindings.empty() ? "" : " with ") + bindings + remark + "\n")
                .str();
  }

  const ir::Module &module;
  const SourceManager &sources;
  structure::Structure view;
  std::string text;
};

} // namespace

std::string printStructure(const ir::Module &module, const SourceManager &sources) {
  return StructurePrinter(module, sources).print();
}

} // namespace cpc::backend
