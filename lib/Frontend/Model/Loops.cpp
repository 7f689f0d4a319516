// The part of the expander that makes sets, and runs over them.
#include "Model/Expander.h"
#include "Syntax/Nesting.h"
#include "cpc/Support/Simd.h"

#include <llvm/Support/SaveAndRestore.h>

namespace cpc::frontend {
namespace {

using ir::Op;

/// An estimate refuses a statement only if it is this many times the limit.
constexpr double estimateMargin = 30;

/// A filter is run on this many bindings at once.
constexpr size_t lanes = 256;

template <Op Operator>
[[gnu::always_inline]] inline void applyToLanes(double *__restrict a, const double *__restrict b) {
  for (size_t lane = 0; lane < lanes; ++lane)
    a[lane] = ir::compute(Operator, a[lane], b[lane], 0.0);
}

/// The operands are integers, and the sign of a zero does not matter.
[[gnu::always_inline]] inline void remainderOfLanes(double *__restrict a,
                                                    const double *__restrict b) {
  int unsafe = 0;
  for (size_t lane = 0; lane < lanes; ++lane)
    unsafe += static_cast<int>(!(std::abs(a[lane]) + std::abs(b[lane]) < INT32_MAX)) +
              static_cast<int>(b[lane] == 0);
  if (unsafe != 0) {
    applyToLanes<Op::Mod>(a, b);
    return;
  }
  for (size_t lane = 0; lane < lanes; ++lane)
    a[lane] -= b[lane] * static_cast<int32_t>(a[lane] / b[lane]);
}

[[gnu::always_inline]] inline void joinLanes(Op op, bool isMirrored, double *a, const double *b) {
  if (op == Op::Add)
    applyToLanes<Op::Add>(a, b);
  else if (op == Op::Sub)
    applyToLanes<Op::Sub>(a, b);
  else if (op == Op::Mul)
    applyToLanes<Op::Mul>(a, b);
  else if (op == Op::Mod)
    remainderOfLanes(a, b);
  else if (op == Op::Eq)
    applyToLanes<Op::Eq>(a, b);
  else if (op == Op::Ne)
    applyToLanes<Op::Ne>(a, b);
  else
    for (size_t lane = 0; lane < lanes; ++lane)
      a[lane] = isMirrored ? ir::compute(op, b[lane], a[lane], 0.0)
                           : ir::compute(op, a[lane], b[lane], 0.0);
}

} // namespace

std::string Expander::describeIndices() const {
  // An array that uses its own entries may have thousands open.
  constexpr size_t maxShown = 12;
  size_t shown = 0;
  std::string text;
  for (const Index &index : indices)
    if (!index.name.empty() && shown++ < maxShown)
      text += (text.empty() ? "" : ", ") + index.name.str() + " = " +
              spellValue(index.value, index.labels);
  return shown > maxShown ? text + ", ..." : text;
}

uint32_t Expander::record(ir::Bindings &bindings) {
  uint32_t outer = ir::Bindings::none;
  for (Index &index : indices) {
    if (index.recorded == ir::Bindings::none)
      index.recorded =
          index.name.empty() ? outer : bindings.add(outer, {index.name, index.labels}, index.value);
    outer = index.recorded;
  }
  return outer;
}

void Expander::spend(Span place, uint64_t count) {
  // Now and then, the share of the open loops that is done tells how many are to come.
  constexpr unsigned checkpointBits = 18;
  const bool isCheckpoint = (spent + count) >> checkpointBits != spent >> checkpointBits;
  spent += count;
  if (!isCheckpoint && spent <= limits.bindings)
    return;
  double done = 0;
  double share = 1;
  for (const Index &index : indices) {
    share /= static_cast<double>(index.size);
    done += share * static_cast<double>(index.position);
  }
  const double expected = static_cast<double>(spent) / (done + share);
  // A filter may pass the first bindings and no others, so then more of them must have been seen.
  constexpr uint64_t seenShare = 16;
  const bool isTypical = !hasFiltered || spent > limits.bindings / seenShare;
  if (spent > limits.bindings ||
      (isTypical && expected > estimateMargin * static_cast<double>(limits.bindings)))
    failTooManyBindings(place, expected);
}

/// How many bindings there would be, if all were like one that is drawn at random.
double Expander::probeBindings(ArrayRef<Form> clauses, Random &random) {
  double expected = 1;
  for (; !clauses.empty(); clauses = clauses.drop_front()) {
    const Form &clause = clauses.front();
    if (clause.kind == FormKind::Filter) {
      if (value(clause.children[0]).number == 0)
        break;
      continue;
    }
    const ir::Set values = candidatesOf(clauses);
    if (values.size() == 0)
      break;
    expected *= static_cast<double>(values.size());
    indices.push_back({clause.text, values.labels, values[random.below(values.size())]});
  }
  return expected;
}

/// Where sets grow with an outer index, the first bindings would not tell. One probe may pass a
/// narrow filter by luck, so several must agree.
void Expander::refuseIfHopeless(ArrayRef<Form> clauses) {
  constexpr size_t agreeing = 4;
  const llvm::SaveAndRestore quiet(isQuiet, true);
  const size_t outer = indices.size();
  Random random;
  std::array<double, 3 * agreeing> probes{};
  for (double &expected : probes) {
    // The loop itself reports an error, with the first bindings that have it.
    succeeds([&] { expected = probeBindings(clauses, random); });
    indices.resize(outer);
  }
  llvm::sort(probes, std::greater());
  const auto innermost = llvm::find_if(llvm::reverse(clauses), [](const Form &clause) {
    return clause.kind == FormKind::Generator;
  });
  if (probes[agreeing - 1] > estimateMargin * static_cast<double>(limits.bindings))
    failTooManyBindings(innermost->children[0].text, probes[agreeing - 1]);
}

void Expander::failTooManyBindings(Span place, double expected) {
  indices.clear();
  fail(place, "this statement has about " + formatCount(std::round(expected)) +
                  " bindings, and the limit is " +
                  formatCount(static_cast<double>(limits.bindings)) +
                  "; make its sets smaller, or raise --max-bindings");
}

int64_t Expander::integer(const Form &form, const Value &constant, StringRef role) const {
  CPC_ASSERT(constant.isConstant(), "the resolver has checked that it is constant");
  const auto whole = ir::asExactInteger(constant.number);
  if (!whole)
    fail(form.text, role + " must be an integer within 2^53 of zero, but this is " +
                        formatReal(constant.number) + "; round it with int()");
  return *whole;
}

ir::Set Expander::valuesOf(const Form &form) {
  const ir::NodeId node = arithmetic.plain(value(form));
  const analysis::Range range = builder.range(node);
  if (!range.isExactInteger())
    return {};
  const ir::Domain *domain =
      builder[node].op == Op::Param ? builder.params()[builder[node].param()] : nullptr;
  return domain && !range.isPoint()
             ? ir::Set::of(*domain)
             : ir::Set::range(static_cast<int64_t>(range.lo), static_cast<int64_t>(range.hi));
}

ir::Set Expander::set(const Form &form, const ir::Labels *expected) {
  if (form.kind == FormKind::Call)
    return inCall(form, [&] { return set(form.children[0], expected); });
  if (form.kind == FormKind::Values)
    return valuesOf(form.children[0]);
  if (form.kind == FormKind::Indices) {
    const Form &array = form.children[0];
    const double axis = form.children.size() > 1 ? value(form.children[1]).number : 1;
    if (!(axis >= 1 && axis <= array.rank) || axis != std::trunc(axis))
      fail(form.text, quote(array.text) + " has no index number " + formatReal(axis) + ": it has " +
                          Twine(array.rank));
    return axesOf(array)[static_cast<size_t>(axis) - 1];
  }
  if (form.kind == FormKind::NamedSet)
    return form.entity->sets[offsetOf(form)];
  if (form.kind == FormKind::Range) {
    const Value first = value(form.children[0], expected);
    const Value last = value(form.children[1], first.labels);
    const int64_t least = integer(form.children[0], first, "the end of a range");
    return ir::Set::range(least, integer(form.children[1], last, "the end of a range"),
                          first.labels == last.labels ? first.labels : nullptr);
  }
  std::vector<int64_t> members;
  const ir::Labels *labels = nullptr;
  for (const Form &child : form.children) {
    forEachItem(child, members.empty() ? expected : labels, [&](const Value &item) {
      if (!members.empty() && item.labels != labels)
        fail(child.text, "the members of a set must be numbers, or labels of one set");
      if (members.size() >= limits.domainSize)
        fail(form.text, "this set has more than " + Twine(limits.domainSize) +
                            " members; make it a range, or raise --max-domain-size");
      labels = item.labels;
      members.push_back(integer(child, item, "a member of a set"));
    });
  }
  return ir::Set::of(std::move(members), labels);
}

void Expander::forEachItem(const Form &form, const ir::Labels *expected,
                           function_ref<void(const Value &)> visit) {
  if (form.kind == FormKind::Comprehension) {
    if (indices.empty())
      refuseIfHopeless(ArrayRef(form.children).drop_back());
    forEachBinding(ArrayRef(form.children).drop_back(),
                   [&] { forEachItem(form.children.back(), expected, visit); });
  } else if (form.sort == Sort::Array) {
    const uint64_t size = sizeOf(form);
    spend(form.text, size);
    for (const uint64_t offset : llvm::seq(size))
      visit(entryOf(form, offset, expected));
  } else if (form.sort == Sort::Set) {
    // Only `min` and `max` take a set, and its ends are enough for them.
    if (const ir::Set members = set(form, expected); members.size() > 0)
      for (const int64_t end : {members.min(), members.max()})
        visit({.number = static_cast<double>(end), .labels = members.labels});
  } else {
    visit(value(form, expected));
  }
}

void Expander::inEntry(const Entity &entity, uint64_t offset, function_ref<void()> body) {
  requireEarlier(entity, offset);
  const llvm::SaveAndRestore open(openDefinitions,
                                  openDefinitions + (openEntry.first == &entity ? 0 : 1));
  if (openDefinitions > Limits::definitions)
    fail(entity.name, "this is nested in more than " + Twine(Limits::definitions) + " definitions");
  const llvm::SaveAndRestore entry(openEntry, {&entity, offset});
  const llvm::SaveAndRestore inner(frame, indices.size());
  if (entity.kind != Entity::Kind::ExpressionArray)
    for (const auto [axis, index] : llvm::enumerate(indicesAt(entity.axes, offset)))
      indices.push_back({entity.indexNames[axis], entity.axes[axis].labels, index});
  body();
  indices.resize(frame);
}

void Expander::forEachBinding(ArrayRef<Form> clauses, function_ref<void()> body) {
  for (; !clauses.empty() && clauses.front().kind == FormKind::Filter;
       clauses = clauses.drop_front())
    if (condition(clauses.front().children[0]).number == 0)
      return;
  if (clauses.empty()) {
    body();
    return;
  }
  const Form &generator = clauses.front();
  hasFiltered |= clauses.size() > 1 && clauses[1].kind == FormKind::Filter;
  const ir::Set values = candidatesOf(clauses);
  if (values.size() > limits.bindings)
    spend(generator.children[0].text, values.size());
  indices.push_back({generator.text, values.labels, 0, 0, values.size()});
  runFiltered(values, clauses, body);
  indices.pop_back();
}

/// The first clause is the generator of the last index, and `values` its set.
void Expander::runFiltered(const ir::Set &values, ArrayRef<Form> clauses,
                           function_ref<void()> body) {
  constexpr uint64_t leastForLanes = 24;
  const Span place = clauses.front().children[0].text;
  const auto bind = [&](uint64_t position, size_t clausesDone) {
    Index &index = indices.back();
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
    spend(place, 1);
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
    runLanes(clauses[1].children[0], lastIndex, passes);
    indices.back().position = position;
    spend(place, count);
    for (size_t lane = 0; lane < count; ++lane)
      if (passes[lane] != 0)
        bind(position + lane, 2);
  }
}

void Expander::runLanes(const Form &form, ArrayRef<double> lastIndex, double *results) const {
  if (form.kind == FormKind::Index && frame + form.id + 1 == indices.size()) {
    llvm::copy(lastIndex, results);
    return;
  }
  if (form.children.empty()) {
    std::fill_n(results, lanes,
                form.kind == FormKind::Index ? static_cast<double>(indices[frame + form.id].value)
                                             : form.number);
    return;
  }
  runLanes(form.children[0], lastIndex, results);
  std::array<double, lanes> other; // NOLINT(cppcoreguidelines-pro-type-member-init): set below.
  for (const Form &operand : llvm::drop_begin(form.children)) {
    runLanes(operand, lastIndex, other.data());
    Vectorised<joinLanes>::run(operand.joiner, operand.isMirrored, results, other.data());
  }
  if (form.kind == FormKind::Chain)
    return;
  for (double &result : MutableArrayRef(results, lanes))
    result = ir::compute(form.op, result, 0.0, 0.0);
}

} // namespace cpc::frontend
