#include "Clauses.h"

namespace cpc::structure {
namespace {

using ir::NodeId;
using ir::Op;
using Kind = Clause::Kind;

/// A comparison of one parameter, or the difference of two, with a number.
struct Literal {
  /// Le, Eq or Ne, between `a - b + constant` and 0.
  Op op;
  /// Either may be missing, or both.
  std::optional<uint32_t> a;
  std::optional<uint32_t> b;
  double constant;

  bool isBefore() const { return op == Op::Le && a && b; }
  bool isDiffer() const { return op == Op::Ne && a && b && constant == 0; }
  bool isOpposite(const Literal &other) const {
    return isBefore() && other.isBefore() && a == other.b && b == other.a && constant > 0 &&
           other.constant > 0;
  }
  /// If it is on one parameter: that, and the value at which the sum is 0.
  std::optional<std::pair<uint32_t, double>> single() const {
    if (a.has_value() == b.has_value())
      return std::nullopt;
    return a ? std::pair(*a, 0 - constant) : std::pair(*b, constant);
  }
};

using Literals = SmallVector<Literal, 4>;

std::optional<Literal> literalAt(const Shape &shape, NodeId id, bool isNegated) {
  const ir::Node &node = shape[id];
  if (node.op == Op::Param)
    return Literal{isNegated ? Op::Eq : Op::Ne, node.param(), std::nullopt, 0};
  if (infoOf(node.op).rule != ir::TypeRule::Compare || !shape.hasOnlyTerms(node))
    return std::nullopt;
  // Trying to open a long sum for each of many conditions would take quadratic time.
  constexpr unsigned maxSteps = 12;
  unsigned steps = 0;
  const auto form =
      linearForm(shape.dag, {analysis::Term{node.operands[0], 1}, {node.operands[1], -1}},
                 [&](NodeId) { return ++steps <= maxSteps; });
  if (!form || std::abs(form->constant) > ir::maxExactTerm)
    return std::nullopt;
  Literal literal{
      node.op == Op::Lt ? Op::Le : node.op, {}, {}, form->constant + (node.op == Op::Lt ? 1 : 0)};
  for (const auto [term, weight] : form->terms) {
    std::optional<uint32_t> &side = weight > 0 ? literal.a : literal.b;
    if (shape[term].op != Op::Param || std::abs(weight) != 1 || side)
      return std::nullopt;
    side = shape[term].param();
  }
  if (isNegated && literal.op == Op::Le)
    return Literal{Op::Le, literal.b, literal.a, 1 - literal.constant};
  literal.op = !isNegated ? literal.op : (literal.op == Op::Eq ? Op::Ne : Op::Eq);
  return literal;
}

/// The alternatives of a condition, unless there are many, or one is no literal.
std::optional<Literals> literalsOf(const Shape &shape, NodeId condition) {
  constexpr unsigned maxSteps = 16;
  Literals literals;
  SmallVector<std::pair<NodeId, bool>> pending{{condition, false}};
  for (unsigned steps = 0; !pending.empty(); ++steps) {
    const auto [id, isNegated] = pending.pop_back_val();
    const auto [left, right, unused] = shape[id].operands;
    if (steps == maxSteps)
      return std::nullopt;
    if (shape[id].op == Op::Not) {
      pending.emplace_back(left, !isNegated);
    } else if (shape[id].op == (isNegated ? Op::And : Op::Or)) {
      pending.append({{right, isNegated}, {left, isNegated}});
    } else if (const auto literal = literalAt(shape, id, isNegated);
               literal && (literal->a || literal->b)) {
      literals.push_back(*literal);
    } else if (!literal || ir::compute(literal->op, literal->constant, 0.0, 0.0) != 0) {
      return std::nullopt;
    }
  }
  return literals;
}

SmallVector<Clause, 2> clausesOfOne(const Literal &literal) {
  const auto [op, a, b, constant] = literal;
  if (const auto single = literal.single()) {
    const auto [param, value] = *single;
    if (op == Op::Ne)
      return {{Kind::Avoids, {param}, {value}}};
    return {
        {Kind::Within,
         {param},
         {op == Op::Le && a ? -ir::infinity : value, op == Op::Le && b ? ir::infinity : value}}};
  }
  if (op == Op::Ne)
    return constant == 0 ? SmallVector<Clause, 2>{{Kind::Differ, {*a, *b}}}
                         : SmallVector<Clause, 2>();
  SmallVector<Clause, 2> clauses{{Kind::Before, {*a, *b}, {constant}}};
  if (op == Op::Eq)
    clauses.push_back({Kind::Before, {*b, *a}, {0 - constant}});
  return clauses;
}

/// `x == 0 || x != y`, with or without `y == 0`.
std::optional<Clause> asDifferBut(const Literals &literals) {
  const Literal *differ = llvm::find_if(literals, std::mem_fn(&Literal::isDiffer));
  if (differ == literals.end())
    return std::nullopt;
  std::optional<double> spared;
  for (const Literal &other : literals) {
    if (&other == differ)
      continue;
    const auto single = other.single();
    if (other.op != Op::Eq || !single ||
        (single->first != differ->a && single->first != differ->b) ||
        single->second != spared.value_or(single->second))
      return std::nullopt;
    spared = single->second;
  }
  return Clause{Kind::DifferBut, {*differ->a, *differ->b}, {*spared}};
}

std::optional<Clause> asStep(const Literal &test, const Literal &order) {
  const auto single = test.single();
  if (test.op != Op::Ne || !single || !order.isBefore() || order.constant <= 0)
    return std::nullopt;
  return Clause{Kind::Step, {*order.a, *order.b, single->first}, {order.constant, single->second}};
}

/// One or two pairs of opposite literals.
std::optional<Clause> asApart(Literals literals) {
  if (literals.size() != 2 && literals.size() != 4)
    return std::nullopt;
  Clause clause{literals.size() == 2 ? Kind::Apart : Kind::ApartInPlane, {}};
  while (!literals.empty()) {
    const Literal first = *literals.begin();
    literals.erase(literals.begin());
    const Literal *second =
        llvm::find_if(literals, [&](const Literal &other) { return first.isOpposite(other); });
    if (second == literals.end())
      return std::nullopt;
    clause.numbers.at(clause.variables.size()) = first.constant;
    clause.numbers.at(clause.variables.size() + 1) = second->constant;
    clause.variables.append({*first.a, *first.b});
    literals.erase(second);
  }
  return clause;
}

std::optional<Clause> clauseOfSeveral(const Literals &literals) {
  if (auto clause = asApart(literals))
    return clause;
  for (const size_t test : llvm::seq<size_t>(literals.size() == 2 ? 2 : 0))
    if (auto clause = asStep(literals[test], literals[1 - test]))
      return clause;
  return asDifferBut(literals);
}

} // namespace

std::vector<Clause> clausesOf(const Shape &shape) {
  std::vector<Clause> clauses;
  for (const auto [number, condition] : llvm::enumerate(shape.conditions)) {
    const size_t before = clauses.size();
    const auto literals = literalsOf(shape, condition);
    if (literals && literals->size() == 1)
      llvm::append_range(clauses, clausesOfOne(literals->front()));
    else if (auto clause = literals ? clauseOfSeveral(*literals) : std::nullopt)
      clauses.push_back(std::move(*clause));
    for (Clause &clause : llvm::drop_begin(clauses, before))
      clause.condition = static_cast<uint32_t>(number);
  }
  return clauses;
}

} // namespace cpc::structure
