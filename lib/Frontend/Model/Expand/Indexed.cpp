#include "Model/Expand/Indexed.h"

#include "cpc/Support/Text.h"

namespace cpc::frontend {

SmallVector<Note> Indexed::notes() const {
  if (!entity)
    return {};
  return {{entity->name, "it is declared here"}};
}

void Indexed::checkLabels(size_t axis, const ir::Labels *labels) const {
  const ir::Labels *own = axes[axis].labels;
  if (!labels || labels == own || (entity ? entity->hasDefaultAxes : !own))
    return;
  const bool fitsElsewhere =
      llvm::any_of(axes, [&](const ir::Set &other) { return other.labels == labels; });
  fail(written[axis].text,
       "this is a label of " + ir::Set::of(*labels).describe() + ", but " + quote(name()) +
           " is indexed here by " + axes[axis].describe() +
           (fitsElsewhere ? "; are the indices swapped?" : "; add 0 to use its position"),
       notes());
}

uint64_t Indexed::positionOf(size_t axis, double index, const Twine &when) const {
  const ir::Set &own = axes[axis];
  const auto whole = ir::asExactInteger(index);
  if (const auto position = whole ? own.positionOf(*whole) : std::nullopt)
    return *position;
  const Form &form = written[axis];
  SmallVector<Note> places = notes();
  if (form.entity && form.entity->kind == Entity::Kind::Numbers)
    places.push_back({form.entity->name, "the index comes from here"});
  fail(form.text,
       (form.sort == Sort::Set ? "this set has " : "this index is ") +
           (whole ? spellValue(*whole, own.labels) : formatReal(index)) + when + ", but " +
           quote(name()) + " is indexed here by " + own.describe() +
           (own.labels ? ", of " + plural(own.size(), "label") : ""),
       places);
}

} // namespace cpc::frontend
