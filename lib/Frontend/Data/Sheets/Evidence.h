// How much a sheet and the model speak against a layout. All the weights are in Evidence.cpp.
#pragma once

#include "Data/Sheets/Layout.h"
#include "Data/Sheets/Margins.h"

namespace cpc::frontend {

/// A layout whose doubt is at least this far above the least is not worth a hint.
constexpr int clearMargin = 8;

class Evidence {
public:
  explicit Evidence(const SheetUse &use);

  /// It measures plausibility, not validity: a layout with one bad cell still wins against a
  /// strange one, so that the cell gets its error.
  int doubtAbout(const Layout &layout) const;

  /// Whether `header` spells a name that only this axis has.
  bool names(StringRef header, size_t axis) const;
  /// How many of the cells are in the declared set of `axis`.
  size_t membersIn(const Line &line, size_t axis) const;

  const Sample sample;
  const std::optional<Total> totalRow;
  const std::optional<Total> totalColumn;

private:
  /// A first row or column, beside what it would be the labels of.
  struct Edge {
    Line line;
    /// The parallel lines next to it, and furthest from it. A pattern that both have is the data's.
    Line next;
    Line last;
    Line inner;
    std::optional<size_t> axis;
    bool isRow;
  };

  int leanToLabels(const Edge &edge) const;
  int leanOfNumbers(const Edge &edge) const;
  int leanBesideTexts(const Edge &edge) const;
  int leanToTitle() const;
  int doubtAsLabels(const Line &line, size_t axis) const;

  int doubtAboutFirstRow(const Layout &layout) const;
  int doubtAboutFirstColumns(const Layout &layout) const;
  int doubtAboutKeys(const Layout &layout) const;
  int doubtAboutCorner(const Layout &layout) const;
  int doubtAboutShape(const Layout &layout) const;
  int doubtAboutForm(const Layout &layout) const;
  int doubtAboutOmissions(const Layout &layout) const;

  size_t rowCountOf(const Layout &layout) const;
  int weightOfDiagonal(const Layout &layout) const;

  Sheet &sheet;
  const Wanted &wanted;
  /// It has numbers, and nothing else.
  bool isBare;
};

} // namespace cpc::frontend
