#include "Reformulate/Intervals/Profile.h"

#include "cpc/Analysis/Range.h"
#include "cpc/IR/GlobalViews.h"

namespace cpc::passes {
namespace {

using ir::GlobalKind;
using ir::NodeId;
using ir::Op;

/// Each becomes a function that the solver wakes at every change of a bound.
constexpr size_t maxKeywords = 128;

/// Whether adding any number to both x and y leaves the result as it is. Each node moves by some
/// multiple of that number, and only comparisons of nodes that move alike come to rest.
bool dependsOnDifference(const ir::Formula &formula) {
  std::vector<double> moves;
  for (const ir::Node &node : formula.nodes) {
    const auto [a, b, c] = node.operands;
    const auto isStill = [&](NodeId id) { return moves[id] == 0; };
    if (node.op == Op::Param || llvm::all_of(node.inputs(), isStill))
      moves.push_back(node.op == Op::Param ? 1 : 0);
    else if (node.op == Op::Add || node.op == Op::Sub || node.op == Op::Neg)
      moves.push_back(ir::compute(node.op, moves[a], moves[b], 0.0));
    else if (node.op == Op::Mul && formula.nodes[b].isConstant())
      moves.push_back(moves[a] * formula.nodes[b].value);
    else if (node.op == Op::Select && isStill(a) && moves[b] == moves[c])
      moves.push_back(moves[b]);
    else if ((node.op == Op::Min || node.op == Op::Max) && moves[a] == moves[b])
      moves.push_back(moves[a]);
    else if (infoOf(node.op).rule == ir::TypeRule::Compare && moves[a] == moves[b])
      moves.push_back(0);
    else
      return false;
  }
  return moves.back() == 0;
}

/// From `first` to `last`, the result goes in a straight line from `atFirst` to `atLast`.
struct Piece {
  int64_t first;
  int64_t last;
  double atFirst;
  double atLast;
};

/// The result at both ends, with y = 0, if it is surely straight between them. A straight value
/// that is on one side of another at both ends is so all the way.
std::optional<Piece> straightPiece(const ir::Formula &formula, int64_t first, int64_t last) {
  std::vector<std::array<double, 2>> ends;
  const auto isFlat = [&](NodeId id) { return ends[id][0] == ends[id][1]; };
  const auto keepsSide = [&](std::array<double, 2> a, std::array<double, 2> b) {
    return (a[0] <=> b[0]) == (a[1] <=> b[1]);
  };
  for (const ir::Node &node : formula.nodes) {
    const auto [a, b, c] = node.operands;
    if (node.inputs().empty()) {
      const bool isX = node.op == Op::Param && node.param() == 0;
      const double fixed = node.isConstant() ? node.value : 0;
      ends.push_back(
          {isX ? static_cast<double>(first) : fixed, isX ? static_cast<double>(last) : fixed});
      continue;
    }
    bool isStraight = llvm::all_of(node.inputs(), isFlat);
    if (node.op == Op::Add || node.op == Op::Sub || node.op == Op::Neg)
      isStraight = true;
    else if (node.op == Op::Mul)
      isStraight = isFlat(a) || isFlat(b);
    else if (node.op == Op::Min || node.op == Op::Max ||
             infoOf(node.op).rule == ir::TypeRule::Compare)
      isStraight = keepsSide(ends[a], ends[b]);
    else if (node.op == Op::Abs || node.op == Op::Select)
      isStraight = keepsSide(ends[a], {0, 0});
    if (!isStraight)
      return std::nullopt;
    ends.push_back({node.evaluate([&](NodeId id) { return ends[id][0]; }),
                    node.evaluate([&](NodeId id) { return ends[id][1]; })});
    // With y at 0, a node may leave the range in which it is known to be exact.
    if (llvm::any_of(ends.back(), [](double end) {
          return std::isfinite(end) && std::abs(end) >= ir::maxExact;
        }))
      return std::nullopt;
  }
  return Piece{first, last, ends.back()[0], ends.back()[1]};
}

/// Halves the range until each part is straight, and all allowed or all forbidden. A forbidden
/// piece is flat at -1.
std::optional<std::vector<Piece>> piecesOf(const ir::Formula &formula, int64_t least,
                                           int64_t greatest, double ub) {
  constexpr size_t maxNodeVisits = 500'000;
  std::vector<Piece> pieces;
  SmallVector<std::pair<int64_t, int64_t>> pending{{least, greatest}};
  for (size_t visits = 0; !pending.empty(); visits += formula.nodes.size()) {
    const auto [first, last] = pending.pop_back_val();
    auto piece = straightPiece(formula, first, last);
    if (visits > maxNodeVisits || (!piece && first == last))
      return std::nullopt;
    if (!piece || (piece->atFirst < 0) != (piece->atLast < 0) ||
        (piece->atFirst >= ub) != (piece->atLast >= ub)) {
      const int64_t middle = first + ((last - first) / 2);
      pending.append({{middle + 1, last}, {first, middle}});
      continue;
    }
    if (piece->atFirst < 0 || piece->atFirst >= ub)
      piece->atFirst = piece->atLast = ir::forbidden;
    if (!pieces.empty() && pieces.back().atFirst == pieces.back().atLast &&
        pieces.back().atLast == piece->atFirst && piece->atFirst == piece->atLast)
      pieces.back().last = last;
    else
      pieces.push_back(*piece);
  }
  return pieces;
}

/// A cost for x - y within `piece`.
ir::Global penalty(const Piece &piece, double cost) {
  return ir::Disjunction{{1 - piece.first, piece.last + 1}, static_cast<ir::Cost>(cost)}.global();
}

/// A convex cost is its least value, plus a ramp for each unit by which its slope rises. `x <= y +
/// k`, if it is soft, is the ramp max(0, x - y - k), and `>=` is its mirror.
bool addRamps(ArrayRef<Piece> pieces, int64_t span, Keywords &keywords) {
  // The slope from each point where it may change.
  std::vector<std::pair<int64_t, double>> slopes;
  double lowest = ir::infinity;
  for (const auto &[index, piece] : llvm::enumerate(pieces)) {
    if (piece.atFirst == ir::forbidden)
      return false;
    lowest = std::min({lowest, piece.atFirst, piece.atLast});
    if (piece.last > piece.first)
      slopes.emplace_back(piece.first, (piece.atLast - piece.atFirst) /
                                           static_cast<double>(piece.last - piece.first));
    if (index + 1 < pieces.size())
      slopes.emplace_back(piece.last, pieces[index + 1].atFirst - piece.atLast);
  }
  const bool isSteep =
      std::max(0.0, slopes.back().second) - std::min(0.0, slopes.front().second) > maxKeywords;
  const auto isFlat = [](const Piece &piece) { return piece.atFirst == piece.atLast; };
  if (!llvm::is_sorted(llvm::make_second_range(slopes)) ||
      (isSteep && llvm::all_of(pieces, isFlat)))
    return false;
  const int64_t first = pieces.front().first;
  const int64_t last = pieces.back().last;
  slopes.emplace_back(last, std::max(0.0, slopes.back().second));
  const auto add = [&](Ramp ramp) {
    const auto kind = ramp.sign < 0 ? GlobalKind::GreaterEqual : GlobalKind::LessEqual;
    if (!isSteep)
      keywords.globals.insert(keywords.globals.end(), ramp.weight,
                              ir::Comparison{kind, ramp.point, span}.global());
    else if (ramp.weight > 0)
      keywords.steepRamps.push_back(ramp);
  };
  auto before = static_cast<int64_t>(std::min(0.0, slopes.front().second));
  for (const auto &[point, slope] : slopes) {
    const auto after = static_cast<int64_t>(slope);
    const int64_t middle = std::clamp<int64_t>(0, before, after);
    add({-1, point, middle - before, point - first, point == last});
    add({1, point, after - middle, last - point, point == first});
    before = after;
  }
  keywords.constant = static_cast<ir::Cost>(lowest);
  return true;
}

} // namespace

std::optional<Keywords> asKeywords(const ir::Formula &formula, std::optional<ir::Cost> ub) {
  // Keywords hold their constants in an int, and add values to them.
  static constexpr double maxMagnitude = 1 << 28;
  const analysis::FormulaRanges ranges(formula);
  for (NodeId id = 0; id < formula.nodes.size(); ++id)
    if (ranges.typeOf(id) == ir::Type::Real)
      return std::nullopt;
  if (formula.params.empty() || formula.params.size() > 2 ||
      (formula.params.size() == 2 && !dependsOnDifference(formula)) ||
      llvm::any_of(analysis::paramRanges(formula),
                   [](const analysis::Range &range) { return range.magnitude() > maxMagnitude; }))
    return std::nullopt;
  const ir::Domain &x = *formula.params[0];
  const ir::Domain y = formula.params.size() == 2 ? *formula.params[1] : ir::Domain(0, 1);
  const int64_t least = x.min() - y.max();
  const int64_t greatest = x.max() - y.min();
  const auto all = piecesOf(formula, least, greatest,
                            ub && formula.clamped ? ir::boundAsReal(*ub) : ir::infinity);
  if (!all)
    return std::nullopt;

  Keywords keywords;
  ArrayRef<Piece> pieces = *all;
  if (pieces.size() > 1 && pieces.front().atFirst == ir::forbidden) {
    pieces = pieces.drop_front();
    keywords.globals.push_back(
        ir::Comparison{GlobalKind::GreaterEqual, pieces.front().first}.global());
  }
  if (pieces.size() > 1 && pieces.back().atFirst == ir::forbidden) {
    pieces = pieces.drop_back();
    keywords.globals.push_back(ir::Comparison{GlobalKind::LessEqual, pieces.back().last}.global());
  }
  if (pieces.size() == 1 && pieces.front().atFirst == pieces.front().atLast) {
    keywords.constant = static_cast<ir::Cost>(pieces.front().atFirst);
    return keywords;
  }
  if (addRamps(pieces, greatest - least, keywords))
    return keywords;
  for (const Piece &piece : pieces) {
    if (piece.atFirst != piece.atLast || keywords.globals.size() == maxKeywords)
      return std::nullopt;
    if (piece.atFirst != 0)
      keywords.globals.push_back(penalty(piece, piece.atFirst));
  }
  return keywords;
}

} // namespace cpc::passes
