#include "Model/Costs/Terms.h"

#include "Model/Costs/SharedEntries.h"
#include "Syntax/Nesting.h"
#include "cpc/Analysis/Exhaustive.h"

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

class TermFinder {
public:
  TermFinder(Expander &expander, Portion &portion, AddTerm add)
      : expander(expander), portion(portion), arithmetic(expander.arithmetic), add(add) {}

  void visit(const Form &form, Factor factor) {
    descend(expander.depth, form.text, [&] { return visitByKind(form, factor), true; });
  }

  void visitEntry(Span place, const Entity &entity, uint64_t offset, Factor factor) {
    if (entity.kind != Kind::Expression && entity.kind != Kind::ExpressionList) {
      addTerm(place, {}, factor, [&] { return expander.elements.entry(entity, offset); });
      return;
    }
    if (addSharedEntry(place, entity, offset, factor))
      return;
    // Definitions that each use the one before twice have exponentially many terms.
    expander.open.spend(place, 1);
    expander.elements.inEntry(entity, offset, [&] {
      visit(entity.kind == Kind::Expression ? entity.body : entity.body.children[offset], factor);
    });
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
      visitEntry(form.text, *form.entity, expander.elements.offsetOf(form), factor);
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
        const ir::NodeId cost = costOf(place, factor, build());
        settleOffset(cost);
        return cost;
      });
    });
  }

  void addTerm(const Form &form, Factor factor) {
    addTerm(form.text, form, factor, [&] { return expander.value(form); });
  }

  ir::NodeId costOf(Span place, Factor factor, Value term) {
    expander.advisor.checkNumber(place, term);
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

  /// Written out, a large term would get its offset from its range, and a small one from its
  /// tuples.
  void settleOffset(ir::NodeId cost) {
    FormulaBuilder &builder = expander.builder;
    const auto range = builder.requirePlainInteger(cost);
    if (!range || range->lo >= 0)
      return;
    if (llvm::none_of(builder.scope(),
                      [&](ir::VariableId id) { return expander.model.largeEntries.contains(id); }))
      builder.requireWrittenOut();
    builder.offset = static_cast<ir::Cost>(range->lo);
  }

  /// False, unless the entry is shared, and none of its terms would be rounded.
  bool addSharedEntry(Span place, const Entity &entity, uint64_t offset, Factor factor) {
    const ir::Module &module = expander.model.module;
    const auto found = expander.model.sharedEntries.find({&entity, offset});
    if (found == expander.model.sharedEntries.end() || !found->second.offsets || factor.over != 1)
      return false;
    const SharedEntry &shared = found->second;
    const unsigned sparePlaces = module.objective.decimals.value_or(0) - shared.scale;
    const double size = std::abs(factor.times);
    const double least = std::round(size * shared.offsets->at(factor.times < 0 ? 1 : 0));
    const double greatest =
        size * ir::powerOfTen(sparePlaces) *
        analysis::Range::of(*module.variables[shared.variable].domain).magnitude();
    if (decimalPlacesOf(factor.times).value_or(UINT32_MAX) > sparePlaces ||
        !(greatest - least < ir::maxExactTerm))
      return false;
    portion.take([&] {
      add({}, {}, [&] {
        expander.startFormula();
        const ir::NodeId cost = costOf(place, factor, expander.elements.entry(entity, offset));
        expander.builder.offset = static_cast<ir::Cost>(least);
        return cost;
      });
    });
    return true;
  }

  /// A pinned variable keeps its domain, whose other values may make the term infinitely good.
  ir::NodeId boundedByPins(ir::NodeId cost) {
    FormulaBuilder &builder = expander.builder;
    if (!builder.hasPins() || analysis::lowerBoundOf(builder.finish(cost)) > -ir::maxExact)
      return cost;
    SmallVector<uint32_t> used;
    const double least = std::floor(analysis::lowerBoundOf(builder.part(cost, used)));
    return least > -ir::maxExact ? builder.make(Op::Max, builder.constant(least), cost) : cost;
  }

  /// With `counts`, an item is 1 unless it is 0.
  void visitItems(const Form &items, bool counts, Factor factor) {
    const auto addItem = [&](ArrayRef<Form> operands, function_ref<Value()> build) {
      addTerm(items.text, operands, factor, [&] {
        const Value item = build();
        if (counts)
          expander.advisor.checkTruth(items.text, item);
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
      const uint64_t size = expander.arrays.sizeOf(items);
      expander.open.spend(items.text, size);
      for (const uint64_t offset : llvm::seq(size)) {
        if (const auto place = counts ? std::nullopt : expander.arrays.placeOf(items, offset))
          visitEntry(items.text, *place->first, place->second, factor);
        else
          addItem({}, [&] { return expander.arrays.entryOf(items, offset); });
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
      expander.advisor.checkNumber(place, by);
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

double offsetOfEntry(const Entity &entity, uint64_t offset, ir::Sense sense, Expander &expander) {
  const llvm::SaveAndRestore inObjective(expander.isInObjective, true);
  Portion whole(0, 1, 1);
  double total = 0;
  const auto addOffset = [&](ArrayRef<Form>, ArrayRef<double>, function_ref<ir::NodeId()> build) {
    FormulaBuilder &builder = expander.builder;
    const auto [cost, readsDefined] = buildCost(expander, build);
    total += readsDefined ? static_cast<double>(builder.offset)
                          : std::min(0.0, std::floor(analysis::lowerBoundOf(builder.finish(cost))));
  };
  TermFinder(expander, whole, addOffset)
      .visitEntry(entity.name, entity, offset, {sense == ir::Sense::Maximize ? -1.0 : 1.0});
  return total;
}

void shiftTerm(ir::Formula &term, bool hasOffset, Span statement) {
  const double least =
      hasOffset ? static_cast<double>(term.offset) : std::floor(analysis::lowerBoundOf(term));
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
