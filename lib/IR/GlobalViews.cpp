#include "cpc/IR/GlobalViews.h"

namespace cpc::ir {
namespace {

Global globalOf(GlobalKind kind, std::vector<GlobalParam> params) {
  return {llvm::find_if(allKeywords(), [&](const Keyword &each) { return each.kind == kind; }),
          std::move(params)};
}

GlobalParam number(int64_t value) { return {ParamKind::Number, value, {}}; }
GlobalParam asValue(int64_t value) { return {ParamKind::Value, value, {}}; }
GlobalParam asCost(Cost cost) { return {ParamKind::Cost, cost, {}}; }

/// Takes the parameters of a global in order.
class Reader {
public:
  Reader(const Global &global, bool hasKind) : global(global) {
    CPC_ASSERT(hasKind, "a view is of its own keyword");
  }

  int64_t next() { return global[position++]; }
  StringRef word() { return global.params[position++].word; }
  std::array<int64_t, 2> pair() { return {next(), next()}; }

  std::vector<int64_t> list() {
    std::vector<int64_t> items(next());
    for (int64_t &item : items)
      item = next();
    return items;
  }

  size_t position = 0;

private:
  const Global &global;
};

} // namespace

Comparison Comparison::of(const Global &global) {
  Reader reader(global, global.keyword->isComparison());
  return {global.kind(), reader.next(), reader.next()};
}

Global Comparison::global() const { return globalOf(kind, {number(constant), number(delta)}); }

NodeId Comparison::makeGap(Builder &builder, NodeId x, NodeId y) const {
  const NodeId bound = builder.make(Op::Add, y, builder.constant(static_cast<double>(constant)));
  NodeId gap = builder.make(Op::Sub, bound, x);
  if (kind == GlobalKind::Equal)
    gap = builder.make(Op::Abs, gap);
  else if (kind == GlobalKind::LessEqual || kind == GlobalKind::Less)
    gap = builder.make(Op::Neg, gap);
  const bool isStrict = kind == GlobalKind::Greater || kind == GlobalKind::Less;
  return isStrict ? builder.make(Op::Add, gap, builder.constant(1)) : gap;
}

Disjunction Disjunction::of(const Global &global) {
  Reader reader(global, global.kind() == GlobalKind::Disjunction);
  return {reader.pair(), reader.next()};
}

Global Disjunction::global() const {
  return globalOf(GlobalKind::Disjunction,
                  {number(lengths[0]), number(lengths[1]), asCost(penalty)});
}

SpecialDisjunction SpecialDisjunction::of(const Global &global) {
  Reader reader(global, global.kind() == GlobalKind::SpecialDisjunction);
  return {reader.pair(), reader.pair(), reader.pair()};
}

Global SpecialDisjunction::global() const {
  return globalOf(GlobalKind::SpecialDisjunction,
                  {number(lengths[0]), number(lengths[1]), asValue(limits[0]), asValue(limits[1]),
                   asCost(costs[0]), asCost(costs[1])});
}

AllDifferent AllDifferent::of(const Global &global) {
  Reader reader(global, global.kind() == GlobalKind::AllDifferent);
  return {reader.word() == "var", reader.next()};
}

Global AllDifferent::global() const {
  return globalOf(GlobalKind::AllDifferent,
                  {{ParamKind::Word, 0, countsVariables ? "var" : "dec"}, asCost(cost)});
}

Cardinality Cardinality::of(const Global &global) {
  Reader reader(global, global.kind() == GlobalKind::Cardinality);
  const StringRef metric = reader.word();
  Cardinality view{metric == "var", reader.next(), {}};
  view.quotas.resize(reader.next());
  const auto cost = [&] { return metric == "wdec" ? reader.next() : view.cost; };
  for (Quota &quota : view.quotas) {
    const size_t position = reader.position;
    quota = {reader.next(), reader.next(), reader.next(), cost(), cost(), position};
  }
  return view;
}

Same Same::of(const Global &global) {
  Reader reader(global, global.kind() == GlobalKind::Same);
  Same view{reader.next(), {}};
  for (std::vector<uint32_t> &list : view.lists)
    list.resize(reader.next());
  for (uint32_t &member : llvm::concat<uint32_t>(view.lists[0], view.lists[1]))
    member = static_cast<uint32_t>(reader.next());
  return view;
}

Global Same::global() const {
  std::vector<GlobalParam> params{asCost(cost)};
  for (const std::vector<uint32_t> &list : lists)
    params.push_back(number(static_cast<int64_t>(list.size())));
  for (const uint32_t member : llvm::concat<const uint32_t>(lists[0], lists[1]))
    params.push_back({ParamKind::Member, member, {}});
  return globalOf(GlobalKind::Same, std::move(params));
}

Regular Regular::of(const Global &global) {
  Reader reader(global, global.kind() == GlobalKind::Regular);
  Regular view{reader.word() == "var", reader.next(), reader.next(),
               reader.list(),          reader.list(), {}};
  view.transitions.resize(reader.next());
  for (Transition &transition : view.transitions)
    transition = {reader.next(), reader.next(), reader.next()};
  return view;
}

} // namespace cpc::ir
