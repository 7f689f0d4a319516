#include "Bounds/Overload.h"

namespace cpc::structure {
namespace {

struct Window {
  double start;
  double end;
  double area;
};

/// By their ends.
std::vector<Window> windowsOf(const Resource &resource, const ir::Module &module, const Box &box) {
  std::vector<Window> windows;
  for (const auto &[start, offset, length, need] : resource.tasks) {
    const auto at = [&, start = start](uint32_t Extent::*side) {
      return start ? valueOfRank(*module.variables[*start].domain, box.extents[*start].*side) : 0;
    };
    windows.push_back(
        {at(&Extent::first) + offset, at(&Extent::last) + offset + length, length * need});
  }
  std::ranges::sort(windows, {}, &Window::end);
  return windows;
}

} // namespace

std::optional<Origin> findOverload(const Structure &structure, const Box &box, Budget &budget) {
  for (const Resource &resource : structure.resources) {
    if (!budget.spend(resource.tasks.size() * resource.tasks.size() / 4))
      break;
    const std::vector<Window> windows = windowsOf(resource, structure.module, box);
    for (const Window &first : windows) {
      double area = 0;
      for (const Window &each : windows) {
        if (each.start < first.start)
          continue;
        area += each.area;
        // An area that is exact exceeds no room that is not.
        if (area < ir::maxExact && area > resource.capacity * (each.end - first.start))
          return resource.source;
      }
    }
  }
  return std::nullopt;
}

} // namespace cpc::structure
