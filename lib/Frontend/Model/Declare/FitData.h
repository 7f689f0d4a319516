// Checks a value from a file against the index sets of its declaration, and stores its entries.
#pragma once

#include "Data/Datum.h"
#include "Model/Declare/Joins.h"
#include "Model/Model.h"

namespace cpc::frontend {

/// What a declaration says besides its sets.
struct Fitting {
  /// The text of each axis.
  SmallVector<Span, 2> written = {};
  /// For an array: a number, a label or the empty set.
  const Datum *fallback = nullptr;
  /// No more labels will be declared, so a text that is none must be a number, or an error.
  bool isLastChance = true;
};

/// Fills `entity`, which has its name and its axes, or throws SyntaxError. False if it has texts
/// that may yet be declared as labels.
bool fitData(const Datum &datum, Entity &entity, const Fitting &fitting, Model &model,
             Joins &joins);

/// Fails if a file's own set for an axis of `name` is in another order, or starts elsewhere.
void requireSameOrder(const Datum &given, const ir::Set &declared, Span name);

/// The set that the keys of a list stand for: integers, or labels. New labels are called `name`.
ir::Set setOfKeys(ArrayRef<DataText> keys, Span name, Model &model);

} // namespace cpc::frontend
