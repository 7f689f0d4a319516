#include "IrFormula.h"

#include "cpc/Analysis/Range.h"
#include "cpc/IR/Builder.h"

#include <numeric>

namespace cpc::frontend {
namespace {

using ir::NodeId;

class FormulaReader {
public:
  FormulaReader(IrScanner &scanner, const IrContext &context)
      : scanner(scanner), context(context) {}

  ir::Formula read() {
    ir::Formula formula;
    scanner.readList([&] {
      define(values, scanner.word(), builder.param(static_cast<uint32_t>(formula.params.size())));
      scanner.expect(":");
      formula.params.push_back(lookUp(context.domains, scanner.word()));
    });
    formula.shared = scanner.accept("shared");
    formula.clamped = scanner.accept("clamped");
    scanner.expect("{");
    while (scanner.nextLine() && !scanner.accept("ret"))
      readValue();
    const NodeId root = operand();
    scanner.nextLine();
    scanner.expect("}");

    formula.nodes = builder.nodes();
    checkTypes(formula);
    ir::Extractor().extract(builder.nodes(), root, formula.nodes);
    return formula;
  }

private:
  void readValue() {
    const Span result = scanner.word();
    scanner.expect(":");
    const Span type = scanner.word();
    scanner.expect("=");
    const Span name = scanner.word();
    const auto condition = ir::conditionNamed(name);
    const NodeId id = condition ? readCall(*condition, name) : readOperation(name);
    claims.emplace_back(id, type);
    define(values, result, id);
  }

  NodeId operand() {
    const Span written = scanner.word();
    const auto literal = values.contains(written) ? std::nullopt : parseReal(written);
    return literal ? builder.constant(*literal) : lookUp(values, written);
  }

  NodeId readOperation(Span name) {
    const auto op = ir::opNamed(name);
    if (!op)
      fail(name, quote(name) + " is not an operator");
    std::array<NodeId, 3> operands{operand()};
    for (unsigned place = 1; place < infoOf(*op).arity; ++place) {
      scanner.expect(",");
      operands[place] = operand();
    }
    if (op != ir::Op::Element)
      return builder.make(*op, operands[0], operands[1], operands[2]);
    scanner.expect(",");
    return builder.add(ir::Node::element(operands[0], *lookUp(context.arrays, scanner.word())));
  }

  std::vector<NodeId> readOperands() {
    std::vector<NodeId> operands;
    do
      operands.push_back(operand());
    while (scanner.accept(","));
    return operands;
  }

  void readArgument(ir::Parameter parameter, ir::Call &call) {
    if (parameter.kind == ir::Parameter::Kind::Number) {
      call.add(operand());
    } else if (!scanner.accept("{")) {
      call.add(*lookUp(context.arrays, scanner.word()));
    } else if (scanner.accept("}")) {
      call.add(ArrayRef<NodeId>());
    } else {
      call.add(readOperands());
      scanner.expect("}");
    }
  }

  /// Version 4 has `circuit FIRST, NEXT, ...`, whose stops count from FIRST.
  void readCountedCircuit(Span name, ir::Call &call) {
    const std::vector<NodeId> operands = readOperands();
    const ir::Node &first = builder[operands.front()];
    if (!first.isConstant() || !(std::abs(first.value) < ir::maxExact / 2) ||
        !ir::asExactInteger(first.value))
      fail(name, "the first operand of 'circuit' must be an integer");
    std::vector<double> stops(operands.size() - 1);
    std::iota(stops.begin(), stops.end(), first.value);
    call.add(ArrayRef(operands).drop_front());
    call.add(std::move(stops), context.pool);
  }

  NodeId readCall(ir::Condition condition, Span name) {
    ir::Call call(condition);
    if (condition == ir::Condition::AllDiff) {
      call.add(readOperands());
    } else if (condition == ir::Condition::Circuit && context.version < 5) {
      readCountedCircuit(name, call);
    } else {
      for (const ir::Parameter parameter : infoOf(condition).parameters) {
        if (!call.arguments.empty())
          scanner.expect(",");
        readArgument(parameter, call);
      }
    }
    if (const StringRef reason = call.whatIsWrong(); !reason.empty())
      fail(name, "invalid " + quote(name) + ": " + reason);
    return makeCall(builder, std::move(call));
  }

  /// A wider type than the proven one is still true, so text outlives a better analysis.
  void checkTypes(const ir::Formula &formula) const {
    const analysis::FormulaRanges ranges(formula);
    for (const auto &[id, written] : claims) {
      const auto type = ir::typeNamed(written);
      if (!type || *type < ranges.typeOf(id))
        fail(written, "the narrowest type that range analysis proves here is " +
                          nameOf(ranges.typeOf(id)) + ", not " + quote(written));
    }
  }

  IrScanner &scanner;
  const IrContext &context;
  ir::Builder builder;
  llvm::StringMap<NodeId> values;
  /// The type that the text gives each operation.
  std::vector<std::pair<NodeId, Span>> claims;
};

} // namespace

ir::Formula readIrFormula(IrScanner &scanner, const IrContext &context) {
  return FormulaReader(scanner, context).read();
}

} // namespace cpc::frontend
