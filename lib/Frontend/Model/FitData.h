// Checks a value from a file against the index sets of its declaration, and stores its entries.
#pragma once

#include "Data/Datum.h"
#include "Model/Joins.h"
#include "Model/Model.h"

namespace cpc::frontend {

/// Fills `entity`, which has its name and its axes, or throws SyntaxError. If it has texts that no
/// set of labels has, that is an error only when it `isLastChance`, and else the result is false.
/// `written` has the text of each axis.
bool fitData(const Datum &datum, Entity &entity, ArrayRef<Span> written, Model &model, Joins &joins,
             bool isLastChance);

/// Fails if a file's own set for an axis of `name` is in another order, or starts elsewhere.
void requireSameOrder(const Datum &given, const ir::Set &declared, Span name);

/// The set that the keys of a list stand for: integers, or labels. New labels are called `name`.
ir::Set setOfKeys(ArrayRef<DataText> keys, Span name, Model &model);

} // namespace cpc::frontend
