#include "Model/Terms.h"

#include "Syntax/Nesting.h"
#include "cpc/Analysis/Values.h"

#include <llvm/Support/SaveAndRestore.h>

namespace cpc::frontend {
namespace {

using ir::Op;
using Kind = Entity::Kind;

/// What the sums around a term do to it.
struct Factor {
  double times = 1;
  double over = 1;
  /// The divisor stands outside a sum, so it must not round each term.
  bool dividesSum = false;

  Factor negated() const { return {-times, over, dividesSum}; }
  Factor aroundSum() const { return {times, over, over != 1}; }
};

bool isAdditive(const Form &operand) {
  return operand.joiner == Op::Add || operand.joiner == Op::Sub;
}

/// Range analysis gives a bound at once. Trying every tuple gives the best, or the only one.
double lowerBoundOf(const ir::Formula &term) {
  const double bound = analysis::FormulaRanges(term)[term.root()].lo;
  const auto values =
      bound >= 0 ? std::nullopt : analysis::allValues(term, bound > -ir::maxExact ? 1e4 : 3e8);
  if (!values)
    return bound > -ir::maxExact ? bound : analysis::boundByDivisors(term);
  double least = 0;
  for (const double value : *values)
    least = value < least ? value : least;
  return least;
}

class TermFinder {
public:
  TermFinder(Expander &expander, Portion &portion, AddTerm add)
      : expander(expander), portion(portion), arithmetic(expander.arithmetic), add(add) {}

  void visit(const Form &form, Factor factor) {
    descend(expander.depth, form.text, [&] { return visitByKind(form, factor), true; });
  }

private:
  void visitByKind(const Form &form, Factor factor) {
    const auto hasConstantIndices = [&] {
      return llvm::all_of(form.children, std::mem_fn(&Form::isConstant));
    };
    if (form.isConstant) {
      addTerm(form, factor);
      return;
    }
    if (form.kind == FormKind::Call)
      inCall(form, [&] { visit(form.children[0], factor); });
    else if (form.kind == FormKind::Unary && form.op == Op::Neg)
      visit(form.children[0], factor.negated());
    else if (form.kind == FormKind::Chain)
      visitChain(form.children, factor);
    else if (form.kind == FormKind::Count ||
             (form.kind == FormKind::Aggregate && form.op == Op::Add))
      for (const Form &item : form.children)
        visitItems(item, form.kind == FormKind::Count, factor.aroundSum());
    else if (form.kind == FormKind::Element && hasConstantIndices())
      visitEntry(form.text, *form.entity, expander.offsetOf(form), factor);
    else if (form.kind == FormKind::Choice)
      visitChoice(form, factor);
    else
      addTerm(form, factor);
  }

  /// `operands` are all that `build` expands, or else none.
  void addTerm(Span place, ArrayRef<Form> operands, Factor factor, function_ref<Value()> build) {
    portion.take([&] {
      add(operands, {factor.times, factor.over, factor.dividesSum ? 1.0 : 0.0}, [&] {
        expander.startFormula();
        return costOf(place, factor, build());
      });
    });
  }

  void addTerm(const Form &form, Factor factor) {
    addTerm(form.text, form, factor, [&] { return expander.value(form); });
  }

  ir::NodeId costOf(Span place, Factor factor, Value term) {
    expander.checkNumber(place, term);
    if (factor.times == -1)
      term = arithmetic.apply(Op::Neg, term);
    else if (factor.times != 1)
      term = expander.product(place, {factor.times}, term);
    expander.builder.spend(place, 0);
    if (const auto quotient =
            factor.dividesSum ? arithmetic.quotientCost(term, factor.over) : std::nullopt) {
      const auto [dividend, divisor, none] = expander.builder[*quotient].operands;
      return expander.builder.make(Op::Div, boundedByPins(dividend), divisor);
    }
    if (factor.over != 1)
      term = arithmetic.apply(Op::Div, term, {factor.over});
    return boundedByPins(arithmetic.cost(term, true));
  }

  /// A pinned variable keeps its domain, whose other values may make the term infinitely good.
  ir::NodeId boundedByPins(ir::NodeId cost) {
    FormulaBuilder &builder = expander.builder;
    if (!builder.hasPins() || lowerBoundOf(builder.finish(cost)) > -ir::maxExact)
      return cost;
    SmallVector<uint32_t> used;
    const double least = std::floor(lowerBoundOf(builder.part(cost, used)));
    return least > -ir::maxExact ? builder.make(Op::Max, builder.constant(least), cost) : cost;
  }

  void visitEntry(Span place, const Entity &entity, uint64_t offset, Factor factor) {
    if (entity.kind != Kind::Expression && entity.kind != Kind::ExpressionList) {
      addTerm(place, {}, factor, [&] { return expander.entry(entity, offset); });
      return;
    }
    // Definitions that each use the one before twice have exponentially many terms.
    expander.spend(place, 1);
    expander.inEntry(entity, offset, [&] {
      visit(entity.kind == Kind::Expression ? entity.body : entity.body.children[offset], factor);
    });
  }

