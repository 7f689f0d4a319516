#include "cpc/IR/Formula.h"
#include "cpc/Support/Text.h"

namespace cpc::ir {
namespace {

enum Binding : uint8_t {
  Choice,
  Disjunction,
  Conjunction,
  Comparison,
  Sum,
  Product,
  Prefix,
  Function
};

/// An operator with Function is written as a function of its name.
std::pair<Binding, StringRef> spellingOf(Op op) {
  switch (op) {
  case Op::Select: return {Choice, ""};
  case Op::Or: return {Disjunction, " || "};
  case Op::And: return {Conjunction, " && "};
  case Op::Lt: return {Comparison, " < "};
  case Op::Le: return {Comparison, " <= "};
  case Op::Eq: return {Comparison, " == "};
  case Op::Ne: return {Comparison, " != "};
  case Op::Add: return {Sum, " + "};
  case Op::Sub: return {Sum, " - "};
  case Op::Mul: return {Product, " * "};
  case Op::Div: return {Product, " / "};
  case Op::Mod: return {Product, " % "};
  case Op::Not: return {Prefix, "!"};
  case Op::Neg: return {Prefix, "-"};
  case Op::Constant:
  case Op::Param:
  case Op::Abs:
  case Op::Min:
  case Op::Max:
  case Op::Pow:
  case Op::Int:
  case Op::Sqrt:
  case Op::Exp:
  case Op::Log:
  case Op::Sin:
  case Op::Cos:
  case Op::Atan2:
  case Op::Low:
  case Op::High:
  case Op::Element:
  case Op::Call:
  case Op::ToCost: break;
  }
  return {Function, ""};
}

class Describer {
public:
  Describer(ArrayRef<Node> nodes, function_ref<std::string(uint32_t)> nameOf, size_t width)
      : nodes(nodes), nameOf(nameOf), width(width) {}

  /// In brackets, if it binds less tightly than `least`.
  void write(NodeId id, unsigned least, size_t depth) {
    const Node &node = nodes[id];
    const auto [binding, symbol] = spellingOf(node.op);
    const auto [a, b, c] = node.operands;
    if (node.inputs().empty()) {
      text += node.isConstant() ? formatReal(node.value) : nameOf(node.param());
      return;
    }
    // Each level adds at least a few characters.
    if (text.size() + (4 * depth) > width) {
      text += "...";
      return;
    }
    text += binding < least ? "(" : "";
    if (node.op == Op::Element) {
      text += "data[";
      write(a, Choice, depth + 1);
      text += "]";
    } else if (binding == Function) {
      text += (node.call ? infoOf(node.call->condition).name : infoOf(node.op).name).str() + "(";
      for (const auto [index, input] : llvm::enumerate(node.inputs())) {
        if (text.size() > width) {
          text += ", ...";
          break;
        }
        text += index == 0 ? "" : ", ";
        write(input, Choice, depth + 1);
      }
      text += ")";
    } else if (binding == Prefix) {
      text += symbol;
      write(a, Function, depth + 1);
    } else if (binding == Choice) {
      write(a, Disjunction, depth + 1);
      text += " ? ";
      write(b, Disjunction, depth + 1);
      text += " : ";
      write(c, Choice, depth + 1);
    } else {
      write(a, binding + (binding == Comparison), depth + 1);
      text += symbol;
      write(b, binding + 1, depth + 1);
    }
    text += binding < least ? ")" : "";
  }

  std::string text;

private:
  ArrayRef<Node> nodes;
  function_ref<std::string(uint32_t)> nameOf;
  size_t width;
};

} // namespace

std::string describeNode(ArrayRef<Node> nodes, NodeId id,
                         function_ref<std::string(uint32_t)> nameOf, size_t width) {
  Describer describer(nodes, nameOf, width);
  describer.write(id, Choice, 0);
  return std::move(describer.text);
}

} // namespace cpc::ir
