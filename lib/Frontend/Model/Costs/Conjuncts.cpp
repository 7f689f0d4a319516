#include "Model/Costs/Conjuncts.h"

namespace cpc::frontend {
namespace {

using ir::Op;

bool isAll(const Form &form) { return form.kind == FormKind::Aggregate && form.op == Op::And; }

bool isConjunction(ArrayRef<Form> operands) {
  return operands.size() > 1 && operands.back().joiner == Op::And;
}

/// In a model, an `&&` may guard an index after it, so it is split only between named conditions.
bool maySplit(ArrayRef<Form> operands) {
  const auto isNamed = [](const Form &operand) {
    return operand.kind == FormKind::Call && isInPrelude(operand.entity->name);
  };
  return isConjunction(operands) &&
         llvm::all_of(operands.drop_front(),
                      [](const Form &operand) { return operand.joiner == Op::And; }) &&
         llvm::all_of(operands, isNamed);
}

bool comesFromCalls(const Form &form) {
  if (form.kind == FormKind::Comprehension)
    return comesFromCalls(form.children.back());
  return form.kind == FormKind::Call || (form.kind == FormKind::Chain && maySplit(form.children)) ||
         (isAll(form) && llvm::any_of(form.children, comesFromCalls));
}

class ConjunctFinder {
public:
  ConjunctFinder(Expander &expander, AddTerm add) : expander(expander), add(add) {}

  void visit(const Form &form) {
    const auto isArray = [](const Form &item) {
      return (item.sort == Sort::Items ? item.children.back() : item).sort == Sort::Array;
    };
    if (form.kind == FormKind::Call)
      inCall(form, [&] { visit(form.children[0]); });
    else if (form.kind == FormKind::Comprehension)
      expander.loops.forEachBinding(ArrayRef(form.children).drop_back(),
                                    [&] { visit(form.children.back()); });
    else if (isAll(form) && llvm::none_of(form.children, isArray))
      llvm::for_each(form.children, [&](const Form &item) { visit(item); });
    else if (form.kind == FormKind::Choice && form.children.size() == 3 &&
             form.children[0].isConstant)
      visit(form.children[expander.condition(form.children[0]).number != 0 ? 1 : 2]);
    else if (form.kind == FormKind::Chain && maySplit(form.children))
      visitConjunction(form.children);
    else
      require(form);
  }

private:
  void visitConjunction(ArrayRef<Form> operands) {
    for (const ArrayRef<Form> conjunct : conjunctsOf(operands)) {
      if (conjunct.size() == 1)
        visit(conjunct.front());
      else
        require(conjunct);
    }
  }

  void require(ArrayRef<Form> operands) {
    add(operands, {}, [&] {
      expander.startFormula();
      const Value holds = expander.chain(operands);
      expander.advisor.checkTruth(operands.front().text, holds);
      expander.builder.spend(operands.front().text, 0);
      if (holds.isConstant() && holds.number != 0)
        return ir::noNode;
      return expander.arithmetic.cost(expander.arithmetic.select(holds, {0}, {ir::forbidden}),
                                      false);
    });
  }

  Expander &expander;
  AddTerm add;
};

} // namespace

bool hasConjuncts(const Form &line) {
  return line.kind == FormKind::Hard && comesFromCalls(line.children[0]);
}

void forEachConjunct(const Form &line, Expander &expander, AddTerm add) {
  ConjunctFinder(expander, add).visit(line.children[0]);
}

} // namespace cpc::frontend
