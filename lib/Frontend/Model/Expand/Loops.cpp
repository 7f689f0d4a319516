#include "Model/Expand/Expander.h"
#include "Model/Expand/Lanes.h"
#include "Syntax/Nesting.h"

#include <llvm/Support/SaveAndRestore.h>

namespace cpc::frontend {

Loops::Loops(Expander &expander)
    : expander(expander), open(expander.open), limits(expander.limits), sparse(expander) {}

/// How many bindings there would be, if all were like one that is drawn at random.
double Loops::probeBindings(ArrayRef<Form> clauses, Random &random) {
  double expected = 1;
  for (; !clauses.empty(); clauses = clauses.drop_front()) {
    const Form &clause = clauses.front();
    if (clause.kind == FormKind::Filter) {
      if (expander.value(clause.children[0]).number == 0)
        break;
      continue;
    }
    const ir::Set values = sparse.candidatesOf(clauses);
    if (values.size() == 0)
      break;
    expected *= static_cast<double>(values.size());
    open.indices.push_back({clause.text, values.labels, values[random.below(values.size())]});
  }
  return expected;
}

/// Where sets grow with an outer index, the first bindings would not tell. One probe may pass a
/// narrow filter by luck, so several must agree.
void Loops::refuseIfHopeless(ArrayRef<Form> clauses) {
  constexpr size_t agreeing = 4;
  const llvm::SaveAndRestore quiet(expander.advisor.isQuiet, true);
  const size_t outer = open.indices.size();
  Random random;
  std::array<double, 3 * agreeing> probes{};
  for (double &expected : probes) {
    // The loop itself reports an error, with the first bindings that have it.
    expander.succeeds([&] { expected = probeBindings(clauses, random); });
    open.indices.resize(outer);
  }
  llvm::sort(probes, std::greater());
  const auto innermost = llvm::find_if(llvm::reverse(clauses), [](const Form &clause) {
    return clause.kind == FormKind::Generator;
  });
  if (probes[agreeing - 1] > OpenLoops::estimateMargin * static_cast<double>(limits.bindings))
    open.failTooManyBindings(innermost->children[0].text, probes[agreeing - 1]);
}

void Loops::forEachBinding(ArrayRef<Form> clauses, function_ref<void()> body) {
  for (; !clauses.empty() && clauses.front().kind == FormKind::Filter;
       clauses = clauses.drop_front())
    if (expander.condition(clauses.front().children[0]).number == 0)
      return;
  if (clauses.empty()) {
    body();
    return;
  }
  const Form &generator = clauses.front();
  open.hasFiltered |= clauses.size() > 1 && clauses[1].kind == FormKind::Filter;
  const ir::Set values = sparse.candidatesOf(clauses);
  if (values.size() > limits.bindings)
    open.spend(generator.children[0].text, values.size());
  open.indices.push_back({generator.text, values.labels, 0, 0, values.size()});
  runFiltered(values, clauses, body);
  open.indices.pop_back();
}

/// The first clause is the generator of the last index, and `values` its set.
void Loops::runFiltered(const ir::Set &values, ArrayRef<Form> clauses, function_ref<void()> body) {
  constexpr uint64_t leastForLanes = 24;
  const Span place = clauses.front().children[0].text;
  const auto bind = [&](uint64_t position, size_t clausesDone) {
    OpenLoops::Index &index = open.indices.back();
    index.value = values[position];
    index.position = position;
    index.recorded = ir::Bindings::none;
    forEachBinding(clauses.drop_front(clausesDone), body);
  };
  // The first binding always goes the slow way, which gives the warnings.
  const bool hasLanes = clauses.size() > 1 && clauses[1].isArithmetic;
  uint64_t position = 0;
  for (; position < values.size() &&
         (!hasLanes || position == 0 || values.size() - position < leastForLanes);
       ++position) {
    open.spend(place, 1);
    bind(position, 1);
  }
  if (position == values.size())
    return;
  // On the heap, because loops may nest deeply.
  std::vector<double> buffer(2 * lanes);
  const MutableArrayRef<double> lastIndex(buffer.data(), lanes);
  double *passes = &buffer[lanes];
  for (; position < values.size(); position += lanes) {
    const uint64_t count = std::min<uint64_t>(lanes, values.size() - position);
    for (size_t lane = 0; lane < count; ++lane)
      lastIndex[lane] = static_cast<double>(values[position + lane]);
    runLanes(clauses[1].children[0], open, lastIndex, passes);
    open.indices.back().position = position;
    open.spend(place, count);
    for (size_t lane = 0; lane < count; ++lane)
      if (passes[lane] != 0)
        bind(position + lane, 2);
  }
}

} // namespace cpc::frontend
