#include "Model/Expand/Expander.h"

#include <llvm/Support/SaveAndRestore.h>

namespace cpc::frontend {
namespace {

/// An element of an array with a default, and the axis on which it has the loop's index.
struct Reading {
  const Form *element;
  size_t axis;
};

bool hasForm(const Form &root, function_ref<bool(const Form &)> isWanted) {
  bool found = false;
  forEachForm(root, [&](const Form &form) {
    found = found || isWanted(form);
    return !found;
  });
  return found;
}

/// False for arithmetic on indices.
bool mayFail(const Form &root) {
  using enum FormKind;
  return hasForm(root, [](const Form &form) {
    return !llvm::is_contained({Constant, Index, Unary, Chain}, form.kind);
  });
}

/// Nothing unless `form` takes its line from the outer indices, and its place in it from `id`.
std::optional<Reading> asReading(const Form &form, uint32_t id) {
  // With more entries than this share, finding them takes as long as trying all.
  constexpr uint64_t sparseShare = 4;
  if (form.kind != FormKind::Element || !form.entity->fallback ||
      form.entity->given.size() > form.entity->size() / sparseShare)
    return std::nullopt;
  const auto varies = [&](const Form &index) {
    return hasForm(index,
                   [&](const Form &each) { return each.kind == FormKind::Index && each.id >= id; });
  };
  const auto own = llvm::find_if(form.children, varies);
  if (llvm::count_if(form.children, varies) != 1 || own->kind != FormKind::Index || own->id != id)
    return std::nullopt;
  return Reading{&form, static_cast<size_t>(own - form.children.begin())};
}

/// None, if the index `id` is also read in another way.
SmallVector<Reading, 2> readingsOf(ArrayRef<Form> operands, uint32_t id) {
  SmallVector<Reading, 2> readings;
  bool hasOthers = false;
  for (const Form &operand : operands) {
    forEachForm(operand, [&](const Form &form) {
      hasOthers |= form.kind == FormKind::Index && form.id == id;
      const auto reading = hasOthers ? std::nullopt : asReading(form, id);
      if (reading)
        readings.push_back(*reading);
      return !reading && !hasOthers;
    });
  }
  return hasOthers ? SmallVector<Reading, 2>() : readings;
}

} // namespace

SparseLoops::SparseLoops(Expander &expander) : expander(expander), open(expander.open) {}

ArrayRef<SparseLoops::GivenEntry> SparseLoops::entriesAlong(const Entity &entity, size_t axis,
                                                            uint64_t start) {
  const auto [found, isNew] = givenEntries.try_emplace({&entity, axis});
  std::vector<GivenEntry> &entries = found->second;
  if (isNew) {
    const auto stride = static_cast<uint64_t>(spaceOf(ArrayRef(entity.axes).drop_front(axis + 1)));
    for (const uint64_t offset : llvm::make_first_range(entity.given)) {
      const uint64_t position = offset / stride % entity.axes[axis].size();
      entries.emplace_back(offset - (position * stride), position);
    }
    llvm::sort(entries);
  }
  const auto line = std::ranges::equal_range(entries, start, {}, &GivenEntry::first);
  return {std::to_address(line.begin()), line.size()};
}

/// The last index is the loop's. Nothing if members without an entry may pass too.
std::optional<ir::Set> SparseLoops::passingMembers(ArrayRef<Form> condition,
                                                   const ir::Set &members) {
  const auto readings =
      readingsOf(condition, static_cast<uint32_t>(open.indices.size() - 1 - open.frame));
  if (readings.empty())
    return std::nullopt;
  std::vector<uint64_t> positions;
  for (const auto [element, axis] : readings) {
    const ir::Set &own = element->entity->axes[axis];
    // The loop must come to an index that is outside, and report it.
    if (!own.includes(members))
      return std::nullopt;
    open.indices.back().value = own[0];
    for (const GivenEntry &entry :
         entriesAlong(*element->entity, axis, expander.elements.offsetOf(*element)))
      if (const auto position = members.positionOf(own[entry.second]))
        positions.push_back(*position);
  }
  llvm::sort(positions);
  positions.erase(llvm::unique(positions), positions.end());

  uint64_t missing = 0;
  while (missing < positions.size() && positions[missing] == missing)
    ++missing;
  if (missing == members.size())
    return std::nullopt;
  open.indices.back().value = members[missing];
  if (expander.chain(condition).number != 0)
    return std::nullopt;
  std::vector<int64_t> values;
  values.reserve(positions.size());
  for (const uint64_t position : positions)
    values.push_back(members[position]);
  return ir::Set::of(std::move(values), members.labels);
}

ir::Set SparseLoops::candidatesOf(ArrayRef<Form> clauses) {
  constexpr uint64_t leastMembers = 32;
  ir::Set members = expander.set(clauses.front().children[0]);
  if (members.size() < leastMembers || clauses.size() < 2 || clauses[1].kind != FormKind::Filter ||
      clauses[1].isArithmetic)
    return members;
  const Form &filter = clauses[1].children[0];
  const llvm::SaveAndRestore quiet(expander.advisor.isQuiet, true);
  open.indices.push_back({clauses.front().text, members.labels, 0});
  std::optional<ir::Set> passing;
  for (const ArrayRef<Form> conjunct :
       conjunctsOf(filter.kind == FormKind::Chain ? ArrayRef(filter.children) : filter)) {
    // An error may be one that an earlier conjunct guards against. If not, the loop reports it.
    expander.succeeds([&] { passing = passingMembers(conjunct, members); });
    // A later conjunct must not hide the errors of this one.
    if (passing || llvm::any_of(conjunct, mayFail))
      break;
  }
  open.indices.pop_back();
  return passing.value_or(members);
}

} // namespace cpc::frontend
