#include "Model/Expand/Advisor.h"
#include "Model/Functions.h"

#include "cpc/Support/Text.h"

namespace cpc::frontend {

using ir::Op;

void Advisor::advise(Severity severity, Span place, const Twine &message) {
  if (isQuiet || isInLibrary || isInPrelude(place))
    return;
  builder.requireWrittenOut();
  if (!advised.insert({place.begin(), message.str()}).second)
    return;
  const std::string bindings = open.describe();
  diagnostics.report(severity, place,
                     message + (bindings.empty() ? "" : " (with " + bindings + ")"));
}

/// The label that says yes, if the set is of such answers.
static std::optional<StringRef> yesAmong(const ir::Labels &labels) {
  constexpr size_t maxAnswers = 4;
  const ArrayRef<std::string> all = labels.all();
  for (const auto &[yes, no] : {std::pair("yes", "no"), {"y", "n"}, {"true", "false"}}) {
    const auto find = [&](StringRef word) {
      return llvm::find_if(all, [&](StringRef label) { return label.equals_insensitive(word); });
    };
    if (all.size() <= maxAnswers && find(yes) != all.end() && find(no) != all.end())
      return *find(yes);
  }
  return std::nullopt;
}

void Advisor::adviseOnTruth(Span place, const ir::Labels &labels) {
  if (labels.all().empty())
    return;
  advise(Severity::Hint, place,
         "this is a label of " + ir::Set::of(labels).describe() +
             ", and every label counts as true; compare it with one, as in '== " +
             ir::spellLabel(yesAmong(labels).value_or(labels.all().back())) + "'");
}

void Advisor::adviseOnNumber(Span place, const ir::Labels &labels) {
  if (const auto yes = yesAmong(labels))
    advise(Severity::Hint, place,
           "this is a label of " + ir::Set::of(labels).describe() +
               ", which counts as its position from 1, and not as 0 or 1; write '(... == " +
               ir::spellLabel(*yes) + ")'");
}

bool Advisor::mayBeInfinite(const Value &value) {
  if (value.isConstant())
    return std::isinf(value.number);
  // Ranges take time, and few formulas need them for this.
  return hasInfiniteEntry && builder.range(value.node).magnitude() == ir::infinity;
}

/// A condition on the same variables may be there to keep the two apart.
void Advisor::adviseOnProduct(Span place, const Value &left, const Value &right) {
  if (!mayBeInfinite(left) && !mayBeInfinite(right))
    return;
  const Value &other = mayBeInfinite(left) ? right : left;
  if (other.isConstant() ? other.number != 0 : !builder.mayBeZero(other.node))
    return;
  SmallVector<uint32_t> own;
  for (const Value *factor : {&left, &right}) {
    SmallVector<uint32_t> used;
    if (!factor->isConstant() && !guards.empty())
      builder.part(factor->node, used);
    llvm::append_range(own, used);
  }
  for (const Guard &guard : own.empty() ? std::nullopt : ArrayRef(guards).take_back()) {
    SmallVector<uint32_t> read;
    builder.part(guard.condition, read);
    if (llvm::all_of(read, [&](uint32_t param) { return llvm::is_contained(own, param); }))
      return;
  }
  advise(Severity::Hint, place,
         "this can be inf * 0, which is NaN, and makes '<', '<=' and '==' false; choose instead of "
         "multiplying, as in '(x ? price : 0)'");
}

void Advisor::checkOperands(Span before, const Form &operand, const Value &left,
                            const Value &right) {
  const Op op = operand.joiner;
  const ir::TypeRule rule = infoOf(op).rule;
  if ((op == Op::Div || op == Op::Mod) && !isGuarded && !isQuiet && !isInLibrary &&
      (right.isConstant() ? right.number == 0 : builder.mayBeZero(right.node)))
    advise(
        Severity::Warning, operand.text,
        "this divisor can be zero, which gives infinity or NaN; guard it with '?:', '&&' or '||'");
  if (op == Op::Mul)
    adviseOnProduct(operand.text, left, right);
  if (left.labels && right.labels && rule == ir::TypeRule::Compare) {
    if (left.labels != right.labels)
      advise(Severity::Warning, isInPrelude(operand.text) ? wholeStatement : operand.text,
             "this compares labels of " + ir::Set::of(*left.labels).describe() + " and of " +
                 ir::Set::of(*right.labels).describe() + " by their positions, not their names");
    return;
  }
  for (const auto &[place, side] : {std::pair(before, &left), {operand.text, &right}}) {
    if (rule == ir::TypeRule::Logic)
      checkTruth(place, *side);
    else
      checkNumber(place, *side);
  }
}

} // namespace cpc::frontend
