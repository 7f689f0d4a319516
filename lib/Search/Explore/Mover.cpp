#include "Explore/Mover.h"

namespace cpc::search {

static uint32_t strideOf(const Group &group, size_t axis) {
  uint32_t stride = 1;
  for (const uint32_t size : llvm::drop_begin(group.sizes, axis + 1))
    stride *= size;
  return stride;
}

bool Mover::apply(const Change &change, Way way, unsigned axis) {
  if (change.variable == noNode)
    return turn(change.arc, way);
  if (way == Way::Place)
    return placer.placeAfter(change.variable, change.value);
  const Variable &variable = *graph.variableAt(change.variable);
  const double old = values[change.variable];
  planned.clear();
  if (way == Way::Plain)
    give(change.variable, change.value);
  else if (way == Way::Drop || !plan(change, way, graph.groups[variable.group], axis))
    return false;
  values.work += planned.size();
  std::erase_if(planned, [&](const Change &each) { return values[each.variable] == each.value; });
  const auto isAllowed = [&](const Change &each) {
    const Variable *own = graph.variableAt(each.variable);
    return own && own->isFree && own->domain->indexOf(static_cast<int64_t>(each.value));
  };
  if (planned.empty() || !llvm::all_of(planned, isAllowed))
    return false;
  frozen.vacated = std::isnan(frozen.vacated) ? old : frozen.vacated;
  for (const Change &each : planned) {
    frozen.add(each.variable);
    values.set(each.variable, each.value);
  }
  return true;
}

bool Mover::turn(uint32_t number, Way way) {
  const Timetable::Arc arc = schedule.arcAt(number);
  if (way != Way::Plain && (way != Way::Drop || !arc.isOptional || !schedule.isOn(number)))
    return false;
  if (way == Way::Drop) {
    schedule.turn(number, false);
    return true;
  }
  // Several lines may order the same two, and their arcs can only turn together.
  const bool comesOn = !schedule.isOn(number);
  const uint32_t from = comesOn ? arc.to : arc.from;
  const uint32_t to = comesOn ? arc.from : arc.to;
  for (const uint32_t each : llvm::to_vector(to == none ? std::nullopt : schedule.arcsInto(to))) {
    const Timetable::Arc &other = schedule.arcAt(each);
    if (other.from != from || !other.canTurn())
      continue;
    if (other.task != none) {
      schedule.swapWithNext(other.task);
      continue;
    }
    schedule.turn(each, false);
    if (other.opposite != none && (!other.isOptional || each == number))
      schedule.turn(other.opposite, true);
  }
  if (comesOn)
    schedule.turn(number, true);
  return true;
}

std::optional<uint32_t> Mover::holderOf(const Line &line, double value) {
  auto at = static_cast<uint32_t>(random.below(line.size));
  for (uint32_t tries = 0; tries < line.size; ++tries, at = at + 1 == line.size ? 0 : at + 1) {
    if (values[line[at]] == value) {
      values.work += tries / 4;
      return at;
    }
  }
  values.work += line.size / 4;
  return std::nullopt;
}

bool Mover::plan(const Change &change, Way way, const Group &group, unsigned axis) {
  const uint32_t offset = graph.variableAt(change.variable)->placeInGroup;
  const bool isWhole = axis >= group.sizes.size();
  Line line{nullptr, isWhole ? 1 : strideOf(group, axis),
            isWhole ? static_cast<uint32_t>(group.members.size()) : group.sizes[axis], 0};
  line.place = offset / line.stride % line.size;
  line.first = &group.members[offset - (line.place * line.stride)];
  if (way == Way::ReverseValues || way == Way::InsertValue) {
    planOnValues(line, change.value, way);
    return true;
  }
  if (way == Way::ReversePath || way == Way::InsertInPath)
    return group.firstIndex &&
           (way == Way::ReversePath
                ? planReversePath(line, static_cast<double>(*group.firstIndex), change.value)
                : planInsertInPath(line, static_cast<double>(*group.firstIndex), change.value));
  const auto holder = holderOf(line, change.value);
  if (!holder || (way == Way::SwapBlock && (isWhole || group.sizes.size() < 2)))
    return false;
  if (way == Way::Swap) {
    give(change.variable, change.value);
    give(line[*holder], values[change.variable]);
  } else if (way == Way::SwapBlock) {
    planSwapBlock(line, *holder, group, axis);
  } else if (way == Way::Insert) {
    planInsert(line, *holder);
  } else {
    const auto [first, last] = std::minmax(line.place, *holder);
    for (uint32_t at = first; at <= last; ++at)
      give(line[at], values[line[first + last - at]]);
  }
  return true;
}

void Mover::planSwapBlock(const Line &line, uint32_t holder, const Group &group, unsigned axis) {
  const size_t across = (axis + 1 + random.below(group.sizes.size() - 1)) % group.sizes.size();
  const ptrdiff_t stride = strideOf(group, across);
  const ptrdiff_t size = group.sizes[across];
  const ptrdiff_t own = (line.first - group.members.data()) / stride % size;
  const auto length = static_cast<ptrdiff_t>(1 + drawScale(random, size));
  const ptrdiff_t start = own - static_cast<ptrdiff_t>(random.below(length));
  for (ptrdiff_t at = std::max<ptrdiff_t>(start, 0); at < std::min(start + length, size); ++at) {
    Line parallel = line;
    parallel.first += (at - own) * stride;
    give(parallel[line.place], values[parallel[holder]]);
    give(parallel[holder], values[parallel[line.place]]);
  }
}

/// Seen from the variable, the piece starts at the holder and leads away, or is turned round.
void Mover::planInsert(const Line &line, uint32_t holder) {
  const int64_t step = holder > line.place ? 1 : -1;
  const auto at = [&](int64_t distance) {
    return line[static_cast<uint32_t>(line.place + (step * distance))];
  };
  const int64_t distance = std::abs(int64_t{holder} - line.place);
  const int64_t room = step > 0 ? line.size - holder : holder + 1;
  const bool isTurned = random.below(2) == 0;
  const int64_t length =
      std::min(1 + static_cast<int64_t>(random.below(3)), isTurned ? distance : room);
  const int64_t passed = isTurned ? distance - length + 1 : distance;
  for (int64_t each = 0; each < length; ++each)
    give(at(each), values[at(isTurned ? distance - each : distance + each)]);
  for (int64_t each = 0; each < passed; ++each)
    give(at(length + each), values[at(each)]);
}

void Mover::planOnValues(const Line &line, double value, Way way) {
  const double old = values[line[line.place]];
  const auto [least, greatest] = std::minmax(old, value);
  for (uint32_t at = 0; at < line.size; ++at) {
    const double own = values[line[at]];
    if (own < least || own > greatest)
      continue;
    const double shifted = own == old ? value : own + (value > old ? -1 : 1);
    give(line[at], way == Way::ReverseValues ? least + greatest - own : shifted);
  }
  values.work += line.size / 2;
}

/// a -> c -> ... -> b -> d becomes a -> b -> ... -> c -> d, where `value` is b.
bool Mover::planReversePath(const Line &line, double firstIndex, double value) {
  const auto isIndex = [&](double each) {
    return each >= firstIndex && each < firstIndex + line.size;
  };
  const auto nodeAt = [&](double index) { return line[static_cast<uint32_t>(index - firstIndex)]; };
  const double own = firstIndex + line.place;
  if (!isIndex(value))
    return false;
  give(line[line.place], value);
  double after = values[nodeAt(value)];
  for (double at = values[line[line.place]];
       isIndex(at) && at != own && planned.size() <= line.size;
       after = std::exchange(at, values[nodeAt(at)])) {
    give(nodeAt(at), after);
    if (at == value)
      return true;
  }
  values.work += planned.size();
  return false;
}

/// A short piece of a path that starts at `value` comes after the variable, or one that ends at the
/// variable comes before `value`.
bool Mover::planInsertInPath(const Line &line, double firstIndex, double value) {
  const auto isIndex = [&](double each) {
    return each >= firstIndex && each < firstIndex + line.size;
  };
  const auto nodeAt = [&](double index) { return line[static_cast<uint32_t>(index - firstIndex)]; };
  const NodeId own = line[line.place];
  const uint64_t more = random.below(2) == 0 ? 0 : random.below(3);
  const auto beforeValue = holderOf(line, value);
  give(own, value);
  if (isIndex(value) && random.below(2) == 0) {
    NodeId last = nodeAt(value);
    for (uint64_t each = 0; each < more && isIndex(values[last]); ++each)
      last = nodeAt(values[last]);
    give(last, values[own]);
    if (beforeValue)
      give(line[*beforeValue], values[last]);
  } else {
    uint32_t first = line.place;
    auto before = holderOf(line, firstIndex + first);
    for (uint64_t each = 0; each < more && before; ++each)
      before = holderOf(line, firstIndex + (first = *before));
    if (before)
      give(line[*before], values[own]);
    if (beforeValue)
      give(line[*beforeValue], firstIndex + first);
  }
  // The piece may have run into the place that it is to go to.
  return planned.size() > 1 && planned[0].variable != planned[1].variable &&
         llvm::count_if(planned, [&](const Change &each) {
           return each.variable == planned.back().variable;
         }) == 1;
}

} // namespace cpc::search