  /// With `counts`, an item is 1 unless it is 0.
  void visitItems(const Form &items, bool counts, Factor factor) {
    const auto addItem = [&](ArrayRef<Form> operands, function_ref<Value()> build) {
      addTerm(items.text, operands, factor, [&] {
        const Value item = build();
        if (counts)
          expander.checkTruth(items.text, item);
        return counts ? arithmetic.truth(item) : item;
      });
    };
    if (items.sort == Sort::Number && counts) {
      addItem(items, [&] { return expander.value(items); });
    } else if (items.sort == Sort::Number) {
      visit(items, factor);
    } else if (items.kind == FormKind::Comprehension) {
      portion.forEachBinding(expander, ArrayRef(items.children).drop_back(),
                             [&] { visitItems(items.children.back(), counts, factor); });
    } else if (items.kind == FormKind::Call) {
      inCall(items, [&] { visitItems(items.children[0], counts, factor); });
    } else if (items.kind == FormKind::List) {
      for (const Form &item : items.children)
        visitItems(item, counts, factor);
    } else {
      const uint64_t size = expander.sizeOf(items);
      expander.spend(items.text, size);
      for (const uint64_t offset : llvm::seq(size)) {
        if (const auto place = counts ? std::nullopt : expander.placeOf(items, offset))
          visitEntry(items.text, *place->first, place->second, factor);
        else
          addItem({}, [&] { return expander.entryOf(items, offset); });
      }
    }
  }

  void visitChoice(const Form &choice, Factor factor) {
    ArrayRef<Form> parts = choice.children;
    while (parts.size() > 1 && parts[0].isConstant)
      parts = expander.condition(parts[0]).number != 0 ? parts.slice(1, 1) : parts.drop_front(2);
    if (parts.size() == 1)
      visit(parts.front(), factor);
    else
      addTerm(choice, factor);
  }

  /// The joiners of a chain bind ever more loosely, so a sum is a product and then its other terms.
  void visitChain(ArrayRef<Form> operands, Factor factor) {
    if (operands.size() == 1) {
      visit(operands.front(), factor);
    } else if (isAdditive(operands.back())) {
      factor = factor.aroundSum();
      const size_t first = llvm::find_if(operands.drop_front(), isAdditive) - operands.begin();
      visitChain(operands.take_front(first), factor);
      for (const Form &term : operands.drop_front(first))
        visit(term, term.joiner == Op::Sub ? factor.negated() : factor);
    } else if (!visitProduct(operands, factor)) {
      addTerm(operands.front().text, operands, factor, [&] { return expander.chain(operands); });
    }
  }

  /// False unless the operands are constant factors and divisors of one that is not.
  bool visitProduct(ArrayRef<Form> operands, Factor factor) {
    const size_t inner =
        llvm::find_if_not(operands, std::mem_fn(&Form::isConstant)) - operands.begin();
    const auto scales = [](const Form &operand) {
      return operand.isConstant && (operand.joiner == Op::Mul || operand.joiner == Op::Div);
    };
    if (inner == operands.size() || (inner > 0 && operands[inner].joiner != Op::Mul) ||
        !llvm::all_of(operands.drop_front(inner + 1), scales))
      return false;
    const auto multiply = [&](double &product, Span place, const Value &by) {
      expander.checkNumber(place, by);
      product = arithmetic.apply(Op::Mul, {product}, by).number;
    };
    if (inner > 0)
      multiply(factor.times, operands.front().text, expander.chain(operands.take_front(inner)));
    for (const Form &operand : operands.drop_front(inner + 1))
      multiply(operand.joiner == Op::Mul ? factor.times : factor.over, operand.text,
               expander.value(operand));
    visit(operands[inner], factor);
    return true;
  }

  Expander &expander;
  Portion &portion;
  Arithmetic &arithmetic;
  AddTerm add;
};

} // namespace

void forEachTerm(const Form &objective, ir::Sense sense, Expander &expander, Portion &portion,
                 AddTerm add) {
  const llvm::SaveAndRestore inObjective(expander.isInObjective, true);
  TermFinder(expander, portion, add).visit(objective, {sense == ir::Sense::Maximize ? -1.0 : 1.0});
}

void shiftTerm(ir::Formula &term, Span statement) {
  const double least = std::floor(lowerBoundOf(term));
  if (least >= 0)
    return;
  if (!(least > -ir::maxExact))
    fail(statement, "a term of this objective can be infinitely good, or better than 2^53; bound "
                    "it with 'min' or 'max', or guard its divisors");
  term.offset = static_cast<ir::Cost>(least);
  const bool mayRound =
      analysis::FormulaRanges(term)[term.root()].contains(ir::maxExact + least + 1);
  replaceRoot(term, [&](ir::Builder &builder) {
    const ir::NodeId shifted = builder.make(Op::Add, term.root(), builder.constant(-least));
    if (!mayRound)
      return shifted;
    // 2^53 + 1 would become 2^53, which passes for a cost.
    const ir::NodeId fits =
        builder.make(Op::Ne, term.root(), builder.constant(ir::maxExact + least + 1));
    return builder.make(Op::Select, fits, shifted, builder.constant(ir::maxExact + 2));
  });
}

} // namespace cpc::frontend
