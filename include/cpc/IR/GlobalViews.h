// The parameters of the keywords that cpc knows, by name. Each view is read from a Global of its
// kind, and those that passes make or change can be turned back into one.
#pragma once

#include "cpc/IR/Builder.h"
#include "cpc/IR/Global.h"

namespace cpc::ir {

/// `x >= y + constant` and the other four. Missing by up to `delta` costs the gap; more forbids.
struct Comparison {
  GlobalKind kind;
  int64_t constant = 0;
  int64_t delta = 0;

  static Comparison of(const Global &global);
  Global global() const;
  /// By how much it misses. That is 0 or less where it holds.
  NodeId makeGap(Builder &builder, NodeId x, NodeId y) const;
};

/// Two tasks that start at x and y must not overlap, or else pay `penalty`.
struct Disjunction {
  std::array<int64_t, 2> lengths;
  Cost penalty;

  static Disjunction of(const Global &global);
  Global global() const;
};

/// A hard Disjunction in which a task may be dropped, at a cost, by starting at its limit.
struct SpecialDisjunction {
  std::array<int64_t, 2> lengths;
  std::array<int64_t, 2> limits;
  std::array<Cost, 2> costs;

  static SpecialDisjunction of(const Global &global);
  Global global() const;
};

struct AllDifferent {
  /// Else each equal pair is a violation.
  bool countsVariables;
  Cost cost;

  static AllDifferent of(const Global &global);
  Global global() const;
};

struct Cardinality {
  struct Quota {
    int64_t value;
    int64_t low;
    int64_t high;
    Cost shortageCost;
    Cost excessCost;
    /// Where `value` is among the parameters; `low` and `high` come next.
    size_t position;
  };

  /// Else each missing or extra occurrence is a violation.
  bool countsVariables;
  Cost cost;
  std::vector<Quota> quotas;

  static Cardinality of(const Global &global);
};

/// Two lists of positions in the scope, whose values are to be permutations of each other.
struct Same {
  Cost cost;
  std::array<std::vector<uint32_t>, 2> lists;

  static Same of(const Global &global);
  Global global() const;
};

struct Regular {
  struct Transition {
    int64_t from;
    int64_t symbol;
    int64_t to;
  };

  /// Else letters may also be inserted and deleted.
  bool onlySubstitutes;
  Cost cost;
  int64_t states;
  std::vector<int64_t> starts;
  std::vector<int64_t> ends;
  std::vector<Transition> transitions;

  static Regular of(const Global &global);
};

} // namespace cpc::ir
