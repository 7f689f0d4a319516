#include "Equations/Bands.h"

#include "Equations/Implied.h"

#include <map>

namespace cpc::tabulate {
namespace {

using analysis::Term;
using ir::NodeId;
using ir::Op;

class BandFinder {
public:
  explicit BandFinder(analysis::Simplifier &dag) : dag(dag), paramsOf(dag) {}

  Bands find(NodeId condition) {
    conjuncts = operandsOfChain(dag, condition, Op::And);
    for (const NodeId conjunct : llvm::to_vector(conjuncts))
      addBandOf(conjunct);
    for (const NodeId comparison : impliedComparisons(dag, condition))
      addBandOf(comparison);
    Bands found{std::move(conjuncts), {}};
    for (Candidate &band : llvm::make_second_range(bands))
      if (band.greatest - band.least < ir::maxExact)
        found.candidates.push_back(std::move(band));
    llvm::append_range(found.candidates, congruences);
    return found;
  }

private:
  /// A real that must equal an integer is one, so it may be taken as such, given that condition.
  NodeId asInteger(NodeId real, NodeId other) {
    const analysis::Range range = dag.range(other);
    const NodeId above = dag.make(Op::Max, real, dag.constant(range.lo));
    const NodeId whole = dag.make(Op::Int, dag.make(Op::Min, above, dag.constant(range.hi)));
    // `max(NaN, c)` is c only with the constant second, so no NaN gets through.
    if (!dag.isInteger(whole))
      dag.narrow(whole, range.lo, range.hi);
    conjuncts.push_back(dag.make(Op::Eq, real, whole));
    return whole;
  }

  void addBandOf(NodeId condition) {
    const ir::Node node = dag[condition];
    const auto [left, right, unused] = node.operands;
    if (node.op == Op::Eq) {
      addEquality(left, right, condition);
      solveForFactors(left, right);
      addCongruence(left, right, condition);
      addCongruence(right, left, condition);
    } else if (node.op != Op::Lt && node.op != Op::Le) {
      return;
    } else if (dag[left].op == Op::Abs && dag[right].isConstant()) {
      const NodeId inside = dag[left].operands[0];
      double limit = dag[right].value;
      if (dag.isInteger(inside))
        limit = node.op == Op::Lt ? std::ceil(limit) - 1 : std::floor(limit);
      if (std::abs(limit) < ir::maxExact)
        addBand({{{inside, 1}}, -limit, limit}, condition);
    } else {
      const bool isStrict = node.op == Op::Lt && dag.isInteger(left) && dag.isInteger(right);
      addBand({{{left, 1}, {right, -1}}, -ir::infinity, isStrict ? -1.0 : 0.0}, condition);
    }
  }

  void addEquality(NodeId left, NodeId right, NodeId condition) {
    if (dag.isInteger(left) != dag.isInteger(right) && paramsOf(left) != 0 &&
        paramsOf(right) != 0 && (paramsOf(left) & paramsOf(right)) == 0) {
      const auto [real, other] =
          dag.isInteger(left) ? std::pair(right, left) : std::pair(left, right);
      addBand({{{asInteger(real, other), 1}, {other, -1}}, 0, 0}, condition);
    }
    addBand({{{left, 1}, {right, -1}}, 0, 0}, condition);
  }

  /// In `c * (a + b) == a * b`, no term is apart from the others, but `c == a * b / (a + b)`.
  void solveForFactors(NodeId left, NodeId right) {
    constexpr size_t maxTerms = 8;
    const auto form = linearForm(dag, {Term{left, 1}, {right, -1}});
    if (!form || form->terms.size() > maxTerms)
      return;
    for (const Term &product : form->terms) {
      if (dag[product.node].op != Op::Mul)
        continue;
      SmallVector<Term> others;
      for (const auto &[node, weight] : form->terms)
        if (node != product.node)
          others.push_back({node, -weight});
      const NodeId rest = buildSum(dag, others, -form->constant);
      const auto [x, y, unused] = dag[product.node].operands;
      for (const auto &[factor, divisor] : {std::pair(x, y), {y, x}}) {
        // Where both are zero, any factor would do.
        const bool mayBeFree = dag.range(divisor).contains(0) && dag.range(rest).contains(0);
        const bool isApartAlready =
            paramsOf(rest) != 0 && (paramsOf(divisor) & paramsOf(rest)) == 0;
        if (mayBeFree || isApartAlready ||
            (paramsOf(factor) & (paramsOf(divisor) | paramsOf(rest))) != 0)
          continue;
        // A quotient of exact integers that is an integer is not rounded.
        const NodeId scaled = buildSum(dag, Term{factor, product.weight}, 0);
        addEquality(dag.make(Op::Div, rest, divisor), scaled, ir::noNode);
      }
    }
  }

  /// `s % m == r` implies that `s - r` is a multiple of `m`, whatever their signs.
  void addCongruence(NodeId remainder, NodeId other, NodeId condition) {
    const auto [sum, divisor, unused] = dag[remainder].operands;
    if (dag[remainder].op != Op::Mod || !dag[divisor].isConstant() || !dag.isInteger(divisor))
      return;
    const double modulus = std::abs(dag[divisor].value);
    const auto form = linearForm(dag, {Term{sum, 1}, {other, -1}});
    if (!form || form->terms.size() < 2 || modulus < 2 || modulus >= ir::maxExact / 4)
      return;
    const bool meansTheSame =
        dag.range(sum).lo >= 0 && dag.range(other).lo >= 0 && dag.range(other).hi < modulus;
    congruences.push_back({{form->terms, -form->constant, -form->constant},
                           modulus,
                           {meansTheSame ? condition : ir::noNode}});
  }

  /// Bounds on the same terms join in one band.
  void addBand(Band given, NodeId condition) {
    if (!llvm::all_of(given.terms, [&](const Term &term) { return dag.isInteger(term.node); })) {
      auto relaxed = relax(dag, given);
      if (!relaxed)
        return;
      given = std::move(*relaxed);
      condition = ir::noNode;
    }
    auto form = linearForm(dag, given.terms);
    if (!form || form->terms.size() < 2)
      return;
    const double least = given.least - form->constant;
    const double greatest = given.greatest - form->constant;
    const bool isNegated = form->terms.front().weight < 0;
    std::vector<std::pair<NodeId, double>> key;
    for (Term &term : form->terms) {
      term.weight = isNegated ? -term.weight : term.weight;
      key.emplace_back(term.node, term.weight);
    }
    Candidate &band = bands[key];
    band.terms = form->terms;
    band.least = std::max(band.least, isNegated ? -greatest : least);
    band.greatest = std::min(band.greatest, isNegated ? -least : greatest);
    band.conjuncts.push_back(condition);
  }

  analysis::Simplifier &dag;
  ParamSets paramsOf;
  SmallVector<NodeId> conjuncts;
  std::map<std::vector<std::pair<NodeId, double>>, Candidate> bands;
  std::vector<Candidate> congruences;
};

} // namespace

Params ParamSets::operator()(NodeId id) {
  while (known.size() <= id) {
    const ir::Node &node = dag[static_cast<NodeId>(known.size())];
    Params own = node.op == Op::Param ? Params{1} << node.param() : 0;
    for (const NodeId input : node.inputs())
      own |= known[input];
    known.push_back(own);
  }
  return known[id];
}

Bands findBands(analysis::Simplifier &dag, NodeId condition) {
  return BandFinder(dag).find(withFiniteQuotients(dag, condition));
}

} // namespace cpc::tabulate
