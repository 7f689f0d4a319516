#include "Reformulate/Sketch/Sketch.h"

#include "cpc/Analysis/Exhaustive.h"

#include <set>

namespace cpc::passes {

using ir::NodeId;
using ir::Op;

Support Support::operator|(const Support &other) const {
  std::array<uint32_t, 2 * capacity> both{};
  const auto size = static_cast<unsigned>(
      std::ranges::set_union(list(), other.list(), both.begin()).out - both.begin());
  if (isMany() || other.isMany() || size > capacity)
    return {{}, capacity + 1};
  Support result{{}, size};
  std::copy_n(both.begin(), size, result.params.begin());
  return result;
}

Sketch::Sketch(const ir::Formula &formula, ir::Module &module, target::Solver solver)
    : dag(formula), ub(module.ub && formula.clamped ? ir::boundAsReal(*module.ub) : ir::infinity),
      solver(solver), arrays(module.constants->arrays), domains(module.domains),
      ownParams(formula.params.size()), params(formula.params),
      meaningNodesLeft(8 * formula.nodes.size()) {
  root = dag.zeroSignMatters() ? dag.copy(formula.nodes) : copyWithIntegers(formula);
}

Support Sketch::supportOf(NodeId id) {
  while (supports.size() <= id) {
    const ir::Node &node = dag[static_cast<NodeId>(supports.size())];
    Support own = node.op == Op::Param ? Support{{node.param()}, 1} : Support{};
    for (const NodeId input : node.inputs())
      own = own | supports[input];
    supports.push_back(own);
  }
  return supports[id];
}

double Sketch::cellsOf(const Support &support) const {
  double cells = support.isMany() ? ir::infinity : 1;
  for (const uint32_t param : support.list())
    cells *= params[param]->size();
  return cells;
}

bool Sketch::isSmall(const Support &support) const {
  const double cells = cellsOf(support);
  if (support.count <= 2)
    return support.count < 2 || cells <= target::Solver::maxCells / 10;
  return cells <= (support.count == 3 ? solver.fineCells() : target::Solver::harmlessTuples / 16);
}

Part Sketch::cut(NodeId id) {
  Positions used;
  ir::Formula formula = extractor.extract(dag.nodes(), id, params, used);
  formula.clamped = ub != ir::infinity;
  nodesCut += formula.nodes.size();
  return {std::move(formula), std::move(used)};
}

std::optional<std::vector<double>> Sketch::valuesOf(NodeId id) {
  const Support support = supportOf(id);
  // Nothing else will do for a term on one variable, so that may take longer.
  const double maxOperations = support.count <= 1 ? 3e7 : 1e6;
  if (cellsOf(support) > maxOperations)
    return std::nullopt;
  return analysis::allValues(std::get<ir::Formula>(cut(id).body), maxOperations);
}

NodeId Sketch::addVariable(ir::Domain domain, StringRef stem, NodeId meaning) {
  params.push_back(domains.intern(std::move(domain)));
  added.push_back({params.back(), stem});
  described.push_back(meaning);
  return dag.addParam(analysis::Range::of(*params.back()));
}

NodeId Sketch::addStandIn(const analysis::Range &range) {
  params.push_back(nullptr);
  added.push_back({nullptr, ""});
  described.push_back(ir::noNode);
  return dag.addParam(range);
}

bool Sketch::wrapsAround(NodeId id) const {
  const auto [sum, modulus, unused] = dag[id].operands;
  return dag[id].op == Op::Mod && analysis::isLinear(dag, sum) && dag[modulus].isConstant() &&
         dag.isInteger(modulus) && dag[modulus].value > 0 && dag.range(sum).lo >= 0 &&
         dag.range(sum).hi >= 2 * dag[modulus].value;
}

NodeId Sketch::dominatorOf(NodeId top) const {
  // Paths that have spread this far will hardly meet again, and following them would take long.
  constexpr size_t maxOpen = 16;
  constexpr size_t maxSteps = 200;
  NodeId dominator = top;
  std::set<NodeId> open{top};
  for (size_t steps = 0; !open.empty() && open.size() <= maxOpen && steps < maxSteps; ++steps) {
    const NodeId id = *open.rbegin();
    if (dag[id].op == Op::Param)
      break;
    if (open.size() == 1)
      dominator = id;
    if (dominator == id && (wrapsAround(id) || dag[id].calls(ir::Condition::AllDiff)))
      break;
    open.erase(id);
    for (const NodeId input : dag[id].inputs())
      if (!dag[input].isConstant())
        open.insert(input);
  }
  return dominator;
}

NodeId Sketch::substitute(NodeId top, NodeId dominator, NodeId replacement) {
  llvm::SmallDenseMap<NodeId, NodeId> done{{dominator, replacement}};
  const auto rebuild = [&](NodeId id, const auto &self) -> NodeId {
    if (const auto found = done.find(id); found != done.end())
      return found->second;
    const ir::Node node = dag[id];
    if (node.inputs().empty())
      return id;
    const NodeId rebuilt =
        dag.add(node.withInputs([&](NodeId input) { return self(input, self); }));
    done[id] = rebuilt;
    return rebuilt;
  };
  return rebuild(top, rebuild);
}

void Sketch::addCost(NodeId value) {
  if (!dag[value].is(0))
    add(cut(value));
}

void Sketch::addHard(NodeId condition) {
  // With its constants gathered, a + 1 != b + 2 is the same formula as a + 2 != b + 3.
  if (const ir::Node node = dag[condition]; infoOf(node.op).rule == ir::TypeRule::Compare &&
                                            !dag.zeroSignMatters() &&
                                            supportOf(condition).count == 2) {
    const auto form =
        linearForm(dag, {analysis::Term{node.operands[0], 1}, {node.operands[1], -1}});
    if (form && form->terms.size() == 2) {
      const NodeId sum = buildSum(dag, form->terms, 0);
      condition = dag.make(node.op, sum, dag.constant(-form->constant));
    }
  }
  addCost(hard(condition));
}

void Sketch::add(Part part) {
  CPC_ASSERT(llvm::all_of(part.scope, [&](uint32_t param) { return param < params.size(); }),
             "a part is on variables of the sketch");
  parts.push_back(std::move(part));
}

void Sketch::rewind(Mark mark) {
  parts.erase(parts.begin() + static_cast<ptrdiff_t>(mark.parts), parts.end());
}

void Sketch::define(NodeId variable, NodeId node, analysis::Slope side, Mark mark) {
  const uint32_t param = dag[variable].isConstant() ? 0 : dag[variable].param();
  const bool isNew =
      !dag[variable].isConstant() && param >= mark.params && defined.insert(param).second;
  if (isNew)
    added[param - ownParams].meaning = meaningOf(node, side);
  // Where the node has turned out to be another variable, that one may rely on these parts.
  for (Part &part : partsSince(mark))
    part.defines = part.defines.value_or(isNew ? param : alwaysNeeded);
}

std::optional<Meaning> Sketch::meaningOf(NodeId node, analysis::Slope side) {
  if (meaningNodesLeft == 0)
    return std::nullopt;
  Meaning meaning{{}, {}, side};
  extractor.extract(dag.nodes(), node, meaning.formula.nodes);
  meaningNodesLeft -= std::min(meaningNodesLeft, meaning.formula.nodes.size());
  for (ir::Node &each : meaning.formula.nodes) {
    if (each.op != Op::Param)
      continue;
    if (each.param() >= ownParams)
      return std::nullopt;
    meaning.scope.push_back(each.param());
    meaning.formula.params.push_back(params[each.param()]);
    each.value = static_cast<double>(meaning.scope.size() - 1);
  }
  return meaning;
}

double Sketch::cellsSince(Mark mark) const {
  double total = 0;
  for (const Part &part : ArrayRef(parts).drop_front(mark.parts)) {
    double cells = part.scope.size() <= 3 && !std::holds_alternative<ir::Global>(part.body) ? 1 : 0;
    for (const uint32_t param : part.scope)
      cells *= params[param]->size();
    total += cells;
  }
  return total;
}

std::string Sketch::describe(NodeId id, size_t width) const {
  const auto nameOf = [&](uint32_t param) -> std::string {
    if (param < ownParams)
      return "{" + std::to_string(param) + "}";
    const NodeId meaning = described[param - ownParams];
    return meaning == ir::noNode || width < 10 ? "..." : "(" + describe(meaning, width / 2) + ")";
  };
  return describeNode(dag.nodes(), id, nameOf, width);
}

Reformulation Sketch::finish() {
  constexpr uint32_t unused = UINT32_MAX;
  std::vector<uint32_t> numbers(added.size(), unused);
  Reformulation result{std::move(parts), {}, {}};
  const auto renumber = [&](uint32_t &param) {
    if (param < ownParams)
      return;
    uint32_t &number = numbers[param - ownParams];
    if (number == unused) {
      number = static_cast<uint32_t>(ownParams + result.added.size());
      result.added.push_back(std::move(added[param - ownParams]));
    }
    param = number;
  };
  for (Part &part : result.parts)
    llvm::for_each(part.scope, renumber);
  for (Part &part : result.parts) {
    if (part.defines == alwaysNeeded)
      part.defines.reset();
    else if (part.defines)
      renumber(*part.defines);
  }
  return result;
}

std::optional<ir::Cost> Sketch::constantCost(NodeId id) const {
  return dag[id].isConstant()
             ? std::optional(static_cast<ir::Cost>(ir::toCost(dag[id].value, ub, true)))
             : std::nullopt;
}

} // namespace cpc::passes
